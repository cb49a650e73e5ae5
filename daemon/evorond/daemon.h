/* The running daemon: all of its parts, and their life from start to stop. */
#ifndef EVORON_DAEMON_EVOROND_DAEMON_H
#define EVORON_DAEMON_EVOROND_DAEMON_H

#include <uv.h>

#include "daemon/evorond/condition.h"
#include "daemon/evorond/control/events.h"
#include "daemon/evorond/control/server.h"
#include "daemon/evorond/membership/gossiper.h"
#include "daemon/evorond/methods.h"
#include "daemon/evorond/service/log.h"
#include "daemon/evorond/service/notifier.h"
#include "daemon/evorond/service/reload.h"
#include "daemon/evorond/service/setup.h"
#include "daemon/evorond/service/signals.h"
#include "daemon/evorond/sources/sources.h"
#include "daemon/evorond/state/disk.h"
#include "daemon/evorond/state/entry_store.h"
#include "daemon/evorond/state/lost_store.h"
#include "daemon/evorond/upkeep.h"
#include "daemon/evorond/water.h"
#include "daemon/evorond/zones/zoning.h"

struct daemon {
    const char *config_path;
    const char *id_option; /* from the command line, or NULL */
    uv_loop_t loop;
    struct log log;
    struct setup setup;

    struct gossiper gossiper;
    struct sources sources;
    struct upkeep upkeep;
    struct zoning zoning;
    struct water water;
    struct condition condition;
    struct job_runner job_runner;

    struct disk disk;
    struct lost_store lost_store;
    struct entry_store entry_store;
    uint64_t told_edition; /* the store's, when gossip last had a step from there */

    struct workers workers;
    struct server server;
    struct methods methods;
    struct events events;

    struct reload reload;
    struct notifier notifier;
    struct warning_log warning_log;
    uv_timer_t tick, watchdog;
    uv_prepare_t before_sleep;
    struct signals signals;
    int64_t serve_by; /* clients wait for what the disk holds, but no longer than this */
    bool has_tried_disk;
    bool stopping;
};

/*
 * Needs the first five members, and the rest zeroed. Runs until a signal stops it, or returns
 * false if it cannot start. Either way the loop is left without handles.
 */
bool daemon_run(struct daemon *daemon, struct error *error);

#endif
