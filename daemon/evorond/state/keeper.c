/*
 * A record of the kind "entry" has the key AUTHOR-NUMBER in hexadecimal. With number 0 its value is
 * the author's `known`, in 4 bytes, so that what was forgotten stays so.
 */
#include "daemon/evorond/state/keeper.h"

#include <arpa/inet.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>

#include "proto/gossip/wire/hash.h"

static const char KIND[] = "entry";
enum { AUTHOR_DIGITS = 16, KEY_SIZE = AUTHOR_DIGITS + 10 };

void keeper_init(struct keeper *keeper, struct gossip *gossip, struct keeper_disk disk,
                 uint64_t seed)
{
    *keeper = (struct keeper){gossip, disk, .deed_author = hash_draw(&seed) | 1};
    keeper->note_author = hash_draw(&seed) | 1;
    TAILQ_INIT(&keeper->deeds);
}

uint32_t keeper_known(const struct keeper *keeper, uint64_t author)
{
    const struct store_author *found = store_find(gossip_store(keeper->gossip), author);
    return found ? found->known : 0;
}

static bool put_next(struct keeper *keeper, uint64_t author, const void *bytes, size_t size,
                     int64_t written_at)
{
    return gossip_put_entry(keeper->gossip, author, keeper_known(keeper, author) + 1, bytes, size,
                            written_at) == STORE_TAKEN;
}

bool keeper_tell(struct keeper *keeper, const void *bytes, size_t size, int64_t now)
{
    return put_next(keeper, keeper->note_author, bytes, size, now);
}

void deed_add(struct deed *deed, const void *bytes, size_t size, int64_t now)
{
    records_add(&deed->entries, (struct record){"", "", (double)now / 1000, bytes, size});
}

void deed_forget(struct deed *deed, uint64_t author, uint32_t number)
{
    deed->entries.failed |= !ARRAY_PUSH(&deed->forgotten, (struct kept){author, number, 0});
}

void keeper_submit(struct keeper *keeper, struct deed *deed)
{
    TAILQ_INSERT_TAIL(&keeper->deeds, deed, link);
}

static int64_t time_of(const struct record *record)
{
    return llround(record->time * 1000);
}

static int compare(const void *left, const void *right)
{
    const struct kept *a = left, *b = right;
    if (a->author != b->author)
        return a->author < b->author ? -1 : 1;
    return (a->number > b->number) - (a->number < b->number);
}

/* --- Loading --- */

struct found_entry {
    struct kept kept;
    const struct record *record;
};

static bool read_record(const struct record *record, struct kept *kept)
{
    if (strcmp(record->kind, KIND) != 0 || strlen(record->key) != KEY_SIZE - 1)
        return false;
    *kept = (struct kept){strtoull(record->key, NULL, 16),
                          (uint32_t)strtoul(record->key + AUTHOR_DIGITS + 1, NULL, 16), 0};
    if (kept->number == 0 && record->size == sizeof kept->version) {
        memcpy(&kept->version, record->value, sizeof kept->version);
        kept->version = ntohl(kept->version);
    }
    return store_is_lasting(kept->author) && record->size >= 1 &&
           record->size <= STORE_MAX_ENTRY_SIZE;
}

/* If a peer has brought it already, its word on the age stands, and is to replace the disk's. */
static struct kept load_entry(struct keeper *keeper, const struct found_entry *found,
                              bool has_guessed_time)
{
    struct kept kept = found->kept;
    const struct record *record = found->record;
    bool is_new = gossip_put_entry(keeper->gossip, kept.author, kept.number, record->value,
                                   record->size, time_of(record)) == STORE_TAKEN;
    if (has_guessed_time && is_new)
        gossip_doubt_age(keeper->gossip, kept.author);
    kept.version = has_guessed_time && !is_new ? UINT32_MAX : 0;
    return kept;
}

