#include "daemon/common/swarm/engine/exact.h"

#include <stdlib.h>

/* Sizes at which the work takes about a millisecond on a desktop CPU. */
enum {
    LIGHT_ROOTS = 200,
    LIGHT_SHORE = 50000,       /* points of the area */
    LIGHT_SHORE_WORK = 250000, /* the same, times the borders to be clipped */
};

/* The flow must do without the currents too, since it applies once they have run out. */
static bool check(const struct view_settings *settings, struct error *error)
{
    struct view_settings steady = *settings;
    steady.currents = NULL;
    struct evoron_model model = view_settings_model(&steady);
    enum evoron_status status = evoron_model_check(&model);
    if (status == EVORON_TOO_SLOW)
        return error_set(error, ERROR_BAD_REQUEST,
                         "under the time metric, cruise_speed (%g m/s) must be above the flow's "
                         "speed (%g m/s)",
                         model.cruise_speed, model.flow_speed);
    if (status != EVORON_OK)
        return error_set(
            error, ERROR_BAD_REQUEST,
            "the flow's speed (%g) and cruise_speed (%g) must each be 0, or from %g to "
            "%g m/s, and toward (%g) must be finite",
            model.flow_speed, model.cruise_speed, EVORON_SPEED_MIN, EVORON_SPEED_MAX,
            model.flow_toward);
    return true;
}

static int compare_ids(void *roster, uint32_t a, uint32_t b)
{
    return roster_compare(roster, a, b);
}

/* The graph settles ties by the scene's ids. It is the caller's even after a failure. */
static enum evoron_status build_graph(struct scene *scene, const struct evoron_model *model,
                                      uint32_t key, struct evoron_graph **graph)
{
    const struct roster *roster = &scene->roster;
    struct evoron_order order = {compare_ids, &scene->roster};
    enum evoron_status status = evoron_graph_create(model, key, &order, graph);
    for (size_t i = 0; status == EVORON_OK && i < roster->count; i++)
        if (roster->keys[i] != key && roster_is_ready(roster_at(roster, i)))
            status = evoron_graph_put(*graph, roster->keys[i], roster_at(roster, i)->position);
    if (status == EVORON_OK && roster_is_ready(&roster->vehicles[key]))
        status = evoron_graph_put(*graph, key, roster->vehicles[key].position);
    return status;
}

static void free_vehicle(struct exact_vehicle *vehicle)
{
    evoron_graph_destroy(vehicle->graph);
    evoron_cell_destroy(vehicle->cell);
    free(vehicle->borders.items);
}

static void forget_fleet(struct exact_engine *exact)
{
    evoron_partition_destroy(exact->fleet.partition);
    free(exact->fleet.keys);
    exact->fleet = (struct exact_fleet){0};
    exact->fleet_stamp.is_set = false;
}

static void destroy(struct engine *engine)
{
    struct exact_engine *exact = exact_of(engine);
    free_vehicle(&exact->own);
    free_vehicle(&exact->other);
    forget_fleet(exact);
    evoron_polygon_destroy(exact->polygon);
    free(exact->neighbours);
    free(exact->edges);
    free(exact);
}

static struct engine *create_without_graph(struct scene *scene, struct error *error)
{
    struct exact_engine *exact = calloc(1, sizeof *exact);
    if (!exact) {
        (void)error_no_memory(error);
        return NULL;
    }
    exact->engine = (struct engine){&EXACT_ENGINE, scene};
    return &exact->engine;
}

static struct engine *create(struct scene *scene, struct error *error)
{
    static const struct evoron_model UNTIL_CONFIGURED = {.metric = EVORON_METRIC_ENERGY};
    struct engine *engine = create_without_graph(scene, error);
    if (!engine || scene->own_key == EVORON_NO_KEY)
        return engine;
    struct evoron_graph **graph = &exact_of(engine)->own.graph;
    if (scene_succeeded(build_graph(scene, &UNTIL_CONFIGURED, scene->own_key, graph), error))
        return engine;
    destroy(engine);
    return NULL;
}

static struct engine *fork_engine(const struct engine *engine, struct scene *copy,
                                  struct error *error)
{
    (void)engine;
    return create_without_graph(copy, error);
}

static void configure(struct engine *engine)
{
    struct evoron_graph *graph = exact_of(engine)->own.graph;
    if (graph)
        evoron_graph_set_model(graph, &engine->scene->model); /* it fails only what check() does */
}

/* A peer's move is a deletion and an insertion. */
static bool move(struct engine *engine, uint32_t key, const struct view_vehicle *to,
                 struct error *error)
{
    struct exact_engine *exact = exact_of(engine);
    struct scene *scene = engine->scene;
    if (!exact->own.graph)
        return true;
    if (!roster_is_ready(to))
        evoron_graph_remove(exact->own.graph, key);
    else if (!scene_succeeded(evoron_graph_put(exact->own.graph, key, to->position), error))
        return false;

