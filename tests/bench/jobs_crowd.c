/*
 * Usage: jobs_crowd SEED [VEHICLES]
 *
 * A simulated crowd starts at once at 10 % loss. When every cell is right, one vehicle adds 200
 * jobs, which the real planner shares out. Each takes up to 10 s.
 */
#include <math.h>
#include <stdio.h>

#include "tests/sim/mission.h"
#include "tests/sim/truth.h"

enum { JOBS = 200 };

static bool is_known_as_done(const struct sim *sim)
{
    const struct mission *mission = sim->software.context;
    for (size_t i = 0; i < sim->count; i++) {
        if (mission->vehicles[i].jobs.node.table.counts[JOB_DONE] < JOBS)
            return false;
    }
    return true;
}

int main(int argc, char **argv)
{
    size_t count = argc > 2 ? strtoul(argv[2], NULL, 10) : 1000;
    double side = sqrt(2.5e6 * (double)count);
    struct sim *sim = sim_create((struct sim_options){
        .seed = argc > 1 ? (int)strtol(argv[1], NULL, 10) : 1, .count = count, .side = side});
    sim->network = (struct sim_network){.loss = 0.1, .delay = 10, .jitter = 40};
    struct mission *mission = mission_create(sim);
    mission->longest_work = SECONDS(10);
    for (size_t i = 0; i < count; i++)
        mission->vehicles[i].is_working = true;
    sim_start_all(sim, 0);
    sim_await(sim, sim_cells_are_right, MINUTES(10));
    for (int i = 0; i < JOBS; i++) {
        double east = random_between(&sim->random, -side / 2, side / 2);
        mission_add(mission, count / 2, east, random_between(&sim->random, -side / 2, side / 2),
                    INFINITY);
    }
    int64_t time = sim_await(sim, is_known_as_done, MINUTES(120));
    int once = 0;
    for (int i = 0; i < JOBS; i++)
        once += mission->jobs.items[i].takes == 1 && mission->jobs.items[i].finishes == 1;
    printf("%zu simulated vehicles and %d jobs, at 10 %% loss\n", count, JOBS);
    printf("  taken once and done once: %d, target %d  %s\n", once, JOBS,
           once == JOBS ? "met" : "MISSED");
    printf("  all know that all are done after %.0f s\n",
           time == INT64_MAX ? INFINITY : (double)time / 1000);
    mission_destroy(mission);
    return once == JOBS ? EXIT_SUCCESS : EXIT_FAILURE;
}
