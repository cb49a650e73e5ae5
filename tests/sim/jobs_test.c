/* Stories about jobs that the random schedules are too unlikely, or too lenient, to tell. */
#include <math.h>
#include <stdio.h>

#include "tests/sim/mission.h"
#include "tests/sim/story.h"
#include "tests/support/allocation.h"

static struct mission *settled_mission(struct sim_options options)
{
    struct mission *mission = mission_create(sim_create(options));
    mission->has_erratic_planner = true;
    start_and_settle(mission->sim);
    return mission;
}

static void set_to_work(struct mission *mission, size_t number)
{
    mission->vehicles[number].is_working = true;
    sim_step(mission->sim, number);
}

static const struct job_table *table_of(struct mission *mission, size_t number)
{
    return jobs_read(&mission->vehicles[number].jobs);
}

START_TEST(a_new_job_is_planned_everywhere_without_a_pull_and_then_all_is_quiet)
{
    struct mission *mission = settled_mission((struct sim_options){.seed = _i, .count = 8});
    mission->has_erratic_planner = false;
    mission->patience = 0;
    for (int i = 0; i < 20; i++)
        mission_add(mission, 0, 40 * i, 0, INFINITY);
    sim_run(mission->sim, SECONDS(20));
    uint32_t said =
        saver_known(&mission->vehicles[0].saver, mission->vehicles[0].saver.notice_author);
    sim_run(mission->sim, SECONDS(10));
    ck_assert_uint_eq(
        saver_known(&mission->vehicles[0].saver, mission->vehicles[0].saver.notice_author), said);

    int job = mission_add(mission, 5, 420, 1, INFINITY);
    sim_run(mission->sim, 550);
    for (size_t i = 0; i < 8; i++) {
        const struct known_job *found = mission_find(mission, i, job);
        ck_assert(found && found->planned && found->planned->stops.count <= 2);
    }
    mission_destroy(mission);
}
END_TEST

/* The others still hear it, so it stays a member. Vehicle 0 leads, and 1 does not. */
START_TEST(a_deaf_member_holds_nothing_up_for_long)
{
    struct mission *mission = settled_mission((struct sim_options){.seed = _i, .count = 4});
    mission->has_erratic_planner = false;
    mission->patience = SECONDS(20);
    mission_add(mission, 0, 0, 0, INFINITY);
    mission_order(mission, 0, ORDER_CANCEL, 0);
    sim_run(mission->sim, SECONDS(5));
    sim_move(mission->sim, (size_t)_i % 2, 0, 0);
    mission->sim->vehicles[_i % 2].deaf = true;
    for (int i = 0; i < 8; i++)
        mission_add(mission, 2, 0, 0, INFINITY);
    set_to_work(mission, 2);
    set_to_work(mission, 3);
    sim_run(mission->sim, MINUTES(5));
    ck_assert_ptr_nonnull(
        gossip_peer(mission->sim->vehicles[2].gossip, mission->sim->vehicles[_i % 2].id));
    ck_assert_uint_eq(table_of(mission, 3)->counts[JOB_DONE], 8);
    mission_destroy(mission);
}
END_TEST

/* Vehicle 0 lacks the claim, which only 2 has heard of, when it takes over from 1. */
START_TEST(a_new_leader_waits_for_what_the_others_know)
{
    struct mission *mission = settled_mission((struct sim_options){.seed = _i, .count = 3});
    struct sim *sim = mission->sim;
    mission->patience = SECONDS(1);
    mission->call_period = 300;
    mission->longest_work = MINUTES(10);
    int job = mission_add(mission, 1, 0, 0, INFINITY);
    sim_run(sim, SECONDS(10));
    sim_isolate(sim, 0);
    set_to_work(mission, 2);
    while (mission->vehicles[2].job != job)
        sim_run(sim, 10);
    sim_leave(sim, 1);
    sim_repair(sim);
    sim->vehicles[2].longest_datagram = 90; /* Its beats get through, but no entry. */
    set_to_work(mission, 0);
    sim_run(sim, SECONDS(10));
    ck_assert_int_eq(mission_find(mission, 0, job)->state, JOB_OPEN);
    ck_assert(node_is_leading(&mission->vehicles[0].jobs.node));
    ck_assert_uint_eq(mission->jobs.items[job].takes, 1);
    mission_destroy(mission);
}
END_TEST

