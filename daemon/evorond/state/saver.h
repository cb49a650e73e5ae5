/*
 * Keeps the store's lasting entries on the disk, and writes this vehicle's own. It does no I/O and
 * reads no clock, and knows nothing of what the entries mean. Their first byte says whose they are.
 *
 * Each run writes under new authors. So a number is never used twice, even if the disk has lost its
 * last writes, is an old copy, or was cloned for another vehicle. There are two of them:
 *
 *     transactions  are on the disk before anyone hears of them, and are kept for long
 *     notices       are told at once, saved afterwards as peers' entries are, and soon forgotten
 *
 * Apart, the gaps that notices leave run together, and so stay cheap to tell.
 */
#ifndef EVORON_DAEMON_EVOROND_STATE_SAVER_H
#define EVORON_DAEMON_EVOROND_STATE_SAVER_H

#include <sys/queue.h>

#include "daemon/evorond/state/records.h"
#include "proto/gossip/gossip.h"

/* An entry, or with number 0 an author, as the disk has it. */
struct saved_entry {
    uint64_t author;
    uint32_t number;
    uint32_t version; /* an author's `known`; for an entry, the store's `corrections` */
};

struct saved_list {
    struct saved_entry *items;
    size_t count, capacity;
};

/* A change to the store that is saved whole or not at all. Set the first two, and zero the rest. */
struct transaction {
    /* With a NULL `failure` it is in the store, and all that the store held is on the disk. */
    void (*done)(void *context, const struct error *failure);
    void *context;

    struct records entries; /* only their values and times count */
    struct saved_list forgotten;
    TAILQ_ENTRY(transaction) link;
};

struct saver_disk {
    /* Takes the changes over, and calls saver_written() later unless it refuses. NULL is none. */
    bool (*write)(void *context, struct records *changes, struct error *error);
    void *context;
};

struct saver {
    struct gossip *gossip;
    struct saver_disk disk;
    uint64_t transaction_author, notice_author;
    struct error failure; /* why the disk takes nothing, or ERROR_NONE */

    TAILQ_HEAD(, transaction) transactions;
    struct transaction *saving;
    bool is_loaded, is_writing;
    struct saved_list saved; /* by author and number, once the write is done */
    uint64_t edition;        /* the store's, when it was last compared with that */
};

/* `seed` must be fresh and random at every start. */
void saver_init(struct saver *saver, struct gossip *gossip, struct saver_disk disk, uint64_t seed);

/* Accepts a zeroed struct. It fails the transactions that are left. */
void saver_free(struct saver *saver);

/* Call whenever the disk has been opened. Afterwards the store has all that the disk has. */
void saver_load(struct saver *saver, const struct records *found);

/* Whether the disk is yet to be read for the first time, and so may hold what the store lacks. */
static inline bool saver_is_loading(const struct saver *saver)
{
    return saver->disk.write && !saver->is_loaded && saver->failure.code == ERROR_NONE;
}

/* Call when a write has ended, and when the disk could not be opened. */
void saver_written(struct saver *saver, const struct error *failure);

/* Begins to save whatever is new. Returns true if a transaction is done: then call it again. */
bool saver_step(struct saver *saver);

/* Copies 1 to STORE_MAX_ENTRY_SIZE bytes. A want of memory fails the transaction later. */
void transaction_add(struct transaction *transaction, const void *bytes, size_t size, int64_t now);

/* Has the transaction forget an entry of any author's. */
void transaction_forget(struct transaction *transaction, uint64_t author, uint32_t number);

/* It may be empty. It is done, and left empty, in a later saver_step() or saver_written(). */
void saver_submit(struct saver *saver, struct transaction *transaction);

/* Returns false if the store has no room. */
bool saver_tell(struct saver *saver, const void *bytes, size_t size, int64_t now);

/* The number of the last entry of that author's that the store has heard of. */
uint32_t saver_known(const struct saver *saver, uint64_t author);

#endif
