/* trip, owner and assign. */
#include <inttypes.h>
#include <math.h>
#include <stdio.h>

#include "daemon/common/swarm/engine/battery.h"
#include "daemon/common/swarm/engine/choice.h"
#include "daemon/common/swarm/engine/earliest.h"
#include "daemon/common/swarm/query/params.h"
#include "daemon/common/swarm/query/trip_fields.h"
#include "daemon/common/values/duration.h"

static const double WITHIN_LEAST = 0.001; /* seconds, as for any duration */

static bool read_within(const struct reply *reply, double *within)
{
    const struct view_settings *settings = &reply->scene->settings;
    *within = INFINITY;
    if (!params_number(reply->query->params, "within", WITHIN_LEAST, EVORON_WITHIN_MAX, within,
                       reply->error))
        return false;
    return isinf(*within) || settings->is_described || settings->cruise_speed > 0 ||
           error_set(reply->error, ERROR_UNSUPPORTED,
                     "within needs a cruise_speed or described vehicles: the paper's metric puts "
                     "no price on time");
}

static bool write_route(const struct reply *reply, const struct engine_trip *trip, double within)
{
    bool wants_distance = false;
    if (!params_flag(reply->query->params, "shore_distance", &wants_distance, reply->error))
        return false;
    if (wants_distance)
        trip_fields_write_shore_distance(reply, trip);
    trip_fields_write_route(reply, trip, within);
    return true;
}

/* For one vehicle, or for all that are serving if the key is EVORON_NO_KEY. */
static bool refuse_unreachable(const struct reply *reply, const struct choice_request *request,
                               uint32_t key)
{
    const struct view_settings *settings = &reply->scene->settings;
    const struct quoted name = words_quote(key == EVORON_NO_KEY ? "" : reply_id(reply, key));
    const char *who = key == EVORON_NO_KEY ? "any vehicle" : name.text;
    double earliest = INFINITY;
    if (isfinite(request->within) && !earliest_find(reply->engine, key, request->target,
                                                    request->within, &earliest, reply->error))
        return false;
    if (isfinite(earliest))
        return error_set(
            reply->error, ERROR_UNREACHABLE,
            "no trip of %s gets there within %s: the earliest arrival is in %s (%.0f s)", who,
            duration_format(request->within).text, duration_format(earliest).text, ceil(earliest));
    bool inside;
    if (!trip_fields_find_inside(reply, request->target, &inside))
        return false;
    if (!inside)
        return error_set(reply->error, ERROR_UNREACHABLE,
                         "that place is on land, outside the area or in a zone, and no route "
                         "leads from %s to the water nearest to it",
                         who);
    const char *current = settings->is_described ? ", or the current outruns top_speed"
                          : settings->metric == EVORON_METRIC_TIME
                              ? ", or the current outruns cruise_speed"
                              : "";
    return error_set(reply->error, ERROR_UNREACHABLE,
                     "no route leads there from %s: land is in the way%s", who, current);
}

static bool check_described(const struct reply *reply, uint32_t key)
{
    return !reply->scene->settings.is_described || scene_description(reply->scene, key) ||
           error_set(reply->error, ERROR_UNSUPPORTED,
                     "%s is not described, and the swarm is, so its trips have no price; give it a "
                     "speed, a power and a hotel_load",
                     words_quote(reply_id(reply, key)).text);
}

static bool read_place_or_home(const struct reply *reply, uint32_t *key,
                               struct evoron_position *target)
{
    const struct evoron_value *params = reply->query->params;
    bool goes_home = false;
    if (!params_flag(params, "home", &goes_home, reply->error))
        return false;
    if (goes_home && params_have_place(params))
        return error_set(reply->error, ERROR_BAD_REQUEST, "give a place or home, not both");
    return (goes_home || params_position(params, &reply->scene->plane, target, reply->error)) &&
           reply_find_placed(reply, key) &&
           (!goes_home || battery_find_home(reply->scene, *key, target, reply->error));
}

