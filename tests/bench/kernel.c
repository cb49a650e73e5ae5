/*
 * Times libevoron's public calls beside CGAL's Apollonius graph, on the same fleets and moves.
 * CGAL keeps every vehicle's cell, where a graph keeps one. Times are CPU time: the median of a few
 * rounds, in which the two take turns.
 */
#include <stdio.h>
#include <stdlib.h>

#include "tests/bench/kernel_work.h"
#include "tests/bench/stopwatch.h"
#include "tests/lib/must.h"
#include "tests/peers/apollonius.h"

enum { ROUNDS = 5 };

struct metric {
    const char *name;
    struct evoron_model model;
};

static const struct metric metrics[] = {
    {"the paper's metric", {EVORON_METRIC_ENERGY, 0.5, 60, 0}},
    {"energy with a hotel load", {EVORON_METRIC_ENERGY, 0.5, 60, 0.5}},
    {"time", {EVORON_METRIC_TIME, 0.5, 60, 1.5}},
};

static const uint32_t sizes[] = {32, 1000, 10000};

struct comparison {
    const char *name;
    double (*ours)(const struct work *work);
    double (*theirs)(const struct work *work);
    enum motion motion;
    double targets[3]; /* for each size, under the paper's metric; 0 for none */
};

static const struct comparison comparisons[] = {
    {"a peer steps", time_peer_move, time_cgal_move, MOTION_STEP, {0, 1000, 1000}},
    {"a peer jumps", time_peer_move, time_cgal_move, MOTION_JUMP, {0, 1000, 1000}},
    {"the vehicle steps", time_own_move, time_cgal_move, MOTION_STEP, {0, 30, 0}},
    {"the vehicle jumps", time_own_move, time_cgal_move, MOTION_JUMP, {0, 30, 0}},
    {"everyone's neighbours", time_partition, time_cgal_build, MOTION_STEP, {0, 20, 20}},
};

static void print_time(double seconds)
{
    static const char *const units[] = {"ns", "µs", "ms"};
    double value = seconds * 1e9;
    size_t unit = 0;
    for (; value >= 1000 && unit < 2; unit++)
        value /= 1000;
    printf(" %8.*f %s", value < 10 ? 2 : value < 100, value, units[unit]);
}

static void compare(const struct comparison *comparison, const struct work *work, double target)
{
    double ours[ROUNDS], theirs[ROUNDS];
    for (int round = 0; round < ROUNDS; round++) {
        ours[round] = comparison->ours(work);
        theirs[round] = comparison->theirs(work);
    }
    double our_time = median(ours, ROUNDS), their_time = median(theirs, ROUNDS);
    printf("  %-24s %6u", comparison->name, work->count);
    print_time(our_time);
    print_time(their_time);
    double ratio = their_time / our_time;
    printf(" %8.*f×", ratio < 1 ? 2 : ratio < 100, ratio);
    if (target > 0)
        printf(" %6.0f× %s", target, ratio >= target ? "met" : "MISSED");
    printf("\n");
}

static void print_heading(const char *title, const char *peer)
{
    printf("\n%s\n  %-24s %6s %11s %11s %9s %7s\n", title, "work", "fleet", "Evoron", peer,
           "faster", "target");
}

static void compare_on_uniform_fleets(const struct metric *metric)
{
    bool has_targets = evoron_model_is_papers(&metric->model);
    print_heading(metric->name, "CGAL");
    for (size_t i = 0; i < sizeof comparisons / sizeof *comparisons; i++) {
        for (size_t size = 0; size < sizeof sizes / sizeof *sizes; size++) {
            struct work work =
                work_create(&metric->model, SHAPE_SCATTERED, sizes[size], comparisons[i].motion);
            compare(&comparisons[i], &work, has_targets ? comparisons[i].targets[size] : 0);
            work_free(&work);
        }
    }
}

static void compare_on_an_arc(void)
{
    print_heading("the worst case: an arc, where every peer is a root", "CGAL");
    const struct evoron_model eastward = {.flow_speed = 0.5, .flow_toward = 90};
    for (size_t i = 0; i < sizeof comparisons / sizeof *comparisons; i++) {
        for (size_t size = 1; size < 3 && comparisons[i].motion == MOTION_STEP; size++) {
            struct work work = work_create(&eastward, SHAPE_ARC, sizes[size], MOTION_TREMBLE);
            compare(&comparisons[i], &work, 0);
            work_free(&work);
        }
    }
}

static void compare_owner_searches(void)
{
    print_heading("the owner and runner-up of each of 1,000,000 targets", "trying all");
    for (size_t i = 0; i < sizeof metrics / sizeof *metrics; i++) {
        struct comparison search = {.name = metrics[i].name, time_owner, time_trying_all};
        struct work work = work_create(&metrics[i].model, SHAPE_SCATTERED, 1000, MOTION_JUMP);
        compare(&search, &work, 5);
        work_free(&work);
    }
}

int main(void)
{
    setvbuf(stdout, NULL, _IOLBF, 0);
    printf("libevoron beside CGAL %s. A step is up to 1 m each way, and a jump is to anywhere.\n",
           apollonius_version());
    for (size_t i = 0; i < sizeof metrics / sizeof *metrics; i++)
        compare_on_uniform_fleets(&metrics[i]);
    compare_on_an_arc();
    compare_owner_searches();
    return EXIT_SUCCESS;
}
