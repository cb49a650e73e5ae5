/* A file of targets, sent to `assign` a batch at a time, so memory does not grow with the file. */
#ifndef EVORON_DAEMON_EVORONCTL_INVOCATION_TARGET_STREAM_H
#define EVORON_DAEMON_EVORONCTL_INVOCATION_TARGET_STREAM_H

#include <stdbool.h>

#include <evoron/client.h>
#include <evoron/evoron.h>

#include "daemon/evoronctl/invocation/invocation.h"

struct target_batch {
    const struct evoron_value *targets; /* the reply's list; empty only for an empty file */
    const struct evoron_point *points;  /* where each of them is */
};

/* Lets --columns serve the targets and a fleet file alike. Call it before either is read. */
void target_stream_share_columns(struct invocation *invocation);

/* Calls `take` at least once, in the file's order, until something fails. */
bool target_stream_run(struct invocation *invocation, const char *path,
                       bool (*take)(void *context, const struct target_batch *batch),
                       void *context);

#endif
