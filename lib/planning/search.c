/*
 * Ruin and recreate, after Christiaens and Vanden Berghe, "Slack Induction by String Removals for
 * Vehicle Routing Problems" (2020). Each round takes strings of jobs out of the tours near one job,
 * and puts each job back where it adds the least.
 *
 * It departs from the paper in two ways. Tours are open and vehicles differ, so some rounds first
 * turn a stretch round, or exchange the tails of two tours. And a worse plan is accepted below a
 * falling threshold, since annealing needs a logarithm, whose last bit differs between CPUs.
 */
#include "lib/planning/search.h"

#include <stdlib.h>
#include <string.h>

#include "lib/planning/insertion.h"

enum {
    STRING_MAX = 10,
    STRINGS_MAX = 3,
    ROUNDS_PER_JOB = 100, /* a search that has fewer starts cooler */
    ROUNDS_PER_REPORT = 32,
};

/* The first threshold, as a multiple of what the mean job costs. */
static const double HEAT = 4;

struct plan_search {
    const struct problem *problem;
    struct plan_draft current, trial;
    uint64_t random;
    uint32_t *lists[2]; /* each with room for every job */
    bool *is_near;      /* all false between uses */
};

/* SplitMix64, from 0 up to the bound. */
static uint32_t draw(struct plan_search *search, size_t bound)
{
    uint64_t bits = search->random += UINT64_C(0x9e3779b97f4a7c15);
    bits = (bits ^ bits >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
    bits = (bits ^ bits >> 27) * UINT64_C(0x94d049bb133111eb);
    return (uint32_t)(((bits ^ bits >> 31) >> 32) * bound >> 32);
}

static void mark_near(struct plan_search *search, uint32_t job, bool is_near)
{
    for (size_t i = 0; i < search->problem->near_count; i++)
        search->is_near[problem_near(search->problem, job)[i]] = is_near;
}

/* How many jobs at the start of a tour must stay there. */
static size_t fixed_count(const struct plan_search *search, uint32_t vehicle)
{
    return search->problem->request.vehicles[vehicle].has_taken_first;
}

static bool is_movable(const struct plan_search *search, uint32_t job)
{
    const struct draft_visit *visit = &search->trial.visits[job];
    return visit->vehicle != DRAFT_NO_VEHICLE &&
           (visit->previous != EVORON_NO_JOB || fixed_count(search, visit->vehicle) == 0);
}

static size_t index_in_tour(const struct plan_draft *draft, uint32_t job)
{
    return draft->tours[draft->visits[job].vehicle].count - draft->visits[job].remaining;
}

/* Turns round the stretch from the job to the end of its tour, or to any other of its jobs. */
static void turn_stretch(struct plan_search *search, uint32_t job)
{
    struct plan_draft *draft = &search->trial;
    uint32_t vehicle = draft->visits[job].vehicle, *jobs = search->lists[0];
    size_t count = draft_list(draft, vehicle, jobs), fixed = fixed_count(search, vehicle);
    size_t one = index_in_tour(draft, job);
    size_t other = draw(search, 2) ? count - 1 : fixed + draw(search, count - fixed);
    for (size_t low = one < other ? one : other, high = one + other - low; low < high;) {
        uint32_t moved = jobs[low];
        jobs[low++] = jobs[high];
        jobs[high--] = moved;
    }
    draft_lay(draft, vehicle, jobs, count);
}

/* Gives a tour's tail to another vehicle, after a job nearby or from its start, and takes its tail.
 */
static void exchange_tails(struct plan_search *search, uint32_t job)
{
    struct plan_draft *draft = &search->trial;
    const struct problem *problem = search->problem;
    uint32_t near = problem_near(problem, job)[draw(search, problem->near_count)];
    uint32_t one = draft->visits[job].vehicle, other = draft->visits[near].vehicle;
    size_t cut = index_in_tour(draft, job), other_cut;
    if (other != one && other != DRAFT_NO_VEHICLE && draw(search, 2)) {
        other_cut = index_in_tour(draft, near) + 1;
    } else {
        other = draw(search, problem->request.vehicle_count);
        other_cut = fixed_count(search, other);
        cut = draw(search, 2) ? cut : fixed_count(search, one);
    }
    if (other == one)
        return;
    uint32_t *jobs = search->lists[0], *others = search->lists[1];
    size_t tail = draft_list(draft, one, jobs) - cut;
    size_t other_tail = draft_list(draft, other, others) - other_cut;
    memcpy(jobs + cut + tail, others + other_cut, other_tail * sizeof *jobs);
    memcpy(others + other_cut, jobs + cut, tail * sizeof *jobs);
    memmove(jobs + cut, jobs + cut + tail, other_tail * sizeof *jobs);
    draft_clear(draft, other);
    draft_lay(draft, one, jobs, cut + other_tail);
    draft_lay(draft, other, others, other_cut + tail);
}

static void remove_string(struct plan_search *search, uint32_t job)
{
    struct plan_draft *draft = &search->trial;
    uint32_t vehicle = draft->visits[job].vehicle, *jobs = search->lists[0];
    size_t count = draft_list(draft, vehicle, jobs), fixed = fixed_count(search, vehicle);
    size_t at = index_in_tour(draft, job), length = 1 + draw(search, STRING_MAX);
    size_t before = draw(search, length);
    size_t start = at > fixed + before ? at - before : fixed;
    size_t end = at + length - before < count ? at + length - before : count;
    memmove(jobs + start, jobs + end, (count - end) * sizeof *jobs);
    draft_lay(draft, vehicle, jobs, count - (end - start));
}

/* Gives up if a reordering has cost so many jobs that putting them back would be dear and futile.
 */
static bool ruin(struct plan_search *search, uint32_t centre)
{
    uint32_t change = draw(search, 10);
    if (change == 0 && is_movable(search, centre))
        turn_stretch(search, centre);
    else if (change <= 2 && is_movable(search, centre))
        exchange_tails(search, centre);
    if (change <= 2 && draft_score(&search->trial).unplanned >
                           draft_score(&search->current).unplanned + STRING_MAX)
        return false;
    const uint32_t *near = problem_near(search->problem, centre);
    size_t strings = 1 + draw(search, STRINGS_MAX);
    for (size_t i = 0; i < search->problem->near_count && strings > 0; i++)
        if (is_movable(search, near[i])) {
            remove_string(search, near[i]);
            strings--;
        }
    return true;
}

/* Puts back what was taken out, in random order, and tries the unplanned jobs nearby too. */
static void recreate(struct plan_search *search, uint32_t centre)
{
    uint32_t *jobs = search->lists[0];
    size_t count = 0, job_count = search->problem->request.job_count;
    mark_near(search, centre, true);
    for (uint32_t job = 0; job < job_count; job++)
        if (search->trial.visits[job].vehicle == DRAFT_NO_VEHICLE &&
            (search->is_near[job] || search->current.visits[job].vehicle != DRAFT_NO_VEHICLE))
            jobs[count++] = job;
    mark_near(search, centre, false);
    while (count > 0) {
        uint32_t *drawn = &jobs[draw(search, count)], job = *drawn;
        *drawn = jobs[--count];
        mark_near(search, job, true);
        insertion_place(&search->trial, job, search->is_near, draw(search, job_count));
        mark_near(search, job, false);
    }
}

/* Whether `score` is better than `other` would be if it cost that much more. */
static bool is_better(struct evoron_plan_score score, struct evoron_plan_score other, double more)
{
    if (score.unplanned != other.unplanned)
        return score.unplanned < other.unplanned;
    return score.late != other.late ? score.late < other.late : score.cost < other.cost + more;
}

static bool may_go_on(const struct evoron_progress *progress, uint64_t step, double share)
{
    return !progress || step % ROUNDS_PER_REPORT != 0 || progress->report(progress->context, share);
}

static enum evoron_status run(struct plan_search *search, struct plan_draft *best,
                              const struct evoron_progress *progress)
{
    const struct evoron_plan_request *request = &search->problem->request;
    for (uint32_t job = 0; job < request->job_count; job++) {
        if (!may_go_on(progress, job, 0))
            return EVORON_CANCELLED;
        if (best->visits[job].vehicle == DRAFT_NO_VEHICLE)
            insertion_place(best, job, NULL, EVORON_NO_JOB);
    }
    draft_copy(&search->current, best);
    struct evoron_plan_score record = draft_score(best), current = record;
    double jobs = (double)request->job_count, rounds = (double)request->rounds;
    double heat = HEAT * fmin(rounds / (ROUNDS_PER_JOB * jobs), 1);

    for (uint64_t round = 1; round < request->rounds; round++) {
        double left = 1 - (double)round / rounds;
        if (!may_go_on(progress, round, 1 - left))
            return EVORON_CANCELLED;
        draft_copy(&search->trial, &search->current);
        uint32_t centre = draw(search, request->job_count);
        if (!ruin(search, centre))
            continue;
        recreate(search, centre);

        struct evoron_plan_score score = draft_score(&search->trial);
        double mean = record.cost / fmax(jobs - (double)record.unplanned, 1);
        if (!is_better(score, current, heat * mean * left * left * draw(search, 1024) / 1024))
            continue;
        struct plan_draft spare = search->current;
        search->current = search->trial;
        search->trial = spare;
        current = score;
        if (is_better(score, record, 0)) {
            record = score;
            draft_copy(best, &search->current);
        }
    }
    return EVORON_OK;
}

enum evoron_status search_improve(struct plan_draft *best, const struct evoron_progress *progress)
{
    const struct evoron_plan_request *request = &best->problem->request;
    if (request->rounds == 0 || request->job_count == 0)
        return EVORON_OK;
    struct plan_search search = {
        .problem = best->problem,
        .random = request->seed,
        .lists = {calloc(request->job_count, sizeof(uint32_t)),
                  calloc(request->job_count, sizeof(uint32_t))},
        .is_near = calloc(request->job_count, sizeof(bool)),
    };
    bool is_ready = search.lists[0] && search.lists[1] && search.is_near &&
                    draft_create(&search.current, search.problem) &&
                    draft_create(&search.trial, search.problem);
    enum evoron_status status = is_ready ? run(&search, best, progress) : EVORON_NO_MEMORY;
    draft_free(&search.current);
    draft_free(&search.trial);
    free(search.lists[0]);
    free(search.lists[1]);
    free(search.is_near);
    return status;
}
