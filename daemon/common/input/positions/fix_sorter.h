/* Sorts any number of fixes by time, then line, in little memory. */
#ifndef EVORON_DAEMON_COMMON_INPUT_POSITIONS_FIX_SORTER_H
#define EVORON_DAEMON_COMMON_INPUT_POSITIONS_FIX_SORTER_H

#include <stdbool.h>
#include <stdio.h>

#include "daemon/common/values/fleet.h"
#include "daemon/common/values/reporter.h"
#include "lib/base/array.h"
#include "lib/base/error.h"

enum { FIX_SORTER_BATCH = 1 << 14 };

/* Zero it to start. Add every fix, then take them in any number of passes, rewinding first. */
struct fix_sorter {
    ARRAY(struct track_fix) batch; /* the latest, not yet spilled */
    size_t batch_taken;
    FILE *spill; /* the runs: full batches, each sorted */
    size_t run_count;
    ARRAY(struct run) heap; /* the runs not yet spent, with the earliest head on top */
};

bool fix_sorter_add(struct fix_sorter *sorter, const struct track_fix *fix, struct error *error);
bool fix_sorter_rewind(struct fix_sorter *sorter, struct error *error);
enum read_status fix_sorter_take(struct fix_sorter *sorter, struct track_fix *fix,
                                 struct error *error);
void fix_sorter_free(struct fix_sorter *sorter);

#endif
