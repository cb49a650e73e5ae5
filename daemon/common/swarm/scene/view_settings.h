/* The settings that may change while a view lives, and what follows from them alone. */
#ifndef EVORON_DAEMON_COMMON_SWARM_SCENE_VIEW_SETTINGS_H
#define EVORON_DAEMON_COMMON_SWARM_SCENE_VIEW_SETTINGS_H

#include <evoron/evoron.h>

#include "daemon/common/swarm/area/area.h"
#include "daemon/common/swarm/scene/water_grid.h"
#include "daemon/common/values/currents.h"
#include "daemon/common/values/job.h"
#include "daemon/common/values/sea.h"
#include "daemon/common/values/settings.h"
#include "daemon/common/values/words.h"

struct view_flow {
    double speed;               /* m/s */
    double toward;              /* degrees */
    char set_by[WORDS_ID_SIZE]; /* empty unless it was set for the whole swarm */
    double set_at;
};

/* A plain value. A view that is given one retains what it points to. */
struct view_settings {
    struct view_flow flow; /* one that was set outranks the currents, and they outrank any other */
    enum evoron_metric metric;
    enum goal goal; /* as configured; see view_settings_goal() */
    double cruise_speed;
    bool is_described; /* some member is, so the engine marches and the cruise speed is unused */
    bool is_observer;  /* the own member is one, and so may lack a cruise speed */
    struct area *area; /* with the clearance; NULL for the box around the vehicles */
    bool is_area_implicit; /* it is the forecast's wet outline */

    struct currents *currents; /* or NULL */
    double depth, offset;      /* as configured for them */
    double date;               /* from view_settings_choose_date() */

    enum routes routes;
    double resolution;       /* as configured; 0 for auto */
    struct water_grid *grid; /* from view_prepare_settings(); NULL if the engine needs none */
};

void view_settings_retain(const struct view_settings *settings);
void view_settings_release(const struct view_settings *settings);

/*
 * The minute at which to read the currents, given the system's date and that of the latest fix,
 * which may be NAN. All are Unix seconds. It is 0 without currents.
 */
double view_settings_choose_date(const struct view_settings *settings, double system, double fix);

/* The currents, if they are in force: no flow is set, and they cover the date. Otherwise NULL. */
const struct currents *view_settings_currents(const struct view_settings *settings);

/* Whether the currents run out in that many seconds, or have. Never while a flow is set. */
bool view_settings_currents_end_within(const struct view_settings *settings, double seconds);

/* Whether a forecast is in force, but has no value at that point, so that `flow` applies. */
bool view_settings_have_gap_at(const struct view_settings *settings, struct evoron_point point);

/* The flow in force at that point. */
struct view_flow view_settings_flow_at(const struct view_settings *settings,
                                       struct evoron_point point);

/* Whether trips can be priced only with a cruise speed, and there is none. */
bool view_settings_lack_speed(const struct view_settings *settings);

/* Whether they call for the marching engine. */
bool view_settings_march(const struct view_settings *settings);

/* The goal in effect. */
enum goal view_settings_goal(const struct view_settings *settings);

/* For straight trips through the flow in force at the origin. */
struct evoron_model view_settings_model(const struct view_settings *settings);

/* Along the plane's axes. */
struct evoron_velocity view_flow_velocity(const struct view_flow *flow);

#endif
