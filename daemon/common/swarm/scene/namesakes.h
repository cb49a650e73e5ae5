/* Vehicles whose ids look alike, and which the user may therefore take for one. */
#ifndef EVORON_DAEMON_COMMON_SWARM_SCENE_NAMESAKES_H
#define EVORON_DAEMON_COMMON_SWARM_SCENE_NAMESAKES_H

#include "daemon/common/swarm/scene/roster.h"
#include "daemon/common/values/reporter.h"

/* The id of a vehicle that looks like this one without being it, or NULL. */
const char *namesakes_find(const struct roster *roster, const char *id);

/* Warns of each such pair. Without memory it finds none. */
void namesakes_list_warnings(const struct roster *roster, const struct reporter *reporter);

#endif
