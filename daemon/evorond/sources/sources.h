/* Runs the position sources that the configuration asks for. One that it does not costs nothing. */
#ifndef EVORON_DAEMON_EVOROND_SOURCES_SOURCES_H
#define EVORON_DAEMON_EVOROND_SOURCES_SOURCES_H

#include <uv.h>

#include "daemon/evorond/service/log.h"
#include "daemon/evorond/service/setup.h"
#include "daemon/evorond/sources/driver.h"
#include "daemon/evorond/sources/position.h"

/* Set the first five members, and zero the rest. */
struct sources {
    uv_loop_t *loop;
    struct log *log;
    const struct setup *setup; /* the one in force */
    void (*on_fix)(void *context, struct position_fix fix);
    void *context;

    struct open_source *open[POSITION_MAX_DRIVERS]; /* by rank; NULL for those not in use */
};

/* Call at the start, and then at every tick. */
void sources_tick(struct sources *sources);

/* Call after the setup has changed. A source whose settings are the same goes on undisturbed. */
void sources_reconfigure(struct sources *sources, const struct config *old);

void sources_close(struct sources *sources);

void sources_list_warnings(const struct sources *sources, const struct reporter *reporter);

/*
 * The present date in Unix seconds, carried forward from the latest fix that had one, or NAN if
 * none has. It outlasts the fix, so a vehicle keeps it through a dive.
 */
double sources_date(const struct sources *sources);

/*
 * The battery's charge as the autopilot last gave it. Ask at every tick. It outlasts a silence,
 * since a battery does not fill by going unheard, but not a report that the charge is unknown.
 */
struct source_charge sources_charge(const struct sources *sources);

#endif
