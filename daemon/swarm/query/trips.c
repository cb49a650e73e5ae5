/* trip, owner and assign. */
#include <inttypes.h>
#include <stdio.h>

#include "daemon/swarm/query/params.h"
#include "daemon/swarm/query/reply.h"

enum { HEAT_SIZE = 256 };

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

/* The two cheapest vehicles, by the roster's keys. EVORON_NO_KEY where there are too few. */
struct claims {
    struct evoron_claim owner, runner_up;
};

static bool search(const struct everyone *everyone, struct evoron_position target,
                   struct claims *claims, struct error *error)
{
    if (everyone->count == 0)
        return error_set(error, ERROR_NO_POSITION,
                         "no vehicle has a position, so none owns a place");
    if (!view_succeeded(
            evoron_partition_owner(everyone->partition, target, &claims->owner, &claims->runner_up),
            error))
        return false;
    claims->owner.key = everyone->keys[claims->owner.key];
    if (claims->runner_up.key != EVORON_NO_KEY)
        claims->runner_up.key = everyone->keys[claims->runner_up.key];
    return true;
}

static bool search_all(const struct reply *reply, struct evoron_position target,
                       struct claims *claims)
{
    const struct everyone *everyone = derived_everyone(reply->view, reply->error);
    return everyone && search(everyone, target, claims, reply->error);
}

/*
 * One place is not worth the partition of a large fleet. The vehicles compete in heats instead, and
 * the best two of each go on to the next, which takes linear time and constant memory.
 */
static bool search_in_heats(const struct reply *reply, struct evoron_position target,
                            struct claims *claims)
{
    const struct roster *roster = &reply->view->roster;
    uint32_t keys[HEAT_SIZE];
    struct evoron_position positions[HEAT_SIZE];
    struct everyone heat = {.keys = keys};
    for (size_t next = 0;;) {
        for (; next < roster->count && heat.count < HEAT_SIZE; next++)
            if (roster_at(roster, next)->has_position)
                keys[heat.count++] = roster->keys[next];
        for (size_t i = 0; i < heat.count; i++)
            positions[i] = roster->vehicles[keys[i]].position;
        heat.partition = NULL;
        bool found = view_succeeded(evoron_partition_create(&reply->view->model, positions,
                                                            heat.count, &heat.partition),
                                    reply->error) &&
                     search(&heat, target, claims, reply->error);
        evoron_partition_destroy(heat.partition);
        if (!found || next == roster->count)
            return found;
        /* Ties go by the order of the keys, which must stay that of the ids. */
        bool owner_is_first = roster_compare(roster, claims->owner.key, claims->runner_up.key) < 0;
        keys[0] = owner_is_first ? claims->owner.key : claims->runner_up.key;
        keys[1] = owner_is_first ? claims->runner_up.key : claims->owner.key;
        heat.count = 2;
    }
}

static bool write_owner(const struct reply *reply, struct evoron_position target,
                        const struct claims *claims)
{
    struct water *water = derived_water(reply->view, reply->error);
    bool inside;
    if (!water || !water_holds(water, evoron_position_to_point(target), &inside, reply->error))
        return false;
    writer_text(reply->writer, "owner", reply_id(reply, claims->owner.key));
    write_trip(reply, &claims->owner.trip);
    writer_bool(reply->writer, "inside", inside);
    if (claims->runner_up.key == EVORON_NO_KEY) {
        writer_null(reply->writer, "runner_up");
        return true;
    }
    writer_begin_map(reply->writer, "runner_up");
    writer_text(reply->writer, "id", reply_id(reply, claims->runner_up.key));
    write_cost(reply, &claims->runner_up.trip);
    writer_end(reply->writer);
    return true;
}

bool reply_owner(const struct reply *reply)
{
    struct evoron_position target;
    struct claims claims;
    if (!params_position(reply->query->params, &reply->view->plane, &target, reply->error))
        return false;
    bool found = reply->view->roster.count > HEAT_SIZE ? search_in_heats(reply, target, &claims)
                                                       : search_all(reply, target, &claims);
    return found && write_owner(reply, target, &claims);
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
    struct claims claims;
    if (!search_all(reply, position, &claims) || !write_owner(reply, position, &claims))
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
