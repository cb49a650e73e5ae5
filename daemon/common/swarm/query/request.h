/* A query as it is asked. */
#ifndef EVORON_DAEMON_COMMON_SWARM_QUERY_REQUEST_H
#define EVORON_DAEMON_COMMON_SWARM_QUERY_REQUEST_H

#include <evoron/client.h>

#include "daemon/common/swarm/area/zones.h"
#include "daemon/common/swarm/plan/plan.h"
#include "daemon/common/swarm/scene/lost.h"
#include "proto/tree/writer.h"

/* A daemon's share of `status`. The view adds the rest, and the digest. */
struct query_host {
    double timeout, neighbour_timeout; /* of gossip, as in effect */
    /* Each writes into the open container: texts without keys, and integers with keys. */
    void (*write_warnings)(void *context, struct writer *writer);
    void (*write_counters)(void *context, struct writer *writer);
    void (*write_links)(void *context, struct writer *writer); /* whole fields */
    void (*write_jobs)(void *context, struct writer *writer);  /* likewise; may be NULL */
    void *context;
};

struct query {
    const char *method;
    const struct evoron_value *params; /* a map, or NULL */
    double now;                        /* on the clock of the view's times */
    bool gives_way;                    /* it is never urgent, even about the own vehicle */
    /* Only `status` uses it. With NULL, as for a fleet file, the packet counters are 0. */
    const struct query_host *host;
    const struct lost_list *lost; /* NULL for a fleet file, which loses none */
    const struct zones *zones;    /* or NULL */
    const struct plan *plan;      /* the one in force, or NULL */
    /* If set, it stands in for `now`, so that ages include the time that the answer took. */
    double (*read_clock)(void);
};

#endif
