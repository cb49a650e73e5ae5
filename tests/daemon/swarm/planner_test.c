#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/common/swarm/plan/planner.h"
#include "daemon/common/swarm/plan/prices.h"
#include "tests/daemon/swarm/areas.h"
#include "tests/lib/checks.h"
#include "tests/support/allocation.h"

enum { JOBS_MAX = 24 };

static struct job jobs[JOBS_MAX];
static struct planner_job listed[JOBS_MAX];
static struct planner_request request = {.jobs = listed};
static struct planner *planner;
static struct plan *plan;
static struct error error;

static struct planner_job *add_job(double east, double north)
{
    size_t index = request.job_count++;
    jobs[index] = (struct job){.position = {(int32_t)(east * 1000), (int32_t)(north * 1000)},
                               .within = INFINITY};
    snprintf(jobs[index].id, sizeof jobs[index].id, "%c", (int)('A' + index));
    listed[index].job = &jobs[index];
    return &listed[index];
}

/* The last plan is the one in force. */
static void replan(struct view *view)
{
    planner = planner ? planner : planner_create();
    struct plan *old = plan;
    request.in_force = old;
    plan = planner_plan(planner, view_engine(view), &request, &error);
    ck_assert_msg(plan, "%s", error.message);
    plan_release(old);
}

static const char *jobs_of(const char *vehicle)
{
    static char text[JOBS_MAX + 1];
    const struct plan_tour *tour = plan_find_tour(plan, vehicle);
    memset(text, 0, sizeof text);
    for (size_t i = 0; i < tour->stop_count; i++)
        text[i] = tour->stops[i].job[0];
    return text;
}

static void finish(struct view *view)
{
    plan_release(plan);
    planner_destroy(planner);
    view_destroy(view);
}

/* In slack water, with `a` at the origin and `b` 1 km to its east. */
static struct view *pair(void)
{
    struct view *view = view_of(NULL, (struct view_settings){.cruise_speed = 1});
    put(view, "a", 0, 0);
    put(view, "b", 1000, 0);
    return view;
}

/* A kilometre costs it 13.9 Wh. */
static void put_boat(struct view *view, const char *id, int32_t east, double charge)
{
    struct description boat = {.home = {.kind = PLACE_PLANE, .east = east}};
    const double numbers[] = {1.5, 75, 50, 2, 3, 100};
    for (enum description_key key = 0; key <= DESCRIPTION_BATTERY; key++)
        ck_assert(description_set(&boat, key, numbers[key], &error));
    ck_assert(description_settle(&boat, &(enum description_key){0}, &error));
    struct view_vehicle vehicle = {.has_position = true,
                                   .position = {east * 1000, 0},
                                   .description = &boat,
                                   .has_charge = true,
                                   .charge = charge};
    snprintf(vehicle.id, sizeof vehicle.id, "%s", id);
    ck_assert(view_put(view, &vehicle, &error));
}

static struct view *sea_with(struct currents *currents)
{
    static const struct evoron_point CORNERS[] = {
        {-2000, -1000}, {2000, -1000}, {2000, 1000}, {-2000, 1000}};
    struct view_settings settings = {
        .is_described = true,
        .resolution = 40,
        .currents = currents,
        .area = area_with_corners(plane_at(0, 10), CORNERS, 4),
    };
    ck_assert(view_prepare_settings(&settings, &error));
    struct view *view = view_on(plane_at(0, 10), NULL, settings);
    view_settings_release(&settings);
    return view;
}

static struct view *described_sea(void)
{
    return sea_with(NULL);
}

/* Slack, but for a stream toward the west between two times. */
static struct view *sea_with_ebb(float speed, double from, double to)
{
    enum { COUNT = 6 };
    double *times = malloc(COUNT * sizeof *times);
    struct evoron_velocity *velocities = calloc(COUNT, sizeof *velocities);
    ck_assert(times && velocities);
    memcpy(times, (double[]){-1000, from - 10, from, to, to + 10, 100000}, COUNT * sizeof *times);
    velocities[2].east = velocities[3].east = -speed;
    return sea_with(currents_create_tide_table(times, velocities, COUNT, &error));
}

