#include "daemon/common/swarm/query/reply.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/common/swarm/query/params.h"
#include "daemon/common/swarm/scene/namesakes.h"
#include "daemon/common/values/lookalike.h"

static bool refuse_unknown(const struct reply *reply, const char *id)
{
    const struct roster *roster = &reply->scene->roster;
    const struct lost_vehicle *lost = reply->query->lost ? lost_find(reply->query->lost, id) : NULL;
    if (lost)
        return error_set(reply->error, ERROR_UNKNOWN_VEHICLE,
                         "%s has %s; `evoronctl lost` says where it was last", words_quote(id).text,
                         lost_state_name(lost->state));
    const char *namesake = namesakes_find(roster, id);
    if (namesake)
        return lookalike_refuse(id, namesake, reply->error);
    struct suggestion suggestion = {.typed = id};
    /* Among the names of a large fleet, the nearest is no hint, and takes long to find. */
    for (size_t i = 0; i < roster->count && roster->count <= 100 && strlen(id) <= WORDS_ID_MAX; i++)
        words_suggest(&suggestion, roster_at(roster, i)->id);
    const char *meant = words_suggested(&suggestion);
    if (meant)
        return error_set(reply->error, ERROR_UNKNOWN_VEHICLE,
                         "no vehicle is called %s; did you mean %s?", words_quote(id).text,
                         words_quote(meant).text);
    return error_set(reply->error, ERROR_UNKNOWN_VEHICLE, "no vehicle is called %s",
                     words_quote(id).text);
}

bool reply_find_optional(const struct reply *reply, uint32_t *key)
{
    const char *id = NULL;
    if (!params_id(reply->query->params, &id, reply->error))
        return false;
    *key = id ? roster_find(&reply->scene->roster, id) : reply->scene->own_key;
    return !id || *key != EVORON_NO_KEY || refuse_unknown(reply, id);
}

bool reply_find(const struct reply *reply, uint32_t *key)
{
    if (!reply_find_optional(reply, key))
        return false;
    return *key != EVORON_NO_KEY ||
           error_set(reply->error, ERROR_BAD_REQUEST,
                     "a fleet file has no vehicle of its own: give the id of one");
}

bool reply_check_speed(const struct reply *reply)
{
    return !view_settings_lack_speed(&reply->scene->settings) ||
           error_set(reply->error, ERROR_UNSUPPORTED,
                     "no vehicle is described, so this observer needs their cruise_speed to price "
                     "a trip; add it to its configuration");
}

bool reply_find_placed(const struct reply *reply, uint32_t *key)
{
    if (!reply_find(reply, key) || !reply_check_speed(reply))
        return false;
    if (reply_vehicle(reply, *key)->is_observer)
        return error_set(reply->error, ERROR_NO_POSITION,
                         "%s is an observer, which has no position; give the id of a vehicle",
                         words_quote(reply_id(reply, *key)).text);
    return reply_vehicle(reply, *key)->has_position ||
           error_set(reply->error, ERROR_NO_POSITION,
                     "%s has no position, so it takes no part in the partition",
                     words_quote(reply_id(reply, *key)).text);
}

uint32_t *reply_allocate_keys(const struct reply *reply, size_t count)
{
    uint32_t *keys = calloc(count + 1, sizeof *keys);
    if (!keys)
        (void)error_no_memory(reply->error);
    return keys;
}

void reply_write_ids(const struct reply *reply, const char *field, const uint32_t *keys,
                     size_t count)
{
    writer_begin_list(reply->writer, field);
    for (size_t i = 0; i < count; i++)
        writer_text(reply->writer, NULL, reply_id(reply, keys[i]));
    writer_end(reply->writer);
}

void reply_write_number(const struct reply *reply, const char *field, double number)
{
    /* Adding 0 turns -0 into 0. */
    if (isfinite(number))
        writer_number(reply->writer, field, number + 0.0);
    else
        writer_null(reply->writer, field);
}

void reply_write_coordinates(const struct reply *reply, struct evoron_point point)
{
    reply_write_number(reply, "east", point.east);
    reply_write_number(reply, "north", point.north);
    if (reply->scene->plane.origin.kind != PLACE_NONE) {
        /* Among vehicles that are nearly in line, a corner can lie beyond the horizon. */
        struct place place = plane_unproject(&reply->scene->plane, point);
        reply_write_number(reply, "lat", place.kind == PLACE_NONE ? NAN : place.lat);
        reply_write_number(reply, "lon", place.kind == PLACE_NONE ? NAN : place.lon);
    }
}

void reply_write_point(const struct reply *reply, const char *field, struct evoron_point point)
{
    writer_begin_map(reply->writer, field);
    reply_write_coordinates(reply, point);
    writer_end(reply->writer);
}

void reply_write_position(const struct reply *reply, const struct view_vehicle *vehicle)
{
    if (vehicle && vehicle->has_position)
        reply_write_point(reply, "position", evoron_position_to_point(vehicle->position));
    else
        writer_null(reply->writer, "position");
}

void reply_write_age(const struct reply *reply, bool is_known, double since)
{
    const struct query *query = reply->query;
    double now = query->read_clock ? query->read_clock() : query->now;
    reply_write_number(reply, "age", is_known ? fmax(now - since, 0) : NAN);
}

void reply_write_condition(const struct reply *reply, uint32_t key)
{
    const struct view_vehicle *vehicle = reply_vehicle(reply, key);
    reply_write_number(reply, "charge", vehicle->has_charge ? vehicle->charge : NAN);
    writer_text(reply->writer, "service",
                vehicle->is_observer ? NULL : service_name(scene_service(reply->scene, key)));
}

void reply_write_energy_unit(const struct reply *reply)
{
    writer_text(reply->writer, "energy_unit", reply->scene->settings.is_described ? "Wh" : "m2/s");
}

void reply_write_members(const struct reply *reply)
{
    const struct scene *scene = reply->scene;
    writer_integer(reply->writer, "members", (int64_t)(scene->roster.count - scene->held_count));
}
