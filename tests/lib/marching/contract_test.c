/* What the march's headers promise besides its answers. */
#include <math.h>
#include <pthread.h>
#include <string.h>

#include "tests/lib/checks.h"
#include "tests/lib/marching/scene.h"
#include "tests/support/allocation.h"

static const struct evoron_position FLEET[] = {{-400000, 1000}, {450000, -300000}, {0, 480000}};

/* Made of whole numbers, so that no processor's sine has a say in it. */
static struct scene *harbour(double resolution)
{
    static const struct evoron_point island[] = {{-100, -150}, {160, -90}, {20, 0}, {90, 210}};
    static const struct evoron_velocity velocities[] = {
        {1, 0}, {0, 0.5F}, {-0.25F, -1}, {0.5F, 0.5F}, {-1, 0}, {0.5F, 0}, {0, 1}, {0, -0.75F}};
    struct scene *scene = scene_of_square(500);
    scene_add_ring(scene, island, COUNT_OF(island), true);
    scene_lay_grid(scene, resolution);
    scene->times[1] = 900;
    scene->sea.field = (struct evoron_field){{-500, -500}, 1000, 2, 2, 2, scene->times, velocities};
    scene->sea.cruise_speed = 0.875;
    return scene;
}

static void mix(uint64_t *hash, double value)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    *hash = random_next(&(struct random){*hash ^ bits});
}

static enum evoron_status hash_cell(const struct evoron_march *march, uint64_t *hash)
{
    struct evoron_region *region = evoron_region_create();
    enum evoron_status status = region ? evoron_march_cell(march, 0, region) : EVORON_NO_MEMORY;
    size_t count = 0;
    const struct evoron_ring *rings = region ? evoron_region_rings(region, &count) : NULL;
    for (size_t i = 0; i < count; i++)
        for (size_t j = 0; j < rings[i].count; j++)
            mix(hash, rings[i].points[j].east + rings[i].points[j].north);
    evoron_region_destroy(region);
    return status;
}

static enum evoron_status hash_routes(const struct evoron_sea *sea,
                                      const struct evoron_march *march, uint64_t *hash)
{
    struct evoron_route *route = evoron_route_create();
    if (!route)
        return EVORON_NO_MEMORY;
    struct evoron_claim owner = {0}, runner_up = {0};
    double cost = 0;
    enum evoron_status status =
        evoron_march_owner(march, METRES(150, 60), &owner, &runner_up, route);
    if (status == EVORON_OK)
        status = evoron_march_trip(sea, FLEET[0], METRES(300, 20), NULL, route);
    if (status == EVORON_OK)
        status = evoron_march_costs(sea, FLEET[1], &METRES(300, 0), 1, NULL, &cost);
    mix(hash, owner.trip.energy + runner_up.trip.time + evoron_route_trip(route).energy + cost);
    evoron_route_destroy(route);
    return status;
}

static enum evoron_status hash_answers(const struct evoron_sea *sea,
                                       const struct evoron_vehicle *vehicles,
                                       enum evoron_march_scope scope, uint64_t *hash)
{
    struct evoron_march *march = NULL;
    struct evoron_march_request request = {FLEET, COUNT_OF(FLEET), scope, 0};
    enum evoron_status status = evoron_march_create_for(sea, &request, vehicles, NULL, &march);
    if (status == EVORON_OK)
        status = hash_cell(march, hash);
    if (status == EVORON_OK && scope == EVORON_MARCH_OWNERS)
        status = hash_routes(sea, march, hash);
    evoron_march_destroy(march);
    return status;
}

/* A change of the method changes this number, but no processor or compiler may. */
START_TEST(answers_are_the_same_on_every_processor)
{
    struct scene *scene = harbour(6.25);
    uint64_t hash = 0;
    require_ok(hash_answers(&scene->sea, NULL, EVORON_MARCH_ONE_CELL, &hash));
    require_ok(hash_answers(&scene->sea, NULL, EVORON_MARCH_OWNERS, &hash));
    scene->sea.metric = EVORON_METRIC_TIME;
    require_ok(hash_answers(&scene->sea, NULL, EVORON_MARCH_OWNERS, &hash));
    scene->sea.metric = EVORON_METRIC_ENERGY;
    require_ok(hash_answers(&scene->sea, SCENE_VEHICLES, EVORON_MARCH_OWNERS, &hash));
    ck_assert_uint_eq(hash, UINT64_C(1299157236297073713));
    scene_destroy(scene);
}
END_TEST

struct sharer {
    const struct evoron_sea *sea;
    const struct evoron_march *march;
    uint64_t hash;
};

