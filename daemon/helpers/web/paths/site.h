/* What each path gives. */
#ifndef EVORON_DAEMON_HELPERS_WEB_PATHS_SITE_H
#define EVORON_DAEMON_HELPERS_WEB_PATHS_SITE_H

#include <stdbool.h>

#include "daemon/helpers/web/feed/cache.h"
#include "daemon/helpers/web/paths/exchange.h"
#include "lib/base/error.h"

struct page_file {
    const char *name;
    const unsigned char *text;
};

/*
 * The files of page/, which scripts/embed.sh compiles in, so that they always match the server.
 * Ends with an entry whose name is NULL.
 */
extern const struct page_file page_files[];

void site_answer(struct exchange *exchange, struct layer_cache *cache);

/* Fails with what to install. Only the map needs Leaflet. */
bool site_check_leaflet(struct error *error);

#endif