/* Whatever lies between two entries is forgotten, and so is what follows the last up to `known`. */
static void load_sorted(struct keeper *keeper, const struct found_entry *found, size_t count,
                        bool has_guessed_times)
{
    uint32_t known = 0;
    for (size_t i = 0; i < count; i++) {
        const struct kept *kept = &found[i].kept;
        if (kept->number == 0)
            known = kept->version;
        keeper->kept.items[keeper->kept.count++] =
            kept->number == 0 ? *kept : load_entry(keeper, &found[i], has_guessed_times);
        bool is_last = i + 1 == count || found[i + 1].kept.author != kept->author;
        uint32_t last = is_last ? known : found[i + 1].kept.number - 1;
        gossip_forget_entries(keeper->gossip,
                              (struct store_gap){kept->author, kept->number + 1, last});
        known = is_last ? 0 : known;
    }
}

void keeper_load(struct keeper *keeper, const struct records *found)
{
    struct found_entry *entries = array_resize(NULL, found->count, sizeof *entries);
    keeper->kept.count = 0;
    keeper->is_loaded = entries && ARRAY_RESERVE(&keeper->kept, found->count);
    keeper->edition = UINT64_MAX;
    if (keeper->is_loaded) {
        size_t count = 0;
        for (size_t i = 0; i < found->count; i++) {
            entries[count].record = &found->items[i];
            count += read_record(&found->items[i], &entries[count].kept);
        }
        qsort(entries, count, sizeof *entries, compare);
        load_sorted(keeper, entries, count, found->has_guessed_times);
    } else {
        (void)error_no_memory(&keeper->failure);
    }
    free(entries);
}

/* --- Saving --- */

/* Walks the old list beside the new one, and writes down how they differ. */
struct comparison {
    const struct kept_list *old, *forgotten;
    uint32_t corrections;
    size_t passed;
    struct kept_list new;
    struct records changes;
};

static void add_change(struct records *changes, const struct kept *kept, struct record record)
{
    char key[KEY_SIZE];
    snprintf(key, sizeof key, "%016" PRIx64 "-%08" PRIx32, kept->author, kept->number);
    records_add(changes, (struct record){KIND, key, record.time, record.value, record.size});
}

/* Removes the old ones before `next`, or with NULL all that are left. */
static void pass_forgotten(struct comparison *walk, const struct kept *next)
{
    while (walk->passed < walk->old->count &&
           (!next || compare(&walk->old->items[walk->passed], next) < 0))
        add_change(&walk->changes, &walk->old->items[walk->passed++], (struct record){0});
}

static void keep(struct comparison *walk, struct kept kept, struct record record)
{
    for (size_t i = 0; i < walk->forgotten->count; i++)
        if (compare(&walk->forgotten->items[i], &kept) == 0)
            return;
    pass_forgotten(walk, &kept);
    bool is_there =
        walk->passed < walk->old->count && compare(&walk->old->items[walk->passed], &kept) == 0;
    if (!is_there || walk->old->items[walk->passed].version != kept.version)
        add_change(&walk->changes, &kept, record);
    walk->passed += is_there;
    walk->changes.failed |= !ARRAY_PUSH(&walk->new, kept);
}

/* `more` are the entries that are about to follow those which the store has. */
static void keep_author(struct comparison *walk, const struct store_author *author,
                        const struct records *more)
{
    uint32_t known = author->known + (uint32_t)more->count;
    uint32_t value = htonl(known);
    if (known > 0)
        keep(walk, (struct kept){author->id, 0, known},
             (struct record){.value = &value, .size = sizeof value});
    for (size_t i = 0; i < author->entries.count; i++) {
        const struct store_entry *entry = &author->entries.items[i];
        keep(walk, (struct kept){author->id, entry->number, walk->corrections},
             (struct record){.time = (double)entry->written_at / 1000,
                             .value = entry->bytes,
                             .size = entry->size});
    }
    for (size_t i = 0; i < more->count; i++)
        keep(walk, (struct kept){author->id, author->known + 1 + (uint32_t)i, walk->corrections},
             more->items[i]);
}