static void *share(void *argument)
{
    struct sharer *sharer = argument;
    hash_cell(sharer->march, &sharer->hash);
    hash_routes(sharer->sea, sharer->march, &sharer->hash);
    return NULL;
}

START_TEST(threads_may_share_a_sea_and_a_march)
{
    struct scene *scene = harbour(8);
    struct evoron_march *march = scene_march(scene, FLEET, 3, EVORON_MARCH_OWNERS, 0);
    struct sharer alone = {&scene->sea, march, 0}, sharers[] = {alone, alone, alone};
    pthread_t threads[COUNT_OF(sharers)];
    share(&alone);
    for (size_t i = 0; i < COUNT_OF(sharers); i++)
        ck_assert_int_eq(pthread_create(&threads[i], NULL, share, &sharers[i]), 0);
    for (size_t i = 0; i < COUNT_OF(sharers); i++) {
        pthread_join(threads[i], NULL);
        ck_assert_uint_eq(sharers[i].hash, alone.hash);
    }
    evoron_march_destroy(march);
    scene_destroy(scene);
}
END_TEST

/* The first is fine enough to have a coarse copy. */
static const struct {
    double resolution;
    enum evoron_march_scope scope;
} STARVED[] = {{6.8, EVORON_MARCH_ONE_CELL}, {40, EVORON_MARCH_OWNERS}};

START_TEST(any_allocation_may_fail)
{
    struct scene *scene = harbour(STARVED[_i].resolution);
    uint64_t expected = 0;
    require_ok(hash_answers(&scene->sea, NULL, STARVED[_i].scope, &expected));
    for (unsigned passing = 0;; passing++) {
        struct evoron_grid *grid = NULL;
        allocation_fail_after(passing);
        enum evoron_status status =
            evoron_grid_create(scene->rings, 2, STARVED[_i].resolution, &grid);
        bool has_failed = allocation_restore();
        require(status == (has_failed ? EVORON_NO_MEMORY : EVORON_OK) && !grid == has_failed,
                "the grid's allocation %u", passing);
        evoron_grid_destroy(grid);
        if (!has_failed)
            break;
    }
    for (unsigned passing = 0;; passing++) {
        uint64_t hash = 0;
        allocation_fail_after(passing);
        enum evoron_status status = hash_answers(&scene->sea, NULL, STARVED[_i].scope, &hash);
        bool has_failed = allocation_restore();
        require(status == EVORON_OK ? hash == expected : status == EVORON_NO_MEMORY && has_failed,
                "allocation %u", passing);
        if (!has_failed)
            break;
    }
    scene_destroy(scene);
}
END_TEST

struct watcher {
    double share, limit;
};

static bool watch(void *context, double share)
{
    struct watcher *watcher = context;
    require(share >= watcher->share && share <= 1, "%g after %g", share, watcher->share);
    watcher->share = share;
    return share < watcher->limit;
}

START_TEST(progress_rises_and_may_cancel)
{
    struct scene *scene = harbour(4);
    struct watcher watcher = {.limit = 0.3};
    struct evoron_progress progress = {watch, &watcher};
    struct evoron_march_request request = {FLEET, 3, EVORON_MARCH_CELLS, 0};
    struct evoron_march *march = NULL;
    ck_assert_int_eq(evoron_march_create(&scene->sea, &request, &progress, &march),
                     EVORON_CANCELLED);
    ck_assert(!march && watcher.share < 0.5);
    watcher = (struct watcher){.limit = 2};
    require_ok(evoron_march_create(&scene->sea, &request, &progress, &march));
    ck_assert_double_gt(watcher.share, 0.8);

    double cost;
    watcher = (struct watcher){.limit = 0.1};
    require_ok(evoron_march_costs(&scene->sea, FLEET[0], &METRES(-380, 0), 1, &progress, &cost));
    evoron_march_destroy(march);
    scene_destroy(scene);
}
END_TEST

