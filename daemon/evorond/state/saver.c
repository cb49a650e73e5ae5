/*
 * A record of the kind "entry" has the key AUTHOR-NUMBER in hexadecimal. With number 0 its value is
 * the author's `known`, in 4 bytes, so that what was forgotten stays so.
 */
#include "daemon/evorond/state/saver.h"

#include <arpa/inet.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>

#include "proto/gossip/wire/hash.h"

static const char KIND[] = "entry";
enum { AUTHOR_DIGITS = 16, KEY_SIZE = AUTHOR_DIGITS + 10 };

void saver_init(struct saver *saver, struct gossip *gossip, struct saver_disk disk, uint64_t seed)
{
    *saver = (struct saver){gossip, disk, .transaction_author = hash_draw(&seed) | 1};
    saver->notice_author = hash_draw(&seed) | 1;
    TAILQ_INIT(&saver->transactions);
}

uint32_t saver_known(const struct saver *saver, uint64_t author)
{
    const struct store_author *found = store_find(gossip_store(saver->gossip), author);
    return found ? found->known : 0;
}

static bool put_next(struct saver *saver, uint64_t author, const void *bytes, size_t size,
                     int64_t written_at)
{
    return gossip_put_entry(saver->gossip, author, saver_known(saver, author) + 1, bytes, size,
                            written_at) == STORE_TAKEN;
}

bool saver_tell(struct saver *saver, const void *bytes, size_t size, int64_t now)
{
    return put_next(saver, saver->notice_author, bytes, size, now);
}

void transaction_add(struct transaction *transaction, const void *bytes, size_t size, int64_t now)
{
    records_add(&transaction->entries, (struct record){"", "", (double)now / 1000, bytes, size});
}

void transaction_forget(struct transaction *transaction, uint64_t author, uint32_t number)
{
    transaction->entries.failed |=
        !ARRAY_PUSH(&transaction->forgotten, (struct saved_entry){author, number, 0});
}

void saver_submit(struct saver *saver, struct transaction *transaction)
{
    TAILQ_INSERT_TAIL(&saver->transactions, transaction, link);
}

static int64_t time_of(const struct record *record)
{
    return llround(record->time * 1000);
}

static int compare(const void *left, const void *right)
{
    const struct saved_entry *a = left, *b = right;
    if (a->author != b->author)
        return a->author < b->author ? -1 : 1;
    return (a->number > b->number) - (a->number < b->number);
}

/* --- Loading --- */

struct found_entry {
    struct saved_entry saved;
    const struct record *record;
};

static bool read_record(const struct record *record, struct saved_entry *saved)
{
    if (strcmp(record->kind, KIND) != 0 || strlen(record->key) != KEY_SIZE - 1)
        return false;
    *saved = (struct saved_entry){strtoull(record->key, NULL, 16),
                                  (uint32_t)strtoul(record->key + AUTHOR_DIGITS + 1, NULL, 16), 0};
    if (saved->number == 0 && record->size == sizeof saved->version) {
        memcpy(&saved->version, record->value, sizeof saved->version);
        saved->version = ntohl(saved->version);
    }
    return store_is_lasting(saved->author) && record->size >= 1 &&
           record->size <= STORE_MAX_ENTRY_SIZE;
}

/* If a peer has brought it already, its word on the age stands, and is to replace the disk's. */
static struct saved_entry load_entry(struct saver *saver, const struct found_entry *found,
                                     bool has_guessed_time)
{
    struct saved_entry saved = found->saved;
    const struct record *record = found->record;
    bool is_new = gossip_put_entry(saver->gossip, saved.author, saved.number, record->value,
                                   record->size, time_of(record)) == STORE_TAKEN;
    if (has_guessed_time && is_new)
        gossip_doubt_age(saver->gossip, saved.author);
    saved.version = has_guessed_time && !is_new ? UINT32_MAX : 0;
    return saved;
}

