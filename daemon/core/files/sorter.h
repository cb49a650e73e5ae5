/* Sorts any number of fixes by time, then line, in little memory. */
#ifndef EVORON_DAEMON_CORE_FILES_SORTER_H
#define EVORON_DAEMON_CORE_FILES_SORTER_H

#include <stdbool.h>
#include <stdio.h>

#include "daemon/core/files/list.h"
#include "daemon/core/files/track.h"

enum {
    SORTER_BATCH = 1 << 15
};

/* Zero it to start. Add every fix, then take them as often as needed, rewinding before each pass.
 */
struct sorter {
    struct list batch; /* struct track_fix: the latest, not yet spilled */
    size_t batch_taken;
    FILE *spill;      /* full batches, each sorted */
    struct list runs; /* struct run: one for each of those */
};

bool sorter_add(struct sorter *sorter, const struct track_fix *fix, struct error *error);
bool sorter_rewind(struct sorter *sorter, struct error *error);
enum read_status sorter_take(struct sorter *sorter, struct track_fix *fix, struct error *error);
void sorter_free(struct sorter *sorter);

#endif
