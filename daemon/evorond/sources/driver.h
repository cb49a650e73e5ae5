/*
 * What a position source is made of. It yields fixes, with what tells their age, and the date. It
 * says in its own words what is wrong. To add one, declare its driver here and list it in
 * sources.c.
 */
#ifndef EVORON_DAEMON_EVOROND_SOURCES_DRIVER_H
#define EVORON_DAEMON_EVOROND_SOURCES_DRIVER_H

#include <uv.h>

#include "daemon/common/input/config/config.h"
#include "daemon/common/values/reporter.h"
#include "daemon/evorond/service/channel.h"
#include "daemon/evorond/service/log.h"

struct source_fix {
    double lat, lon; /* degrees; lon is within ±360 */
    struct arrival arrival;
    double stamp;      /* seconds on the receiver's own clock, however wrong that is, or NAN */
    uint32_t receiver; /* tells one source's receivers apart */
};

struct source_charge {
    double percent;   /* NAN if it is unknown */
    int64_t taken_at; /* by clock_now() */
};

struct source_sink {
    /* Returns false for a fix that is of no use: a repeat, or one too far from the origin. */
    bool (*take_fix)(void *context, const struct source_fix *fix);
    /* `date` is in Unix seconds, and held at the time `at`. */
    void (*take_date)(void *context, double date, int64_t at);
    void *context;
};

/* What the daemon lends to a source. It lasts until the source is closed. */
struct source_host {
    uv_loop_t *loop;
    struct log *log;
    const struct config *config; /* the one in force, so keep none of its strings */
    struct source_sink sink;
};

struct source_driver {
    const char *name; /* as `position.source` shows it */

    /* Seconds after which a fix expires, or 0 if the configuration does not use this source. */
    double (*timeout)(const struct config *config);

    /* Whether a source that was opened under one configuration may go on under the other. */
    bool (*is_same)(const struct config *a, const struct config *b);

    /* Returns the state that the others take, or NULL when out of memory. It never blocks. */
    void *(*open)(const struct source_host *host);

    /* Called after `open`, and then at every tick. */
    void (*tick)(void *state);

    /* `delivers` tells whether it has lately given a fix. */
    void (*warn)(const void *state, bool delivers, const struct reporter *reporter);

    /* The latest word on the battery. NULL for a source that knows of none. */
    struct source_charge (*charge)(const void *state);

    void (*close)(void *state);
};

extern const struct source_driver GPSD_DRIVER, MAVLINK_DRIVER;

#endif
