/* Sorts any number of fixes by time, then line, in little memory. */
#ifndef EVORON_DAEMON_INPUT_POSITIONS_FIX_SORTER_H
#define EVORON_DAEMON_INPUT_POSITIONS_FIX_SORTER_H

#include <stdbool.h>
#include <stdio.h>

#include "daemon/input/text/list.h"
#include "daemon/values/fleet.h"
#include "daemon/values/reporter.h"

enum { SORTER_BATCH = 1 << 15 };

/* Zero it to start. Add every fix, then take them in any number of passes, rewinding first. */
struct sorter {
    struct list batch; /* struct track_fix: the latest, not yet spilled */
    size_t batch_taken;
    FILE *spill; /* the runs: full batches, each sorted */
    size_t run_count;
    struct list heap; /* struct run: those not yet spent, with the earliest head on top */
};

bool sorter_add(struct sorter *sorter, const struct track_fix *fix, struct error *error);
bool sorter_rewind(struct sorter *sorter, struct error *error);
enum read_status sorter_take(struct sorter *sorter, struct track_fix *fix, struct error *error);
void sorter_free(struct sorter *sorter);

#endif
