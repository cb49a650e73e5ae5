#include "daemon/swarm/query/query.h"

#include <string.h>

#include "daemon/swarm/query/params.h"
#include "daemon/swarm/query/reply.h"

/* Sizes at which the work takes about a millisecond on a desktop CPU. */
enum {
    LIGHT_VEHICLES = 1000,
    LIGHT_TARGETS = 500,
    LIGHT_ROOTS = 200,
    LIGHT_FLEET = 64,          /* for work on every cell, or on every pair */
    LIGHT_SHORE = 50000,       /* points of the area */
    LIGHT_SHORE_WORK = 250000, /* the same, times the borders to be clipped */
};

struct method {
    const char *name;
    bool (*answer)(const struct reply *reply);
    const char *const *keys;
    /* NULL if it never is. */
    bool (*is_heavy)(const struct view *view, const struct evoron_value *params);
};

static size_t shore_points(const struct view *view)
{
    return view->settings.area ? area_shape(view->settings.area)->point_count : 0;
}

static bool is_list_heavy(const struct view *view, const struct evoron_value *params)
{
    (void)params;
    return view->roster.count > LIGHT_VEHICLES;
}

/* For another vehicle a graph must be built, and any number of its peers may turn out roots. */
static bool is_cell_heavy(const struct view *view, const struct evoron_value *params)
{
    const char *id = evoron_value_text(evoron_value_get(params, "id"));
    bool is_own = view->graph && (!id || roster_find(&view->roster, id) == view->own_key);
    size_t roots = is_own ? evoron_graph_root_count(view->graph) : view->roster.count;
    size_t shore = shore_points(view);
    return roots > LIGHT_ROOTS || shore > LIGHT_SHORE || shore * (roots + 1) > LIGHT_SHORE_WORK;
}

static bool is_partition_heavy(const struct view *view, const struct evoron_value *params)
{
    (void)params;
    return view->roster.count > LIGHT_FLEET || view->settings.area;
}

static bool is_graph_heavy(const struct view *view, const struct evoron_value *params)
{
    bool wants_edges = evoron_value_bool(evoron_value_get(params, "edges"));
    return view->roster.count > (wants_edges ? LIGHT_FLEET : LIGHT_VEHICLES);
}

static bool is_bounds_heavy(const struct view *view, const struct evoron_value *params)
{
    return is_list_heavy(view, params) || is_cell_heavy(view, params);
}

static bool is_search_heavy(const struct view *view, const struct evoron_value *params)
{
    return is_list_heavy(view, params) || shore_points(view) > LIGHT_SHORE ||
           evoron_value_count(evoron_value_get(params, "targets")) > LIGHT_TARGETS;
}

static const struct method METHODS[] = {
    {"status", reply_status, PARAMS_KEYS("id"), NULL},
    {"peers", reply_peers, PARAMS_KEYS("id"), is_list_heavy},
    {"neighbours", reply_neighbours, PARAMS_KEYS("id"), is_cell_heavy},
    {"cell", reply_cell, PARAMS_KEYS("id"), is_cell_heavy},
    {"partition", reply_partition, PARAMS_KEYS("water"), is_partition_heavy},
    {"graph", reply_graph, PARAMS_KEYS("id", "edges"), is_graph_heavy},
    {"bounds", reply_bounds, PARAMS_KEYS("id"), is_bounds_heavy},
    {"owner", reply_owner, PARAMS_KEYS(PARAMS_PLACE_KEYS), is_search_heavy},
    {"trip", reply_trip, PARAMS_KEYS("id", PARAMS_PLACE_KEYS), NULL},
    {"assign", reply_assign, PARAMS_KEYS("targets"), is_search_heavy},
    {"position", reply_position, PARAMS_KEYS("id"), NULL},
    {"flow", reply_flow, PARAMS_KEYS("id"), NULL},
};

const char *query_method_name(size_t index)
{
    return index < sizeof METHODS / sizeof *METHODS ? METHODS[index].name : NULL;
}

static const struct method *find_method(const char *name)
{
    for (size_t i = 0; query_method_name(i); i++)
        if (strcmp(METHODS[i].name, name) == 0)
            return &METHODS[i];
    return NULL;
}

static bool write_reply(const struct reply *reply, bool (*answer)(const struct reply *reply))
{
    writer_begin_map(reply->writer, NULL);
    if (!answer(reply))
        return false;
    writer_end(reply->writer);
    return writer_check(reply->writer, reply->error);
}

bool query_answer(struct view *view, const struct query *query, struct writer *writer,
                  struct error *error)
{
    const struct method *method = find_method(query->method);
    if (!method)
        return error_set(error, ERROR_UNKNOWN_METHOD, "there is no method %s",
                         words_quote(query->method).text);
    return params_check_keys(query->params, method->keys, error) &&
           write_reply(&(struct reply){view, query, writer, error}, method->answer);
}

bool query_is_heavy(const struct view *view, const struct query *query)
{
    const struct method *method = find_method(query->method);
    return method && method->is_heavy && method->is_heavy(view, query->params);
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
    return write_reply(&(struct reply){view, &query, writer, error}, reply_cell_or_absence);
}
