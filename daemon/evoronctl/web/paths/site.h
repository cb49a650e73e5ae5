/* What each path gives. */
#ifndef EVORON_DAEMON_EVORONCTL_WEB_PATHS_SITE_H
#define EVORON_DAEMON_EVORONCTL_WEB_PATHS_SITE_H

#include <stdbool.h>

#include "daemon/evoronctl/web/feed/board.h"
#include "daemon/evoronctl/web/paths/exchange.h"
#include "lib/base/error.h"

void site_answer(struct exchange *exchange, struct board *board);

/* Fails with what to install. Only the map needs Leaflet. */
bool site_check_leaflet(struct error *error);

#endif
