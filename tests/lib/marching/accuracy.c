#include "tests/lib/marching/accuracy.h"

#include <assert.h>
#include <math.h>
#include <string.h>

#include "tests/lib/marching/witness.h"
#include "tests/lib/must.h"

static const double CLEARANCE = 0.09;
static const double GYRE_HALF_SIDE = 3000;
static const struct witness_lattice GYRE_ISLAND = {.island = {300, -200}, .radius = 600};

void misses_add(struct misses *misses, double cost, double truth)
{
    double error = cost == truth ? 0 : cost / truth - 1;
    misses->count++;
    misses->over_one_percent += !(fabs(error) <= 0.01);
    misses->over_two_percent += !(fabs(error) <= 0.02);
    misses->lowest = fmin(misses->lowest, error);
    misses->highest = fmax(misses->highest, error);
}

void sailings_add(struct sailings *sailings, const struct scene *scene, uint32_t key,
                  const struct evoron_route *route, double clearance)
{
    size_t count;
    const struct evoron_waypoint *waypoints = evoron_route_waypoints(route, &count);
    struct evoron_trip trip = evoron_route_trip(route);
    const struct evoron_vehicle *vehicle = scene_vehicle(scene, key);
    if (vehicle) {
        double fastest, cost = witness_keep_times(&scene->sea, vehicle, waypoints, count, &fastest);
        misses_add(&sailings->quotes, trip.energy, cost);
        sailings->haste = fmax(sailings->haste, fastest / vehicle->top_speed);
    } else {
        double lateness, cost = witness_follow(&scene->sea, waypoints, count, &lateness);
        misses_add(&sailings->quotes, scene_cost(scene, trip), cost);
        sailings->lateness = fmax(sailings->lateness, lateness / trip.time);
    }
    sailings->waypoints += count;
    for (size_t i = 1; i < count; i++) {
        struct evoron_point from = waypoints[i - 1].point, to = waypoints[i].point;
        double gap = witness_clearance(scene->rings, scene->ring_count, from, to);
        struct evoron_point end = i == 1 ? from : to;
        bool ends_inshore =
            gap > 0 && gap < clearance && (i == 1 || i == count - 1) &&
            witness_clearance(scene->rings, scene->ring_count, end, end) < clearance;
        sailings->groundings += gap < clearance && !ends_inshore;
    }
}

struct atlas atlas_of(const struct scene *scene, const struct evoron_position *fleet, size_t count,
                      enum evoron_march_scope scope)
{
    assert(count <= ATLAS_FLEET_MAX);
    struct atlas atlas = {.count = count};
    struct evoron_march *march = NULL;
    for (uint32_t key = 0; key < count; key++) {
        if (!march || scope == EVORON_MARCH_ONE_CELL) {
            evoron_march_destroy(march);
            march = scene_march(scene, fleet, count, scope, key);
        }
        atlas.regions[key] = evoron_region_create();
        must(evoron_march_cell(march, key, atlas.regions[key]));
    }
    evoron_march_destroy(march);
    return atlas;
}

void atlas_free(struct atlas *atlas)
{
    for (size_t i = 0; i < atlas->count; i++)
        evoron_region_destroy(atlas->regions[i]);
}

uint32_t atlas_owner(const struct atlas *atlas, struct evoron_position place)
{
    uint32_t owner = EVORON_NO_KEY;
    for (uint32_t key = 0; key < atlas->count; key++) {
        size_t count;
        const struct evoron_ring *rings = evoron_region_rings(atlas->regions[key], &count);
        if (!witness_encloses(rings, count, evoron_position_to_point(place)))
            continue;
        if (owner != EVORON_NO_KEY)
            return EVORON_NO_KEY;
        owner = key;
    }
    return owner;
}

double accuracy_of_fleet(struct scene *scene, const struct evoron_model *model,
                         const struct evoron_position *fleet, struct trial_size size)
{
    struct random random = {~size.seed};
    struct evoron_position place;
    scene_set_flow(scene, model->flow_speed, model->flow_toward);
    scene->sea.metric = model->metric;
    scene->sea.cruise_speed = model->cruise_speed;
    struct atlas atlas = atlas_of(scene, fleet, size.vehicles, EVORON_MARCH_CELLS);
    struct evoron_partition *exact;
    must(evoron_partition_create(model, fleet, size.vehicles, &exact));
    size_t changed = 0;
    for (size_t i = 0; i < size.places; i++) {
        struct evoron_claim owner;
        scene_scatter(scene, &random, &place, 1);
        must(evoron_partition_owner(exact, place, &owner, NULL));
        changed += atlas_owner(&atlas, place) != owner.key;
    }
    evoron_partition_destroy(exact);
    atlas_free(&atlas);
    return share_of(changed, size.places);
}

double accuracy_against_exact(struct scene *scene, const struct evoron_model *model,
                              struct trial_size size)
{
    struct evoron_position fleet[ATLAS_FLEET_MAX] = {0};
    scene_scatter(scene, &(struct random){size.seed}, fleet, size.vehicles);
    return accuracy_of_fleet(scene, model, fleet, size);
}

