/* What the poller's threads have in common: when to ask, how long to rest, and what to store. */
#ifndef EVORON_DAEMON_HELPERS_WEB_FEED_POLLING_H
#define EVORON_DAEMON_HELPERS_WEB_FEED_POLLING_H

#include <stdbool.h>
#include <stdio.h>

#include "daemon/helpers/web/feed/cache.h"
#include "daemon/helpers/web/feed/memstream.h"
#include "daemon/helpers/web/feed/upstream.h"

#define POLLING_PERIOD 0.2 /* seconds: with the page's own, well within one */

struct poll_thread {
    struct layer_cache *cache;
    struct upstream_client client;
};

/* Sleeps until the work since `began` is at most that share of the time, and `period` has passed.
 */
void polling_rest(const struct poll_thread *thread, double began, double share, double period);

/* Gives the basis of `source`, or NO_BASIS, after a pause, if the layer has that or there is none.
 */
layer_basis polling_due_basis(struct layer_cache *cache, enum layer_kind kind,
                              enum layer_kind source);

/* Stores the last failure in place of the layer. */
void polling_store_failure(struct poll_thread *thread, enum layer_kind kind, layer_basis basis);

/* Asks about one vehicle. */
struct evoron_message *polling_ask_about(struct poll_thread *thread, const char *method,
                                         const char *id);

/*
 * A layer that is a list, and takes a long question for each vehicle. It is stored as it grows, and
 * a page keeps the items of the round before. Set `kind`, and open `found`.
 */
struct round {
    enum layer_kind kind;
    struct memstream found;
    double stored_at;
};

/* Where to print one more item. */
FILE *polling_add_item(struct round *round);
void polling_store_progress(struct poll_thread *thread, struct round *round);
/* A round that the daemon has not answered to its end gets no basis, and so is due again. */
void polling_end_round(struct poll_thread *thread, struct round *round, layer_basis basis);

#endif
