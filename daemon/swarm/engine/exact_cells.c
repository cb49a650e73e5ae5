#include "daemon/swarm/engine/exact.h"

#include <stdlib.h>

#include "daemon/swarm/scene/scene.h"

static bool is_current(struct stamp stamp, uint64_t revision)
{
    return stamp.is_set && stamp.revision == revision;
}

/* A snapshot has an own vehicle, but not its graph. */
static bool has_live_graph(const struct view *view, uint32_t key)
{
    return view->graph && key == view->own_key;
}

static void forget_everyone(struct derived *derived)
{
    evoron_partition_destroy(derived->everyone.partition);
    free(derived->everyone.keys);
    derived->everyone = (struct everyone){0};
    derived->everyone_stamp.is_set = false;
}

void derived_use_store(struct derived *derived, struct water_store *store)
{
    water_store_release(derived->store, derived->water);
    derived->store = store;
    derived->water = NULL;
}

void derived_free(struct derived *derived)
{
    evoron_cell_destroy(derived->own_cell);
    free(derived->own_borders.items);
    forget_everyone(derived);
    water_store_release(derived->store, derived->water);
    evoron_polygon_destroy(derived->polygon);
    evoron_graph_destroy(derived->other_graph);
    evoron_cell_destroy(derived->other_cell);
    free(derived->other_borders.items);
}

const struct evoron_graph *derived_graph(struct view *view, uint32_t key, struct error *error)
{
    if (has_live_graph(view, key))
        return view->graph;
    struct derived *derived = &view->derived;
    struct evoron_graph **graph = &derived->other_graph;
    if (key == derived->other_key && is_current(derived->other_graph_stamp, view->revisions.fleet))
        return *graph;
    evoron_graph_destroy(*graph);
    *graph = NULL;

    const struct roster *roster = &view->roster;
    enum evoron_status status = view_create_graph(view, key, graph);
    for (size_t i = 0; status == EVORON_OK && i < roster->count; i++)
        if (roster->keys[i] != key && roster_at(roster, i)->has_position)
            status = evoron_graph_put(*graph, roster->keys[i], roster_at(roster, i)->position);
    if (status == EVORON_OK)
        status = evoron_graph_put(*graph, key, roster->vehicles[key].position);
    derived->other_key = key;
    derived->other_graph_stamp = (struct stamp){status == EVORON_OK, view->revisions.fleet};
    return view_succeeded(status, error) ? *graph : NULL;
}

static bool build_cell(const struct evoron_graph *graph, struct evoron_cell **cell,
                       struct error *error)
{
    if (!*cell)
        *cell = evoron_cell_create();
    return view_succeeded(*cell ? evoron_graph_cell(graph, *cell) : EVORON_NO_MEMORY, error);
}

const struct evoron_cell *derived_cell(struct view *view, uint32_t key, struct error *error)
{
    struct derived *derived = &view->derived;
    if (!has_live_graph(view, key)) {
        const struct evoron_graph *graph = derived_graph(view, key, error);
        return graph && build_cell(graph, &derived->other_cell, error) ? derived->other_cell : NULL;
    }
    uint64_t revision = evoron_graph_revision(view->graph);
    if (!is_current(derived->own_cell_stamp, revision)) {
        if (!build_cell(view->graph, &derived->own_cell, error))
            return NULL;
        derived->own_cell_stamp = (struct stamp){true, revision};
        view->counters.cell_updates++;
    }
    return derived->own_cell;
}

struct water *derived_water(struct view *view, struct error *error)
{
    struct derived *derived = &view->derived;
    if (!derived->water)
        derived->water = water_store_borrow(derived->store, error);
    if (derived->water && !view->settings.area)
        water_set_box(derived->water, view_box(view));
    return derived->water;
}

struct evoron_polygon *derived_polygon(struct view *view, struct error *error)
{
    if (!view->derived.polygon)
        view->derived.polygon = evoron_polygon_create();
    if (!view->derived.polygon)
        (void)error_no_memory(error);
    return view->derived.polygon;
}

/* Leaves the cell in `derived.polygon`, ready for `derived.water`. */
static bool flatten(struct view *view, const struct evoron_cell *cell, struct error *error)
{
    struct water *water = derived_water(view, error);
    struct evoron_polygon *polygon = water ? derived_polygon(view, error) : NULL;
    return polygon && view_succeeded(evoron_cell_clip(cell, water_box(water), polygon), error);
}

