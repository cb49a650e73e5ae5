#include "daemon/common/swarm/query/query.h"

#include <math.h>
#include <string.h>

#include "daemon/common/swarm/query/params.h"
#include "daemon/common/swarm/query/reply.h"

/* Sizes at which the work takes about a millisecond on a desktop CPU. */
enum {
    LIGHT_VEHICLES = 1000,
    LIGHT_TARGETS = 500,
    LIGHT_FLEET = 64, /* for work on every cell, or on every pair */
};

struct query_method {
    const char *name;
    bool (*answer)(const struct reply *reply);
    const char *const *keys;
    enum query_weight weight; /* whenever `is_heavy` says so; see also query_weigh() */
    bool (*is_heavy)(const struct engine *engine, const struct evoron_value *params);
};

static bool is_about_own(const struct scene *scene, const struct evoron_value *params)
{
    const char *id = evoron_value_text(evoron_value_get(params, "id"));
    return !id || roster_find(&scene->roster, id) == scene->own_key;
}

static bool is_about_unknown(const struct scene *scene, const struct evoron_value *params)
{
    const char *id = evoron_value_text(evoron_value_get(params, "id"));
    return id && roster_find(&scene->roster, id) == EVORON_NO_KEY;
}

static bool is_always_heavy(const struct engine *engine, const struct evoron_value *params)
{
    (void)engine;
    (void)params;
    return true;
}

static bool is_list_heavy(const struct engine *engine, const struct evoron_value *params)
{
    (void)params;
    return engine->scene->roster.count > LIGHT_VEHICLES;
}

static bool is_cell_heavy(const struct engine *engine, const struct evoron_value *params)
{
    bool is_own = is_about_own(engine->scene, params);
    return engine->kind->is_slow(engine, is_own ? ENGINE_WORK_OWN_CELL : ENGINE_WORK_OTHER_CELL);
}

static bool is_partition_heavy(const struct engine *engine, const struct evoron_value *params)
{
    (void)params;
    return engine->scene->roster.count > LIGHT_FLEET || engine->scene->settings.area;
}

static bool is_graph_heavy(const struct engine *engine, const struct evoron_value *params)
{
    bool wants_edges = evoron_value_bool(evoron_value_get(params, "edges"));
    return engine->scene->roster.count > (wants_edges ? LIGHT_FLEET : LIGHT_VEHICLES);
}

static bool is_bounds_heavy(const struct engine *engine, const struct evoron_value *params)
{
    return is_list_heavy(engine, params) || is_cell_heavy(engine, params);
}

static bool is_trip_heavy(const struct engine *engine, const struct evoron_value *params)
{
    bool measures_shore = evoron_value_bool(evoron_value_get(params, "shore_distance"));
    return engine->kind->is_slow(engine, ENGINE_WORK_TRIP) ||
           (measures_shore && engine->scene->settings.area);
}

static bool is_search_heavy(const struct engine *engine, const struct evoron_value *params)
{
    return is_list_heavy(engine, params) || is_trip_heavy(engine, params) ||
           evoron_value_count(evoron_value_get(params, "targets")) > LIGHT_TARGETS;
}

static bool is_plan_heavy(const struct engine *engine, const struct evoron_value *params)
{
    (void)engine;
    const struct evoron_value *routes = evoron_value_get(params, "routes");
    bool has_routes = evoron_value_kind(routes) == EVORON_VALUE_BOOL
                          ? evoron_value_bool(routes)
                          : evoron_value_get(params, "id") != NULL;
    return has_routes || evoron_value_get(params, "jobs");
}

static void write_last_place(const struct reply *reply, const struct lost_vehicle *vehicle)
{
    reply_write_position(reply, &(struct view_vehicle){.has_position = vehicle->has_position,
                                                       .position = vehicle->position});
    reply_write_age(reply, vehicle->has_position, vehicle->fixed_at);
}

static bool reply_lost(const struct reply *reply)
{
    const struct lost_list *lost = reply->query->lost;
    writer_begin_list(reply->writer, "vehicles");
    for (size_t i = 0; lost && i < lost->count; i++) {
        writer_begin_map(reply->writer, NULL);
        writer_text(reply->writer, "id", lost->items[i].id);
        writer_text(reply->writer, "state", lost_state_name(lost->items[i].state));
        write_last_place(reply, &lost->items[i]);
        writer_end(reply->writer);
    }
    writer_end(reply->writer);
    return true;
}

static bool reply_zones(const struct reply *reply)
{
    const struct zones *zones = reply->query->zones;
    writer_begin_list(reply->writer, "zones");
    for (size_t i = 0; i < zones_count(zones); i++) {
        const struct zone *zone = &zones->list.items[i];
        writer_begin_map(reply->writer, NULL);
        writer_text(reply->writer, "id", zone->id);
        multipolygon_write(&zone->shape, reply->writer, "polygon");
        reply_write_number(reply, "ttl", fmax(zone->until - reply->query->now, 0));
        writer_end(reply->writer);
    }
    writer_end(reply->writer);
    return true;
}

