/* Runs the saver with the real disk. */
#ifndef EVORON_DAEMON_EVOROND_STATE_ENTRY_STORE_H
#define EVORON_DAEMON_EVOROND_STATE_ENTRY_STORE_H

#include "daemon/evorond/state/disk.h"
#include "daemon/evorond/state/saver.h"

struct entry_store {
    struct saver saver;
    struct disk *disk;
    struct disk_write write;
};

/* A NULL `disk` keeps nothing. */
bool entry_store_init(struct entry_store *store, struct gossip *gossip, struct disk *disk,
                      struct error *error);

/* Call after each try at opening the disk, with NULL after a failure. */
void entry_store_merge(struct entry_store *store, const struct records *found);

#endif