const struct shape *derived_clip(struct view *view, uint32_t key, const struct evoron_cell *cell,
                                 struct error *error)
{
    if (!flatten(view, cell, error))
        return NULL;
    return water_clip(view->derived.water, view->derived.polygon,
                      view->roster.vehicles[key].position, error);
}

static int compare_border_keys(const void *a, const void *b)
{
    uint32_t key_a = ((const struct border *)a)->key;
    uint32_t key_b = ((const struct border *)b)->key;
    return (key_a > key_b) - (key_a < key_b);
}

static int compare_border_ids(const void *a, const void *b, void *roster)
{
    return roster_compare(roster, ((const struct border *)a)->key, ((const struct border *)b)->key);
}

/* Adds each run of the polygon's sides to the border that it lies on. They are in order of key. */
static bool measure_borders(struct derived *derived, struct borders *borders, struct error *error)
{
    size_t count;
    const struct evoron_vertex *vertices = evoron_polygon_vertices(derived->polygon, &count);
    for (size_t first = 0, end = 0; first < count; first = end) {
        while (end < count && vertices[end].across == vertices[first].across)
            end++;
        struct border *border =
            bsearch(&(struct border){.key = vertices[first].across}, borders->items, borders->count,
                    sizeof *border, compare_border_keys);
        if (!border)
            continue;
        double length;
        if (!water_measure_sides(derived->water, derived->polygon, first, end - first, &length,
                                 error))
            return false;
        border->length += length;
    }
    return true;
}

static bool build_borders(struct view *view, uint32_t key, struct borders *borders,
                          struct error *error)
{
    const struct evoron_cell *cell = derived_cell(view, key, error);
    if (!cell || !flatten(view, cell, error))
        return false;
    size_t count = evoron_cell_neighbour_count(cell);
    struct border *items = realloc(borders->items, (count + 1) * sizeof *items);
    if (!items)
        return error_no_memory(error);
    *borders = (struct borders){items, count};
    for (size_t i = 0; i < count; i++)
        items[i] = (struct border){.key = evoron_cell_neighbour(cell, i)};
    qsort(items, count, sizeof *items, compare_border_keys);
    if (!measure_borders(&view->derived, borders, error))
        return false;
    qsort_r(items, count, sizeof *items, compare_border_ids, &view->roster);
    return true;
}

const struct borders *derived_borders(struct view *view, uint32_t key, struct error *error)
{
    struct derived *derived = &view->derived;
    if (!has_live_graph(view, key))
        return build_borders(view, key, &derived->other_borders, error) ? &derived->other_borders
                                                                        : NULL;
    uint64_t revision = view_outline_revision(view);
    if (!is_current(derived->own_borders_stamp, revision)) {
        if (!build_borders(view, key, &derived->own_borders, error))
            return NULL;
        derived->own_borders_stamp = (struct stamp){true, revision};
    }
    return &derived->own_borders;
}

static enum evoron_status build_everyone(const struct view *view, struct everyone *everyone)
{
    const struct roster *roster = &view->roster;
    struct evoron_position *positions = malloc((roster->count + 1) * sizeof *positions);
    everyone->keys = malloc((roster->count + 1) * sizeof *everyone->keys);
    enum evoron_status status = EVORON_NO_MEMORY;
    if (positions && everyone->keys) {
        for (size_t i = 0; i < roster->count; i++) {
            if (roster_at(roster, i)->has_position) {
                positions[everyone->count] = roster_at(roster, i)->position;
                everyone->keys[everyone->count++] = roster->keys[i];
            }
        }
        status =
            evoron_partition_create(&view->model, positions, everyone->count, &everyone->partition);
    }
    free(positions);
    return status;
}

const struct everyone *derived_everyone(struct view *view, struct error *error)
{
    struct derived *derived = &view->derived;
    if (!is_current(derived->everyone_stamp, view->revisions.fleet)) {
        forget_everyone(derived);
        if (!view_succeeded(build_everyone(view, &derived->everyone), error))
            return NULL;
        derived->everyone_stamp = (struct stamp){true, view->revisions.fleet};
    }
    return &derived->everyone;
}
