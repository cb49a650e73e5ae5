#include "proto/gossip/store/store.h"

#include <assert.h>

#include "proto/gossip/wire/hash.h"

size_t store_authors_below(const struct store *store, uint64_t author)
{
    size_t low = 0;
    for (size_t high = store->authors.count; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (store->authors.items[middle].id < author)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

size_t store_entries_up_to(const struct store_author *author, uint32_t number)
{
    size_t count = author->entries.count;
    while (count > 0 && author->entries.items[count - 1].number > number)
        count--;
    return count;
}

static struct store_author *find(const struct store *store, uint64_t id)
{
    size_t index = store_authors_below(store, id);
    bool is_there = index < store->authors.count && store->authors.items[index].id == id;
    return is_there ? &store->authors.items[index] : NULL;
}

const struct store_author *store_find(const struct store *store, uint64_t author)
{
    return find(store, author);
}

uint64_t store_mark(const struct store_entry *entry)
{
    return hash_mix(entry->number);
}

uint64_t store_share_of_digest(const struct store_author *author)
{
    return author->known == 0 ? 0 : hash_mix(hash_mix(author->id + author->known) + author->sum);
}

/* `former` is the author's share of the digest before the change. */
static void note_change(struct store *store, struct store_author *author, uint64_t former)
{
    store->digest += store_share_of_digest(author) - former;
    store->latest = author->id;
    author->edition = ++store->edition;
}

static void release(struct store *store, struct store_entry *entry)
{
    if (entry->bytes)
        store->bytes -= sizeof *entry + entry->size;
    store->doubted -= entry->is_age_doubted;
    free(entry->bytes);
    *entry = (struct store_entry){0};
}

static void release_author(struct store *store, struct store_author *author)
{
    for (size_t i = 0; i < author->entries.count; i++)
        release(store, &author->entries.items[i]);
    release(store, &author->next);
    free(author->entries.items);
    store->bytes -= sizeof *author;
}

void store_free(struct store *store)
{
    for (size_t i = 0; i < store->authors.count; i++)
        release_author(store, &store->authors.items[i]);
    assert(store->bytes == 0);
    free(store->authors.items);
}

static enum store_outcome add_author(struct store *store, uint64_t id, uint64_t owner)
{
    if (store->bytes + sizeof(struct store_author) > STORE_MAX_BYTES)
        return STORE_FULL;
    if (!ARRAY_RESERVE(&store->authors, 1))
        return STORE_NO_MEMORY;
    size_t index = store_authors_below(store, id);
    struct store_author *author = &store->authors.items[index];
    memmove(author + 1, author, (store->authors.count++ - index) * sizeof *author);
    *author = (struct store_author){.id = id, .owner = owner};
    store->bytes += sizeof *author;
    return STORE_TAKEN;
}

bool store_admit(struct store *store, uint64_t author, uint64_t owner)
{
    assert(!store_is_lasting(author));
    return find(store, author) || add_author(store, author, owner) == STORE_TAKEN;
}

void store_dismiss(struct store *store, uint64_t author)
{
    assert(!store_is_lasting(author));
    struct store_author *gone = find(store, author);
    if (!gone)
        return;
    store->digest -= store_share_of_digest(gone);
    release_author(store, gone);
    size_t index = (size_t)(gone - store->authors.items);
    memmove(gone, gone + 1, (--store->authors.count - index) * sizeof *gone);
}

/* A lasting author comes into being with word of its first number. */
static struct store_author *find_or_add(struct store *store, uint64_t id, uint32_t number,
                                        enum store_outcome *failure)
{
    *failure = STORE_IGNORED;
    if (!find(store, id) && store_is_lasting(id) && number == 1)
        *failure = add_author(store, id, 0);
    return find(store, id);
}

static enum store_outcome begin_entry(struct store *store, struct store_author *author,
                                      const struct store_piece *piece, int64_t now)
{
    size_t cost = sizeof author->next + piece->size;
    if (store->bytes + cost > STORE_MAX_BYTES)
        return STORE_FULL;
    uint8_t *bytes = ARRAY_RESERVE(&author->entries, 1) ? malloc(piece->size) : NULL;
    if (!bytes)
        return STORE_NO_MEMORY;
    author->next = (struct store_entry){piece->number, piece->size, false, now - piece->age, bytes};
    store->bytes += cost;
    return STORE_TAKEN;
}

void store_doubt_age(struct store *store, uint64_t author)
{
    struct store_author *found = find(store, author);
    assert(found && found->entries.count > 0);
    found->entries.items[found->entries.count - 1].is_age_doubted = true;
    store->doubted++;
}

static void correct_ages(struct store *store, const struct store_author *told, uint32_t number,
                         int64_t written_at)
{
    size_t count = store_entries_up_to(told, number);
    const struct store_entry *sample = count > 0 ? &told->entries.items[count - 1] : NULL;
    if (!sample || sample->number != number || !sample->is_age_doubted)
        return;
    int64_t error = sample->written_at - written_at;
    for (size_t i = 0; i < store->authors.count; i++) {
        struct store_author *author = &store->authors.items[i];
        for (size_t k = 0; k < author->entries.count; k++) {
            struct store_entry *entry = &author->entries.items[k];
            entry->written_at -= entry->is_age_doubted ? error : 0;
            entry->is_age_doubted = false;
        }
    }
    store->doubted = 0;
    store->corrections++;
    store->edition++;
}

enum store_outcome store_take_piece(struct store *store, const struct store_piece *piece,
                                    int64_t now)
{
    int end = piece->offset + piece->length;
    assert(piece->length > 0 && end <= piece->size);
    enum store_outcome outcome;
    struct store_author *author = find_or_add(store, piece->author, piece->number, &outcome);
    if (!author)
        return outcome;
    if (store->doubted > 0)
        correct_ages(store, author, piece->number, now - piece->age);
    if (piece->number != (uint64_t)author->known + 1 || piece->offset > author->filled ||
        end <= author->filled)
        return STORE_IGNORED;
    if (author->filled == 0 && (outcome = begin_entry(store, author, piece, now)) != STORE_TAKEN)
        return outcome;
    if (piece->size != author->next.size)
        return STORE_IGNORED;
    memcpy(author->next.bytes + piece->offset, piece->bytes, piece->length);
    author->filled = (uint16_t)end;
    store->latest = author->id;
    if (end < piece->size)
        return STORE_TAKEN;

    uint64_t former = store_share_of_digest(author);
    author->entries.items[author->entries.count++] = author->next;
    author->sum += store_mark(&author->next);
    author->known++;
    author->next = (struct store_entry){0};
    author->filled = 0;
    note_change(store, author, former);
    return STORE_TAKEN;
}

enum store_outcome store_put(struct store *store, uint64_t author, uint32_t number,
                             const void *bytes, size_t size, int64_t written_at)
{
    assert(size <= STORE_MAX_ENTRY_SIZE);
    const struct store_author *found = find(store, author);
    if (found && number <= found->known)
        return STORE_IGNORED;
    struct store_piece whole = {author, number, .size = (uint16_t)size, .length = (uint16_t)size,
                                .bytes = bytes};
    return store_take_piece(store, &whole, written_at);
}

enum store_outcome store_forget(struct store *store, struct store_gap gap)
{
    if (gap.first == 0 || gap.first > gap.last)
        return STORE_IGNORED;
    enum store_outcome outcome;
    struct store_author *author = find_or_add(store, gap.author, gap.first, &outcome);
    if (!author)
        return outcome;
    size_t from = store_entries_up_to(author, gap.first - 1);
    size_t to = store_entries_up_to(author, gap.last);
    bool advances = gap.first - 1 <= author->known && gap.last > author->known;
    if (from == to && !advances)
        return STORE_IGNORED;

    uint64_t former = store_share_of_digest(author);
    struct store_entry *entries = author->entries.items;
    for (size_t i = from; i < to; i++) {
        author->sum -= store_mark(&entries[i]);
        release(store, &entries[i]);
    }
    if (from < to)
        memmove(entries + from, entries + to, (author->entries.count - to) * sizeof *entries);
    author->entries.count -= to - from;
    if (advances) {
        author->known = gap.last;
        release(store, &author->next);
        author->filled = 0;
    }
    note_change(store, author, former);
    return STORE_TAKEN;
}
