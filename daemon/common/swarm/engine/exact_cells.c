/* The exact engine's cells, clipped to the water, and the lengths of their borders. */
#include <stdlib.h>

#include "daemon/common/swarm/engine/exact.h"

static bool build_cell(const struct evoron_graph *graph, struct evoron_cell **cell,
                       struct error *error)
{
    if (!*cell)
        *cell = evoron_cell_create();
    return scene_succeeded(*cell ? evoron_graph_cell(graph, *cell) : EVORON_NO_MEMORY, error);
}

/* The own cell is rebuilt, and counted, only if its roots have changed. */
static const struct evoron_cell *unclipped_cell(struct exact_engine *exact, uint32_t key,
                                                struct error *error)
{
    if (!exact_is_live(exact, key)) {
        const struct evoron_graph *graph = exact_graph(&exact->engine, key, error);
        return graph && build_cell(graph, &exact->other.cell, error) ? exact->other.cell : NULL;
    }
    uint64_t revision = evoron_graph_revision(exact->own.graph);
    if (!exact_is_current(exact->own_cell_stamp, revision)) {
        if (!build_cell(exact->own.graph, &exact->own.cell, error))
            return NULL;
        exact->own_cell_stamp = (struct exact_stamp){true, revision};
        exact->cell_updates++;
    }
    return exact->own.cell;
}

bool exact_shadowed_by(struct engine *engine, uint32_t key, uint32_t *head, struct error *error)
{
    const struct evoron_cell *cell = unclipped_cell(exact_of(engine), key, error);
    if (cell)
        *head = evoron_cell_shadowed_by(cell);
    return cell;
}

/* Leaves the cell in `exact->polygon`, ready for the water that it returns. */
static struct clipper *flatten(struct exact_engine *exact, const struct evoron_cell *cell,
                               struct error *error)
{
    struct clipper *clipper = scene_clipper(exact->engine.scene, error);
    if (!clipper)
        return NULL;
    if (!exact->polygon)
        exact->polygon = evoron_polygon_create();
    enum evoron_status status = exact->polygon
                                    ? evoron_cell_clip(cell, clipper_box(clipper), exact->polygon)
                                    : EVORON_NO_MEMORY;
    return scene_succeeded(status, error) ? clipper : NULL;
}

/* No cell has more edges than neighbours. */
static bool make_room(struct exact_engine *exact, size_t neighbour_count, struct error *error)
{
    if (neighbour_count < exact->neighbour_capacity)
        return true;
    size_t capacity = 2 * neighbour_count + 1;
    free(exact->neighbours);
    free(exact->edges);
    exact->neighbours = malloc(capacity * sizeof *exact->neighbours);
    exact->edges = malloc(capacity * sizeof *exact->edges);
    exact->neighbour_capacity = exact->neighbours && exact->edges ? capacity : 0;
    return exact->neighbour_capacity > 0 || error_no_memory(error);
}

/* A cell from the partition names vehicles by the partition's keys, which `keys` translates. */
static uint32_t roster_key(const uint32_t *keys, uint32_t key)
{
    return keys && key != EVORON_NO_KEY ? keys[key] : key;
}

static bool describe(struct exact_engine *exact, const struct evoron_cell *cell, uint32_t key,
                     const uint32_t *keys, struct engine_cell *result, struct error *error)
{
    const struct scene *scene = exact->engine.scene;
    struct clipper *clipper = flatten(exact, cell, error);
    if (!clipper || !make_room(exact, evoron_cell_neighbour_count(cell), error))
        return false;
    *result = (struct engine_cell){
        .key = key,
        .shadowed_by = roster_key(keys, evoron_cell_shadowed_by(cell)),
        .neighbours = exact->neighbours,
        .neighbour_count = evoron_cell_neighbour_count(cell),
        .edges = exact->edges,
        .edge_count = evoron_cell_edge_count(cell),
        .shape = clipper_clip(clipper, exact->polygon, scene_vehicle(scene, key)->position, error),
    };
    for (size_t i = 0; i < result->neighbour_count; i++)
        exact->neighbours[i] = roster_key(keys, evoron_cell_neighbour(cell, i));
    roster_sort(&scene->roster, exact->neighbours, result->neighbour_count);
    for (size_t i = 0; i < result->edge_count; i++) {
        exact->edges[i] = evoron_cell_edge(cell, i);
        exact->edges[i].neighbour = roster_key(keys, exact->edges[i].neighbour);
    }
    return result->shape;
}

