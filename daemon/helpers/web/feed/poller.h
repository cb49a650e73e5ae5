/*
 * Keeps the cache up to date while a page reads it. Vehicles, cells, stations, jobs and routes each
 * have a thread, so that a slow answer delays nothing quicker. They ask on a clock, since no event
 * tells of a move that leaves the own cell as it is.
 */
#ifndef EVORON_DAEMON_HELPERS_WEB_FEED_POLLER_H
#define EVORON_DAEMON_HELPERS_WEB_FEED_POLLER_H

#include <stdbool.h>

#include "daemon/helpers/web/feed/cache.h"
#include "daemon/helpers/web/feed/upstream.h"
#include "lib/base/error.h"

/* It must last as long as the program, and so must its upstream. */
struct poller {
    struct upstream *upstream;
    struct layer_cache cache;
};

bool poller_start(struct poller *poller, struct upstream *upstream, struct error *error);

#endif
