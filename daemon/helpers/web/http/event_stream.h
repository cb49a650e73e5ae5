/* The endless response to /events. */
#ifndef EVORON_DAEMON_HELPERS_WEB_HTTP_EVENT_STREAM_H
#define EVORON_DAEMON_HELPERS_WEB_HTTP_EVENT_STREAM_H

#include <microhttpd.h>

#include "daemon/helpers/web/feed/subscription.h"

/* `fd` is the client's socket. Reading the response blocks its thread. NULL for lack of memory. */
struct MHD_Response *event_stream_respond(struct subscription *subscription, int fd);

#endif