/* Whatever lies between two entries is forgotten, and so is what follows the last up to `known`. */
static void load_sorted(struct saver *saver, const struct found_entry *found, size_t count,
                        bool has_guessed_times)
{
    uint32_t known = 0;
    for (size_t i = 0; i < count; i++) {
        const struct saved_entry *saved = &found[i].saved;
        if (saved->number == 0)
            known = saved->version;
        saver->saved.items[saver->saved.count++] =
            saved->number == 0 ? *saved : load_entry(saver, &found[i], has_guessed_times);
        bool is_last = i + 1 == count || found[i + 1].saved.author != saved->author;
        uint32_t last = is_last ? known : found[i + 1].saved.number - 1;
        gossip_forget_entries(saver->gossip,
                              (struct store_gap){saved->author, saved->number + 1, last});
        known = is_last ? 0 : known;
    }
}

void saver_load(struct saver *saver, const struct records *found)
{
    struct found_entry *entries = array_resize(NULL, found->count, sizeof *entries);
    saver->saved.count = 0;
    saver->is_loaded = entries && ARRAY_RESERVE(&saver->saved, found->count);
    saver->edition = UINT64_MAX;
    if (saver->is_loaded) {
        size_t count = 0;
        for (size_t i = 0; i < found->count; i++) {
            entries[count].record = &found->items[i];
            count += read_record(&found->items[i], &entries[count].saved);
        }
        qsort(entries, count, sizeof *entries, compare);
        load_sorted(saver, entries, count, found->has_guessed_times);
    } else {
        (void)error_no_memory(&saver->failure);
    }
    free(entries);
}

/* --- Saving --- */

/* Walks the old list beside the new one, and writes down how they differ. */
struct comparison {
    const struct saved_list *old, *forgotten;
    uint32_t corrections;
    size_t passed;
    struct saved_list new;
    struct records changes;
};

static void add_change(struct records *changes, const struct saved_entry *saved,
                       struct record record)
{
    char key[KEY_SIZE];
    snprintf(key, sizeof key, "%016" PRIx64 "-%08" PRIx32, saved->author, saved->number);
    records_add(changes, (struct record){KIND, key, record.time, record.value, record.size});
}

/* Removes the old ones before `next`, or with NULL all that are left. */
static void pass_forgotten(struct comparison *walk, const struct saved_entry *next)
{
    while (walk->passed < walk->old->count &&
           (!next || compare(&walk->old->items[walk->passed], next) < 0))
        add_change(&walk->changes, &walk->old->items[walk->passed++], (struct record){0});
}

static void compare_entry(struct comparison *walk, struct saved_entry saved, struct record record)
{
    for (size_t i = 0; i < walk->forgotten->count; i++)
        if (compare(&walk->forgotten->items[i], &saved) == 0)
            return;
    pass_forgotten(walk, &saved);
    bool is_there =
        walk->passed < walk->old->count && compare(&walk->old->items[walk->passed], &saved) == 0;
    if (!is_there || walk->old->items[walk->passed].version != saved.version)
        add_change(&walk->changes, &saved, record);
    walk->passed += is_there;
    walk->changes.failed |= !ARRAY_PUSH(&walk->new, saved);
}

/* `more` are the entries that are about to follow those which the store has. */
static void compare_author(struct comparison *walk, const struct store_author *author,
                           const struct records *more)
{
    uint32_t known = author->known + (uint32_t)more->count;
    uint32_t value = htonl(known);
    if (known > 0)
        compare_entry(walk, (struct saved_entry){author->id, 0, known},
                      (struct record){.value = &value, .size = sizeof value});
    for (size_t i = 0; i < author->entries.count; i++) {
        const struct store_entry *entry = &author->entries.items[i];
        compare_entry(walk, (struct saved_entry){author->id, entry->number, walk->corrections},
                      (struct record){.time = (double)entry->written_at / 1000,
                                      .value = entry->bytes,
                                      .size = entry->size});
    }
    for (size_t i = 0; i < more->count; i++)
        compare_entry(
            walk,
            (struct saved_entry){author->id, author->known + 1 + (uint32_t)i, walk->corrections},
            more->items[i]);
}

