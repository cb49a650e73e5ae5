/* trip, owner and assign. */
#include <inttypes.h>
#include <stdio.h>

#include "daemon/core/params.h"
#include "daemon/core/replies/reply.h"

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

bool reply_trip(const struct reply *reply)
{
    const struct view *view = reply->view;
    struct evoron_position target;
    uint32_t key;
    if (!params_position(reply->query->params, &view->plane, &target, reply->error) ||
        !reply_find_placed(reply, &key))
        return false;
    const struct view_vehicle *vehicle = reply_vehicle(reply, key);
    struct evoron_trip trip;
    if (!view_succeeded(evoron_trip_plan(&view->model, vehicle->position, target, &trip),
                        reply->error))
        return false;
    writer_text(reply->writer, "id", vehicle->id);
    write_trip(reply, &trip);
    return true;
}

static bool write_owner(const struct reply *reply, struct evoron_position target)
{
    struct error *error = reply->error;
    const struct everyone *everyone = derived_everyone(reply->view, error);
    struct water *water = everyone ? derived_water(reply->view, error) : NULL;
    if (!water)
        return false;
    if (everyone->count == 0)
        return error_set(error, ERROR_NO_POSITION,
                         "no vehicle has a position, so none owns a place");
    struct evoron_claim owner;
    struct evoron_claim runner_up;
    bool inside;
    if (!view_succeeded(evoron_partition_owner(everyone->partition, target, &owner, &runner_up),
                        error) ||
        !water_holds(water, evoron_position_to_point(target), &inside, error))
        return false;

    writer_text(reply->writer, "owner", reply_id(reply, everyone->keys[owner.key]));
    write_trip(reply, &owner.trip);
    writer_bool(reply->writer, "inside", inside);
    if (runner_up.key == EVORON_NO_KEY) {
        writer_null(reply->writer, "runner_up");
        return true;
    }
    writer_begin_map(reply->writer, "runner_up");
    writer_text(reply->writer, "id", reply_id(reply, everyone->keys[runner_up.key]));
    write_cost(reply, &runner_up.trip);
    writer_end(reply->writer);
    return true;
}

bool reply_owner(const struct reply *reply)
{
    struct evoron_position target;
    return params_position(reply->query->params, &reply->view->plane, &target, reply->error) &&
           write_owner(reply, target);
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
           params_position(target, &reply->view->plane, position, error);
}

static bool write_assignment(const struct reply *reply, const struct evoron_value *target,
                             size_t index)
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
    if (!write_owner(reply, position))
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
    writer_begin_list(reply->writer, "targets");
    for (size_t i = 0; i < evoron_value_count(targets); i++)
        if (!write_assignment(reply, evoron_value_at(targets, i), i))
            return false;
    writer_end(reply->writer);
    return true;
}
