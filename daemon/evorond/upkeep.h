/*
 * What the view needs as time passes, though nobody asks it anything: the date, at which it reads
 * the currents, and under a slow engine the own cell, from which gossip has its dependants.
 */
#ifndef EVORON_DAEMON_EVOROND_UPKEEP_H
#define EVORON_DAEMON_EVOROND_UPKEEP_H

#include <uv.h>

#include "daemon/evorond/control/workers.h"
#include "daemon/evorond/membership/gossiper.h"
#include "daemon/evorond/sources/sources.h"

struct upkeep {
    struct gossiper *gossiper;
    const struct sources *sources;
    struct workers *workers;
    uv_timer_t half_tick;

    uint64_t dependants_revision; /* the view's, as last seen */
    int64_t dependants_at;        /* when that changed, or the last work on them ended */
    struct task task;
};

/* Call once the gossiper is open, and before its first step. */
void upkeep_init(struct upkeep *upkeep, struct gossiper *gossiper, const struct sources *sources,
                 struct workers *workers);

/* Before the loop ends. Accepts a zeroed struct. */
void upkeep_close(struct upkeep *upkeep);

/* Call at every tick. */
void upkeep_tick(struct upkeep *upkeep);

/* What is wrong with their date, if anything is. The words change by the minute. */
void upkeep_warn_of_date(const struct view_settings *settings, const struct reporter *reporter);

#endif
