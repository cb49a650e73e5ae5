/* A client's query that is answered by a worker, unless the client hangs up first. */
#ifndef EVORON_DAEMON_EVOROND_CONTROL_HEAVY_QUERY_H
#define EVORON_DAEMON_EVOROND_CONTROL_HEAVY_QUERY_H

#include "daemon/evorond/control/client.h"
#include "daemon/evorond/control/workers.h"

/* `request` is the client's current one. Returns false, having done nothing, when out of memory. */
bool heavy_query_start(struct workers *workers, enum query_weight weight, struct client *client,
                       const struct rpc_request *request);

#endif