bool reply_trip(const struct reply *reply)
{
    struct engine *engine = reply->engine;
    struct choice_request request;
    uint32_t key;
    struct engine_trip trip;
    if (!read_place_or_home(reply, &key, &request.target) || !read_within(reply, &request.within) ||
        !check_described(reply, key) ||
        !engine->kind->trip(engine, key, request.target, request.within, &trip, reply->error))
        return false;
    if (trip.key == EVORON_NO_KEY)
        return refuse_unreachable(reply, &request, key);
    return trip_fields_write_for_vehicle(reply, &trip, request.target) &&
           write_route(reply, &trip, request.within);
}

static void write_runner_up(const struct reply *reply, const struct evoron_claim *quote)
{
    if (quote->key == EVORON_NO_KEY) {
        writer_null(reply->writer, "runner_up");
        return;
    }
    writer_begin_map(reply->writer, "runner_up");
    writer_text(reply->writer, "id", reply_id(reply, quote->key));
    trip_fields_write_cost(reply, &quote->trip);
    writer_bool(reply->writer, "held", reply_vehicle(reply, quote->key)->held);
    writer_end(reply->writer);
}

static bool write_choice(const struct reply *reply, const struct choice_request *request,
                         const struct owner_choice *choice)
{
    writer_text(reply->writer, "owner", reply_id(reply, choice->found.trip.key));
    if (!trip_fields_write_summary(reply, &choice->found.trip, request->target,
                                   choice->charge_left))
        return false;
    if (request->purpose != ENGINE_SEARCH_MANY_BRIEF)
        write_runner_up(reply, &choice->found.runner_up);
    if (choice->found.trip.key == EVORON_NO_KEY && choice->passed_over_count == 0)
        writer_null(reply->writer, "passed_over");
    else
        reply_write_ids(reply, "passed_over", choice->passed_over, choice->passed_over_count);
    return true;
}

static bool choose(const struct reply *reply, const struct choice_request *request,
                   struct owner_choice *choice)
{
    if (!scene_has_serving(reply->scene))
        return error_set(reply->error, ERROR_NO_POSITION,
                         "no vehicle has a position and is in service, so none owns a place");
    return reply_check_speed(reply) && choice_make(reply->engine, request, choice, reply->error);
}

static bool refuse_for_charge(const struct reply *reply, const struct owner_choice *choice)
{
    return error_set(reply->error, ERROR_UNREACHABLE,
                     "no vehicle can go there and get home with the reserve of its battery; the "
                     "cheapest that was passed over is %s",
                     words_quote(reply_id(reply, choice->passed_over[0])).text);
}

bool reply_owner(const struct reply *reply)
{
    struct choice_request request = {.purpose = ENGINE_SEARCH_ONE};
    struct owner_choice choice;
    if (!params_position(reply->query->params, &reply->scene->plane, &request.target,
                         reply->error) ||
        !read_within(reply, &request.within) || !choose(reply, &request, &choice))
        return false;
    const struct engine_trip *trip = &choice.found.trip;
    if (trip->key == EVORON_NO_KEY)
        return choice.passed_over_count > 0 ? refuse_for_charge(reply, &choice)
                                            : refuse_unreachable(reply, &request, EVORON_NO_KEY);
    return write_choice(reply, &request, &choice) && write_route(reply, trip, request.within);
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
    struct choice_request request = {.within = INFINITY, .purpose = purpose};
    if (!read_target(reply, target, &request.target))
        return error_prefix(reply->error, "target %s: ", words_quote(id).text);
    writer_begin_map(reply->writer, NULL);
    writer_text(reply->writer, "id", id);
    struct owner_choice choice;
    if (!choose(reply, &request, &choice) || !write_choice(reply, &request, &choice))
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
    reply_write_energy_unit(reply);
    return true;
}
