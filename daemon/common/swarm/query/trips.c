/* trip, owner and assign. */
#include <inttypes.h>
#include <math.h>
#include <stdio.h>

#include "daemon/common/swarm/query/params.h"
#include "daemon/common/swarm/query/reply.h"

static const struct evoron_trip NO_TRIP = {NAN, NAN, NAN, NAN};

static void write_cost(const struct reply *reply, const struct evoron_trip *trip)
{
    reply_write_number(reply, "energy", trip->energy);
    reply_write_number(reply, "time", trip->time);
}

static void write_trip(const struct reply *reply, const struct evoron_trip *trip)
{
    write_cost(reply, trip);
    reply_write_number(reply, "heading", trip->heading);
    reply_write_number(reply, "speed", trip->speed);
}

static void write_route(const struct reply *reply, const struct engine_trip *trip)
{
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

/* What speaks against a trip, whatever it costs. */
static void write_cautions(const struct reply *reply, const struct engine_trip *trip)
{
    struct writer *writer = reply->writer;
    if (trip->key == EVORON_NO_KEY) {
        writer_null(writer, "crosses_land");
        writer_null(writer, "held");
        writer_null(writer, "beyond_forecast");
        return;
    }
    writer_bool(writer, "crosses_land", trip->crosses_land);
    writer_bool(writer, "held", reply_vehicle(reply, trip->key)->held);
    writer_bool(writer, "beyond_forecast",
                view_settings_currents_end_within(&reply->scene->settings, trip->summary.time));
}

static bool is_inside(const struct reply *reply, struct evoron_position target, bool *inside)
{
    struct clipper *clipper = scene_clipper(reply->scene, reply->error);
    return clipper &&
           clipper_holds(clipper, evoron_position_to_point(target), inside, reply->error);
}

static bool refuse_unreachable(const struct reply *reply, struct evoron_position target,
                               const char *who)
{
    bool inside;
    if (!is_inside(reply, target, &inside))
        return false;
    if (!inside)
        return error_set(reply->error, ERROR_UNREACHABLE,
                         "that place is on land, or outside the area, and no route leads from %s "
                         "to the water nearest to it",
                         who);
    bool is_timed = reply->scene->model.metric == EVORON_METRIC_TIME;
    return error_set(reply->error, ERROR_UNREACHABLE,
                     "no route leads there from %s: land is in the way%s", who,
                     is_timed ? ", or the current outruns cruise_speed" : "");
}

static bool check_described(const struct reply *reply, uint32_t key)
{
    return !reply->scene->settings.is_described || scene_description(reply->scene, key) ||
           error_set(reply->error, ERROR_UNSUPPORTED,
                     "%s is not described, and the swarm is, so its trips have no price; give it a "
                     "speed, a power and a hotel_load",
                     words_quote(reply_id(reply, key)).text);
}

bool reply_trip(const struct reply *reply)
{
    struct evoron_position target;
    uint32_t key;
    struct engine_trip trip;
    if (!params_position(reply->query->params, &reply->scene->plane, &target, reply->error) ||
        !reply_find_placed(reply, &key) || !check_described(reply, key) ||
        !reply->engine->kind->trip(reply->engine, key, target, &trip, reply->error))
        return false;
    if (trip.key == EVORON_NO_KEY)
        return refuse_unreachable(reply, target, words_quote(reply_id(reply, key)).text);
    bool inside;
    if (!is_inside(reply, target, &inside))
        return false;
    writer_text(reply->writer, "id", reply_id(reply, key));
    write_trip(reply, &trip.summary);
    writer_bool(reply->writer, "inside", inside);
    write_cautions(reply, &trip);
    write_route(reply, &trip);
    return true;
}

static void write_runner_up(const struct reply *reply, const struct evoron_claim *quote)
{
    if (quote->key == EVORON_NO_KEY) {
        writer_null(reply->writer, "runner_up");
        return;
    }
    writer_begin_map(reply->writer, "runner_up");
    writer_text(reply->writer, "id", reply_id(reply, quote->key));
    write_cost(reply, &quote->trip);
    writer_bool(reply->writer, "held", reply_vehicle(reply, quote->key)->held);
    writer_end(reply->writer);
}

static bool write_owner(const struct reply *reply, struct evoron_position target,
                        enum engine_search purpose, const struct engine_owner *found)
{
    const struct engine_trip *trip = &found->trip;
    bool inside;
    if (!is_inside(reply, target, &inside))
        return false;
    writer_text(reply->writer, "owner", reply_id(reply, trip->key));
    write_trip(reply, trip->key == EVORON_NO_KEY ? &NO_TRIP : &trip->summary);
    writer_bool(reply->writer, "inside", inside);
    if (purpose != ENGINE_SEARCH_MANY_BRIEF)
        write_runner_up(reply, &found->runner_up);
    write_cautions(reply, trip);
    return true;
}

static bool search(const struct reply *reply, struct evoron_position target,
                   enum engine_search purpose, struct engine_owner *found)
{
    if (!scene_has_serving(reply->scene))
        return error_set(reply->error, ERROR_NO_POSITION,
                         "no vehicle has a position and is in service, so none owns a place");
    return reply_check_speed(reply) &&
           reply->engine->kind->owner(reply->engine, target, purpose, found, reply->error);
}

bool reply_owner(const struct reply *reply)
{
    struct evoron_position target;
    struct engine_owner found;
    if (!params_position(reply->query->params, &reply->scene->plane, &target, reply->error) ||
        !search(reply, target, ENGINE_SEARCH_ONE, &found))
        return false;
    if (found.trip.key == EVORON_NO_KEY)
        return refuse_unreachable(reply, target, "any vehicle");
    if (!write_owner(reply, target, ENGINE_SEARCH_ONE, &found))
        return false;
    write_route(reply, &found.trip);
    return true;
}

static bool read_target(const struct reply *reply, const struct evoron_value *target,
                        struct evoron_position *position)
{
    struct error *error = reply->error;
    if (evoron_value_kind(target) != EVORON_VALUE_MAP)
        return error_set(error, ERROR_BAD_REQUEST, "a target must be a map that holds a place");
    const char *id = NULL;
    bool is_numbered = evoron_value_kind(evoron_value_get(target, "id")) == EVORON_VALUE_INTEGER;
    return params_check_keys(target, PARAMS_KEYS("id", PARAMS_PLACE_KEYS), error) &&
           (is_numbered || params_id(target, &id, error)) &&
           params_position(target, &reply->scene->plane, position, error);
}

static bool write_assignment(const struct reply *reply, const struct evoron_value *target,
                             size_t index, enum engine_search purpose)
{
    const struct evoron_value *given = evoron_value_get(target, "id");
    const char *id = evoron_value_text(given);
    char number[24];
    if (!id) {
        bool is_numbered = evoron_value_kind(given) == EVORON_VALUE_INTEGER;
        snprintf(number, sizeof number, "%" PRId64,
                 is_numbered ? evoron_value_integer(given) : (int64_t)index + 1);
        id = number;
    }
    struct evoron_position position;
    if (!read_target(reply, target, &position))
        return error_prefix(reply->error, "target %s: ", words_quote(id).text);
    writer_begin_map(reply->writer, NULL);
    writer_text(reply->writer, "id", id);
    struct engine_owner found;
    if (!search(reply, position, purpose, &found) || !write_owner(reply, position, purpose, &found))
        return false;
    writer_end(reply->writer);
    return true;
}

bool reply_assign(const struct reply *reply)
{
    const struct evoron_value *targets = evoron_value_get(reply->query->params, "targets");
    if (evoron_value_kind(targets) != EVORON_VALUE_LIST)
        return error_set(reply->error, ERROR_BAD_REQUEST,
                         "targets must be a list of maps, each with a place and optionally an id");
    bool wants_runner_up = true;
    if (!params_flag(reply->query->params, "runner_up", &wants_runner_up, reply->error))
        return false;
    enum engine_search purpose = wants_runner_up ? ENGINE_SEARCH_MANY : ENGINE_SEARCH_MANY_BRIEF;
    writer_begin_list(reply->writer, "targets");
    for (size_t i = 0; i < evoron_value_count(targets); i++)
        if (!write_assignment(reply, evoron_value_at(targets, i), i, purpose))
            return false;
    writer_end(reply->writer);
    return true;
}