/* A row is SPEED@TOWARD, the metric, and six numbers. */
static void read_lake_trip(char *row, struct scene *lake, struct evoron_position ends[2],
                           double *cost)
{
    double speed = strtod(row, &row), toward = strtod(row + 1, &row), numbers[6];
    scene_set_flow(lake, speed, toward);
    lake->sea.metric = row[1] == 't' ? EVORON_METRIC_TIME : EVORON_METRIC_ENERGY;
    row += 1 + strcspn(row + 1, ",");
    for (size_t i = 0; i < 6; i++)
        numbers[i] = strtod(row + 1, &row);
    lake->sea.cruise_speed = numbers[0];
    ends[0] = scene_position(numbers[1], numbers[2]);
    ends[1] = scene_position(numbers[3], numbers[4]);
    *cost = numbers[5];
}

struct misses accuracy_of_lake_trips(struct scene *lake, const char *path, size_t stride,
                                     struct sailings *sailings)
{
    struct misses misses = {0};
    struct evoron_route *route = evoron_route_create();
    FILE *file = fopen(path, "r");
    must(file ? EVORON_OK : EVORON_INVALID);
    char row[256];
    for (size_t line = 0; fgets(row, sizeof row, file); line++) {
        if (line == 0 || line % stride != 0)
            continue;
        struct evoron_position ends[2];
        double cost;
        read_lake_trip(row, lake, ends, &cost);
        must(evoron_march_trip(&lake->sea, ends[0], ends[1], NULL, route));
        misses_add(&misses, scene_cost(lake, evoron_route_trip(route)), cost);
        sailings_add(sailings, lake, 0, route, CLEARANCE);
    }
    fclose(file);
    evoron_route_destroy(route);
    return misses;
}

struct scene *accuracy_gyre_scene(double speed, double resolution)
{
    struct scene *scene = scene_of_square(GYRE_HALF_SIDE);
    scene_add_round_island(scene, GYRE_ISLAND.island, GYRE_ISLAND.radius);
    scene_set_gyres(scene, speed, 0);
    scene_lay_grid(scene, resolution);
    return scene;
}

/* A node of the lattice that is clear of the island and the rim, and its index. */
static int pick_node(const struct witness_lattice *lattice, struct random *random,
                     struct evoron_position *position)
{
    for (;;) {
        int x = 1 + (int)random_below(random, 2 * (uint32_t)lattice->reach - 1);
        int y = 1 + (int)random_below(random, 2 * (uint32_t)lattice->reach - 1);
        double east = (x - lattice->reach) * lattice->spacing;
        double north = (y - lattice->reach) * lattice->spacing;
        *position = scene_position(east, north);
        if (hypot(east - lattice->island.east, north - lattice->island.north) > lattice->radius + 1)
            return y * (2 * lattice->reach + 1) + x;
    }
}

/* A fleet's cells and owners, to be judged by the true costs of its vehicles. */
struct contest {
    const struct scene *scene;
    struct trial_size size;
    struct atlas atlas;
    struct evoron_march *march;
    struct evoron_route *route;
    struct owner_figures figures;
};

static struct contest contest_of(const struct scene *scene, const struct evoron_position *fleet,
                                 struct trial_size size)
{
    return (struct contest){scene, size, atlas_of(scene, fleet, size.vehicles, EVORON_MARCH_CELLS),
                            scene_march(scene, fleet, size.vehicles, EVORON_MARCH_OWNERS, 0),
                            .route = evoron_route_create()};
}

static void judge(struct contest *contest, struct evoron_position place, const double *costs,
                  struct sailings *sailings)
{
    double least = INFINITY;
    for (size_t key = 0; key < contest->size.vehicles; key++)
        least = fmin(least, costs[key]);
    struct evoron_claim owner;
    must(evoron_march_owner(contest->march, place, &owner, NULL, contest->route));
    struct owner_figures *figures = &contest->figures;
    misses_add(&figures->costs, scene_cost(contest->scene, owner.trip), least);
    sailings_add(sailings, contest->scene, owner.key, contest->route, CLEARANCE);
    uint32_t holder = atlas_owner(&contest->atlas, place);
    figures->dear_owners += share_of(costs[owner.key] > 1.02 * least, contest->size.places);
    figures->dear_cells +=
        share_of(holder == EVORON_NO_KEY || costs[holder] > 1.02 * least, contest->size.places);
}

static struct owner_figures contest_end(struct contest *contest)
{
    evoron_route_destroy(contest->route);
    evoron_march_destroy(contest->march);
    atlas_free(&contest->atlas);
    return contest->figures;
}

