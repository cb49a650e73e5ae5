/*
 * The server, on libmicrohttpd. Each connection has a thread, so a slow client or a slow answer
 * holds up no other, and a table of connections bounds how many there are.
 */
#ifndef EVORON_DAEMON_HELPERS_WEB_HTTP_HTTP_H
#define EVORON_DAEMON_HELPERS_WEB_HTTP_HTTP_H

#include <stdbool.h>

#include "daemon/helpers/web/feed/cache.h"
#include "daemon/helpers/web/feed/subscription.h"
#include "daemon/helpers/web/feed/upstream.h"
#include "daemon/helpers/web/http/connections.h"
#include "daemon/helpers/web/http/listener.h"
#include "lib/base/error.h"

/* Set all but `connections`. It must last as long as the program, and so must what it refers to. */
struct http_server {
    struct listener listener;
    struct upstream *upstream;
    struct layer_cache *cache;
    struct subscription *subscription;
    bool shows_tiles, has_control;
    struct connection_table connections;
};

bool http_start(struct http_server *server, struct error *error);

#endif