static struct records list_changes(struct keeper *keeper, const struct deed *deed)
{
    static const struct records NONE;
    const struct store *store = gossip_store(keeper->gossip);
    struct comparison walk = {&keeper->kept, &deed->forgotten, store->corrections, .passed = 0};
    size_t own_place = store_authors_below(store, keeper->deed_author);
    for (size_t i = 0; i <= store->authors.count; i++) {
        if (i == own_place && !store_find(store, keeper->deed_author))
            keep_author(&walk, &(struct store_author){.id = keeper->deed_author}, &deed->entries);
        if (i == store->authors.count)
            break;
        const struct store_author *author = &store->authors.items[i];
        if (store_is_lasting(author->id))
            keep_author(&walk, author, author->id == keeper->deed_author ? &deed->entries : &NONE);
    }
    pass_forgotten(&walk, NULL);
    keeper->edition = store->edition;
    /* A want of memory leaves the disk open and as it was, so the old list must stay. */
    free(walk.changes.failed ? walk.new.items : keeper->kept.items);
    if (!walk.changes.failed)
        keeper->kept = walk.new;
    return walk.changes;
}

static void end_deed(struct deed *deed, const struct error *failure)
{
    records_free(&deed->entries);
    free(deed->forgotten.items);
    deed->forgotten = (struct kept_list){0};
    deed->done(deed->context, failure);
}

/* A write that failed may yet have reached the disk, and count later. So its author retires. */
static void publish(struct keeper *keeper, struct deed *deed, const struct error *failure)
{
    static const struct error NO_ROOM = {ERROR_TOO_LARGE, "the swarm's store has no room"};
    for (size_t i = 0; !failure && i < deed->entries.count; i++) {
        const struct record *entry = &deed->entries.items[i];
        if (!put_next(keeper, keeper->deed_author, entry->value, entry->size, time_of(entry)))
            failure = &NO_ROOM;
    }
    for (size_t i = 0; !failure && i < deed->forgotten.count; i++) {
        const struct kept *gone = &deed->forgotten.items[i];
        gossip_forget_entries(keeper->gossip,
                              (struct store_gap){gone->author, gone->number, gone->number});
    }
    if (failure)
        keeper->deed_author = hash_mix(keeper->deed_author) | 1;
    end_deed(deed, failure);
}

void keeper_written(struct keeper *keeper, const struct error *failure)
{
    keeper->is_writing = false;
    keeper->failure.code = ERROR_NONE;
    if (failure) {
        keeper->is_loaded = false;
        error_format(&keeper->failure, ERROR_SYSTEM, "it cannot be stored: %s", failure->message);
    }
    struct deed *deed = keeper->saving;
    keeper->saving = NULL;
    if (deed)
        publish(keeper, deed, failure ? &keeper->failure : NULL);
}

/* Only a write that works shows that the disk is well again, so then even an empty one is made. */
static bool save(struct keeper *keeper, struct deed *deed, struct error *error)
{
    if (!keeper->is_loaded) {
        *error = keeper->failure;
        return error->code != ERROR_NONE
                   ? false
                   : error_set(error, ERROR_SYSTEM, "state.db is not open yet");
    }
    struct records changes = list_changes(keeper, deed ? deed : &(struct deed){0});
    if (!deed && changes.count == 0 && !changes.failed && keeper->failure.code == ERROR_NONE)
        return true;
    keeper->is_writing = keeper->disk.write(keeper->disk.context, &changes, error);
    keeper->saving = keeper->is_writing ? deed : NULL;
    return keeper->is_writing;
}

bool keeper_step(struct keeper *keeper)
{
    if (keeper->is_writing)
        return false;
    struct error error;
    struct deed *deed = TAILQ_FIRST(&keeper->deeds);
    if (!deed) {
        if (keeper->is_loaded && keeper->edition != gossip_store(keeper->gossip)->edition)
            (void)save(keeper, NULL, &error);
        return false;
    }
    TAILQ_REMOVE(&keeper->deeds, deed, link);
    bool is_whole = !deed->entries.failed || error_no_memory(&error);
    if (is_whole && !keeper->disk.write)
        publish(keeper, deed, NULL);
    else if (!is_whole || !save(keeper, deed, &error))
        end_deed(deed, &error);
    return !keeper->is_writing;
}

void keeper_free(struct keeper *keeper)
{
    static const struct error STOPPED = {ERROR_SYSTEM, "the daemon is stopping"};
    if (keeper->saving)
        end_deed(keeper->saving, &STOPPED);
    for (struct deed *deed; (deed = TAILQ_FIRST(&keeper->deeds));) {
        TAILQ_REMOVE(&keeper->deeds, deed, link);
        end_deed(deed, &STOPPED);
    }
    free(keeper->kept.items);
    *keeper = (struct keeper){0};
}
