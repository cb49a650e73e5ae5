/*
 * What a position source is made of. It yields fixes, each with its age and date, and says in its
 * own words what is wrong. To add one, write its driver and give it a line in sources.c.
 */
#ifndef EVORON_DAEMON_EVOROND_SOURCES_DRIVER_DRIVER_H
#define EVORON_DAEMON_EVOROND_SOURCES_DRIVER_DRIVER_H

#include <uv.h>

#include "daemon/evorond/sources/driver/fix.h"
#include "daemon/input/config/config.h"
#include "daemon/values/reporter.h"

/* What the daemon lends to a source. It stays as it is until the source is closed. */
struct source_host {
    uv_loop_t *loop;
    const struct config *config;
    struct source_sink sink;
};

struct source_driver {
    const char *name; /* as `position.source` shows it */

    /* Seconds after which a fix expires, or 0 if the configuration does not use this source. */
    double (*timeout)(const struct config *config);

    /* Returns the state that the others take, or NULL when out of memory. It never blocks. */
    void *(*open)(const struct source_host *host);

    /* Called after `open`, and then about once a second. */
    void (*tick)(void *state);

    /* `delivers` tells whether it has lately given a fix. */
    void (*warn)(const void *state, bool delivers, const struct reporter *reporter);

    void (*close)(void *state);
};

#endif
