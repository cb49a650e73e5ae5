/* Bad arguments and failed allocations are refused, and leave every handle as it was. */
#include <math.h>

#include "tests/lib/checks.h"
#include "tests/support/allocation.h"

static const struct evoron_position TOO_FAR = {400000000, 300000003};

struct scene {
    struct trial trial;
    struct evoron_box box;
    struct evoron_graph *graph;
    struct evoron_partition *partition;
    struct evoron_cell *cell;
    struct evoron_polygon *polygon;
};

/* The cell is filled by a lone vehicle, so that filling it again needs memory. */
static struct scene scene_create(void)
{
    struct scene scene = {.trial = {.model = EASTWARD, .count = 32}};
    struct trial *trial = &scene.trial;
    random_fleet(&trial->random, SHAPE_SCATTERED, trial->fleet, TRIAL_FLEET_MAX);
    scene.box = evoron_box_around(trial->fleet, trial->count);
    scene.graph = graph_of(&EASTWARD, trial->fleet, 1, 0);
    scene.partition = partition_of(&EASTWARD, trial->fleet, trial->count);
    scene.cell = evoron_cell_create();
    scene.polygon = evoron_polygon_create();
    require_ok(evoron_graph_cell(scene.graph, scene.cell));
    require_ok(evoron_cell_clip(scene.cell, scene.box, scene.polygon));
    for (uint32_t key = 1; key < trial->count; key++)
        require_ok(evoron_graph_put(scene.graph, key, trial->fleet[key]));
    return scene;
}

static void scene_destroy(struct scene *scene)
{
    evoron_graph_destroy(scene->graph);
    evoron_partition_destroy(scene->partition);
    evoron_cell_destroy(scene->cell);
    evoron_polygon_destroy(scene->polygon);
}

static void require_untouched(struct scene *scene)
{
    struct scene fresh = scene_create();
    ck_assert_uint_eq(evoron_graph_revision(scene->graph), evoron_graph_revision(fresh.graph));
    ck_assert(cells_equal(scene->cell, fresh.cell));
    ck_assert_double_eq(evoron_polygon_measure(scene->polygon, NULL),
                        evoron_polygon_measure(fresh.polygon, NULL));
    require_ok(evoron_graph_put(scene->graph, 0, METRES(1, 1)));
    require_ok(evoron_graph_put(fresh.graph, 0, METRES(1, 1)));
    ck_assert_uint_eq(root_set(scene->graph), root_set(fresh.graph));
    scene_destroy(&fresh);
}

static enum evoron_status create_graph(struct scene *scene)
{
    struct evoron_graph *graph = NULL;
    enum evoron_status status = evoron_graph_create(&scene->trial.model, 0, NULL, &graph);
    evoron_graph_destroy(graph);
    return status;
}

static enum evoron_status create_partition(struct scene *scene)
{
    struct evoron_partition *partition = NULL;
    enum evoron_status status =
        evoron_partition_create(&scene->trial.model, scene->trial.fleet, 32, &partition);
    evoron_partition_destroy(partition);
    return status;
}

static enum evoron_status create_cell_and_polygon(struct scene *scene)
{
    (void)scene;
    struct evoron_cell *cell = evoron_cell_create();
    struct evoron_polygon *polygon = evoron_polygon_create();
    bool created = cell && polygon;
    evoron_cell_destroy(cell);
    evoron_polygon_destroy(polygon);
    return created ? EVORON_OK : EVORON_NO_MEMORY;
}

static enum evoron_status put_new_peer(struct scene *scene)
{
    return evoron_graph_put(scene->graph, 40, METRES(1, 2));
}

static enum evoron_status fill_from_graph(struct scene *scene)
{
    return evoron_graph_cell(scene->graph, scene->cell);
}

static enum evoron_status fill_from_partition(struct scene *scene)
{
    return evoron_partition_cell(scene->partition, 5, scene->cell);
}

