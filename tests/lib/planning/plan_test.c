#include <math.h>
#include <stdlib.h>

#include "tests/lib/checks.h"
#include "tests/lib/planning/cases.h"
#include "tests/support/allocation.h"

static struct evoron_plan *plan_of(const struct evoron_plan_request *request)
{
    struct evoron_plan *plan;
    require_ok(evoron_plan_create(request, NULL, &plan));
    return plan;
}

static struct evoron_plan_score checked_score(const struct plan_case *trial)
{
    struct evoron_plan *plan = plan_of(&trial->request);
    const char *fault = case_fault(trial, plan);
    require(!fault, "%s", fault);
    struct evoron_plan_score score = evoron_plan_score(plan);
    evoron_plan_destroy(plan);
    return score;
}

START_TEST(small_plans_are_the_best_of_all)
{
    for (uint64_t seed = 0; seed < 72; seed++) {
        struct plan_case *trial = case_create_small(8, seed);
        struct evoron_plan_score score = checked_score(trial), best = case_optimum(trial);
        require(case_is_as_good(score, best) && case_is_as_good(best, score),
                "seed %d: %zu, %zu and %g, where the best is %zu, %zu and %g", (int)seed,
                score.unplanned, score.late, score.cost, best.unplanned, best.late, best.cost);
        free(trial);
    }
}
END_TEST

/* OR-Tools' guided local search, as `make bench-plan` runs it, found these costs in ten seconds. */
START_TEST(large_plans_match_another_solver)
{
    static const double THEIRS[2][3] = {{385.34, 495.49, 388.79}, {543.48, 622.07, 428.09}};
    double ratio = 0;
    for (uint64_t seed = 1; seed <= 3; seed++) {
        struct plan_case *trial = case_create(
            (struct case_shape){.vehicles = 8, .jobs = 100, .deadline_share = 0.3 * _i}, seed);
        trial->request.rounds /= 4;
        ratio += checked_score(trial).cost / THEIRS[_i][seed - 1] / 3;
        free(trial);
    }
    ck_assert_double_le(ratio, 1.005);
}
END_TEST

START_TEST(a_crowded_plan_keeps_every_rule)
{
    struct plan_case *trial =
        case_create((struct case_shape){4, 100, (enum evoron_goal)_i, 0.5, true, true}, 7);
    trial->request.rounds = 500;
    struct evoron_plan_score score = checked_score(trial);
    ck_assert(score.unplanned > 0 && score.unplanned < 100);
    /* Every CPU must find these very plans. */
    ck_assert_msg(score.cost == (_i ? 611951.70197756647 : 527.99452747450573), "%.17g",
                  score.cost);
    free(trial);
}
END_TEST

/* Jobs on a line. A metre takes a second and a unit of energy, or half the time and thrice that. */
struct line {
    struct evoron_plan_request request;
    struct evoron_plan_vehicle vehicles[2];
    struct evoron_plan_job jobs[3];
    double starts[2];
};

static struct evoron_leg along_line(void *context, uint32_t vehicle, uint32_t from, uint32_t to)
{
    const struct line *line = context;
    double start = line->starts[vehicle];
    double length = fabs((from == EVORON_NO_JOB ? start : line->jobs[from].position.east) -
                         (to == EVORON_NO_JOB ? start : line->jobs[to].position.east));
    return (struct evoron_leg){length, length, 3 * length, length / 2};
}

/* The jobs are at 100, 200 and 300, and the vehicles at 0 and 1,000. */
static void lay_line(struct line *line)
{
    *line = (struct line){
        .request = {line->vehicles, 2, line->jobs, 3, along_line, line, .rounds = 300},
        .vehicles = {{.battery = INFINITY}, {.battery = INFINITY}},
        .starts = {0, 1000},
    };
    for (int32_t i = 0; i < 3; i++)
        line->jobs[i] = (struct evoron_plan_job){{100 * (i + 1), 0}, INFINITY, 0};
}

static const struct evoron_stop *stops_of(const struct evoron_plan *plan, uint32_t vehicle,
                                          size_t expected)
{
    size_t count;
    const struct evoron_stop *stops = evoron_plan_stops(plan, vehicle, &count);
    ck_assert_uint_eq(count, expected);
    return stops;
}

START_TEST(it_hurries_only_up_to_the_deadline_and_keeps_the_margin)
{
    struct line line;
    lay_line(&line);
    line.jobs[1].deadline = 160;
    line.request.margin = 10;
    struct evoron_plan *plan = plan_of(&line.request);
    const struct evoron_stop *stops = stops_of(plan, 0, 3);
    ck_assert(stops[0].hurry == 0.5 && stops[1].hurry == 0.5 && stops[2].hurry == 0);
    ck_assert(stops[1].arrival == 150 && !stops[1].is_late && stops[2].arrival == 250);
    stops_of(plan, 2, 0);
    evoron_plan_destroy(plan);
}
END_TEST

