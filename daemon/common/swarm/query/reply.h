/* The answer to each read-only method, and the pieces that they have in common. */
#ifndef EVORON_DAEMON_COMMON_SWARM_QUERY_REPLY_H
#define EVORON_DAEMON_COMMON_SWARM_QUERY_REPLY_H

#include <evoron/evoron.h>

#include "daemon/common/swarm/engine/engine.h"
#include "daemon/common/swarm/query/request.h"
#include "daemon/common/values/multipolygon.h"
#include "lib/base/error.h"
#include "proto/tree/writer.h"

/* A reply in the making. */
struct reply {
    struct engine *engine;
    struct scene *scene; /* the engine's */
    const struct query *query;
    struct writer *writer;
    struct error *error;
};

/* Each writes its fields into the map that is open. The params hold only keys that it knows. */
bool reply_status(const struct reply *reply);
bool reply_peers(const struct reply *reply);
bool reply_description(const struct reply *reply);
bool reply_position(const struct reply *reply);
bool reply_flow(const struct reply *reply);
bool reply_neighbours(const struct reply *reply);
bool reply_cell(const struct reply *reply);
bool reply_partition(const struct reply *reply);
bool reply_station(const struct reply *reply);
bool reply_graph(const struct reply *reply);
bool reply_bounds(const struct reply *reply);
bool reply_owner(const struct reply *reply);
bool reply_trip(const struct reply *reply);
bool reply_assign(const struct reply *reply);
bool reply_plan(const struct reply *reply);

/* As query_write_stop_trip(). */
bool reply_write_stop_trip(const struct reply *reply, const char *field, uint32_t key,
                           const struct plan_stop *stop);

/* The vehicle that `id` names, or else the own, which for a fleet file is EVORON_NO_KEY. */
bool reply_find_optional(const struct reply *reply, uint32_t *key);
/* As above, but there must be one. */
bool reply_find(const struct reply *reply, uint32_t *key);
/* As above, and it must have a position. */
bool reply_find_placed(const struct reply *reply, uint32_t *key);

/* Refuses for an observer that has no way to price a trip. */
bool reply_check_speed(const struct reply *reply);

static inline const struct view_vehicle *reply_vehicle(const struct reply *reply, uint32_t key)
{
    return scene_vehicle(reply->scene, key);
}

/* NULL for EVORON_NO_KEY. */
static inline const char *reply_id(const struct reply *reply, uint32_t key)
{
    return key == EVORON_NO_KEY ? NULL : reply_vehicle(reply, key)->id;
}

/* Room for that many keys, which the caller frees. */
uint32_t *reply_allocate_keys(const struct reply *reply, size_t count);

void reply_write_ids(const struct reply *reply, const char *field, const uint32_t *keys,
                     size_t count);

/* Null for a number that is not finite. */
void reply_write_number(const struct reply *reply, const char *field, double number);
/* Into the map that is open: `east` and `north`, with `lat` and `lon` if there is an origin. */
void reply_write_coordinates(const struct reply *reply, struct evoron_point point);
void reply_write_point(const struct reply *reply, const char *field, struct evoron_point point);

/* The fields `position` and `age`: null without a position. */
void reply_write_position(const struct reply *reply, const struct view_vehicle *vehicle);
void reply_write_age(const struct reply *reply, bool is_known, double since);

/* The fields of `flow`, for that point. */
void reply_write_flow(const struct reply *reply, struct evoron_point point);
/* The field `arrows`. */
bool reply_write_arrows(const struct reply *reply);

/* The fields `charge` and `service`: null for an observer. */
void reply_write_condition(const struct reply *reply, uint32_t key);
void reply_write_energy_unit(const struct reply *reply);

void reply_write_members(const struct reply *reply);

#endif
