/*
 * plan small         compares the planner with trying every plan
 * plan SEED SHARE    writes a case of 8 vehicles and 100 jobs as JSON, with the planner's answer.
 *                    That share of the jobs has a deadline.
 */
#include <math.h>
#include <string.h>

#include "tests/bench/stopwatch.h"
#include "tests/lib/must.h"
#include "tests/lib/planning/cases.h"

enum { SMALL_CASES = 600 };

static struct evoron_plan_score solve(const struct plan_case *trial, double *seconds)
{
    struct evoron_plan *plan;
    double start = cpu_seconds();
    must(evoron_plan_create(&trial->request, NULL, &plan));
    *seconds = cpu_seconds() - start;
    const char *fault = case_fault(trial, plan);
    if (fault) {
        fprintf(stderr, "%s\n", fault);
        exit(EXIT_FAILURE);
    }
    struct evoron_plan_score score = evoron_plan_score(plan);
    evoron_plan_destroy(plan);
    return score;
}

static void compare_small(void)
{
    int optimal = 0, with_unplanned = 0, with_late = 0;
    for (uint64_t seed = 0; seed < SMALL_CASES; seed++) {
        struct plan_case *trial = case_create_small(CASE_TRIED_MAX, seed);
        struct evoron_plan_score best = case_optimum(trial);
        optimal += case_is_as_good(solve(trial, &(double){0}), best);
        with_unplanned += best.unplanned > 0;
        with_late += best.late > 0;
        free(trial);
    }
    printf("{\"cases\": %d, \"optimal\": %d, \"with_unplanned\": %d, \"with_late\": %d}\n",
           SMALL_CASES, optimal, with_unplanned, with_late);
}

static void write_case(uint64_t seed, double deadline_share)
{
    struct plan_case *trial = case_create((struct case_shape){.vehicles = CASE_VEHICLES_MAX,
                                                              .jobs = CASE_JOBS_MAX,
                                                              .deadline_share = deadline_share},
                                          seed);
    double seconds;
    struct evoron_plan_score score = solve(trial, &seconds);
    printf("{\"cost\": %.9g, \"late\": %zu, \"seconds\": %g, \"jobs\": [", score.cost, score.late,
           seconds);
    for (size_t i = 0; i < CASE_JOBS_MAX; i++)
        printf("%s[%g, %g]", i ? "," : "", trial->jobs[i].duration,
               isfinite(trial->jobs[i].deadline) ? trial->jobs[i].deadline : 0);
    printf("], \"legs\": [");
    for (size_t vehicle = 0; vehicle < CASE_VEHICLES_MAX; vehicle++)
        for (size_t from = 0; from <= CASE_JOBS_MAX; from++)
            for (size_t to = 0; to <= CASE_JOBS_MAX; to++)
                printf("%s[%.9g, %.9g]", vehicle + from + to ? "," : "",
                       trial->legs[vehicle][from][to].energy, trial->legs[vehicle][from][to].time);
    puts("]}");
    free(trial);
}

int main(int count, char **words)
{
    if (count == 2 && strcmp(words[1], "small") == 0)
        compare_small();
    else if (count == 3)
        write_case(strtoull(words[1], NULL, 10), strtod(words[2], NULL));
    else
        return EXIT_FAILURE;
    return EXIT_SUCCESS;
}