START_TEST(the_plan_in_force_changes_only_for_a_clear_gain)
{
    struct view *view = pair();
    add_job(499, 0);
    replan(view);
    ck_assert_str_eq(jobs_of("a"), "A");
    put(view, "b", 993, 0);
    replan(view);
    ck_assert_str_eq(jobs_of("a"), "A");
    put(view, "b", 980, 0);
    replan(view);
    ck_assert_str_eq(jobs_of("b"), "A");
    finish(view);
}
END_TEST

START_TEST(holders_keep_their_jobs_and_the_barred_get_none)
{
    static const char *const A[] = {"a"};
    struct view *view = pair();
    add_job(10, 0)->holder = "b";
    add_job(0, 20)->released_by = (struct planner_ids){A, 1};
    add_job(-5, 0);
    replan(view);
    ck_assert_str_eq(jobs_of("b"), "AB");
    ck_assert_str_eq(jobs_of("a"), "C");

    request.barred = (struct planner_ids){A, 1};
    put_unplaced(view, "b");
    replan(view);
    ck_assert_str_eq(jobs_of("a"), "");
    ck_assert_str_eq(jobs_of("b"), "A");
    ck_assert(isinf(plan->stops[0].arrival) && plan->unplanned_count == 2);
    ck_assert_int_eq(plan->unplanned[0].reason, JOB_REASON_NO_VEHICLE);
    finish(view);
}
END_TEST

START_TEST(a_job_that_only_a_low_vehicle_could_do_waits_for_its_battery)
{
    static const enum job_reason REASONS[] = {JOB_REASON_BATTERY, JOB_REASON_BATTERY,
                                              JOB_REASON_ABILITY, JOB_REASON_NO_VEHICLE};
    struct view *view = described_sea();
    put_boat(view, "plain", 0, 100);
    put_boat(view, "low", 100, 20);
    struct view_vehicle low = *view_find(view, "low");
    struct description with_sonar = *low.description;
    ck_assert(abilities_parse(&with_sonar.abilities, "sonar", &error));
    low.description = &with_sonar;
    low.service = SERVICE_LOW;
    ck_assert(view_put(view, &low, &error));
    while (request.job_count < COUNT_OF(REASONS))
        add_job(200, 0);
    ck_assert(abilities_parse(&jobs[0].needs, "sonar", &error) &&
              job_take_id(jobs[1].only, "low", &error) &&
              abilities_parse(&jobs[2].needs, "camera", &error) &&
              job_take_id(jobs[3].only, "stranger", &error));
    replan(view);
    ck_assert_uint_eq(plan->unplanned_count, COUNT_OF(REASONS));
    for (size_t i = 0; i < COUNT_OF(REASONS); i++)
        ck_assert_int_eq(plan->unplanned[i].reason, REASONS[i]);
    finish(view);
}
END_TEST

START_TEST(a_vehicle_wants_charge_only_if_that_would_help)
{
    struct view *view = described_sea();
    put_boat(view, "near", 0, 40);
    put_boat(view, "far", -1950, 40);
    add_job(1000, 0);
    replan(view);
    ck_assert_int_eq(plan->unplanned[0].reason, JOB_REASON_BATTERY);
    ck_assert(plan_find_tour(plan, "near")->wants_charge);
    ck_assert(!plan_find_tour(plan, "far")->wants_charge);

    put_boat(view, "near", 0, 50);
    replan(view);
    ck_assert_double_eq_tol(plan_find_tour(plan, "near")->charge_left, 50 - 2 * 13.89, 0.1);
    put_boat(view, "near", 0, 47);
    replan(view);
    ck_assert_str_eq(jobs_of("near"), "");
    finish(view);
}
END_TEST

