/* graph and bounds: the parts of the paper that hold for its own metric only. */
#include <inttypes.h>
#include <stdlib.h>

#include "daemon/common/swarm/query/params.h"
#include "daemon/common/swarm/query/reply.h"

enum { EDGES_MAX = 100000 };

static const struct evoron_graph *find_graph(const struct reply *reply, uint32_t *key)
{
    const struct evoron_model *model = &reply->scene->model;
    const struct engine_kind *kind = reply->engine->kind;
    if (!kind->graph) {
        error_format(reply->error, ERROR_UNSUPPORTED,
                     "%s needs straight routes through one flow, but the engine is %s",
                     reply->query->method, kind->name);
        return NULL;
    }
    if (!evoron_model_is_papers(model)) {
        const char *cause = model->metric == EVORON_METRIC_TIME ? "the metric is time"
                            : model->cruise_speed > 0           ? "cruise_speed is set"
                                                                : "the water is slack";
        error_format(reply->error, ERROR_UNSUPPORTED,
                     "%s needs the paper's metric (energy, a flow, and no cruise_speed), but %s",
                     reply->query->method, cause);
        return NULL;
    }
    if (!reply_find_placed(reply, key))
        return NULL;
    if (scene_is_serving(reply->scene, *key))
        return kind->graph(reply->engine, *key, reply->error);
    error_format(reply->error, ERROR_UNSUPPORTED,
                 "%s is out of service, so it takes no part in the partition",
                 words_quote(reply_id(reply, *key)).text);
    return NULL;
}

static void write_roots(const struct reply *reply, const char *field,
                        const struct evoron_graph *graph, uint32_t *keys)
{
    size_t count = evoron_graph_root_count(graph);
    for (size_t i = 0; i < count; i++)
        keys[i] = evoron_graph_root(graph, i);
    roster_sort(&reply->scene->roster, keys, count);
    reply_write_ids(reply, field, keys, count);
}

/* Returns the number of edges. */
static uint64_t write_vertices(const struct reply *reply, uint32_t own_key,
                               const uint32_t *in_degrees)
{
    const struct roster *roster = &reply->scene->roster;
    uint64_t edge_count = 0;
    writer_begin_list(reply->writer, "vertices");
    for (size_t i = 0; i < roster->count; i++) {
        uint32_t key = roster->keys[i];
        if (key == own_key || !scene_is_serving(reply->scene, key))
            continue;
        writer_begin_map(reply->writer, NULL);
        writer_text(reply->writer, "id", reply_id(reply, key));
        writer_integer(reply->writer, "in_degree", in_degrees[key]);
        writer_end(reply->writer);
        edge_count += in_degrees[key];
    }
    writer_end(reply->writer);
    return edge_count;
}

static int compare_edges(const void *left, const void *right, void *roster)
{
    const struct evoron_dominance *a = left, *b = right;
    return a->parent != b->parent ? roster_compare(roster, a->parent, b->parent)
                                  : roster_compare(roster, a->child, b->child);
}

static bool write_edges(const struct reply *reply, const struct evoron_graph *graph, uint64_t total)
{
    if (total > EDGES_MAX)
        return error_set(reply->error, ERROR_TOO_LARGE,
                         "the graph has %" PRIu64 " edges, beyond the limit of 100,000 in a reply; "
                         "ask without edges",
                         total);
    size_t count = (size_t)total;
    struct evoron_dominance *edges = malloc((count + 1) * sizeof *edges);
    if (!edges)
        return error_no_memory(reply->error);
    bool found = scene_succeeded(evoron_graph_edges(graph, edges, count, &count), reply->error);
    if (found) {
        qsort_r(edges, count, sizeof *edges, compare_edges, &reply->scene->roster);
        writer_begin_list(reply->writer, "edges");
        for (size_t i = 0; i < count; i++) {
            writer_begin_list(reply->writer, NULL);
            writer_text(reply->writer, NULL, reply_id(reply, edges[i].parent));
            writer_text(reply->writer, NULL, reply_id(reply, edges[i].child));
            writer_end(reply->writer);
        }
        writer_end(reply->writer);
    }
    free(edges);
    return found;
}

bool reply_graph(const struct reply *reply)
{
    bool wants_edges = false;
    if (!params_flag(reply->query->params, "edges", &wants_edges, reply->error))
        return false;
    uint32_t key;
    const struct evoron_graph *graph = find_graph(reply, &key);
    size_t capacity = reply->scene->roster.capacity;
    uint32_t *scratch = graph ? reply_allocate_keys(reply, capacity) : NULL;
    if (!scratch)
        return false;

    writer_text(reply->writer, "id", reply_id(reply, key));
    write_roots(reply, "roots", graph, scratch);
    bool counted = scene_succeeded(evoron_graph_in_degrees(graph, scratch, capacity), reply->error);
    uint64_t edge_count = counted ? write_vertices(reply, key, scratch) : 0;
    free(scratch);
    return counted && (!wants_edges || write_edges(reply, graph, edge_count));
}

static bool write_lower(const struct reply *reply, const char *field,
                        const struct evoron_graph *graph, enum evoron_lower_bound bound,
                        uint32_t *keys)
{
    size_t count = evoron_graph_root_count(graph);
    if (!scene_succeeded(evoron_bounds_lower(graph, bound, keys, count, &count), reply->error))
        return false;
    roster_sort(&reply->scene->roster, keys, count);
    reply_write_ids(reply, field, keys, count);
    return true;
}

static bool write_neighbours(const struct reply *reply, uint32_t key)
{
    struct engine_cell cell;
    if (!reply->engine->kind->cell(reply->engine, key, &cell, reply->error))
        return false;
    reply_write_ids(reply, "neighbours", cell.neighbours, cell.neighbour_count);
    return true;
}

static bool write_approximation(const struct reply *reply, const char *field, uint32_t key,
                                const struct evoron_graph *graph,
                                enum evoron_approximation approximation)
{
    struct error *error = reply->error;
    struct clipper *clipper = scene_clipper(reply->scene, error);
    if (!clipper)
        return false;
    struct evoron_polygon *polygon = evoron_polygon_create();
    enum evoron_status status =
        polygon ? evoron_bounds_clip(graph, approximation, clipper_box(clipper), polygon)
                : EVORON_NO_MEMORY;
    const struct multipolygon *shape = NULL;
    if (scene_succeeded(status, error))
        shape = clipper_clip(clipper, polygon, reply_vehicle(reply, key)->position, error);
    if (shape)
        multipolygon_write(shape, reply->writer, field);
    evoron_polygon_destroy(polygon);
    return shape;
}

bool reply_bounds(const struct reply *reply)
{
    uint32_t key;
    double radius;
    const struct evoron_graph *graph = find_graph(reply, &key);
    if (!graph || !scene_succeeded(evoron_bounds_disk(graph, &radius), reply->error))
        return false;
    writer_text(reply->writer, "id", reply_id(reply, key));
    reply_write_number(reply, "disk_radius", radius);

    uint32_t *keys = reply_allocate_keys(reply, evoron_graph_root_count(graph));
    bool written = keys && write_lower(reply, "lower", graph, EVORON_LOWER_DISK, keys) &&
                   write_lower(reply, "lower_augmented", graph, EVORON_LOWER_AUGMENTED, keys) &&
                   write_neighbours(reply, key);
    if (written)
        write_roots(reply, "upper", graph, keys);
    free(keys);
    return written && write_approximation(reply, "inner", key, graph, EVORON_APPROXIMATION_INNER) &&
           write_approximation(reply, "outer", key, graph, EVORON_APPROXIMATION_OUTER);
}
