/* The view that a daemon would have of the fleet in a file. */
#ifndef EVORON_DAEMON_COMMON_INVOCATION_FLEET_VIEW_H
#define EVORON_DAEMON_COMMON_INVOCATION_FLEET_VIEW_H

#include "daemon/common/invocation/options.h"
#include "daemon/common/swarm/view.h"
#include "daemon/common/values/reporter.h"
#include "lib/base/error.h"

enum fleet_use {
    FLEET_FOR_ANYTHING,
    FLEET_FOR_FLOW, /* which needs no cruise speed, and no vehicles */
};

/*
 * Reads --fleet, if it is given, with the settings of --config under those of the other options.
 * The fleet's moment is time 0. Returns NULL on failure.
 */
struct view *fleet_view_load(const struct options *options, enum fleet_use use,
                             const struct reporter *reporter, struct error *error);

#endif