/* A quarter of an hour's stay costs 12.5 Wh, and the 200 m there and back cost 2.8 Wh. */
START_TEST(the_battery_pays_for_a_stay)
{
    struct view *view = described_sea();
    put_boat(view, "a", 0, 30);
    add_job(100, 0);
    jobs[0].duration = 900;
    replan(view);
    ck_assert(plan->unplanned_count == 1 && plan->tours[0].wants_charge);
    put_boat(view, "a", 0, 40);
    replan(view);
    ck_assert_double_eq_tol(plan->tours[0].charge_left, 40 - 12.5 - 2.78, 0.05);
    finish(view);
}
END_TEST

START_TEST(a_held_vehicle_keeps_its_job_and_gets_no_other)
{
    struct view *view = pair();
    struct view_vehicle held = *view_find(view, "a");
    held.held = true;
    ck_assert(view_put(view, &held, &error));
    add_job(10, 0)->holder = "a";
    add_job(20, 0);
    replan(view);
    ck_assert_str_eq(jobs_of("a"), "A");
    ck_assert_str_eq(jobs_of("b"), "B");
    finish(view);
}
END_TEST

START_TEST(a_hurry_aims_to_be_five_seconds_early)
{
    struct view *view = pair();
    add_job(100, 0);
    jobs[0].within = 80;
    replan(view);
    ck_assert_double_eq_tol(plan->stops[0].arrival, 75, 0.01);
    finish(view);
}
END_TEST

START_TEST(a_job_with_no_known_arrival_is_late_only_once_its_deadline_has_passed)
{
    struct view *view = pair();
    put_unplaced(view, "a");
    add_job(100, 0)->holder = "a";
    for (int within = -1; within <= 1; within += 2) {
        jobs[0].within = within;
        replan(view);
        ck_assert(isinf(plan->stops[0].arrival) && plan->stops[0].is_late == (within < 0));
    }
    finish(view);
}
END_TEST

static const struct engine_kind *true_kind;
static unsigned legs_routed;
/* Its legs cost ten times what any guess can know. */
static uint32_t fouled = EVORON_NO_KEY;

static bool count_leg(struct engine *engine, const struct engine_leg *leg, struct engine_trip *trip,
                      struct error *failure)
{
    legs_routed++;
    bool is_done = true_kind->leg(engine, leg, trip, failure);
    if (is_done && leg->key == fouled)
        trip->summary.energy *= 10;
    return is_done;
}

static unsigned count_legs_of_replan(struct view *view)
{
    true_kind = view_engine(view)->kind;
    struct engine_kind counting = *true_kind;
    counting.leg = count_leg;
    view_engine(view)->kind = &counting;
    legs_routed = 0;
    replan(view);
    view_engine(view)->kind = true_kind;
    return legs_routed;
}

START_TEST(only_new_legs_are_routed)
{
    struct view *view = described_sea();
    struct random random = {3};
    put_boat(view, "a", -1000, 100);
    put_boat(view, "b", 1000, 100);
    while (request.job_count < JOBS_MAX - 1)
        add_job(random_between(&random, -1200, 1200), random_between(&random, -300, 300));

    ck_assert_uint_ge(count_legs_of_replan(view), request.job_count);
    ck_assert_uint_eq(count_legs_of_replan(view), 0);
    add_job(500, 0);
    unsigned legs = count_legs_of_replan(view);
    ck_assert(plan->unplanned_count == 0 && legs > 0 && legs < 8);
    finish(view);
}
END_TEST

/* As when a zone has closed some of it. */
START_TEST(in_new_water_the_legs_are_routed_once_more)
{
    struct view *view = described_sea(), *other = described_sea();
    put_boat(view, "a", 0, 100);
    add_job(100, 0);
    unsigned legs = count_legs_of_replan(view);
    ck_assert(legs > 0 && view_configure(view, view_settings(other), &error));
    ck_assert_uint_eq(count_legs_of_replan(view), legs);
    ck_assert_uint_eq(count_legs_of_replan(view), 0);
    view_destroy(other);
    finish(view);
}
END_TEST