static enum evoron_status clip_cell(struct scene *scene)
{
    return evoron_cell_clip(scene->cell, scene->box, scene->polygon);
}

static enum evoron_status clip_bounds(struct scene *scene)
{
    return evoron_bounds_clip(scene->graph, EVORON_APPROXIMATION_OUTER, scene->box, scene->polygon);
}

static enum evoron_status count_parents(struct scene *scene)
{
    return evoron_graph_in_degrees(scene->graph, (uint32_t[32]){0}, 32);
}

static enum evoron_status list_edges(struct scene *scene)
{
    struct evoron_dominance edges[32 * 32];
    return evoron_graph_edges(scene->graph, edges, COUNT_OF(edges), &(size_t){0});
}

static enum evoron_status list_augmented(struct scene *scene)
{
    return evoron_bounds_lower(scene->graph, EVORON_LOWER_AUGMENTED, (uint32_t[32]){0}, 32,
                               &(size_t){0});
}

static enum evoron_status run_algorithm_2(struct scene *scene)
{
    return evoron_paper_roots(&scene->trial.model, EVORON_ALGORITHM_SORTED, METRES(0, 0),
                              scene->trial.fleet, 32, (bool[32]){0});
}

static enum evoron_status (*const allocating[])(struct scene *) = {
    create_graph,   create_partition, put_new_peer,  fill_from_graph, fill_from_partition,
    clip_cell,      clip_bounds,      count_parents, list_edges,      create_cell_and_polygon,
    list_augmented, run_algorithm_2,
};

START_TEST(each_failed_allocation_is_reported_and_harmless)
{
    unsigned passing = 0;
    for (bool failed = true; failed; passing++) {
        struct scene scene = scene_create();
        allocation_fail_after(passing);
        enum evoron_status status = allocating[_i](&scene);
        failed = allocation_restore();
        ck_assert_int_eq(status, failed ? EVORON_NO_MEMORY : EVORON_OK);
        if (failed) {
            require_untouched(&scene);
            require_ok(allocating[_i](&scene));
        }
        scene_destroy(&scene);
    }
    ck_assert_uint_gt(passing, 1);
}
END_TEST

START_TEST(moves_removals_and_owners_need_no_memory)
{
    struct scene scene = scene_create();
    struct evoron_claim owner, runner_up;
    allocation_fail_after(0);
    require_ok(evoron_graph_set_model(scene.graph, &(struct evoron_model){0}));
    require_ok(evoron_partition_owner(scene.partition, METRES(0, 0), &owner, &runner_up));
    for (uint32_t key = 0; key < 32; key++)
        require_ok(evoron_graph_put(scene.graph, key, scene.trial.fleet[32 + key]));
    for (uint32_t key = 32; key-- > 0;)
        evoron_graph_remove(scene.graph, key);
    ck_assert(!allocation_restore());
    scene_destroy(&scene);
}
END_TEST

static const double bad_numbers[] = {NAN, INFINITY, -INFINITY};

START_TEST(what_is_not_a_number_is_refused_everywhere)
{
    double bad = bad_numbers[_i];
    struct scene scene = scene_create();
    const struct evoron_model models[] = {{0, bad, 0, 0}, {0, 1, bad, 0}, {0, 1, 0, bad}};
    for (size_t i = 0; i < COUNT_OF(models); i++) {
        scene.trial.model = models[i];
        ck_assert_int_eq(evoron_graph_set_model(scene.graph, &models[i]), EVORON_INVALID);
        ck_assert_int_eq(create_graph(&scene), EVORON_INVALID);
        ck_assert_int_eq(create_partition(&scene), EVORON_INVALID);
        ck_assert_int_eq(run_algorithm_2(&scene), EVORON_INVALID);
    }
    double *sides[] = {&scene.box.min.east, &scene.box.min.north, &scene.box.max.east,
                       &scene.box.max.north};
    for (size_t i = 0; i < COUNT_OF(sides); i++) {
        double good = *sides[i];
        *sides[i] = bad;
        ck_assert_int_eq(clip_cell(&scene), EVORON_INVALID);
        ck_assert_int_eq(clip_bounds(&scene), EVORON_INVALID);
        *sides[i] = good;
    }
    for (int i = 0; i < 2; i++) {
        struct evoron_geographic place = {i ? bad : 0, i ? 0 : bad}, zero = {0, 0};
        struct evoron_point point = {place.lat, place.lon};
        ck_assert_int_eq(evoron_project(zero, place, &point), EVORON_INVALID);
        ck_assert_int_eq(evoron_project(place, zero, &point), EVORON_INVALID);
        ck_assert_int_eq(evoron_unproject(zero, point, &place), EVORON_INVALID);
        ck_assert_int_eq(evoron_position_from_point(point, &METRES(0, 0)), EVORON_INVALID);
    }
    require_untouched(&scene);
    scene_destroy(&scene);
}
END_TEST