static const struct query_method METHODS[] = {
    {"status", reply_status, PARAMS_KEYS("id"), QUERY_LIGHT, NULL},
    {"peers", reply_peers, PARAMS_KEYS("id"), QUERY_HEAVY, is_list_heavy},
    {"lost", reply_lost, NULL, QUERY_LIGHT, NULL},
    {"zones", reply_zones, NULL, QUERY_LIGHT, NULL},
    {"neighbours", reply_neighbours, PARAMS_KEYS("id"), QUERY_OWN_CELL, is_cell_heavy},
    {"cell", reply_cell, PARAMS_KEYS("id"), QUERY_OWN_CELL, is_cell_heavy},
    {"station", reply_station, PARAMS_KEYS("id"), QUERY_STATION, is_always_heavy},
    {"partition", reply_partition, PARAMS_KEYS("water", "arrows"), QUERY_WHOLE_SWARM,
     is_partition_heavy},
    {"graph", reply_graph, PARAMS_KEYS("id", "edges"), QUERY_WHOLE_SWARM, is_graph_heavy},
    {"bounds", reply_bounds, PARAMS_KEYS("id"), QUERY_HEAVY, is_bounds_heavy},
    {"owner", reply_owner, PARAMS_KEYS(PARAMS_PLACE_KEYS, "within", "shore_distance"), QUERY_HEAVY,
     is_search_heavy},
    {"trip", reply_trip, PARAMS_KEYS("id", PARAMS_PLACE_KEYS, "home", "within", "shore_distance"),
     QUERY_OWN_TRIP, is_trip_heavy},
    {"assign", reply_assign, PARAMS_KEYS("targets", "runner_up"), QUERY_HEAVY, is_search_heavy},
    {"plan", reply_plan, PARAMS_KEYS("id", "jobs", "routes"), QUERY_WHOLE_SWARM, is_plan_heavy},
    {"vehicle", reply_description, PARAMS_KEYS("id"), QUERY_LIGHT, NULL},
    {"position", reply_position, PARAMS_KEYS("id"), QUERY_LIGHT, NULL},
    {"flow", reply_flow, PARAMS_KEYS("id", PARAMS_PLACE_KEYS), QUERY_LIGHT, NULL},
};

const char *query_method_name(size_t index)
{
    return index < sizeof METHODS / sizeof *METHODS ? METHODS[index].name : NULL;
}

static const struct query_method *find_method(const char *name)
{
    for (size_t i = 0; query_method_name(i); i++)
        if (strcmp(METHODS[i].name, name) == 0)
            return &METHODS[i];
    return NULL;
}

static bool write_reply(struct view *view, const struct query *query,
                        bool (*answer)(const struct reply *reply), struct writer *writer,
                        struct error *error)
{
    struct engine *engine = view_engine(view);
    writer_begin_map(writer, NULL);
    if (!answer(&(struct reply){engine, engine->scene, query, writer, error}))
        return false;
    writer_end(writer);
    return writer_check(writer, error);
}

bool query_answer(struct view *view, const struct query *query, struct writer *writer,
                  struct error *error)
{
    const struct query_method *method = find_method(query->method);
    if (!method)
        return error_set(error, ERROR_UNKNOWN_METHOD, "there is no method %s",
                         words_quote(query->method).text);
    return params_check_keys(query->params, method->keys, error) &&
           write_reply(view, query, method->answer, writer, error);
}

enum query_weight query_weigh(const struct view *view, const struct query *query)
{
    const struct query_method *method = find_method(query->method);
    const struct engine *engine = view_engine(view);
    if (!method || !method->is_heavy || !method->is_heavy(engine, query->params) ||
        is_about_unknown(engine->scene, query->params))
        return QUERY_LIGHT;
    bool is_for_own = !query->gives_way && is_about_own(engine->scene, query->params);
    return is_for_own || method->weight > QUERY_HEAVY ? method->weight : QUERY_HEAVY;
}

bool query_may_go_first(const char *method)
{
    const struct query_method *found = find_method(method);
    return found && (found->weight == QUERY_OWN_TRIP || found->weight == QUERY_OWN_CELL);
}

bool query_is_long(const char *method)
{
    const struct query_method *found = find_method(method);
    return found && (found->weight >= QUERY_WHOLE_SWARM || found->is_heavy == is_search_heavy);
}

static bool reply_cell_or_absence(const struct reply *reply)
{
    uint32_t key;
    if (!reply_find(reply, &key))
        return false;
    if (reply_vehicle(reply, key)->has_position)
        return reply_cell(reply);
    writer_text(reply->writer, "id", reply_id(reply, key));
    writer_null(reply->writer, "position");
    return true;
}

bool query_cell_event(struct view *view, struct writer *writer, struct error *error)
{
    const struct query query = {.method = "cell"};
    return write_reply(view, &query, reply_cell_or_absence, writer, error);
}

void query_write_last_place(struct view *view, const struct lost_vehicle *vehicle, double now,
                            struct writer *writer)
{
    struct engine *engine = view_engine(view);
    const struct query query = {.now = now};
    write_last_place(&(struct reply){engine, engine->scene, &query, writer, NULL}, vehicle);
}

bool query_write_stop_trip(struct view *view, const struct plan_stop *stop, const char *field,
                           struct writer *writer, struct error *error)
{
    struct engine *engine = view_engine(view);
    const struct reply reply = {engine, engine->scene, &(struct query){0}, writer, error};
    return reply_write_stop_trip(&reply, field, engine->scene->own_key, stop);
}