START_TEST(no_leg_is_routed_that_a_spent_battery_cannot_pay_for)
{
    struct view *view = described_sea();
    put_boat(view, "a", 0, 100);
    while (request.job_count < JOBS_MAX)
        add_job(50 + 50 * (double)request.job_count, 0);
    replan(view);
    put_boat(view, "a", 0, 22);
    ck_assert_uint_lt(count_legs_of_replan(view), 5);
    ck_assert_str_eq(jobs_of("a"), "A");
    finish(view);
}
END_TEST

START_TEST(a_fruitless_trial_is_paid_off_before_the_next)
{
    struct view *view = described_sea();
    struct random random = {3};
    put_boat(view, "a", -900, 100);
    while (request.job_count < JOBS_MAX)
        add_job(random_between(&random, 500, 700), random_between(&random, -100, 100));
    replan(view);
    put_boat(view, "b", 0, 100);
    fouled = roster_find(&view_engine(view)->scene->roster, "b");
    unsigned trial = count_legs_of_replan(view), pause = 0;
    ck_assert_str_eq(jobs_of("b"), "");
    /* Each move outdates its first legs, and its way home is always routed. */
    do
        put_boat(view, "b", (int32_t)++pause, 100);
    while (pause <= trial && count_legs_of_replan(view) == 1);
    ck_assert_msg(pause > trial / 2 && pause <= trial, "%u plans after %u legs", pause, trial);
    finish(view);
}
END_TEST

START_TEST(jobs_that_seem_out_of_reach_are_tried_a_few_at_a_time)
{
    struct view *view = sea_with_ebb(3, -500, 90000);
    put_boat(view, "a", 0, 100);
    replan(view);
    while (request.job_count < 6)
        add_job(500, 50 * (double)request.job_count);
    for (int i = 0; i < 4; i++)
        ck_assert_uint_eq(count_legs_of_replan(view), i < 3 ? 2 : 0);
    finish(view);
}
END_TEST

/* The second leg ends just before the ebb, until the boat falls back by 100 s. */
START_TEST(a_stop_tells_the_departure_that_gives_its_quote)
{
    struct view *view = sea_with_ebb(0.5F, 1450, 5000);
    put_boat(view, "a", -1650, 100);
    add_job(-1500, 0)->holder = "a";
    add_job(500, 0);
    replan(view);
    put_boat(view, "a", -1800, 100);
    replan(view);
    const struct plan_stop *stop = &plan->stops[1];
    ck_assert_double_eq_tol(stop->price_offset, -100, 1);
    struct engine *engine = view_engine(view);
    const struct engine_leg leg = {roster_find(&engine->scene->roster, "a"), jobs[0].position,
                                   stop->position, .delay = stop->departure + stop->price_offset,
                                   .within = INFINITY};
    struct engine_trip trip;
    ck_assert(engine->kind->leg(engine, &leg, &trip, &error));
    ck_assert_double_eq_tol(trip.summary.energy, stop->energy, 1e-6);
    finish(view);
}
END_TEST

/* If the ebb lasted, the second leg would take eight hours. It is over in two minutes. */
START_TEST(one_wild_guess_does_not_cost_a_vehicle_its_tour)
{
    struct view *view = sea_with_ebb(1.99F, 240, 360);
    put_boat(view, "a", -1800, 100);
    put_boat(view, "b", 1000, 100);
    while (request.job_count < 5)
        add_job(-1500 + 300 * (double)request.job_count, 0);
    replan(view);
    ck_assert_str_eq(jobs_of("a"), "ABCDE");
    finish(view);
}
END_TEST

/* In a hurry the last leg meets the ebb and is late. At leisure it looks as if hurry would do. */
START_TEST(a_deadline_that_hurrying_itself_defeats_is_given_up)
{
    struct view *view = sea_with_ebb(1.9F, 1200, 1380);
    put_boat(view, "a", -600, 100);
    add_job(0, 0)->holder = "a";
    add_job(40, 0);
    jobs[0].duration = 1000;
    jobs[1].within = 1340;
    replan(view);
    const struct plan_stop *stop = &plan->stops[1];
    ck_assert(stop->is_late && stop->hurry == 0);
    ck_assert_double_eq_tol(stop->arrival - stop->departure, 40 / 1.5, 1);
    finish(view);
}
END_TEST

