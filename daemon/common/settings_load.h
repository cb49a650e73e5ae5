/* Reads the files that a swarm's settings name, alike for evorond and for `evoronctl --fleet`. */
#ifndef EVORON_DAEMON_COMMON_SETTINGS_LOAD_H
#define EVORON_DAEMON_COMMON_SETTINGS_LOAD_H

#include <stdatomic.h>

#include "daemon/common/swarm/scene/view_settings.h"
#include "daemon/common/values/plane.h"
#include "daemon/common/values/reporter.h"
#include "daemon/common/values/sea.h"

struct settings_request {
    const struct plane *plane;
    const char *area; /* a path, or NULL */
    const struct sea_settings *sea;
    const struct reporter *reporter;
    const atomic_bool *cancel; /* may be NULL; another thread sets it to give up */
};

/*
 * Completes settings that hold a flow, a metric and a cruise speed, but for their date. It can take
 * seconds, and any thread may call it. The caller releases the settings, whatever the outcome.
 * After a failure, *key is the configuration's key that is most likely at fault.
 */
bool settings_load(struct view_settings *settings, const struct settings_request *request,
                   const char **key, struct error *error);

#endif
