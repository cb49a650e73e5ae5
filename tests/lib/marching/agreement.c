#include "tests/lib/marching/agreement.h"

#include <math.h>

#include "tests/lib/marching/witness.h"
#include "tests/lib/must.h"

const char *const WATER_NAMES[WATER_KIND_COUNT] = {
    "At a dock",
    "On the shore",
    "In canals",
    "In turning tides",
    "In a mixed fleet",
    "In gyres that outrun",
    "In tides that outrun",
};

/* Where two vehicles round a headland at the same cost, all the water beyond is their border. */
static const double TIE_SHARE = 0.001;

/* Blocks of land, with canals of 1 to 20 m between them. */
static void add_blocks(struct scene *scene, struct random *random)
{
    for (int i = 0; i < 9; i++) {
        double east = (i % 3 - 1) * 500, north = (i / 3 % 3 - 1) * 500;
        double half = 250 - random_between(random, 0.5, i % 2 ? 1 : 10);
        scene_add_box(scene,
                      (struct evoron_box){{east - half, north - half}, {east + half, north + half}},
                      true);
    }
}

static void stir(struct scene *scene, enum water_kind kind, struct random *random)
{
    bool outruns = kind == WATER_SHORE || kind >= WATER_OUTRUNNING_GYRES;
    bool is_timed = outruns || (kind != WATER_TURNING_TIDE && random_chance(random, 0.5));
    scene->sea.metric = is_timed ? EVORON_METRIC_TIME : EVORON_METRIC_ENERGY;
    scene->sea.departure = random_between(random, 0, 3000);
    double speed = outruns ? random_between(random, 1.2, 3) : random_between(random, 0.2, 0.7);
    if (kind == WATER_TURNING_TIDE && random_chance(random, 0.5))
        scene_set_tide(scene, 2 * speed, 3000);
    else if (kind == WATER_MIXED_FLEET)
        scene_set_gyres(scene, speed, 20000);
    else if (kind == WATER_TURNING_TIDE)
        scene_set_gyres(scene, 2 * speed, 3000);
    else if (kind >= WATER_OUTRUNNING_GYRES)
        scene_set_gyres(scene, speed, kind == WATER_OUTRUNNING_TIDE ? 5000 : 0);
    else
        scene_set_flow(scene, speed, random_between(random, 0, 360));
}

static void launch(const struct scene *scene, enum water_kind kind, struct random *random,
                   struct evoron_position *fleet, size_t count)
{
    scene_scatter(scene, random, fleet, count);
    for (size_t i = 0; i < count; i++) {
        double along = random_between(random, -750, 750), off = random_between(random, -0.05, 0.05);
        if (kind == WATER_DOCK)
            fleet[i] = scene_position(random_between(random, -600, -587),
                                      random_between(random, 100, 113));
        else if (kind == WATER_SHORE)
            fleet[i] =
                i % 2 ? scene_position(off - 1000, along) : scene_position(along, off + 1000);
        else if (kind == WATER_CANALS)
            fleet[i] = i % 2 ? scene_position(along, i % 3 ? 250 : -250)
                             : scene_position(i % 3 ? 250 : -250, along);
    }
}

struct agreement_trial {
    struct scene *scene;
    struct evoron_position fleet[ATLAS_FLEET_MAX];
    struct atlas atlas;
    struct evoron_march *owners;
    struct evoron_route *route;
};

static double cost_or_infinity(const struct agreement_trial *trial, enum evoron_status status)
{
    must(status == EVORON_UNREACHABLE ? EVORON_OK : status);
    return status == EVORON_OK ? scene_cost(trial->scene, evoron_route_trip(trial->route))
                               : INFINITY;
}

static bool differs(double cost, double truth)
{
    return cost != truth && !(fabs(cost / truth - 1) <= 0.01);
}

static bool is_near_a_border(const struct agreement_trial *trial, struct evoron_point point)
{
    for (size_t key = 0; key < trial->atlas.count; key++) {
        size_t count;
        const struct evoron_ring *rings = evoron_region_rings(trial->atlas.regions[key], &count);
        if (witness_clearance(rings, count, point, point) <
            2 * evoron_grid_resolution(trial->scene->grid))
            return true;
    }
    return false;
}

static void try_place(struct agreement_trial *trial, struct evoron_position place,
                      struct disagreements *found)
{
    const struct evoron_sea *sea = &trial->scene->sea;
    double least = INFINITY, held = INFINITY;
    uint32_t holder = atlas_owner(&trial->atlas, place);
    for (size_t key = 0; key < trial->atlas.count; key++) {
        double cost = cost_or_infinity(
            trial, evoron_march_trip_for(sea, scene_vehicle(trial->scene, key), trial->fleet[key],
                                         place, NULL, trial->route));
        least = fmin(least, cost);
        held = key == holder ? cost : held;
    }
    struct evoron_claim owner, runner_up;
    found->places++;
    found->dear_quotes +=
        differs(cost_or_infinity(
                    trial, evoron_march_quote(trial->owners, place, &owner, NULL, trial->route)),
                least);
    found->dear_owners += differs(
        cost_or_infinity(trial, evoron_march_cheapest(sea, trial->fleet, trial->scene->vehicles,
                                                      trial->atlas.count, place, NULL, &owner,
                                                      &runner_up, trial->route)),
        least);
    if (is_near_a_border(trial, evoron_position_to_point(place)))
        return;
    found->routeless += holder != EVORON_NO_KEY && isinf(least);
    if (isfinite(least) && holder != owner.key)
        ++*(held <= least * (1 + TIE_SHARE) ? &found->ties : &found->strays);
}

static bool names(const struct evoron_region *region, uint32_t key)
{
    size_t count;
    const struct evoron_frontier *borders = evoron_region_borders(region, &count);
    while (count > 0 && borders[count - 1].neighbour != key)
        count--;
    return count > 0;
}

static void compare_neighbours(const struct atlas *atlas, struct disagreements *found)
{
    for (uint32_t a = 0; a < atlas->count; a++) {
        for (uint32_t b = 0; b < a; b++) {
            int sides = names(atlas->regions[a], b) + names(atlas->regions[b], a);
            found->borders += sides > 0;
            found->one_sided += sides == 1;
        }
    }
}

void agreement_try(enum water_kind kind, double resolution, struct trial_size size,
                   struct disagreements *found)
{
    struct random random = {size.seed};
    struct agreement_trial trial = {scene_of_square(1000), .route = evoron_route_create()};
    if (kind == WATER_CANALS)
        add_blocks(trial.scene, &random);
    else
        scene_add_round_island(trial.scene, (struct evoron_point){200, -150}, 220);
    if (kind == WATER_MIXED_FLEET)
        scene_describe(trial.scene, 0.2);
    stir(trial.scene, kind, &random);
    scene_lay_grid(trial.scene, resolution);
    launch(trial.scene, kind, &random, trial.fleet, size.vehicles);
    trial.atlas = atlas_of(trial.scene, trial.fleet, size.vehicles, EVORON_MARCH_ONE_CELL);
    trial.owners = scene_march(trial.scene, trial.fleet, size.vehicles, EVORON_MARCH_OWNERS, 0);
    compare_neighbours(&trial.atlas, found);
    for (size_t i = 0; i < size.places; i++) {
        struct evoron_position place;
        scene_scatter(trial.scene, &random, &place, 1);
        try_place(&trial, place, found);
    }
    evoron_march_destroy(trial.owners);
    evoron_route_destroy(trial.route);
    atlas_free(&trial.atlas);
    scene_destroy(trial.scene);
}
