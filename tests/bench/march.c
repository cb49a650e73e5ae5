/*
 * The speed of the march, in CPU time on one core. Takes the folder of real data, and the seconds
 * that scikit-fmm needs for the first case; march.py measures those, and then runs this.
 */
#include <stdio.h>
#include <unistd.h>

#include "tests/bench/stopwatch.h"
#include "tests/lib/marching/scene.h"
#include "tests/lib/must.h"

enum { ROUNDS = 5, PAIRS = 15, FLEET_MAX = 1000, TARGETS = 10000 };

static const double HALF_SIDE = 5000;
static const double GYRE_SPEED = 1;
static const double TIDAL_PERIOD = 44700;

static struct evoron_position fleet[FLEET_MAX];

static void print_ratio(const char *name, double seconds, double ratio, bool is_floor,
                        double target)
{
    printf("%-58s %8.1f ms %6.2f times  (at %s %g)%s\n", name, 1e3 * seconds, ratio,
           is_floor ? "least" : "most", target,
           (is_floor ? ratio >= target : ratio <= target) ? "" : "  MISSED");
    fflush(stdout);
}

/* From the positions to the polygons: of all vehicles, or of `key` alone. */
static double time_cells(const struct scene *scene, size_t count, uint32_t key, size_t rounds)
{
    double seconds[ROUNDS];
    for (size_t round = 0; round < rounds; round++) {
        double start = cpu_seconds();
        struct evoron_region *region = evoron_region_create();
        struct evoron_march *march =
            scene_march(scene, fleet, count,
                        key == EVORON_NO_KEY ? EVORON_MARCH_CELLS : EVORON_MARCH_ONE_CELL, key);
        for (uint32_t i = 0; i < count; i++)
            if (key == EVORON_NO_KEY || i == key)
                must(evoron_march_cell(march, i, region));
        evoron_march_destroy(march);
        evoron_region_destroy(region);
        seconds[round] = cpu_seconds() - start;
    }
    return median(seconds, rounds);
}

static double time_mean_own_cell(const struct scene *scene, size_t count)
{
    double sum = 0;
    for (uint32_t key = 0; key < count; key++)
        sum += time_cells(scene, count, key, 1);
    return sum / (double)count;
}

/* Each round is timed beside one of 8 vehicles, since the machine's speed drifts. */
static void compare_crowd(const struct scene *scene)
{
    double seconds[PAIRS], ratios[PAIRS];
    for (size_t i = 0; i < PAIRS; i++) {
        seconds[i] = time_cells(scene, FLEET_MAX, EVORON_NO_KEY, 1);
        ratios[i] = seconds[i] / time_cells(scene, 8, EVORON_NO_KEY, 1);
    }
    print_ratio("1,000 vehicles; as slow by", median(seconds, PAIRS), median(ratios, PAIRS), false,
                1.5);
}

static void march_in_gyres(double peer)
{
    struct scene *scene = scene_of_square(HALF_SIDE);
    scene_scatter(scene, &(struct random){1}, fleet, FLEET_MAX);
    scene_set_gyres(scene, GYRE_SPEED, 0);
    scene_lay_grid(scene, 2 * HALF_SIDE / 1000);
    double base = time_cells(scene, 8, EVORON_NO_KEY, ROUNDS);
    printf("%-58s %8.1f ms\n", "scikit-fmm's travel_time on 1,001 x 1,001 nodes", 1e3 * peer);
    print_ratio("8 vehicles in gyres on those nodes; as fast by", base, peer / base, true, 2);
    compare_crowd(scene);
    double whole = time_cells(scene, 32, EVORON_NO_KEY, ROUNDS),
           own = time_mean_own_cell(scene, 32);
    print_ratio("The mean own cell among 32; as fast as all cells by", own, whole / own, true, 5);
    scene->sea.metric = EVORON_METRIC_TIME;
    scene->sea.cruise_speed = 1.5 * GYRE_SPEED;
    double timed = time_cells(scene, 8, EVORON_NO_KEY, ROUNDS);
    print_ratio("8 vehicles under the time metric; as fast by", timed, peer / timed, true, 2);
    scene->sea.metric = EVORON_METRIC_ENERGY;
    scene->sea.cruise_speed = GYRE_SPEED;
    scene_lay_grid(scene, 2 * HALF_SIDE / 3165);
    double large = time_cells(scene, 8, EVORON_NO_KEY, 3);
    print_ratio("Ten times the nodes; as slow by", large, large / base, false, 13);
    scene_destroy(scene);
}