/* Vehicle 1 saves a claim that nobody hears of, restarts, and is slow to read its disk. */
START_TEST(an_offer_is_not_returned_before_the_disk_has_been_read)
{
    struct mission *mission = settled_mission((struct sim_options){.seed = _i, .count = 2});
    struct sim *sim = mission->sim;
    mission->longest_work = MINUTES(10);
    int job = mission_add(mission, 0, 0, 0, INFINITY);
    while (!follower_offer(&mission->vehicles[1].jobs.node))
        sim_run(sim, 10);
    sim_isolate(sim, 1);
    set_to_work(mission, 1);
    while (mission->vehicles[1].job != job)
        sim_run(sim, 10);
    sim_kill(sim, 1);
    sim_run(sim, 100);
    sim_start(sim, 1);
    sim_repair(sim);
    mission->vehicles[1].is_working = false;
    mission->vehicles[1].disk.due_at += SECONDS(30);
    set_to_work(mission, 0);
    sim_run(sim, SECONDS(40));
    ck_assert_uint_eq(mission->jobs.items[job].takes, 1);
    ck_assert_str_eq(known_job_vehicle(mission_find(mission, 0, job)), sim->vehicles[1].id);
    mission_destroy(mission);
}
END_TEST

/* Until then the battery set no limit, so the plan in force may lead beyond it. */
START_TEST(a_charge_that_becomes_known_calls_for_a_plan_at_once)
{
    struct mission *mission = settled_mission((struct sim_options){.seed = _i, .count = 2});
    struct sim *sim = mission->sim;
    mission_add(mission, 0, 0, 0, INFINITY);
    sim_run(sim, SECONDS(1));
    uint64_t before = mission->vehicles[0].jobs.planned_for;
    bridge_set_condition(&sim->vehicles[0].bridge, SERVICE_IN, 50, sim_clock(sim, 0));
    sim_run(sim, SECONDS(1));
    ck_assert_uint_ne(mission->vehicles[0].jobs.planned_for, before);
    mission_destroy(mission);
}
END_TEST

static void put_finished_jobs(struct mission *mission, size_t number, int count)
{
    struct gossip *gossip = mission->sim->vehicles[number].gossip;
    const struct plane *plane = view_plane(mission->sim->vehicles[number].bridge.view);
    for (uint32_t i = 1; i <= (uint32_t)count; i++) {
        struct job job = {.within = INFINITY};
        snprintf(job.id, sizeof job.id, "old-%u", i);
        struct job_entry_bytes bytes;
        struct job_entry entry = {0};
        job_entry_write_job(&bytes, &job, plane);
        ck_assert(job_entry_read(bytes.data, bytes.size, plane, &entry, NULL));
        gossip_put_entry(gossip, 1, i, bytes.data, bytes.size, sim_clock(mission->sim, number));
        job_entry_write_end(&bytes, entry.job, NULL, "");
        gossip_put_entry(gossip, 3, i, bytes.data, bytes.size, sim_clock(mission->sim, number));
    }
}

/* Vehicle 1 has the job as open on its disk. Vehicle 2 has it as done, and forgets the end first.
 */
