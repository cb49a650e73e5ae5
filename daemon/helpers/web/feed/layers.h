/*
 * The JSON of each layer, made from replies. It holds only what the page draws, in centimetres,
 * since it may cross a radio link several times a second. Only page/ reads it, so it is no promise.
 *
 * The caller frees each result, which is NULL for lack of memory.
 */
#ifndef EVORON_DAEMON_HELPERS_WEB_FEED_LAYERS_H
#define EVORON_DAEMON_HELPERS_WEB_FEED_LAYERS_H

#include <stdio.h>

#include <evoron/client.h>

#include "daemon/common/invocation/options.h"
#include "daemon/helpers/web/feed/cache.h"

/* The replies that tell who is where. */
struct swarm_replies {
    struct evoron_message *status, *peers;
    struct evoron_message *position; /* NULL for a fleet file */
    struct evoron_message *lost;     /* NULL for a fleet file too, and before release 1.2.0 */
    struct evoron_message *vehicle;  /* likewise */
};

/* What the swarm was like at a time on the server's clock. By these, a page tells what is old. */
struct layer_stamp {
    layer_basis basis;
    double time;
};

char *layers_swarm(const struct swarm_replies *replies, struct layer_stamp stamp,
                   const struct options *options);

/* These three take a reply to `partition`. */
char *layers_cells(const struct evoron_value *partition);
char *layers_water(const struct evoron_value *partition);
char *layers_arrows(const struct evoron_value *partition);

/*
 * These take replies that were asked for at `now`. Times that run out are given on the server's
 * clock, in whole seconds, so that a layer is not sent again while nothing happens.
 */
char *layers_zones(const struct evoron_value *zones, double now);
char *layers_jobs(const struct evoron_value *jobs, const struct evoron_value *plan, double now);

/* Stands in for any layer. */
char *layers_failure(const char *code, const char *message);

/* Prints one item of the list that is the layer of stations. `reply` is NULL if it has none. */
void layers_print_station(FILE *out, const char *id, struct layer_stamp stamp,
                          const struct evoron_value *reply);

/* Prints one item of the layer of routes, from one vehicle's plan. */
void layers_print_routes(FILE *out, const struct evoron_value *tour);

#endif
