/* What the requests on the socket mean: commands are carried out here, and queries passed on. */
#ifndef EVORON_DAEMON_EVOROND_CONTROL_METHODS_H
#define EVORON_DAEMON_EVOROND_CONTROL_METHODS_H

#include "daemon/evorond/control/server.h"

/* The server's handler. `context` is the daemon. */
void methods_answer(void *context, struct client *client, const struct rpc_request *request);

#endif
