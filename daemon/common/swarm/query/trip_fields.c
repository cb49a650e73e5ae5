#include "daemon/common/swarm/query/trip_fields.h"

#include <math.h>

#include "daemon/common/swarm/area/clearance.h"
#include "daemon/common/swarm/engine/battery.h"

bool trip_fields_find_inside(const struct reply *reply, struct evoron_position target, bool *inside)
{
    struct clipper *clipper = scene_clipper(reply->scene, reply->error);
    return clipper &&
           clipper_holds(clipper, evoron_position_to_point(target), inside, reply->error);
}

void trip_fields_write_cost(const struct reply *reply, const struct evoron_trip *trip)
{
    reply_write_number(reply, "energy", trip->energy);
    reply_write_number(reply, "time", trip->time);
}

/* An engine knows only the water that keeps the clearance. A march leaves that only at its ends. */
static bool is_aground(const struct scene *scene, const struct engine_trip *trip,
                       struct evoron_position target)
{
    const struct multipolygon *water = area_shore(scene->settings.area);
    struct evoron_point from = scene_point_or_origin(scene, trip->key),
                        to = evoron_position_to_point(target);
    return view_settings_march(&scene->settings)
               ? !multipolygon_contains(water, from) || !multipolygon_contains(water, to)
               : clearance_leg_is_aground(water, from, to);
}

/* What speaks against a trip, whatever it costs. */
static void write_cautions(const struct reply *reply, const struct engine_trip *trip,
                           struct evoron_position target)
{
    const struct scene *scene = reply->scene;
    struct writer *writer = reply->writer;
    if (trip->key == EVORON_NO_KEY) {
        writer_null(writer, "crosses_land");
        writer_null(writer, "held");
        writer_null(writer, "beyond_forecast");
        return;
    }
    bool has_clearance = area_clearance(scene->settings.area) > 0;
    writer_bool(writer, "crosses_land",
                trip->crosses_land && (!has_clearance || is_aground(scene, trip, target)));
    if (has_clearance)
        writer_bool(writer, "breaks_clearance", trip->crosses_land);
    writer_bool(writer, "held", reply_vehicle(reply, trip->key)->held);
    writer_bool(
        writer, "beyond_forecast",
        view_settings_currents_end_within(&scene->settings, trip->departure + trip->summary.time));
}

bool trip_fields_write_summary(const struct reply *reply, const struct engine_trip *trip,
                               struct evoron_position target, double charge_left)
{
    static const struct evoron_trip NO_TRIP = {NAN, NAN, NAN, NAN};
    bool is_found = trip->key != EVORON_NO_KEY;
    const struct evoron_trip *summary = is_found ? &trip->summary : &NO_TRIP;
    bool inside;
    if (!trip_fields_find_inside(reply, target, &inside))
        return false;
    trip_fields_write_cost(reply, summary);
    reply_write_number(reply, "heading", summary->heading);
    reply_write_number(reply, "speed", summary->speed);
    writer_bool(reply->writer, "inside", inside);
    write_cautions(reply, trip, target);
    reply_write_number(reply, "charge_left", charge_left);
    reply_write_number(reply, "departure", is_found ? trip->departure : (double)NAN);
    if (is_found)
        reply_write_energy_unit(reply);
    else
        writer_null(reply->writer, "energy_unit");
    return true;
}

bool trip_fields_write_for_vehicle(const struct reply *reply, const struct engine_trip *trip,
                                   struct evoron_position target)
{
    const struct battery_trip drain = {
        {trip->key, trip->summary}, target, .departure = trip->departure};
    double charge_left;
    writer_text(reply->writer, "id", reply_id(reply, trip->key));
    if (!battery_charge_left(reply->engine, &drain, &charge_left, reply->error) ||
        !trip_fields_write_summary(reply, trip, target, charge_left))
        return false;
    writer_bool(reply->writer, "below_reserve",
                battery_is_short(reply->scene, trip->key, charge_left));
    return true;
}

void trip_fields_write_route(const struct reply *reply, const struct engine_trip *trip,
                             double within)
{
    if (isfinite(within))
        reply_write_number(reply, "within", within);
    writer_begin_list(reply->writer, "route");
    for (size_t i = 0; i < trip->route_count; i++) {
        const struct engine_waypoint *waypoint = &trip->route[i];
        writer_begin_map(reply->writer, NULL);
        reply_write_coordinates(reply, waypoint->point);
        reply_write_number(reply, "time", waypoint->time);
        reply_write_number(reply, "heading", waypoint->heading);
        reply_write_number(reply, "speed", waypoint->speed);
        writer_bool(reply->writer, "essential", waypoint->is_essential);
        writer_end(reply->writer);
    }
    writer_end(reply->writer);
}

void trip_fields_write_shore_distance(const struct reply *reply, const struct engine_trip *trip)
{
    const struct area *area = reply->scene->settings.area;
    double least = INFINITY;
    for (size_t from = 0, to = 1; area && to < trip->route_count; to++) {
        if (!trip->route[to].is_essential)
            continue;
        least = fmin(least, clearance_of_leg(area_shore(area), trip->route[from].point,
                                             trip->route[to].point));
        from = to;
    }
    reply_write_number(reply, "shore_distance", least);
}