struct owner_figures accuracy_in_gyres(const struct scene *scene, int reach, struct trial_size size,
                                       struct sailings *sailings)
{
    struct witness_lattice lattice = GYRE_ISLAND;
    lattice.reach = reach;
    lattice.spacing = GYRE_HALF_SIDE / reach;
    struct random random = {size.seed};
    struct evoron_position fleet[ATLAS_FLEET_MAX] = {0}, place;
    double *searches[ATLAS_FLEET_MAX], costs[ATLAS_FLEET_MAX];
    for (size_t key = 0; key < size.vehicles; key++)
        searches[key] = witness_search(&scene->sea, scene_vehicle(scene, key), &lattice,
                                       pick_node(&lattice, &random, &fleet[key]));
    struct contest contest = contest_of(scene, fleet, size);
    for (size_t i = 0; i < size.places; i++) {
        int node = pick_node(&lattice, &random, &place);
        for (size_t key = 0; key < size.vehicles; key++)
            costs[key] = searches[key][node];
        judge(&contest, place, costs, sailings);
    }
    for (size_t key = 0; key < size.vehicles; key++)
        free(searches[key]);
    return contest_end(&contest);
}

struct owner_figures accuracy_in_flow(const struct scene *scene, struct trial_size size,
                                      struct sailings *sailings)
{
    struct random random = {size.seed};
    struct evoron_position fleet[ATLAS_FLEET_MAX] = {0}, place;
    scene_scatter(scene, &random, fleet, size.vehicles);
    struct contest contest = contest_of(scene, fleet, size);
    struct evoron_point flow = witness_current(&scene->sea, (struct evoron_point){0}, 0);
    for (size_t i = 0; i < size.places; i++) {
        double costs[ATLAS_FLEET_MAX];
        scene_scatter(scene, &random, &place, 1);
        for (size_t key = 0; key < size.vehicles; key++) {
            struct evoron_point leg = {(place.east - fleet[key].east) / 1e3,
                                       (place.north - fleet[key].north) / 1e3};
            costs[key] = witness_cost_for(&scene->sea, scene_vehicle(scene, key), flow, leg);
        }
        judge(&contest, place, costs, sailings);
    }
    return contest_end(&contest);
}

struct misses accuracy_in_tide(const struct scene *scene, struct trial_size size,
                               struct sailings *sailings)
{
    struct misses misses = {0};
    struct random random = {size.seed};
    struct evoron_position start = scene_position(12.3, -45.6);
    struct evoron_march *march = scene_march(scene, &start, 1, EVORON_MARCH_OWNERS, 0);
    struct evoron_route *route = evoron_route_create();
    /* The disk knows no shore, so the places keep well away from it. */
    double half = scene->box.max.east / 2;
    for (size_t i = 0; i < size.places; i++) {
        double east = random_between(&random, -half, half);
        struct evoron_position place = scene_position(east, random_between(&random, -half, half));
        struct evoron_claim owner = {.trip.time = INFINITY};
        if (evoron_march_owner(march, place, &owner, NULL, route) == EVORON_OK)
            sailings_add(sailings, scene, owner.key, route, CLEARANCE);
        misses_add(&misses, owner.trip.time,
                   witness_drift_time(&scene->sea, evoron_position_to_point(start),
                                      evoron_position_to_point(place)));
    }
    evoron_route_destroy(route);
    evoron_march_destroy(march);
    return misses;
}

double accuracy_of_own_cells(const struct scene *scene, struct trial_size size)
{
    struct random random = {size.seed};
    struct evoron_position fleet[ATLAS_FLEET_MAX] = {0}, place;
    scene_scatter(scene, &random, fleet, size.vehicles);
    struct atlas atlas = atlas_of(scene, fleet, size.vehicles, EVORON_MARCH_ONE_CELL);
    size_t faults = 0;
    for (size_t i = 0; i < size.places; i++) {
        scene_scatter(scene, &random, &place, 1);
        faults += atlas_owner(&atlas, place) == EVORON_NO_KEY;
    }
    atlas_free(&atlas);
    return share_of(faults, size.places);
}

double accuracy_of_routes(const struct scene *scene, struct trial_size size,
                          struct sailings *sailings)
{
    struct random random = {size.seed};
    struct evoron_position fleet[ATLAS_FLEET_MAX] = {0}, place;
    scene_scatter(scene, &random, fleet, size.vehicles);
    struct atlas atlas = atlas_of(scene, fleet, size.vehicles, EVORON_MARCH_CELLS);
    struct evoron_march *march = scene_march(scene, fleet, size.vehicles, EVORON_MARCH_OWNERS, 0);
    struct evoron_route *route = evoron_route_create();
    size_t stranded = 0;
    for (size_t i = 0; i < size.places; i++) {
        struct evoron_claim owner;
        scene_scatter(scene, &random, &place, 1);
        if (evoron_march_owner(march, place, &owner, NULL, route) == EVORON_OK)
            sailings_add(sailings, scene, owner.key, route, CLEARANCE);
        else
            stranded += atlas_owner(&atlas, place) != EVORON_NO_KEY;
    }
    evoron_route_destroy(route);
    evoron_march_destroy(march);
    atlas_free(&atlas);
    return share_of(stranded, size.places);
}
