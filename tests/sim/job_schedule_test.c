/* Small swarms do jobs through random faults. The promises must hold at every step. */
#include <math.h>

#include "tests/sim/promises.h"
#include "tests/sim/sharing.h"
#include "tests/sim/story.h"

enum { FAULTS_IN_SCHEDULE = 14 };
#define DEADLINE 100000.0

static const struct sim_network WORST_WEATHER = {
    .loss = 0.4, .duplication = 0.2, .delay = 300, .jitter = 1000};

enum fault {
    /* These leave the vehicles agreeing on who is alive, but for a moment after a start. */
    FAULT_WEATHER,
    FAULT_CRASH,
    FAULT_DEPARTURE,
    FAULT_RESTART,
    FAULT_FULL_DISK,
    FAULT_STALLED_SOFTWARE,
    FAULT_RELEASE,
    FAULT_CANCEL,
    FAULT_REPAIR,
    MILD_FAULT_COUNT,
    FAULT_SPLIT = MILD_FAULT_COUNT,
    FAULT_DIVE,
    FAULT_ONE_WAY_LINKS,
    FAULT_DEAFNESS,
    FAULT_FREEZE,
    FAULT_POWER_CUT,
    FAULT_COUNT,
};

static void repair(struct mission *mission)
{
    struct sim *sim = mission->sim;
    clear_network(sim);
    for (size_t i = 0; i < sim->count; i++) {
        mission->vehicles[i].disk.is_full = false;
        mission->vehicles[i].is_working = true;
    }
}

/* Its date may be wrong by up to a day, either way. */
static void restart(struct mission *mission, size_t number)
{
    struct sim *sim = mission->sim;
    if (random_chance(&sim->random, 0.3))
        mission->vehicles[number].disk.date_error =
            SECONDS(random_between(&sim->random, -86400, 86400));
    sim_start(sim, number);
}

static void cut_power(struct mission *mission)
{
    for (size_t i = 0; i < mission->sim->count; i++)
        sim_kill(mission->sim, i);
    for (size_t i = 0; i < mission->sim->count; i++)
        restart(mission, i);
}

static void strike(struct mission *mission, enum fault fault, size_t victim)
{
    struct sim *sim = mission->sim;
    struct mission_vehicle *vehicle = &mission->vehicles[victim];
    switch (sim->vehicles[victim].gossip ? fault : FAULT_RESTART) {
    case FAULT_WEATHER:
        draw_weather(sim, WORST_WEATHER);
        break;
    case FAULT_CRASH:
        sim_kill(sim, victim);
        break;
    case FAULT_DEPARTURE:
        sim_leave(sim, victim);
        break;
    case FAULT_RESTART:
        restart(mission, victim);
        break;
    case FAULT_FULL_DISK:
        vehicle->disk.is_full = true;
        break;
    case FAULT_STALLED_SOFTWARE:
        vehicle->is_working = false;
        break;
    case FAULT_RELEASE:
        /* Vehicle 0 hands nothing back, so that each job has one left to do it. */
        if (victim != 0 && vehicle->job != MISSION_NO_JOB)
            mission_order(mission, victim, ORDER_RELEASE, vehicle->job);
        break;
    case FAULT_CANCEL:
        mission_order(mission, victim, ORDER_CANCEL,
                      (int)random_below(&sim->random, (uint32_t)mission->jobs.count));
        break;
    case FAULT_REPAIR:
        repair(mission);
        break;
    case FAULT_SPLIT:
        sim_split(sim, victim);
        break;
    case FAULT_DIVE:
        sim_isolate(sim, victim);
        break;
    case FAULT_ONE_WAY_LINKS:
        block_random_links(sim);
        break;
    case FAULT_DEAFNESS:
        sim->vehicles[victim].deaf = true;
        break;
    case FAULT_FREEZE:
        sim_freeze(sim, victim, random_below(&sim->random, 10000));
        break;
    default:
        cut_power(mission);
    }
}

static void add_somewhere(struct mission *mission)
{
    struct sim *sim = mission->sim;
    size_t number = random_below(&sim->random, (uint32_t)sim->count);
    if (sim->vehicles[number].gossip)
        mission_add(mission, number, random_between(&sim->random, -500, 500), 0, DEADLINE);
}

/* Some faults come within milliseconds of another, to fall between a write and its word. */
static void run_schedule(struct mission *mission, bool is_mild)
{
    struct sim *sim = mission->sim;
    sim_start_all(sim, SECONDS(1));
    repair(mission);
    add_somewhere(mission);
    for (int i = 0; i < FAULTS_IN_SCHEDULE; i++) {
        for (uint32_t more = random_below(&sim->random, 3); more > 0; more--)
            add_somewhere(mission);
        sim_run(sim, random_below(&sim->random, random_chance(&sim->random, 0.3) ? 300 : 8000));
        strike(mission, random_below(&sim->random, is_mild ? MILD_FAULT_COUNT : FAULT_COUNT),
               random_below(&sim->random, (uint32_t)sim->count));
    }
}

static bool is_fulfilled(const struct sim *sim)
{
    const struct mission *mission = sim->software.context;
    return promises_are_fulfilled(mission->context) && sim_shares_all(sim);
}

static void check_repeats(const struct promises *promises)
{
    const struct mission *mission = promises->mission;
    for (size_t i = 0; i < mission->jobs.count; i++) {
        const struct mission_job *job = &mission->jobs.items[i];
        if (job->is_done_by_two)
            ck_assert_msg(mission_find(mission, 0, (int)i)->is_repeated,
                          "seed %d did not count job %zu", mission->sim->options.seed, i);
    }
}

START_TEST(the_promises_hold_and_every_job_is_done)
{
    struct random random = {(uint64_t)_i + 2000000};
    struct sim *sim =
        sim_create((struct sim_options){.seed = _i,
                                        .count = 2 + random_below(&random, 4),
                                        .unsealed = true,
                                        .hold = random_chance(&random, 0.3) ? SECONDS(15) : 0});
    struct mission *mission = mission_create(sim);
    struct promises promises;
    promises_watch(&promises, mission);
    mission->has_erratic_planner = true;
    mission->patience = random_chance(&random, 0.5) ? SECONDS(8) : SECONDS(120);
    mission->longest_work = SECONDS(random_between(&random, 1, 15));
    mission->call_period = SECONDS(1);
    run_schedule(mission, _i % 2 == 0);

    repair(mission);
    mission->longest_work = 0;
    for (size_t i = 0; i < sim->count; i++)
        sim_run(sim, sim->vehicles[i].frozen_until > sim->now
                         ? sim->vehicles[i].frozen_until - sim->now
                         : 0);
    sim_run(sim, SECONDS(2)); /* for farewells */
    for (size_t i = 0; i < sim->count; i++) {
        if (!sim->vehicles[i].gossip)
            restart(mission, i);
    }
    ck_assert_msg(sim_await(sim, is_fulfilled, MINUTES(3)) <= MINUTES(3),
                  "seed %d left a job undone", _i);
    check_repeats(&promises);
    mission_destroy(mission);
}
END_TEST

Suite *test_suite(void)
{
    return STORIES_OF("job schedules", 200, the_promises_hold_and_every_job_is_done);
}
