/* Network addresses as written: host:port, or [::1]:7766. Nothing here looks a name up. */
#ifndef EVORON_DAEMON_COMMON_INPUT_CONFIG_ENDPOINT_H
#define EVORON_DAEMON_COMMON_INPUT_CONFIG_ENDPOINT_H

#include <stdbool.h>
#include <stdint.h>
#include <sys/socket.h>

#include "lib/base/error.h"

enum {
    ENDPOINT_HOST_SIZE = 254,
    ENDPOINT_TEXT_SIZE = ENDPOINT_HOST_SIZE + sizeof "[]:65535",
};

struct endpoint {
    char host[ENDPOINT_HOST_SIZE]; /* a name or an address; no brackets, perhaps a %zone */
    uint16_t port;                 /* never 0 once parsed */
};

enum endpoint_kind {
    ENDPOINT_NAME,
    ENDPOINT_LOOPBACK,
    ENDPOINT_MULTICAST,
    ENDPOINT_OTHER, /* any other address, the wildcards included */
};

bool endpoint_parse(const char *text, struct endpoint *endpoint, struct error *error);

enum endpoint_kind endpoint_classify(const struct endpoint *endpoint);

/* False for a name, and for a %zone whose interface does not exist yet. Never blocks. */
bool endpoint_to_sockaddr(const struct endpoint *endpoint, struct sockaddr_storage *address);

bool endpoint_equal(const struct endpoint *a, const struct endpoint *b);

/* Writes what endpoint_parse reads, and returns `text`. */
const char *endpoint_format(const struct endpoint *endpoint, char text[ENDPOINT_TEXT_SIZE]);

#endif
