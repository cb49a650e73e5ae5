/*
 * One subscription to the daemon, passed on to any number of listeners as server-sent events. As on
 * the socket, a slow listener skips to the newest `cell`, and is dropped if it misses anything
 * else.
 */
#ifndef EVORON_DAEMON_HELPERS_WEB_FEED_SUBSCRIPTION_H
#define EVORON_DAEMON_HELPERS_WEB_FEED_SUBSCRIPTION_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "daemon/helpers/web/feed/threads.h"
#include "daemon/helpers/web/feed/upstream.h"
#include "lib/base/error.h"

enum { RELAY_BACKLOG = 10000 }; /* as many as the daemon keeps for a subscriber */

/* It must last as long as the program, and so must its upstream. */
struct relay {
    struct upstream *upstream;
    struct monitor monitor;
    size_t listener_count;

    char *backlog[RELAY_BACKLOG]; /* a ring of all but the cells */
    uint64_t posted;

    char *cell;          /* the newest, or NULL */
    uint64_t cell_count; /* of those there have been */
    uint64_t cell_turn;  /* how many others were posted before it */
};

struct relay_listener {
    struct relay *relay;
    uint64_t heard, cell_count;
};

bool relay_start(struct relay *relay, struct upstream *upstream, struct error *error);

/* The daemon is subscribed to only while somebody listens. */
struct relay_listener relay_join(struct relay *relay);
void relay_leave(struct relay_listener *listener);

/*
 * Waits at most `patience` seconds for the next event, which the caller frees, and gives NULL if
 * none came. False means that the listener has to be dropped.
 */
bool relay_next(struct relay_listener *listener, double patience, char **event);

#endif