START_TEST(a_battery_that_cannot_pay_for_the_margin_still_pays_for_the_deadline)
{
    struct line line;
    lay_line(&line);
    line.request.vehicle_count = line.request.job_count = 1;
    line.jobs[0].deadline = 101;
    line.request.margin = 10;
    line.vehicles[0].battery = 200;
    struct evoron_plan *plan = plan_of(&line.request);
    ck_assert(stops_of(plan, 0, 1)->hurry == 0 && evoron_plan_score(plan).late == 0);
    evoron_plan_destroy(plan);
}
END_TEST

START_TEST(a_taken_job_stays_first_even_beyond_the_battery)
{
    struct line line;
    lay_line(&line);
    line.vehicles[1] = (struct evoron_plan_vehicle){10, 0, (const uint32_t[]){0, 1}, 2, true};
    struct evoron_plan *plan = plan_of(&line.request);
    ck_assert_uint_eq(stops_of(plan, 1, 1)->job, 0);
    ck_assert_uint_eq(stops_of(plan, 0, 2)->job, 1);
    evoron_plan_destroy(plan);
}
END_TEST

START_TEST(without_rounds_the_given_tours_only_lose_what_does_not_fit)
{
    struct line line;
    lay_line(&line);
    line.request.rounds = 0;
    line.vehicles[1] = (struct evoron_plan_vehicle){1700, 0, (const uint32_t[]){1, 0}, 2, false};
    struct evoron_plan *plan = plan_of(&line.request);
    ck_assert_uint_eq(stops_of(plan, 1, 1)->job, 1);
    ck_assert_uint_eq(evoron_plan_score(plan).unplanned, 2);
    evoron_plan_destroy(plan);
}
END_TEST

START_TEST(there_may_be_no_vehicle_or_no_job)
{
    struct line line;
    lay_line(&line);
    *(_i ? &line.request.vehicle_count : &line.request.job_count) = 0;
    struct evoron_plan *plan = plan_of(&line.request);
    ck_assert_uint_eq(evoron_plan_score(plan).unplanned, line.request.job_count);
    evoron_plan_destroy(plan);
}
END_TEST

#define assert_refused(change, status)                                            \
    do {                                                                          \
        lay_line(&line);                                                          \
        change;                                                                   \
        ck_assert_int_eq(evoron_plan_create(&line.request, NULL, &plan), status); \
    } while (0)

START_TEST(bad_requests_are_refused)
{
    static const uint32_t TWICE[] = {1, 1}, UNKNOWN[] = {3};
    struct line line;
    struct evoron_plan *plan = NULL;
    assert_refused(line.jobs[1].deadline = NAN, EVORON_INVALID);
    assert_refused(line.jobs[1].duration = -1, EVORON_INVALID);
    assert_refused(line.jobs[1].position.east = INT32_MAX, EVORON_TOO_FAR);
    assert_refused(line.vehicles[1].battery = NAN, EVORON_INVALID);
    assert_refused(line.vehicles[1].has_taken_first = true, EVORON_INVALID);
    assert_refused((line.vehicles[1].jobs = TWICE, line.vehicles[1].job_count = 2), EVORON_INVALID);
    assert_refused((line.vehicles[1].jobs = UNKNOWN, line.vehicles[1].job_count = 1),
                   EVORON_INVALID);
    assert_refused(line.request.job_count = EVORON_PLAN_MAX + 1, EVORON_TOO_MANY);
    ck_assert_ptr_null(plan);
}
END_TEST

static bool stop_half_way(void *context, double share)
{
    (void)context;
    return share < 0.5;
}

START_TEST(it_can_be_cancelled_and_survives_every_failed_allocation)
{
    struct line line;
    struct evoron_plan *plan = NULL;
    lay_line(&line);
    const struct evoron_progress progress = {.report = stop_half_way};
    ck_assert_int_eq(evoron_plan_create(&line.request, &progress, &plan), EVORON_CANCELLED);
    for (unsigned passing = 0;; passing++) {
        allocation_fail_after(passing);
        enum evoron_status status = evoron_plan_create(&line.request, NULL, &plan);
        if (!allocation_restore())
            break;
        ck_assert(status == EVORON_NO_MEMORY && !plan);
    }
    stops_of(plan, 0, 3);
    evoron_plan_destroy(plan);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = SUITE_OF("plan", small_plans_are_the_best_of_all,
                            it_hurries_only_up_to_the_deadline_and_keeps_the_margin,
                            a_battery_that_cannot_pay_for_the_margin_still_pays_for_the_deadline,
                            a_taken_job_stays_first_even_beyond_the_battery,
                            without_rounds_the_given_tours_only_lose_what_does_not_fit,
                            bad_requests_are_refused,
                            it_can_be_cancelled_and_survives_every_failed_allocation);
    suite_add_loop(suite, large_plans_match_another_solver, 2);
    suite_add_loop(suite, a_crowded_plan_keeps_every_rule, 2);
    suite_add_loop(suite, there_may_be_no_vehicle_or_no_job, 2);
    return suite;
}
