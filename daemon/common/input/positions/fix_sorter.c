/* A merge sort in two steps: sorted batches go to a temporary file, and their heads compete. */
#include "daemon/common/input/positions/fix_sorter.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

struct run {
    struct track_fix head;
    off_t next; /* the index in the file of the fix after it */
};

static int compare_fixes(const void *left, const void *right)
{
    const struct track_fix *a = left, *b = right;
    if (a->time != b->time)
        return a->time < b->time ? -1 : 1;
    return (a->line > b->line) - (a->line < b->line);
}

static void sort_batch(struct fix_sorter *sorter)
{
    if (sorter->batch.count > 0)
        qsort(sorter->batch.items, sorter->batch.count, sizeof(struct track_fix), compare_fixes);
}

static bool fail_spilling(struct error *error)
{
    return error_set(error, ERROR_SYSTEM, "cannot sort a long track in a temporary file: %s",
                     strerror(errno));
}

static bool spill_batch(struct fix_sorter *sorter, struct error *error)
{
    sort_batch(sorter);
    if (!sorter->spill)
        sorter->spill = tmpfile();
    if (!sorter->spill ||
        fwrite(sorter->batch.items, sizeof(struct track_fix), FIX_SORTER_BATCH, sorter->spill) !=
            FIX_SORTER_BATCH ||
        fflush(sorter->spill) != 0)
        return fail_spilling(error);
    sorter->batch.count = 0;
    sorter->run_count++;
    return true;
}

bool fix_sorter_add(struct fix_sorter *sorter, const struct track_fix *fix, struct error *error)
{
    return (sorter->batch.count < FIX_SORTER_BATCH || spill_batch(sorter, error)) &&
           (ARRAY_PUSH(&sorter->batch, *fix) || error_no_memory(error));
}

static bool load_head(const struct fix_sorter *sorter, struct run *run, struct error *error)
{
    const ssize_t size = sizeof run->head;
    return pread(fileno(sorter->spill), &run->head, sizeof run->head, run->next++ * size) == size ||
           fail_spilling(error);
}

static void sift_down(struct fix_sorter *sorter, size_t index)
{
    struct run *runs = sorter->heap.items, moving = runs[index];
    for (size_t child; (child = 2 * index + 1) < sorter->heap.count; index = child) {
        child += child + 1 < sorter->heap.count &&
                 compare_fixes(&runs[child + 1].head, &runs[child].head) < 0;
        if (compare_fixes(&moving.head, &runs[child].head) < 0)
            break;
        runs[index] = runs[child];
    }
    runs[index] = moving;
}

bool fix_sorter_rewind(struct fix_sorter *sorter, struct error *error)
{
    sort_batch(sorter);
    sorter->batch_taken = sorter->heap.count = 0;
    for (size_t i = 0; i < sorter->run_count; i++) {
        struct run run = {.next = (off_t)i * FIX_SORTER_BATCH};
        if (!load_head(sorter, &run, error))
            return false;
        if (!ARRAY_PUSH(&sorter->heap, run))
            return error_no_memory(error);
    }
    for (size_t i = sorter->heap.count / 2; i-- > 0;)
        sift_down(sorter, i);
    return true;
}

enum read_status fix_sorter_take(struct fix_sorter *sorter, struct track_fix *fix,
                                 struct error *error)
{
    const struct track_fix *batch = sorter->batch.items;
    struct run *top = sorter->heap.count > 0 ? sorter->heap.items : NULL;
    if (sorter->batch_taken < sorter->batch.count &&
        (!top || compare_fixes(&batch[sorter->batch_taken], &top->head) < 0)) {
        *fix = batch[sorter->batch_taken++];
        return READ_ITEM;
    }
    if (!top)
        return READ_END;
    *fix = top->head;
    if (top->next % FIX_SORTER_BATCH == 0)
        *top = top[--sorter->heap.count];
    else if (!load_head(sorter, top, error))
        return READ_FAILED;
    sift_down(sorter, 0);
    return READ_ITEM;
}

void fix_sorter_free(struct fix_sorter *sorter)
{
    if (sorter->spill)
        fclose(sorter->spill);
    free(sorter->batch.items);
    free(sorter->heap.items);
}
