/* A file of targets, sent to `assign` a batch at a time, so memory does not grow with the file. */
#ifndef EVORON_DAEMON_EVORONCTL_COMMANDS_TARGET_STREAM_H
#define EVORON_DAEMON_EVORONCTL_COMMANDS_TARGET_STREAM_H

#include <stdbool.h>

#include <evoron/client.h>
#include <evoron/evoron.h>

#include "daemon/common/invocation/invocation.h"

struct target_batch {
    const struct evoron_value *targets; /* the reply's list, which may be empty */
    const struct evoron_point *points;  /* where each of them is */
    bool is_cut_short;                  /* by a bad row, which fails the run after this batch */
};

typedef bool target_taker(void *context, const struct target_batch *batch);

/* Lets --columns serve the targets and a fleet file alike. Call it before either is read. */
void target_stream_share_columns(struct invocation *invocation);

/* Gives `take` every target up to the first failure, in the file's order, in one batch or more. */
bool target_stream_run(struct invocation *invocation, const char *path, target_taker *take,
                       void *context);

#endif
