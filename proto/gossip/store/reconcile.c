#include "proto/gossip/store/reconcile.h"

#include "proto/gossip/values/times.h"
#include "proto/gossip/wire/hash.h"

/* Of the author's first `count` entries. */
static uint16_t fingerprint(const struct store_author *author, size_t count, uint16_t salt)
{
    uint64_t sum = author->sum;
    for (size_t i = count; i < author->entries.count; i++)
        sum -= store_mark(&author->entries.items[i]);
    return (uint16_t)hash_mix(sum + salt);
}

struct store_summary store_summarise(const struct store *store)
{
    return (struct store_summary){(uint32_t)store->digest + (store->doubted > 0),
                                  (uint16_t)(store->latest >> STORE_HINT_SHIFT)};
}

struct store_line store_line_of(const struct store *store, uint64_t author, uint16_t salt)
{
    const struct store_author *found = store_find(store, author);
    if (!found)
        return (struct store_line){.author = author};
    return (struct store_line){author, found->known, found->filled,
                               fingerprint(found, found->entries.count, salt)};
}

struct store_line store_ask_age(const struct store *store, struct store_line line, uint16_t salt)
{
    const struct store_author *author = store->doubted > 0 ? store_find(store, line.author) : NULL;
    for (size_t i = author ? author->entries.count : 0; i-- > 0;) {
        const struct store_entry *entry = &author->entries.items[i];
        if (entry->is_age_doubted)
            return (struct store_line){line.author, entry->number - 1, (uint16_t)(entry->size - 1),
                                       fingerprint(author, i, salt)};
    }
    return line;
}

/* Returns false, and adds nothing, if the range does not fit. */
static bool list_range(const struct store *store, uint64_t range, size_t room,
                       struct store_pull *pull)
{
    struct store_span span = store_span_of(store, range);
    size_t ranges = pull->range_count + 1, lines = pull->line_count + span.count;
    if (ranges > STORE_PULL_MAX_RANGES || lines > STORE_PULL_MAX_LINES ||
        ranges * STORE_RANGE_SIZE + lines * STORE_LINE_SIZE > room)
        return false;
    pull->ranges[pull->range_count++] = range;
    for (size_t i = 0; i < span.count; i++)
        pull->lines[pull->line_count++] =
            store_ask_age(store, store_line_of(store, span.authors[i].id, pull->salt), pull->salt);
    return true;
}

struct store_pull store_make_pull(const struct store *store, const struct store_search *search,
                                  size_t room, uint16_t salt)
{
    struct store_pull pull = {.salt = salt}, alone = pull;
    /* A small store needs no search. */
    if (list_range(store, STORE_ALL_AUTHORS, room, &pull))
        return pull;
    for (const uint64_t *range = search->ranges; range < search->ranges + search->count; range++) {
        if (!list_range(store, *range, room, &pull)) {
            pull.split = list_range(store, *range, room, &alone) ? 0 : *range;
            break;
        }
    }
    return pull;
}

/* Finds what is forgotten just before the entry at that index, among the numbers up to `last`. */
static bool gap_before(const struct store_author *author, size_t index, uint32_t last,
                       struct store_gap *gap)
{
    const struct store_entry *entries = author->entries.items;
    uint32_t previous = index > 0 ? entries[index - 1].number : 0;
    if (index < author->entries.count && entries[index].number <= last)
        last = entries[index].number - 1;
    *gap = (struct store_gap){author->id, previous + 1, last};
    return previous < last;
}

/* All that follows the number which the puller has come to. */
static bool tell_news(const struct store_author *author, const struct store_line *line, int64_t now,
                      const struct store_sink *sink)
{
    for (size_t i = store_entries_up_to(author, line->known);; i++) {
        struct store_gap gap;
        if (gap_before(author, i, author->known, &gap) && gap.last > line->known) {
            gap.first = (uint32_t)greatest(gap.first, line->known + 1);
            if (!sink->gap(sink->context, &gap))
                return false;
        }
        if (i == author->entries.count)
            return true;
        const struct store_entry *entry = &author->entries.items[i];
        bool is_begun = entry->number - 1 == line->known && line->filled < entry->size;
        uint16_t offset = is_begun ? line->filled : 0;
        struct store_piece piece = {
            .author = author->id,
            .number = entry->number,
            .age = least(greatest(now - entry->written_at, 0), STORE_MAX_AGE),
            .size = entry->size,
            .offset = offset,
            .length = (uint16_t)(entry->size - offset),
            .bytes = entry->bytes + offset,
        };
        if (!sink->piece(sink->context, &piece))
            return false;
    }
}

/* The fingerprint does not say which gap the puller lacks, so they go from one drawn at random. */
static bool tell_gaps(const struct store_author *author, const struct store_line *line,
                      uint16_t salt, const struct store_sink *sink)
{
    size_t count = store_entries_up_to(author, line->known);
    if (fingerprint(author, count, salt) == line->print)
        return true;
    struct store_gap gap;
    size_t start = 0;
    uint64_t random = salt;
    for (size_t i = 0, seen = 0; i <= count; i++) {
        if (gap_before(author, i, line->known, &gap) && hash_draw(&random) % ++seen == 0)
            start = i;
    }
    for (size_t i = 0; i <= count; i++) {
        if (gap_before(author, (start + i) % (count + 1), line->known, &gap) &&
            !sink->gap(sink->context, &gap))
            return false;
    }
    return true;
}

bool store_answer_line(const struct store *store, const struct store_line *line, uint16_t salt,
                       int64_t now, const struct store_sink *sink)
{
    const struct store_author *author = store_find(store, line->author);
    if (!author || line->known > author->known)
        return true;
    /* In this order, an entry that is replaced stays until its successor has come. */
    return tell_news(author, line, now, sink) && tell_gaps(author, line, salt, sink);
}

static const struct store_line *find_line(const struct store_pull *pull, uint64_t author)
{
    for (size_t i = 0; i < pull->line_count; i++) {
        if (pull->lines[i].author == author)
            return &pull->lines[i];
    }
    return NULL;
}

/* The salt picks who goes first in a range, so that one author's backlog holds up no other. */
void store_answer(const struct store *store, const struct store_pull *pull, int64_t now,
                  const struct store_sink *sink)
{
    for (const uint64_t *range = pull->ranges; range < pull->ranges + pull->range_count; range++) {
        struct store_span span = store_span_of(store, *range);
        for (size_t i = 0; i < span.count; i++) {
            struct store_line unheard_of = {.author =
                                                span.authors[(pull->salt + i) % span.count].id};
            const struct store_line *line = find_line(pull, unheard_of.author);
            if (!line && store_is_lasting(unheard_of.author))
                line = &unheard_of;
            if (line && !store_answer_line(store, line, pull->salt, now, sink))
                return;
        }
    }
}