bool exact_cell(struct engine *engine, uint32_t key, struct engine_cell *cell, struct error *error)
{
    const struct evoron_cell *unclipped = unclipped_cell(exact_of(engine), key, error);
    return unclipped && describe(exact_of(engine), unclipped, key, NULL, cell, error);
}

bool exact_partition(struct engine *engine, engine_cell_fn *visit, const void *context,
                     struct error *error)
{
    const struct exact_fleet *fleet = exact_fleet(exact_of(engine), error);
    if (!fleet)
        return false;
    struct evoron_cell *unclipped = evoron_cell_create();
    bool is_well = unclipped || error_no_memory(error);
    for (uint32_t i = 0; is_well && i < fleet->count; i++) {
        struct engine_cell cell;
        is_well = scene_succeeded(evoron_partition_cell(fleet->partition, i, unclipped), error) &&
                  describe(exact_of(engine), unclipped, fleet->keys[i], fleet->keys, &cell, error);
        if (is_well)
            visit(context, &cell);
    }
    evoron_cell_destroy(unclipped);
    return is_well;
}

static int compare_border_keys(const void *a, const void *b)
{
    uint32_t key_a = ((const struct engine_border *)a)->key;
    uint32_t key_b = ((const struct engine_border *)b)->key;
    return (key_a > key_b) - (key_a < key_b);
}

static int compare_border_ids(const void *a, const void *b, void *roster)
{
    return roster_compare(roster, ((const struct engine_border *)a)->key,
                          ((const struct engine_border *)b)->key);
}

/* Adds each run of the polygon's sides to the border that it lies on. They are in order of key. */
static bool measure_borders(struct clipper *clipper, const struct evoron_polygon *polygon,
                            struct engine_borders *borders, struct error *error)
{
    size_t count;
    const struct evoron_vertex *vertices = evoron_polygon_vertices(polygon, &count);
    for (size_t first = 0, end = 0; first < count; first = end) {
        while (end < count && vertices[end].across == vertices[first].across)
            end++;
        struct engine_border *border =
            bsearch(&(struct engine_border){.key = vertices[first].across}, borders->items,
                    borders->count, sizeof *border, compare_border_keys);
        if (!border)
            continue;
        double length;
        if (!clipper_measure_sides(clipper, polygon, first, end - first, &length, error))
            return false;
        border->length += length;
    }
    return true;
}

static bool build_borders(struct exact_engine *exact, uint32_t key, struct engine_borders *borders,
                          struct error *error)
{
    const struct evoron_cell *cell = unclipped_cell(exact, key, error);
    struct clipper *clipper = cell ? flatten(exact, cell, error) : NULL;
    if (!clipper)
        return false;
    size_t count = evoron_cell_neighbour_count(cell);
    struct engine_border *items = realloc(borders->items, (count + 1) * sizeof *items);
    if (!items)
        return error_no_memory(error);
    *borders = (struct engine_borders){items, count};
    for (size_t i = 0; i < count; i++)
        items[i] = (struct engine_border){.key = evoron_cell_neighbour(cell, i)};
    qsort(items, count, sizeof *items, compare_border_keys);
    if (!measure_borders(clipper, exact->polygon, borders, error))
        return false;
    qsort_r(items, count, sizeof *items, compare_border_ids, &exact->engine.scene->roster);
    return true;
}

const struct engine_borders *exact_borders(struct engine *engine, uint32_t key, struct error *error)
{
    struct exact_engine *exact = exact_of(engine);
    if (!exact_is_live(exact, key))
        return build_borders(exact, key, &exact->other.borders, error) ? &exact->other.borders
                                                                       : NULL;
    uint64_t revision = exact_cell_revision(engine);
    if (!exact_is_current(exact->own_borders_stamp, revision)) {
        if (!build_borders(exact, key, &exact->own.borders, error))
            return NULL;
        exact->own_borders_stamp = (struct exact_stamp){true, revision};
    }
    return &exact->own.borders;
}