START_TEST(an_index_past_the_end_gives_no_key)
{
    struct scene scene = scene_create();
    require_ok(evoron_graph_cell(scene.graph, scene.cell));
    ck_assert_uint_eq(evoron_graph_root(scene.graph, 32), EVORON_NO_KEY);
    ck_assert_uint_eq(evoron_cell_neighbour(scene.cell, 32), EVORON_NO_KEY);
    ck_assert_uint_eq(evoron_cell_edge(scene.cell, SIZE_MAX).neighbour, EVORON_NO_KEY);
    scene_destroy(&scene);
}
END_TEST

START_TEST(what_is_past_a_limit_is_refused)
{
    struct scene scene = scene_create();
    struct evoron_claim owner;
    ck_assert_int_eq(evoron_graph_put(scene.graph, 0, TOO_FAR), EVORON_TOO_FAR);
    ck_assert_int_eq(evoron_graph_put(scene.graph, 1, TOO_FAR), EVORON_TOO_FAR);
    ck_assert_int_eq(evoron_graph_put(scene.graph, EVORON_NO_KEY, METRES(0, 0)), EVORON_TOO_MANY);
    ck_assert_int_eq(evoron_partition_owner(scene.partition, TOO_FAR, &owner, NULL),
                     EVORON_TOO_FAR);
    ck_assert_int_eq(evoron_trip_plan(&EASTWARD, METRES(0, 0), TOO_FAR, &owner.trip),
                     EVORON_TOO_FAR);
    ck_assert_int_eq(evoron_partition_cell(scene.partition, 32, scene.cell), EVORON_NO_POSITION);
    ck_assert_int_eq(evoron_model_check(&(struct evoron_model){EVORON_METRIC_TIME, 1, 0, 1}),
                     EVORON_TOO_SLOW);
    ck_assert_int_eq(evoron_model_check(&(struct evoron_model){0, -1, 0, 0}), EVORON_INVALID);
    scene.trial.fleet[31] = TOO_FAR;
    ck_assert_int_eq(create_partition(&scene), EVORON_TOO_FAR);
    scene.box.min.east = scene.box.max.east - 1;
    ck_assert_int_eq(clip_cell(&scene), EVORON_INVALID);
    require_untouched(&scene);
    scene_destroy(&scene);

    struct evoron_partition *empty = partition_of(&EASTWARD, NULL, 0);
    ck_assert_int_eq(evoron_partition_owner(empty, METRES(0, 0), &owner, NULL), EVORON_NO_POSITION);
    evoron_partition_destroy(empty);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = SUITE_OF("refusal", moves_removals_and_owners_need_no_memory,
                            an_index_past_the_end_gives_no_key, what_is_past_a_limit_is_refused);
    SUITE_ADD_ROWS(suite, each_failed_allocation_is_reported_and_harmless, allocating);
    SUITE_ADD_ROWS(suite, what_is_not_a_number_is_refused_everywhere, bad_numbers);
    return suite;
}
