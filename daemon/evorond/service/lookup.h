/*
 * Looks a host name up on a thread of its own. libuv's pool runs only two look-ups at a time, so
 * there two names that get no answer would hold up all others.
 */
#ifndef EVORON_DAEMON_EVOROND_SERVICE_LOOKUP_H
#define EVORON_DAEMON_EVOROND_SERVICE_LOOKUP_H

#include <uv.h>

#include "daemon/common/input/config/endpoint.h"

struct lookup;

/* `found` lasts for the call, and is NULL when `status` is one of libuv's errors. The look-up
 * is then over, and frees itself. */
typedef void lookup_fn(void *context, int status, const struct addrinfo *found);

/* Returns NULL when out of memory or threads. `family` may be AF_UNSPEC. */
struct lookup *lookup_start(uv_loop_t *loop, const struct endpoint *endpoint, int family,
                            lookup_fn *done, void *context);

/* The callback will not be called. Accepts NULL. */
void lookup_abandon(struct lookup *lookup);

#endif
