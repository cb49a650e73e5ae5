/* Keeps a connection to gpsd, however late it starts and however often it dies or hangs. */
#ifndef EVORON_DAEMON_EVOROND_SOURCES_GPSD_H
#define EVORON_DAEMON_EVOROND_SOURCES_GPSD_H

#include <uv.h>

#include "daemon/evorond/service/lookup.h"
#include "daemon/evorond/sources/gpsd/gpsd_stream.h"
#include "daemon/input/config/config.h"

struct gpsd_link;

struct gpsd {
    uv_loop_t *loop;
    const struct config_gpsd *config;
    gpsd_fix_fn *on_fix;
    void *context;

    struct lookup *lookup;
    struct gpsd_link *link; /* NULL between attempts */
    unsigned attempts;      /* picks among a name's addresses */
    int trouble;            /* libuv's code for why the last attempt ended; 0 once gpsd speaks */
};

/* Set the first four members beforehand, and zero the rest. Call at the start and then about once
 * a second. It does nothing while `config` is not enabled. */
void gpsd_tick(struct gpsd *gpsd);

/* Call before `config` changes, and to stop. The next tick starts afresh. */
void gpsd_disconnect(struct gpsd *gpsd);

#endif
