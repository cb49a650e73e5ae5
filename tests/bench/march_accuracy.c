/* The march at its default resolution, against independent answers. Takes the data folder. */
#include <stdio.h>
#include <unistd.h>

#include "daemon/common/values/currents.h"
#include "tests/lib/marching/agreement.h"
#include "tests/lib/marching/arrival.h"

static const double TIDAL_PERIOD = 44700;

static void print_share(const char *name, double share, double limit)
{
    printf("%-72s %7.3f %%  (at most %g %%)%s\n", name, 100 * share, 100 * limit,
           share <= limit ? "" : "  MISSED");
    fflush(stdout);
}

static void print_range(const struct misses *misses)
{
    printf("    %zu costs, from %+.2f %% to %+.2f %%\n", misses->count, 100 * misses->lowest,
           100 * misses->highest);
}

static void compare_with_exact(void)
{
    static const struct evoron_model models[] = {
        {EVORON_METRIC_ENERGY, 0.3, 120, 1}, {EVORON_METRIC_ENERGY, 1, 37, 1},
        {EVORON_METRIC_ENERGY, 2, 200, 1},   {EVORON_METRIC_ENERGY, 1, 75, 0.1},
        {EVORON_METRIC_TIME, 0.5, 290, 1},   {EVORON_METRIC_TIME, 0.9, 20, 1},
    };
    struct scene *scene = scene_of_square(3000);
    scene_lay_grid(scene, EVORON_RESOLUTION_AUTO);
    for (size_t i = 0; i < sizeof models / sizeof *models; i++) {
        char name[96];
        snprintf(name, sizeof name,
                 "Uniform flow of %g cruise speeds, %s: water that changes owner",
                 models[i].flow_speed / models[i].cruise_speed,
                 models[i].metric == EVORON_METRIC_TIME ? "time" : "energy");
        print_share(name,
                    accuracy_against_exact(scene, &models[i], (struct trial_size){8, 30000, i}),
                    0.002);
    }
    scene_destroy(scene);
}

static void print_owners(const char *sea, const struct owner_figures *figures)
{
    char name[96];
    snprintf(name, sizeof name, "%s: costs off by over 2 %%", sea);
    print_share(name, share_of(figures->costs.over_two_percent, figures->costs.count), 0.01);
    print_range(&figures->costs);
    print_share("    places whose owner is over 2 % dearer than the best", figures->dear_owners,
                0.005);
    print_share("    places in the cell of such a vehicle", figures->dear_cells, 0.005);
}

static void cross_gyres(struct sailings *sailings)
{
    struct scene *scene = accuracy_gyre_scene(2, EVORON_RESOLUTION_AUTO);
    struct owner_figures figures =
        accuracy_in_gyres(scene, 200, (struct trial_size){8, 5000, 1}, sailings);
    print_owners("Gyres of 2 cruise speeds round an island", &figures);
    print_share("    gaps and overlaps of 32 own cells",
                accuracy_of_own_cells(scene, (struct trial_size){32, 20000, 2}), 0.005);
    scene_destroy(scene);
}

static void ride_tide(double speed, double period, struct sailings *sailings)
{
    struct scene *scene = scene_of_square(10000);
    scene_lay_grid(scene, EVORON_RESOLUTION_AUTO);
    scene_set_tide(scene, speed, period);
    scene->sea.metric = EVORON_METRIC_TIME;
    struct misses misses = accuracy_in_tide(scene, (struct trial_size){1, 2000, 3}, sailings);
    char name[96];
    snprintf(name, sizeof name,
             "A tide of %g cruise speeds, turning in %.1f h: times off by over 2 %%", speed,
             period / 3600);
    print_share(name, share_of(misses.over_two_percent, misses.count), 0.01);
    print_range(&misses);
    scene_destroy(scene);
}

static void be_outrun(struct sailings *sailings)
{
    struct scene *scene = accuracy_gyre_scene(0, EVORON_RESOLUTION_AUTO);
    scene_set_gyres(scene, 4, TIDAL_PERIOD);
    scene->sea.metric = EVORON_METRIC_TIME;
    print_share("Tidal gyres of 4 cruise speeds, time: places in a cell but with no route",
                accuracy_of_routes(scene, (struct trial_size){8, 2000, 6}, sailings), 0.005);
    scene_destroy(scene);
}

static void cross_lake(struct sailings *sailings)
{
    struct scene *lake = scene_of_lake("millinocket_lake.geojson");
    scene_lay_grid(lake, EVORON_RESOLUTION_AUTO);
    struct misses misses = accuracy_of_lake_trips(lake, "expected_lake_trips.csv", 1, sailings);
    print_share("The lake: costs off by over 1 %", share_of(misses.over_one_percent, misses.count),
                0.01);
    print_range(&misses);
    print_share("    the most that one is below the exact cost", 0 - misses.lowest, 0.002);
    lake->sea.metric = EVORON_METRIC_ENERGY;
    lake->sea.cruise_speed = 1;
    scene_set_gyres(lake, 1, TIDAL_PERIOD);
    print_share("    places in a cell but with no route, in tidal gyres",
                accuracy_of_routes(lake, (struct trial_size){8, 2000, 4}, sailings), 0);
    print_share("    gaps and overlaps of 8 own cells, in tidal gyres",
                accuracy_of_own_cells(lake, (struct trial_size){8, 20000, 5}), 0.005);
    scene_destroy(lake);
}

