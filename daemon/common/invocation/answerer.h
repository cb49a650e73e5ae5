/* Where replies come from: the daemon's socket, or a view of files in this process. */
#ifndef EVORON_DAEMON_COMMON_INVOCATION_ANSWERER_H
#define EVORON_DAEMON_COMMON_INVOCATION_ANSWERER_H

#include <stdbool.h>

#include <evoron/client.h>

#include "daemon/common/invocation/fleet_view.h"
#include "daemon/common/invocation/options.h"
#include "daemon/common/swarm/view.h"
#include "daemon/common/values/reporter.h"
#include "lib/base/error.h"

/* Whose doing the last failure was, if not the user's. */
enum answerer_fault {
    ANSWERER_BLAMELESS,
    ANSWERER_REFUSED,
    ANSWERER_SILENT,
};

/* Set the first three and zero the rest. The first request opens it. */
struct answerer {
    const struct options *options;
    const struct reporter *reporter;
    struct evoron_progress progress; /* of a fleet file's marches */
    enum fleet_use use;
    bool is_patient; /* any answer may take minutes */
    struct evoron_client *client;
    struct view *view;
    enum answerer_fault fault;
};

void answerer_close(struct answerer *answerer);

/* `params` may be NULL. The caller frees the reply, which is NULL on failure. */
struct evoron_message *answerer_ask(struct answerer *answerer, const char *method,
                                    const struct evoron_params *params, struct error *error);

/* The code for programs of a failure: a daemon's own, `no_daemon`, or the nearest to `error`. */
const char *answerer_failure_code(const struct answerer *answerer, const struct error *error);

/* Takes an event that has arrived since `subscribe`, without waiting. NULL if there is none. */
bool answerer_take_event(struct answerer *answerer, struct evoron_message **event,
                         struct error *error);

#endif