START_TEST(a_job_that_is_finished_and_forgotten_never_comes_back)
{
    struct mission *mission =
        settled_mission((struct sim_options){.seed = _i, .count = 3, .bandwidth = 10000000});
    struct sim *sim = mission->sim;
    int job = mission_add(mission, 1, 0, 0, INFINITY);
    sim_run(sim, SECONDS(3));
    sim_kill(sim, 1);
    mission_order(mission, 0, ORDER_FINISH, job);
    sim_run(sim, SECONDS(3));
    sim_isolate(sim, 2);
    const struct job_entry *end = mission_find(mission, 2, job)->end;
    gossip_forget_entries(sim->vehicles[2].gossip,
                          (struct store_gap){end->author, end->number, end->number});
    sim_step(sim, 2);
    ck_assert_ptr_null(mission_find(mission, 2, job));
    sim_kill(sim, 2);

    mission->vehicles[0].saver.is_loaded = false; /* The simulator's disk is slow with so many. */
    put_finished_jobs(mission, 0, JOBS_FINISHED_MAX - 1);
    sim_step(sim, 0);
    ck_assert_ptr_nonnull(mission_find(mission, 0, job));
    put_finished_jobs(mission, 0, JOBS_FINISHED_MAX);
    sim_step(sim, 0);
    ck_assert_ptr_null(mission_find(mission, 0, job));
    ck_assert_uint_eq(job_table_count_finished(table_of(mission, 0)), JOBS_FINISHED_MAX);
    for (uint64_t author = 1; author <= 3; author += 2)
        gossip_forget_entries(sim->vehicles[0].gossip,
                              (struct store_gap){author, 1, JOBS_FINISHED_MAX});

    mission->vehicles[1].is_working = true;
    sim_start(sim, 1);
    sim_run(sim, SECONDS(10));
    ck_assert(!mission_find(mission, 0, job) && !mission_find(mission, 1, job));
    ck_assert_uint_eq(mission->jobs.items[job].takes, 0);
    mission_destroy(mission);
}
END_TEST

START_TEST(peers_put_a_deadline_right_after_a_start_with_a_wrong_date)
{
    struct mission *mission = settled_mission((struct sim_options){.seed = _i, .count = 3});
    struct sim *sim = mission->sim;
    sim->network.loss = 0.2;
    int job = mission_add(mission, 0, 0, 0, 1000);
    sim_run(sim, SECONDS(10));
    mission->vehicles[_i % 2].disk.date_error = _i % 4 < 2 ? MINUTES(600) : -MINUTES(600);
    sim_start(sim, (size_t)_i % 2);
    sim_run(sim, SECONDS(20));
    for (size_t i = 0; i < 3; i++)
        ck_assert_double_eq_tol(known_job_within(mission_find(mission, i, job), sim_clock(sim, i)),
                                970, 1);
    mission_destroy(mission);
}
END_TEST

/* The planner is kept out, since the simulator gives up when that fails. */
START_TEST(a_failed_allocation_leaves_all_whole)
{
    struct mission *mission = settled_mission((struct sim_options){.seed = _i, .count = 1});
    mission_add(mission, 0, 0, 0, INFINITY);
    sim_run(mission->sim, SECONDS(1));
    struct mission_vehicle *vehicle = &mission->vehicles[0];
    vehicle->jobs.is_planning = true;
    for (unsigned passing = 0;; passing++) {
        put_finished_jobs(mission, 0, (int)passing + 1);
        allocation_fail_after(passing);
        jobs_step(&vehicle->jobs, sim_clock(mission->sim, 0));
        if (!allocation_restore())
            break;
        sim_run(mission->sim, SECONDS(1));
        sim_step(mission->sim, 0);
        ck_assert_uint_eq(table_of(mission, 0)->counts[JOB_CANCELLED], passing + 1);
        ck_assert_ptr_nonnull(mission_find(mission, 0, 0));
    }
    mission_destroy(mission);
}
END_TEST

Suite *test_suite(void)
{
    return STORIES_OF(
        "jobs", 4, a_new_job_is_planned_everywhere_without_a_pull_and_then_all_is_quiet,
        a_deaf_member_holds_nothing_up_for_long, a_new_leader_waits_for_what_the_others_know,
        an_offer_is_not_returned_before_the_disk_has_been_read,
        a_charge_that_becomes_known_calls_for_a_plan_at_once,
        a_job_that_is_finished_and_forgotten_never_comes_back,
        peers_put_a_deadline_right_after_a_start_with_a_wrong_date,
        a_failed_allocation_leaves_all_whole);
}