    if (key == scene->own_key) {
        exact->own_moves++;
    } else {
        scene->counters.graph_deletions += roster_is_ready(scene_vehicle(scene, key));
        scene->counters.graph_insertions += roster_is_ready(to);
    }
    return true;
}

/* The roots of the own graph, which under any metric but the paper's are the neighbours. */
static void visit_dependants(struct engine *engine, engine_id_fn *visit, void *context)
{
    const struct evoron_graph *graph = exact_of(engine)->own.graph;
    for (size_t i = 0; graph && i < evoron_graph_root_count(graph); i++)
        visit(context, scene_vehicle(engine->scene, evoron_graph_root(graph, i))->id);
}

static uint64_t dependants_revision(const struct engine *engine)
{
    const struct evoron_graph *graph = ((const struct exact_engine *)engine)->own.graph;
    return graph ? evoron_graph_revision(graph) : 0;
}

uint64_t exact_cell_revision(struct engine *engine)
{
    return dependants_revision(engine) + exact_of(engine)->own_moves +
           scene_water_revision(engine->scene);
}

static uint64_t cell_updates(const struct engine *engine)
{
    return ((const struct exact_engine *)engine)->cell_updates;
}

/* For another vehicle a graph must be built, and any number of its peers may turn out roots. */
static bool is_slow(const struct engine *engine, enum engine_work work)
{
    const struct scene *scene = engine->scene;
    const struct evoron_graph *graph = ((const struct exact_engine *)engine)->own.graph;
    size_t shore = scene->settings.area ? area_shape(scene->settings.area)->point_count : 0;
    size_t roots = work == ENGINE_WORK_TRIP                ? 0
                   : work == ENGINE_WORK_OWN_CELL && graph ? evoron_graph_root_count(graph)
                                                           : scene->roster.count;
    return roots > LIGHT_ROOTS || shore > LIGHT_SHORE || shore * (roots + 1) > LIGHT_SHORE_WORK;
}

/* O(1) for the own vehicle, and O(n) for another. It lasts until a third is asked about. */
const struct evoron_graph *exact_graph(struct engine *engine, uint32_t key, struct error *error)
{
    struct exact_engine *exact = exact_of(engine);
    struct scene *scene = engine->scene;
    struct evoron_graph **graph = &exact->other.graph;
    if (exact_is_live(exact, key))
        return exact->own.graph;
    if (key == exact->other_key &&
        exact_is_current(exact->other_graph_stamp, scene->revisions.fleet))
        return *graph;
    evoron_graph_destroy(*graph);
    *graph = NULL;
    enum evoron_status status = build_graph(scene, &scene->model, key, graph);
    exact->other_key = key;
    exact->other_graph_stamp = (struct exact_stamp){status == EVORON_OK, scene->revisions.fleet};
    return scene_succeeded(status, error) ? *graph : NULL;
}

static enum evoron_status build_fleet(const struct scene *scene, struct exact_fleet *fleet)
{
    const struct roster *roster = &scene->roster;
    struct evoron_position *positions = malloc((roster->count + 1) * sizeof *positions);
    fleet->keys = malloc((roster->count + 1) * sizeof *fleet->keys);
    enum evoron_status status = EVORON_NO_MEMORY;
    if (positions && fleet->keys) {
        fleet->count = scene_list_serving(scene, fleet->keys, positions);
        status = evoron_partition_create(&scene->model, positions, fleet->count, &fleet->partition);
    }
    free(positions);
    return status;
}

const struct exact_fleet *exact_fleet(struct exact_engine *exact, struct error *error)
{
    const struct scene *scene = exact->engine.scene;
    if (!exact_is_current(exact->fleet_stamp, scene->revisions.fleet)) {
        forget_fleet(exact);
        if (!scene_succeeded(build_fleet(scene, &exact->fleet), error))
            return NULL;
        exact->fleet_stamp = (struct exact_stamp){true, scene->revisions.fleet};
    }
    return &exact->fleet;
}

const struct engine_kind EXACT_ENGINE = {
    .name = "exact",
    .check = check,
    .create = create,
    .fork = fork_engine,
    .destroy = destroy,
    .configure = configure,
    .move = move,
    .visit_dependants = visit_dependants,
    .dependants_revision = dependants_revision,
    .cell_revision = exact_cell_revision,
    .cell_updates = cell_updates,
    .is_slow = is_slow,
    .shadowed_by = exact_shadowed_by,
    .cell = exact_cell,
    .borders = exact_borders,
    .partition = exact_partition,
    .trip = exact_trip,
    .leg = exact_leg,
    .least = exact_least,
    .owner = exact_owner,
    .station = exact_station,
    .graph = exact_graph,
};
