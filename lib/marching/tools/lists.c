#include "lib/marching/tools/lists.h"

#include <assert.h>
#include <stdlib.h>

#include "lib/base/array.h"

void lists_add(struct lists_draft *draft, uint32_t index, uint32_t value)
{
    if (!draft->failed)
        draft->failed =
            draft->count == UINT32_MAX || !ARRAY_PUSH(draft, (struct lists_entry){index, value});
}

/* Returns how many lists there are. */
static size_t mark_present(struct lists *lists, const struct lists_draft *draft, size_t word_count)
{
    for (size_t i = 0; i < draft->count; i++) {
        uint32_t index = draft->items[i].index;
        assert(index / 32 < word_count);
        lists->words[index / 32].present |= UINT32_C(1) << index % 32;
    }
    uint32_t total = 0;
    for (size_t i = 0; i < word_count; i++) {
        lists->words[i].before = total;
        total += count_bits(lists->words[i].present);
    }
    return total;
}

static bool fill(struct lists *lists, const struct lists_draft *draft, size_t span)
{
    size_t word_count = span / 32 + 1;
    lists->words = calloc(word_count, sizeof *lists->words);
    if (!lists->words)
        return false;
    size_t list_count = mark_present(lists, draft, word_count);
    lists->starts = calloc(list_count + 1, sizeof *lists->starts);
    lists->values = array_resize(NULL, draft->count, sizeof *lists->values);
    if (!lists->starts || !lists->values)
        return false;

    /* Each start is first its list's end, and moves down as the list is filled from the back. */
    for (size_t i = 0; i < draft->count; i++)
        lists->starts[lists_rank(lists, draft->items[i].index)]++;
    for (size_t i = 0; i < list_count; i++)
        lists->starts[i + 1] += lists->starts[i];
    for (size_t i = draft->count; i-- > 0;)
        lists->values[--lists->starts[lists_rank(lists, draft->items[i].index)]] =
            draft->items[i].value;
    return true;
}

bool lists_build(struct lists *lists, struct lists_draft *draft, size_t span)
{
    bool is_built = !draft->failed && fill(lists, draft, span);
    free(draft->items);
    *draft = (struct lists_draft){0};
    return is_built;
}

void lists_free(struct lists *lists)
{
    free(lists->words);
    free(lists->starts);
    free(lists->values);
    *lists = (struct lists){0};
}