/* Against this stream the boat's usual pace is its fastest, but for rounding. */
START_TEST(a_hurried_leg_costs_between_its_usual_and_its_fastest_route)
{
    struct view *view = sea_with_ebb(1.2F, -500, 90000);
    put_boat(view, "a", 0, 100);
    struct engine *engine = view_engine(view);
    struct evoron_position ends[200] = {{0, 0}};
    const struct places places = {ends, COUNT_OF(ends), .job_count = 0};
    for (int32_t i = 1; i < (int32_t)places.count; i++)
        ends[i] = (struct evoron_position){500000 + 1009 * i, 997 * i};
    struct prices prices = {0};
    ck_assert(prices_begin(&prices, engine, &places, true, &error));
    for (size_t to = 1; to < places.count; to++) {
        const struct plan_passage passage = {roster_find(&engine->scene->roster, "a"), 0, to, 0};
        double energy =
            prices_hurried_energy(&prices, &passage, &(struct evoron_leg){10, 100, 12, 90}, 0.5);
        ck_assert_msg(energy == INFINITY || (energy >= 10 && energy <= 12), "%g Wh", energy);
    }
    prices_free(&prices);
    finish(view);
}
END_TEST

static bool stop_soon(void *reports_left, double share)
{
    (void)share;
    return --*(int *)reports_left > 0;
}

START_TEST(a_planner_outlives_a_cancellation_and_every_failed_allocation)
{
    struct view *view = described_sea();
    put_boat(view, "a", 0, 100);
    add_job(100, 0);
    add_job(200, 50);
    replan(view);
    double energy = plan->tours[0].energy;
    request.in_force = NULL;
    const struct evoron_progress progress = {stop_soon, &(int){2}};
    view_report_progress(view, &progress);
    ck_assert_ptr_null(planner_plan(planner, view_engine(view), &request, &error));
    view_report_progress(view, NULL);

    for (unsigned passing = 0;; passing++) {
        struct planner *fresh = planner_create();
        allocation_fail_after(passing);
        struct plan *made = planner_plan(fresh, view_engine(view), &request, &error);
        bool has_failed = allocation_restore();
        ck_assert(made || error.code == ERROR_NO_MEMORY);
        made = made ? made : planner_plan(fresh, view_engine(view), &request, &error);
        ck_assert_double_eq_tol(made->tours[0].energy, energy, 1e-3);
        plan_release(made);
        planner_destroy(fresh);
        if (!has_failed)
            break;
    }
    finish(view);
}
END_TEST

Suite *test_suite(void)
{
    return SUITE_OF("planner", the_plan_in_force_changes_only_for_a_clear_gain,
                    holders_keep_their_jobs_and_the_barred_get_none,
                    a_job_that_only_a_low_vehicle_could_do_waits_for_its_battery,
                    a_vehicle_wants_charge_only_if_that_would_help, only_new_legs_are_routed,
                    a_fruitless_trial_is_paid_off_before_the_next,
                    jobs_that_seem_out_of_reach_are_tried_a_few_at_a_time,
                    a_stop_tells_the_departure_that_gives_its_quote,
                    a_deadline_that_hurrying_itself_defeats_is_given_up,
                    a_hurried_leg_costs_between_its_usual_and_its_fastest_route,
                    no_leg_is_routed_that_a_spent_battery_cannot_pay_for,
                    one_wild_guess_does_not_cost_a_vehicle_its_tour, the_battery_pays_for_a_stay,
                    a_held_vehicle_keeps_its_job_and_gets_no_other,
                    a_hurry_aims_to_be_five_seconds_early,
                    a_job_with_no_known_arrival_is_late_only_once_its_deadline_has_passed,
                    in_new_water_the_legs_are_routed_once_more,
                    a_planner_outlives_a_cancellation_and_every_failed_allocation);
}
