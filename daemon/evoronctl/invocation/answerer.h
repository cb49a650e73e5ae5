/* Where replies come from: the daemon's socket, or with --fleet a view in this process. */
#ifndef EVORON_DAEMON_EVORONCTL_INVOCATION_ANSWERER_H
#define EVORON_DAEMON_EVORONCTL_INVOCATION_ANSWERER_H

#include <stdbool.h>

#include <evoron/client.h>

#include "daemon/evoronctl/invocation/options.h"
#include "daemon/input/text/reporter.h"
#include "daemon/swarm/view/view.h"
#include "lib/base/error.h"

/* Whose doing the last failure was, if not the user's. */
enum source_fault {
    SOURCE_BLAMELESS,
    SOURCE_REFUSED,
    SOURCE_SILENT,
};

/* Set the first two and zero the rest. The first request opens it. */
struct source {
    const struct options *options;
    const struct reporter *reporter;
    struct evoron_client *client;
    struct view *view;
    enum source_fault fault;
};

void source_close(struct source *source);

/* `params` may be NULL. The caller frees the reply, which is NULL on failure. */
struct evoron_message *source_ask(struct source *source, const char *method,
                                  const struct evoron_params *params, struct error *error);

/* Takes an event that has arrived since `subscribe`, without waiting. NULL if there is none. */
bool source_take_event(struct source *source, struct evoron_message **event, struct error *error);

#endif
