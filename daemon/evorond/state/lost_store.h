/* Keeps the list of lost vehicles on the disk, and brings it back after a restart. */
#ifndef EVORON_DAEMON_EVOROND_STATE_LOST_STORE_H
#define EVORON_DAEMON_EVOROND_STATE_LOST_STORE_H

#include <uv.h>

#include "daemon/evorond/membership/bridge.h"
#include "daemon/evorond/state/disk.h"

struct lost_store {
    struct disk *disk;
    struct bridge *bridge;
    uv_prepare_t before_sleep;
    struct lost_list stored; /* what the disk holds, once the write is done */
    uint64_t revision;       /* of the bridge's list, when it was last compared with that */
    struct disk_write write;
};

/* From then on it stores each change by itself. */
void lost_store_init(struct lost_store *store, struct disk *disk, struct bridge *bridge);

/* Close before the disk, and free after the loop has ended. Both accept a zeroed struct. */
void lost_store_close(struct lost_store *store);
void lost_store_free(struct lost_store *store);

/* Call whenever the disk has been opened. Afterwards the bridge and the disk have the same list. */
void lost_store_merge(struct lost_store *store, const struct records *found);

#endif
