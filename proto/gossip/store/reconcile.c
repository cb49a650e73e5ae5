#include "proto/gossip/store/reconcile.h"

#include "proto/gossip/values/times.h"
#include "proto/gossip/wire/hash.h"

/* Counts round the ring. */
static const struct store_author *author_at(const struct store *store, size_t index)
{
    return &store->authors.items[index % store->authors.count];
}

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

static bool is_wanted(const struct store_author *author)
{
    return author->known == 0 || author->filled > 0;
}

bool store_is_wanting(const struct store *store)
{
    for (size_t i = 0; i < store->authors.count; i++) {
        if (is_wanted(&store->authors.items[i]))
            return true;
    }
    return false;
}

struct store_pull store_make_pull(const struct store *store, uint64_t first, size_t most,
                                  bool only_wanted, uint16_t salt)
{
    struct store_pull pull = {salt, first, .last = first - 1};
    size_t start = store_authors_below(store, first);
    for (size_t i = 0; i < store->authors.count; i++) {
        const struct store_author *author = author_at(store, start + i);
        if (only_wanted && !store_is_lasting(author->id) && !is_wanted(author))
            continue;
        if (pull.count == most || pull.count == STORE_PULL_MAX_LINES) {
            pull.last = author->id - 1;
            break;
        }
        pull.lines[pull.count++] =
            (struct store_line){author->id, author->known, author->filled,
                                fingerprint(author, author->entries.count, salt)};
    }
    return pull;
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

static const struct store_line *find_line(const struct store_pull *pull, uint64_t author)
{
    for (size_t i = 0; i < pull->count; i++) {
        if (pull->lines[i].author == author)
            return &pull->lines[i];
    }
    return NULL;
}

void store_answer(const struct store *store, const struct store_pull *pull, int64_t now,
                  const struct store_sink *sink)
{
    static const struct store_line unheard_of = {0};
    size_t start = store_authors_below(store, pull->first);
    for (size_t i = 0; i < store->authors.count; i++) {
        const struct store_author *author = author_at(store, start + i);
        if (author->id - pull->first > pull->last - pull->first)
            return;
        const struct store_line *line = find_line(pull, author->id);
        if (!line && store_is_lasting(author->id))
            line = &unheard_of;
        if (!line || line->known > author->known)
            continue;
        /* In this order, an entry that is replaced stays until its successor has come. */
        if (!tell_news(author, line, now, sink) || !tell_gaps(author, line, pull->salt, sink))
            return;
    }
}
