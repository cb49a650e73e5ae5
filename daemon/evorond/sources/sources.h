/* Runs the position sources that the configuration asks for. One that it does not costs nothing. */
#ifndef EVORON_DAEMON_EVOROND_SOURCES_SOURCES_H
#define EVORON_DAEMON_EVOROND_SOURCES_SOURCES_H

#include <uv.h>

#include "daemon/evorond/service/setup.h"
#include "daemon/evorond/sources/driver/driver.h"
#include "daemon/evorond/sources/position.h"

struct source_slot {
    struct sources *sources;
    struct source_host host;
    void *state;        /* NULL while closed */
    bool too_far;       /* its last fix was */
    int64_t expires_at; /* of its last usable fix */
    bool has_date;
    double date_offset; /* Unix seconds less those of the daemon's clock */
};

/* Set the first four members, and zero the rest. */
struct sources {
    uv_loop_t *loop;
    const struct setup *setup; /* the one in force */
    void (*on_fix)(void *context, struct position_fix fix);
    void *context;

    struct source_slot slots[POSITION_MAX_DRIVERS];
};

/* Call at the start, after a reload, and about once a second. It opens what is not open yet. */
void sources_tick(struct sources *sources);

/* Call before the setup changes, and to stop. */
void sources_close(struct sources *sources);

void sources_list_warnings(const struct sources *sources, const struct reporter *reporter);

/*
 * The present date in Unix seconds, carried forward from the latest fix that had one, or NAN if
 * none has. It outlasts the fix, so a vehicle keeps it through a dive.
 */
double sources_date(const struct sources *sources);

#endif