static void mix_fleet(enum evoron_metric metric, struct sailings *sailings)
{
    static const double FLOWS[] = {0.2, 0.33, 0.6, 1}, GYRES[] = {0.3, 0.6};
    const char *goal = metric == EVORON_METRIC_TIME ? "time" : "energy";
    char name[64];
    struct scene *scene = scene_of_square(3000);
    scene_lay_grid(scene, EVORON_RESOLUTION_AUTO);
    scene_describe(scene, 0);
    scene->sea.metric = metric;
    for (size_t i = 0; i < sizeof FLOWS / sizeof *FLOWS; i++) {
        scene_set_flow(scene, FLOWS[i], 37 + 100 * (double)i);
        struct owner_figures figures =
            accuracy_in_flow(scene, (struct trial_size){8, 4000, i}, sailings);
        snprintf(name, sizeof name, "A mixed fleet in a flow of %g m/s, %s", FLOWS[i], goal);
        print_owners(name, &figures);
    }
    scene_destroy(scene);
    for (size_t i = 0; i < sizeof GYRES / sizeof *GYRES; i++) {
        scene = accuracy_gyre_scene(GYRES[i], EVORON_RESOLUTION_AUTO);
        scene_describe(scene, 0);
        scene->sea.metric = metric;
        struct owner_figures figures =
            accuracy_in_gyres(scene, 100, (struct trial_size){6, 2000, i}, sailings);
        snprintf(name, sizeof name, "A mixed fleet in gyres of %g m/s, %s", GYRES[i], goal);
        print_owners(name, &figures);
        scene_set_gyres(scene, GYRES[i], TIDAL_PERIOD);
        print_share("    when they are tidal: places in a cell but with no route",
                    accuracy_of_routes(scene, (struct trial_size){8, 1000, i}, sailings), 0.005);
        print_share("    and gaps and overlaps of 8 own cells",
                    accuracy_of_own_cells(scene, (struct trial_size){8, 5000, i}), 0.01);
        scene_destroy(scene);
    }
}

static void print_kept_routes(const struct sailings *sailings)
{
    size_t count = sailings->quotes.count;
    print_share("Their routes, kept to their times: costs off their quotes by over 2 %",
                share_of(sailings->quotes.over_two_percent, count), 0);
    print_range(&sailings->quotes);
    print_share("    the most that one needs beyond its top speed, for a moment",
                sailings->haste - 1, 0.01);
    print_share("    legs that touch land", share_of(sailings->groundings, count), 0);
}

static void arrive_in_time(void)
{
    struct currents *tide;
    struct scene *scene = arrival_scene("currents/tide_southampton_shoal.csv", 1000, &tide);
    struct arrivals found = {0};
    arrival_try(scene, (struct trial_size){SCENE_KINDS, 400, 1}, 6 * 3600, &found);
    printf("Within six hours or less, in the real tide: %zu possible trips, of which %zu wait\n",
           found.possible, found.waits);
    print_share("    refused", share_of(found.refused, found.possible), 0);
    print_share("    dearer than the optimum, on average", found.excess / (double)found.possible,
                0.02);
    print_share("    at worst", found.worst, 0.05);
    print_kept_routes(&found.sailings);
    scene_destroy(scene);
    currents_release(tide);
}

static void compare_answers(enum water_kind kind)
{
    struct disagreements found = {0};
    for (uint64_t seed = 0; seed < 10; seed++)
        agreement_try(kind, kind == WATER_CANALS ? 8 : 13, (struct trial_size){5, 40, seed},
                      &found);
    printf("%s, %zu places and %zu borders\n", WATER_NAMES[kind], found.places, found.borders);
    print_share("    owners that are over 1 % from the cheapest trip",
                share_of(found.dear_owners, found.places), 0);
    print_share("    the same, when many are asked for at once",
                share_of(found.dear_quotes, found.places), 0.005);
    print_share("    places away from a border, in the wrong cell or with no route",
                share_of(found.strays + found.routeless, found.places), 0.005);
    printf("    %zu more lie in the cell of one that ties with their owner\n", found.ties);
    print_share("    borders that only one side knows of", share_of(found.one_sided, found.borders),
                0);
}

int main(int argc, char **argv)
{
    struct sailings sailings = {0};
    compare_with_exact();
    cross_gyres(&sailings);
    ride_tide(0.6, TIDAL_PERIOD, &sailings);
    ride_tide(0.9, TIDAL_PERIOD / 4, &sailings);
    be_outrun(&sailings);
    bool has_data = argc > 1 && chdir(argv[1]) == 0;
    if (has_data)
        cross_lake(&sailings);
    else
        puts("The lake and the real tide: skipped, for want of the real data");
    size_t count = sailings.quotes.count;
    print_share("All those routes, followed: costs off their quotes by over 1 %",
                share_of(sailings.quotes.over_one_percent, count), 0);
    print_range(&sailings.quotes);
    print_share("    legs that touch land", share_of(sailings.groundings, count), 0);
    printf("    %.1f waypoints a route\n", share_of(sailings.waypoints, count));
    struct sailings mixed = {0};
    mix_fleet(EVORON_METRIC_ENERGY, &mixed);
    mix_fleet(EVORON_METRIC_TIME, &mixed);
    print_kept_routes(&mixed);
    if (has_data)
        arrive_in_time();
    for (int kind = 0; kind < WATER_KIND_COUNT; kind++)
        compare_answers((enum water_kind)kind);
    return 0;
}