static struct records list_changes(struct saver *saver, const struct transaction *transaction)
{
    static const struct records NONE;
    const struct store *store = gossip_store(saver->gossip);
    struct comparison walk = {&saver->saved, &transaction->forgotten, store->corrections,
                              .passed = 0};
    size_t own_place = store_authors_below(store, saver->transaction_author);
    for (size_t i = 0; i <= store->authors.count; i++) {
        if (i == own_place && !store_find(store, saver->transaction_author))
            compare_author(&walk, &(struct store_author){.id = saver->transaction_author},
                           &transaction->entries);
        if (i == store->authors.count)
            break;
        const struct store_author *author = &store->authors.items[i];
        if (store_is_lasting(author->id))
            compare_author(&walk, author,
                           author->id == saver->transaction_author ? &transaction->entries : &NONE);
    }
    pass_forgotten(&walk, NULL);
    saver->edition = store->edition;
    /* A want of memory leaves the disk open and as it was, so the old list must stay. */
    free(walk.changes.failed ? walk.new.items : saver->saved.items);
    if (!walk.changes.failed)
        saver->saved = walk.new;
    return walk.changes;
}

static void end_transaction(struct transaction *transaction, const struct error *failure)
{
    records_free(&transaction->entries);
    free(transaction->forgotten.items);
    transaction->forgotten = (struct saved_list){0};
    transaction->done(transaction->context, failure);
}

/* A write that failed may yet have reached the disk, and count later. So its author retires. */
static void publish(struct saver *saver, struct transaction *transaction,
                    const struct error *failure)
{
    static const struct error NO_ROOM = {ERROR_TOO_LARGE, "the swarm's store has no room"};
    for (size_t i = 0; !failure && i < transaction->entries.count; i++) {
        const struct record *entry = &transaction->entries.items[i];
        if (!put_next(saver, saver->transaction_author, entry->value, entry->size, time_of(entry)))
            failure = &NO_ROOM;
    }
    for (size_t i = 0; !failure && i < transaction->forgotten.count; i++) {
        const struct saved_entry *gone = &transaction->forgotten.items[i];
        gossip_forget_entries(saver->gossip,
                              (struct store_gap){gone->author, gone->number, gone->number});
    }
    if (failure)
        saver->transaction_author = hash_mix(saver->transaction_author) | 1;
    end_transaction(transaction, failure);
}

void saver_written(struct saver *saver, const struct error *failure)
{
    saver->is_writing = false;
    saver->failure.code = ERROR_NONE;
    if (failure) {
        saver->is_loaded = false;
        error_format(&saver->failure, ERROR_SYSTEM, "it cannot be stored: %s", failure->message);
    }
    struct transaction *transaction = saver->saving;
    saver->saving = NULL;
    if (transaction)
        publish(saver, transaction, failure ? &saver->failure : NULL);
}

/* Only a write that works shows that the disk is well again, so then even an empty one is made. */
static bool save(struct saver *saver, struct transaction *transaction, struct error *error)
{
    if (!saver->is_loaded) {
        *error = saver->failure;
        return error->code != ERROR_NONE
                   ? false
                   : error_set(error, ERROR_SYSTEM, "state.db is not open yet");
    }
    struct records changes =
        list_changes(saver, transaction ? transaction : &(struct transaction){0});
    if (!transaction && changes.count == 0 && !changes.failed && saver->failure.code == ERROR_NONE)
        return true;
    saver->is_writing = saver->disk.write(saver->disk.context, &changes, error);
    saver->saving = saver->is_writing ? transaction : NULL;
    return saver->is_writing;
}

bool saver_step(struct saver *saver)
{
    if (saver->is_writing)
        return false;
    struct error error;
    struct transaction *transaction = TAILQ_FIRST(&saver->transactions);
    if (!transaction) {
        if (saver->is_loaded && saver->edition != gossip_store(saver->gossip)->edition)
            (void)save(saver, NULL, &error);
        return false;
    }
    TAILQ_REMOVE(&saver->transactions, transaction, link);
    bool is_whole = !transaction->entries.failed || error_no_memory(&error);
    if (is_whole && !saver->disk.write)
        publish(saver, transaction, NULL);
    else if (!is_whole || !save(saver, transaction, &error))
        end_transaction(transaction, &error);
    return !saver->is_writing;
}

void saver_free(struct saver *saver)
{
    static const struct error STOPPED = {ERROR_SYSTEM, "the daemon is stopping"};
    if (saver->saving)
        end_transaction(saver->saving, &STOPPED);
    for (struct transaction *transaction; (transaction = TAILQ_FIRST(&saver->transactions));) {
        TAILQ_REMOVE(&saver->transactions, transaction, link);
        end_transaction(transaction, &STOPPED);
    }
    free(saver->saved.items);
    *saver = (struct saver){0};
}
