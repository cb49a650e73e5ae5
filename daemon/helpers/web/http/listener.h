/* The socket that the server listens on, and what counts as loopback. */
#ifndef EVORON_DAEMON_HELPERS_WEB_HTTP_LISTENER_H
#define EVORON_DAEMON_HELPERS_WEB_HTTP_LISTENER_H

#include <stdbool.h>

#include "daemon/common/input/config/endpoint.h"
#include "daemon/common/invocation/options.h"
#include "lib/base/error.h"

struct listener {
    int fd;
    bool is_loopback;
    struct endpoint bound; /* with the port that the system chose, if it was 0 */
};

/* Listens at --listen. An address beyond loopback needs --insecure, and bars --control. */
bool listener_open(struct listener *listener, const struct options *options, struct error *error);

/*
 * Whether a Host header, which may be NULL, names this computer. A web site that points its own
 * name at 127.0.0.1 can reach the server through a visitor's browser, but cannot pass this.
 */
bool listener_is_loopback_host(const char *host);

#endif
