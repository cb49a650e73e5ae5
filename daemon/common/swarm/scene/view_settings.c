#include "daemon/common/swarm/scene/view_settings.h"

#include <math.h>

enum { MINUTE = 60 };

/*
 * Currents are kept as floats, so a flow made from them has no more digits than these. Rounding
 * also hides the last bits, in which the maths libraries of two vehicles may differ.
 */
#define STEPS_IN_SPEED 1e6
#define STEPS_IN_DEGREE 1e4

/* Under the time metric, a model's flow must be below the cruise speed. A tide is held to this. */
#define GREATEST_SHARE_OF_CRUISE_SPEED 0.99

void view_settings_retain(const struct view_settings *settings)
{
    area_retain(settings->area);
    currents_retain(settings->currents);
    water_grid_retain(settings->grid);
}

void view_settings_release(const struct view_settings *settings)
{
    area_release(settings->area);
    currents_release(settings->currents);
    water_grid_release(settings->grid);
}

static double minute_of(double date)
{
    return floor(date / MINUTE) * MINUTE;
}

/* Vehicles without a clock boot in 1970, and only their receivers know better. */
double view_settings_choose_date(const struct view_settings *settings, double system, double fix)
{
    if (!settings->currents)
        return 0;
    double by_system = minute_of(system + settings->offset);
    double by_fix = minute_of(fix + settings->offset);
    bool only_fix_fits = !currents_cover(settings->currents, by_system) && isfinite(by_fix) &&
                         currents_cover(settings->currents, by_fix);
    return only_fix_fits ? by_fix : by_system;
}

const struct currents *view_settings_currents(const struct view_settings *settings)
{
    bool are_in_force = settings->currents && settings->flow.set_by[0] == '\0' &&
                        currents_cover(settings->currents, settings->date);
    return are_in_force ? settings->currents : NULL;
}

bool view_settings_currents_end_within(const struct view_settings *settings, double seconds)
{
    /* In slack water with no cruise speed, a trip takes any time. */
    double end = settings->date + (isfinite(seconds) ? seconds : 0);
    return settings->currents && settings->flow.set_by[0] == '\0' &&
           end > currents_to(settings->currents) && !currents_cover(settings->currents, end);
}

bool view_settings_have_gap_at(const struct view_settings *settings, struct evoron_point point)
{
    const struct currents *currents = view_settings_currents(settings);
    return currents && currents_have_gap_at(currents, point, settings->date);
}

struct view_flow view_settings_flow_at(const struct view_settings *settings,
                                       struct evoron_point point)
{
    const struct currents *currents = view_settings_currents(settings);
    if (!currents || view_settings_have_gap_at(settings, point))
        return settings->flow;
    struct evoron_velocity velocity = currents_at(currents, point, settings->date);
    double east = velocity.east, north = velocity.north;
    double speed = round(hypot(east, north) * STEPS_IN_SPEED) / STEPS_IN_SPEED;
    double steps = round(atan2(east, north) * 180 / M_PI * STEPS_IN_DEGREE);
    double toward = (steps < 0 ? steps + 360 * STEPS_IN_DEGREE : steps + 0.0) / STEPS_IN_DEGREE;
    return (struct view_flow){.speed = speed, .toward = speed > 0 ? toward : 0};
}

bool view_settings_march(const struct view_settings *settings)
{
    return settings->is_described || settings->routes == ROUTES_AROUND_LAND ||
           (settings->currents && currents_kind(settings->currents) == CURRENTS_FORECAST);
}

bool view_settings_lack_speed(const struct view_settings *settings)
{
    return !settings->is_described && !(settings->cruise_speed > 0) &&
           (settings->metric == EVORON_METRIC_TIME || view_settings_march(settings));
}

enum goal view_settings_goal(const struct view_settings *settings)
{
    if (settings->goal != GOAL_OF_METRIC)
        return settings->goal;
    return settings->metric == EVORON_METRIC_TIME ? GOAL_SOONEST : GOAL_CHEAPEST;
}

struct evoron_model view_settings_model(const struct view_settings *settings)
{
    struct view_flow flow = view_settings_flow_at(settings, (struct evoron_point){0, 0});
    bool is_timed = settings->metric == EVORON_METRIC_TIME &&
                    !(settings->is_observer && view_settings_lack_speed(settings));
    if (is_timed && view_settings_currents(settings) && flow.speed >= settings->cruise_speed)
        flow.speed = GREATEST_SHARE_OF_CRUISE_SPEED * settings->cruise_speed;
    return (struct evoron_model){
        .metric = is_timed ? EVORON_METRIC_TIME : EVORON_METRIC_ENERGY,
        .flow_speed = flow.speed,
        .flow_toward = flow.toward,
        .cruise_speed = settings->cruise_speed,
    };
}

struct evoron_velocity view_flow_velocity(const struct view_flow *flow)
{
    double angle = flow->toward * M_PI / 180;
    return (struct evoron_velocity){(float)(flow->speed * sin(angle)),
                                    (float)(flow->speed * cos(angle))};
}
