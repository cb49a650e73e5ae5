/* The kinds of engine, and the choice among them. */
#ifndef EVORON_DAEMON_COMMON_SWARM_ENGINE_ENGINES_H
#define EVORON_DAEMON_COMMON_SWARM_ENGINE_ENGINES_H

#include "daemon/common/swarm/engine/engine.h"

const struct engine_kind *engines_choose(const struct view_settings *settings);

#endif