START_TEST(a_grid_is_anchored_and_limited)
{
    struct scene *scene = scene_create();
    scene_add_box(scene, (struct evoron_box){{1001, -99}, {5001, 3901}}, false);
    scene_lay_grid(scene, 100);
    ck_assert_uint_eq(evoron_grid_node_count(scene->grid), 1600);
    scene_lay_grid(scene, EVORON_RESOLUTION_AUTO);
    ck_assert_double_eq(evoron_grid_resolution(scene->grid), 8.94);
    ck_assert_double_eq_tol((double)evoron_grid_node_count(scene->grid), 200000, 2000);

    struct evoron_grid *grid = NULL;
    const double refused[] = {1, 1e-300, -1, NAN, INFINITY};
    for (size_t i = 0; i < COUNT_OF(refused); i++)
        ck_assert_int_eq(evoron_grid_create(scene->rings, 1, refused[i], &grid),
                         i < 2 ? EVORON_TOO_MANY : EVORON_INVALID);
    ck_assert_int_eq(evoron_grid_create(scene->rings, 0, 10, &grid), EVORON_INVALID);
    scene->rings[0].count = 2;
    ck_assert_int_eq(evoron_grid_create(scene->rings, 1, 10, &grid), EVORON_INVALID);
    scene->points[1].east = 1e7;
    ck_assert_int_eq(evoron_grid_create(scene->rings, 1, 10, &grid), EVORON_TOO_FAR);
    ck_assert_ptr_null(grid);
    scene_destroy(scene);
}
END_TEST

START_TEST(bad_requests_are_refused)
{
    struct scene *scene = harbour(50);
    struct evoron_position far = {INT32_MAX, 0};
    struct evoron_march *march = NULL;
    const struct {
        struct evoron_march_request request;
        enum evoron_status status;
    } rows[] = {
        {{FLEET, 3, EVORON_MARCH_ONE_CELL, 3}, EVORON_NO_POSITION},
        {{FLEET, 3, (enum evoron_march_scope)3, 0}, EVORON_INVALID},
        {{FLEET, 1 << 20, EVORON_MARCH_CELLS, 0}, EVORON_TOO_MANY},
        {{&far, 1, EVORON_MARCH_CELLS, 0}, EVORON_TOO_FAR},
    };
    for (size_t i = 0; i < COUNT_OF(rows); i++)
        ck_assert_int_eq(evoron_march_create(&scene->sea, &rows[i].request, NULL, &march),
                         rows[i].status);

    struct evoron_route *route = evoron_route_create();
    struct evoron_claim owner;
    march = scene_march(scene, FLEET, 0, EVORON_MARCH_OWNERS, 0);
    ck_assert_int_eq(evoron_march_owner(march, FLEET[0], &owner, NULL, route), EVORON_NO_POSITION);
    ck_assert_int_eq(evoron_march_owner(march, far, &owner, NULL, route), EVORON_TOO_FAR);
    ck_assert_int_eq(evoron_march_trip(&scene->sea, far, FLEET[0], NULL, route), EVORON_TOO_FAR);
    scene->sea.cruise_speed = 0;
    ck_assert_int_eq(evoron_march_trip(&scene->sea, FLEET[1], FLEET[0], NULL, route),
                     EVORON_INVALID);
    evoron_route_destroy(route);
    evoron_march_destroy(march);
    scene_destroy(scene);
}
END_TEST

START_TEST(a_field_is_interpolated_and_its_edges_hold)
{
    const double times[] = {100, 200, 600};
    struct evoron_velocity velocities[] = {{0, 1}, {4, 1},  {8, 1}, {12, 1}, {0, 3}, {4, 3},
                                           {8, 3}, {12, 3}, {0, 7}, {4, 7},  {8, 7}, {12, 7}};
    struct evoron_field field = {{10, 20}, 100, 2, 2, 3, times, velocities};
    require_ok(evoron_field_check(&field));
    const double rows[][5] = {{35, 70, 150, 5, 2},
                              {-99, 999, 0, 8, 1},
                              {110, 20, 300, 4, 4},
                              {999, 999, 600, 12, 7},
                              {10, 20, 1e9, 0, 7}};
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        struct evoron_velocity velocity =
            evoron_field_at(&field, (struct evoron_point){rows[i][0], rows[i][1]}, rows[i][2]);
        ck_assert(velocity.east == rows[i][3] && velocity.north == rows[i][4]);
    }
    velocities[11].north = NAN;
    ck_assert_int_eq(evoron_field_check(&field), EVORON_INVALID);
    field = (struct evoron_field){{0, 0}, 1, 1, 1, 2, (const double[]){5, 5}, velocities};
    ck_assert_int_eq(evoron_field_check(&field), EVORON_INVALID);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = SUITE_OF("march contract", answers_are_the_same_on_every_processor,
                            threads_may_share_a_sea_and_a_march, progress_rises_and_may_cancel,
                            a_grid_is_anchored_and_limited, bad_requests_are_refused,
                            a_field_is_interpolated_and_its_edges_hold);
    SUITE_ADD_ROWS(suite, any_allocation_may_fail, STARVED);
    return suite;
}
