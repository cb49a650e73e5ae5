/* The marching engine's cells, clipped to the water, and their borders. */
#include <stdlib.h>

#include "daemon/common/swarm/engine/marching.h"

static bool are_alike(const struct description *a, const struct description *b)
{
    for (enum description_key key = 0; a && key <= DESCRIPTION_EXPONENT; key++)
        if (description_number(a, key) != description_number(b, key))
            return false;
    return true;
}

static bool is_in_queue_with(const struct scene *scene, uint32_t key, uint32_t other)
{
    return roster_is_same_position(scene_vehicle(scene, key), scene_vehicle(scene, other)) &&
           scene_is_serving(scene, other) &&
           are_alike(scene_description(scene, key), scene_description(scene, other));
}

bool marching_shadowed_by(struct engine *engine, uint32_t key, uint32_t *head, struct error *error)
{
    (void)error;
    const struct roster *roster = &engine->scene->roster;
    size_t first = 0;
    while (!is_in_queue_with(engine->scene, key, roster->keys[first]))
        first++;
    *head = roster->keys[first] == key ? EVORON_NO_KEY : roster->keys[first];
    return true;
}

/* The march's keys are in order of id, so its borders are too. */
static bool copy_borders(const struct evoron_region *region, const uint32_t *keys,
                         struct marching_cell *cell, struct error *error)
{
    size_t count;
    const struct evoron_frontier *borders = evoron_region_borders(region, &count);
    cell->borders.items = malloc((count + 1) * sizeof *cell->borders.items);
    cell->neighbours = malloc((count + 1) * sizeof *cell->neighbours);
    if (!cell->borders.items || !cell->neighbours)
        return error_no_memory(error);
    cell->borders.count = count;
    for (size_t i = 0; i < count; i++) {
        cell->neighbours[i] = keys[borders[i].neighbour];
        cell->borders.items[i] = (struct engine_border){cell->neighbours[i], borders[i].length};
    }
    uint32_t head = evoron_region_shadowed_by(region);
    cell->shadowed_by = head == EVORON_NO_KEY ? head : keys[head];
    return true;
}

static bool clip(const struct evoron_region *region, struct clipper *clipper,
                 struct multipolygon *shape, struct error *error)
{
    size_t count;
    const struct evoron_ring *rings = evoron_region_rings(region, &count);
    const struct multipolygon *wet = clipper_clip_rings(clipper, rings, count, error);
    if (wet)
        multipolygon_copy(shape, wet);
    return wet && (!shape->failed || error_no_memory(error));
}

/* Those of all vehicles for EVORON_NO_KEY. */
static bool draw_cells(struct marching_result *result, struct clipper *clipper, uint32_t key,
                       struct error *error)
{
    struct evoron_region *region = evoron_region_create();
    result->cells = calloc(key == EVORON_NO_KEY ? result->fleet.count : 1, sizeof *result->cells);
    bool is_well = (region && result->cells) || error_no_memory(error);
    for (uint32_t i = 0; is_well && i < result->fleet.count; i++) {
        if (key != EVORON_NO_KEY && key != result->fleet.keys[i])
            continue;
        struct marching_cell *cell = &result->cells[result->cell_count++];
        cell->key = result->fleet.keys[i];
        is_well = scene_succeeded(evoron_march_cell(result->march, i, region), error) &&
                  copy_borders(region, result->fleet.keys, cell, error) &&
                  clip(region, clipper, &cell->shape, error);
    }
    evoron_region_destroy(region);
    return is_well;
}

/* Leaves the result in `marching->held`. */
static bool march_cells(struct marching_engine *marching, uint32_t key, struct error *error)
{
    struct scene *scene = marching->engine.scene;
    struct clipper *clipper = scene_clipper(scene, error);
    enum evoron_march_scope scope =
        key == EVORON_NO_KEY ? EVORON_MARCH_CELLS : EVORON_MARCH_ONE_CELL;
    struct marching_result *result =
        clipper ? marching_result_create(scene, scope, key, error) : NULL;
    marching_hold(marching, result);
    if (!result)
        return false;
    bool is_drawn = draw_cells(result, clipper, key, error);
    evoron_march_destroy(result->march);
    result->march = NULL;
    result->revision = marching_cell_revision(&marching->engine);
    result->reshuffles = marching->reshuffles;
    return is_drawn;
}

static const struct marching_result *cached_cells(struct marching_engine *marching,
                                                  enum marching_slot slot, uint32_t key,
                                                  struct error *error)
{
    if (marching_recall(marching, slot, marching_cell_revision(&marching->engine)))
        return marching->held;
    if (!march_cells(marching, key, error))
        return NULL;
    marching_cache_put(marching->cache, slot, marching->held);
    return marching->held;
}

static const struct marching_cell *find_cell(struct engine *engine, uint32_t key,
                                             struct error *error)
{
    struct marching_engine *marching = marching_of(engine);
    bool is_found = key == engine->scene->own_key
                        ? cached_cells(marching, MARCHING_OWN_CELL, key, error) != NULL
                        : march_cells(marching, key, error);
    return is_found ? marching->held->cells : NULL;
}

static struct engine_cell describe(const struct marching_cell *cell)
{
    return (struct engine_cell){
        .key = cell->key,
        .shadowed_by = cell->shadowed_by,
        .neighbours = cell->neighbours,
        .neighbour_count = cell->borders.count,
        .shape = &cell->shape,
    };
}

bool marching_cell(struct engine *engine, uint32_t key, struct engine_cell *cell,
                   struct error *error)
{
    const struct marching_cell *found = find_cell(engine, key, error);
    if (found)
        *cell = describe(found);
    return found;
}

const struct engine_borders *marching_borders(struct engine *engine, uint32_t key,
                                              struct error *error)
{
    const struct marching_cell *found = find_cell(engine, key, error);
    return found ? &found->borders : NULL;
}

bool marching_partition(struct engine *engine, engine_cell_fn *visit, const void *context,
                        struct error *error)
{
    const struct marching_result *result =
        cached_cells(marching_of(engine), MARCHING_ALL_CELLS, EVORON_NO_KEY, error);
    for (size_t i = 0; result && i < result->cell_count; i++) {
        struct engine_cell cell = describe(&result->cells[i]);
        visit(context, &cell);
    }
    return result;
}
