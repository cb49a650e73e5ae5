/*
 * Keeps the store's lasting entries on the disk, and writes this vehicle's own. It does no I/O and
 * reads no clock, and knows nothing of what the entries mean. Their first byte says whose they are.
 *
 * Each run writes under new authors. So a number is never used twice, even if the disk has lost its
 * last writes, is an old copy, or was cloned for another vehicle. There are two of them:
 *
 *     deeds  are on the disk before anyone hears of them, and are kept for long
 *     notes  are told at once and saved afterwards, as peers' entries are, and are soon forgotten
 *
 * Apart, the gaps that notes leave run together, and so stay cheap to tell.
 */
#ifndef EVORON_DAEMON_EVOROND_STATE_KEEPER_H
#define EVORON_DAEMON_EVOROND_STATE_KEEPER_H

#include <sys/queue.h>

#include "daemon/evorond/state/records.h"
#include "proto/gossip/gossip.h"

/* An entry, or with number 0 an author, as the disk has it. */
struct kept {
    uint64_t author;
    uint32_t number;
    uint32_t version; /* an author's `known`; for an entry, the store's `corrections` */
};

struct kept_list {
    struct kept *items;
    size_t count, capacity;
};

/* A change to the store that is saved whole or not at all. Set the first two, and zero the rest. */
struct deed {
    /* With a NULL `failure` it is in the store, and all that the store held is on the disk. */
    void (*done)(void *context, const struct error *failure);
    void *context;

    struct records entries; /* only their values and times count */
    struct kept_list forgotten;
    TAILQ_ENTRY(deed) link;
};

struct keeper_disk {
    /* Takes the changes over, and calls keeper_written() later unless it refuses. NULL is none. */
    bool (*write)(void *context, struct records *changes, struct error *error);
    void *context;
};

struct keeper {
    struct gossip *gossip;
    struct keeper_disk disk;
    uint64_t deed_author, note_author;
    struct error failure; /* why the disk takes nothing, or ERROR_NONE */

    TAILQ_HEAD(, deed) deeds;
    struct deed *saving;
    bool is_loaded, is_writing;
    struct kept_list kept; /* by author and number, once the write is done */
    uint64_t edition;      /* the store's, when it was last compared with that */
};

/* `seed` must be fresh and random at every start. */
void keeper_init(struct keeper *keeper, struct gossip *gossip, struct keeper_disk disk,
                 uint64_t seed);

/* Accepts a zeroed struct. It fails the deeds that are left. */
void keeper_free(struct keeper *keeper);

/* Call whenever the disk has been opened. Afterwards the store has all that the disk has. */
void keeper_load(struct keeper *keeper, const struct records *found);

/* Whether the disk is yet to be read for the first time, and so may hold what the store lacks. */
static inline bool keeper_is_loading(const struct keeper *keeper)
{
    return keeper->disk.write && !keeper->is_loaded && keeper->failure.code == ERROR_NONE;
}

/* Call when a write has ended, and when the disk could not be opened. */
void keeper_written(struct keeper *keeper, const struct error *failure);

/* Begins to save whatever is new. Returns whether a deed is done, and then wants another call. */
bool keeper_step(struct keeper *keeper);

/* Copies 1 to STORE_MAX_ENTRY_SIZE bytes. A want of memory fails the deed later. */
void deed_add(struct deed *deed, const void *bytes, size_t size, int64_t now);

/* Has the deed forget an entry of any author's. */
void deed_forget(struct deed *deed, uint64_t author, uint32_t number);

/* A deed may be empty. It is done within a later call of keeper_step() or _written(), and left
 * empty. */
void keeper_submit(struct keeper *keeper, struct deed *deed);

/* Returns false if the store has no room. */
bool keeper_tell(struct keeper *keeper, const void *bytes, size_t size, int64_t now);

/* The number of the last entry of that author's that the store has heard of. */
uint32_t keeper_known(const struct keeper *keeper, uint64_t author);

#endif