static double time_targets(const struct scene *scene)
{
    static struct evoron_position targets[TARGETS];
    scene_scatter(scene, &(struct random){2}, targets, TARGETS);
    double start = cpu_seconds();
    struct evoron_route *route = evoron_route_create();
    struct evoron_march *march = scene_march(scene, fleet, 8, EVORON_MARCH_OWNERS, 0);
    for (size_t i = 0; i < TARGETS; i++) {
        struct evoron_claim owner;
        must(evoron_march_owner(march, targets[i], &owner, NULL, route));
    }
    evoron_march_destroy(march);
    evoron_route_destroy(route);
    return cpu_seconds() - start;
}

static void compare_mixed(struct scene *lake, const char *name, size_t count, double spread,
                          double target)
{
    double seconds[ROUNDS], ratios[ROUNDS];
    for (size_t i = 0; i < ROUNDS; i++) {
        scene_describe(lake, spread);
        seconds[i] = time_cells(lake, count, EVORON_NO_KEY, 1);
        lake->vehicles = NULL;
        ratios[i] = seconds[i] / time_cells(lake, 8, EVORON_NO_KEY, 1);
    }
    print_ratio(name, median(seconds, ROUNDS), median(ratios, ROUNDS), false, target);
}

/* From each of the first vehicles to a place. The mean seconds, with a deadline if it is not 0. */
static double time_trips(const struct scene *lake, double within)
{
    enum { TRIPS = 24 };
    struct evoron_route *route = evoron_route_create();
    double start = cpu_seconds(), departure;
    for (size_t i = 0; i < TRIPS; i++) {
        const struct evoron_vehicle *vehicle = scene_vehicle(lake, i);
        enum evoron_status status =
            within > 0 ? evoron_march_trip_within(&lake->sea, vehicle, fleet[i], fleet[TRIPS + i],
                                                  within, NULL, route, &departure)
                       : evoron_march_trip_for(&lake->sea, vehicle, fleet[i], fleet[TRIPS + i],
                                               NULL, route);
        must(status == EVORON_UNREACHABLE ? EVORON_OK : status);
    }
    evoron_route_destroy(route);
    return (cpu_seconds() - start) / TRIPS;
}

static void march_on_lake(void)
{
    struct scene *lake = scene_of_lake("millinocket_lake.geojson");
    scene_scatter(lake, &(struct random){3}, fleet, 256);
    scene_set_gyres(lake, GYRE_SPEED / 2, TIDAL_PERIOD);
    double start = cpu_seconds();
    scene_lay_grid(lake, EVORON_RESOLUTION_AUTO);
    printf("%-58s %8.1f ms\n", "The lake, in tidal gyres: its grid", 1e3 * (cpu_seconds() - start));
    double base = time_cells(lake, 8, EVORON_NO_KEY, ROUNDS), targets = time_targets(lake);
    printf("%-58s %8.1f ms\n", "    all 8 cells", 1e3 * base);
    print_ratio("    10,000 targets; as slow as all cells by", targets, targets / base, false, 20);
    printf("%-58s %8.1f ms\n", "    all 32 cells",
           1e3 * time_cells(lake, 32, EVORON_NO_KEY, ROUNDS));
    printf("%-58s %8.1f ms\n", "    the mean own cell among 32",
           1e3 * time_mean_own_cell(lake, 32));
    compare_mixed(lake, "    8 vehicles that all differ; as slow as 8 alike by", 8, 0.2, 5);
    compare_mixed(lake, "    32 that all differ", 32, 0.2, 10);
    compare_mixed(lake, "    256 in four kinds", 256, 0, 8);
    scene_describe(lake, 0);
    for (size_t key = 1; key < 8; key++)
        lake->described[key] = lake->described[0];
    printf("%-58s %8.1f ms\n", "    8 described boats that are alike",
           1e3 * time_cells(lake, 8, EVORON_NO_KEY, ROUNDS));
    scene_describe(lake, 0.2);
    double timely = time_trips(lake, 6 * 3600);
    print_ratio("    a trip within six hours; as slow as a plain one by", timely,
                timely / time_trips(lake, 0), false, 20);
    lake->vehicles = NULL;
    scene_set_gyres(lake, GYRE_SPEED / 2, 0);
    printf("%-58s %8.1f ms\n", "The lake, in steady gyres: all 8 cells",
           1e3 * time_cells(lake, 8, EVORON_NO_KEY, ROUNDS));
    double whole = time_cells(lake, 32, EVORON_NO_KEY, ROUNDS), own = time_mean_own_cell(lake, 32);
    print_ratio("    the mean own cell among 32; as fast as all cells by", own, whole / own, true,
                5);
    scene_destroy(lake);
}

int main(int argc, char **argv)
{
    if (argc != 3) {
        fputs("usage: march DATA_FOLDER PEER_SECONDS\n", stderr);
        return EXIT_FAILURE;
    }
    march_in_gyres(strtod(argv[2], NULL));
    if (chdir(argv[1]) == 0)
        march_on_lake();
    else
        puts("The lake: skipped, for want of the real data");
    return 0;
}
