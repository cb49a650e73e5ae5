/* The settings that may change while a view lives, and what follows from them alone. */
#ifndef EVORON_DAEMON_SWARM_SCENE_VIEW_SETTINGS_H
#define EVORON_DAEMON_SWARM_SCENE_VIEW_SETTINGS_H

#include <evoron/evoron.h>

#include "daemon/swarm/area/area.h"
#include "daemon/values/settings.h"
#include "daemon/values/words.h"

struct view_flow {
    double speed;               /* m/s */
    double toward;              /* degrees */
    char set_by[WORDS_ID_SIZE]; /* empty for the configuration's own flow */
    double set_at;
};

/* A plain value. A view that is given one retains what it points to. */
struct view_settings {
    struct view_flow flow;
    enum config_metric metric;
    double cruise_speed;
    struct area *area; /* NULL for the box around the vehicles */
};

struct evoron_model view_settings_model(const struct view_settings *settings);

#endif
