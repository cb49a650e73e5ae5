/*
 * One subscription to the daemon, passed on to any number of readers as server-sent events. As on
 * the socket, a slow reader skips to the newest `cell`, and is dropped if it misses anything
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

enum { SUBSCRIPTION_BACKLOG = 10000 }; /* as many as the daemon keeps for a subscriber */

/* It must last as long as the program, and so must its upstream. */
struct subscription {
    struct upstream *upstream;
    struct monitor monitor;
    size_t reader_count;

    char *backlog[SUBSCRIPTION_BACKLOG]; /* a ring of all but the cells */
    uint64_t posted;

    char *cell;          /* the newest, or NULL */
    uint64_t cell_count; /* of those there have been */
    uint64_t cell_turn;  /* how many others were posted before it */
};

struct event_reader {
    struct subscription *subscription;
    uint64_t taken, cell_count;
};

bool subscription_start(struct subscription *subscription, struct upstream *upstream,
                        struct error *error);

/* The daemon is subscribed to only while somebody reads. */
struct event_reader subscription_join(struct subscription *subscription);
void subscription_leave(struct event_reader *reader);

/*
 * Waits at most `patience` seconds for the next event, which the caller frees, and gives NULL if
 * none came. False means that the reader has to be dropped.
 */
bool subscription_next(struct event_reader *reader, double patience, char **event);

#endif
