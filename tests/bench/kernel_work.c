#include "tests/bench/kernel_work.h"

#include <math.h>
#include <stdlib.h>

#include "tests/bench/stopwatch.h"
#include "tests/lib/must.h"
#include "tests/peers/weighted.h"

enum {
    MOVES = 1000000,
    ARC_MOVES = 16,
    CGAL_MOVES = 400,
    OBSERVERS = 16, /* own vehicles to average over, since cells differ */
    OWN_MOVES = 500,
};

/* Results go here, so that the compiler cannot skip the work. */
static volatile double sink;

static void *allocate(size_t count, size_t size)
{
    void *memory = calloc(count, size);
    must(memory ? EVORON_OK : EVORON_NO_MEMORY);
    return memory;
}

static struct evoron_position moved(struct random *random, enum motion motion,
                                    struct evoron_position from)
{
    if (motion == MOTION_JUMP)
        return random_position(random, SCATTERED_EXTENT);
    if (motion == MOTION_TREMBLE)
        return (struct evoron_position){from.east + 1 + (int32_t)random_below(random, 2),
                                        from.north};
    struct evoron_position step = random_position(random, 1000);
    return (struct evoron_position){from.east + step.east, from.north + step.north};
}

struct work work_create(const struct evoron_model *model, enum shape shape, uint32_t count,
                        enum motion motion)
{
    struct random random = {count};
    struct work work = {.model = *model, .motion = motion, .count = count};
    work.fleet = allocate(count, sizeof *work.fleet);
    random_fleet(&random, shape, work.fleet, count);
    work.move_count = shape == SHAPE_ARC ? ARC_MOVES : MOVES;
    work.moves = allocate(work.move_count, sizeof *work.moves);
    for (size_t i = 0; i < work.move_count; i++) {
        uint32_t key = random_below(&random, count);
        work.moves[i] = (struct move){key, moved(&random, motion, work.fleet[key])};
    }
    return work;
}

void work_free(struct work *work)
{
    free(work->fleet);
    free(work->moves);
}

static void read_cell(const struct evoron_graph *graph, struct evoron_cell *cell)
{
    must(evoron_graph_cell(graph, cell));
    for (size_t i = 0; i < evoron_cell_edge_count(cell); i++)
        sink = evoron_cell_edge(cell, i).to.east;
}

/* The own vehicle's moves are left out of the peers'. */
static double time_moves(const struct work *work, uint32_t own, const struct move *moves,
                         size_t count, bool are_own)
{
    struct evoron_graph *graph;
    struct evoron_cell *cell = evoron_cell_create();
    must(evoron_graph_create(&work->model, own, NULL, &graph));
    for (uint32_t key = 0; key < work->count; key++)
        must(evoron_graph_put(graph, (own + 1 + key) % work->count,
                              work->fleet[(own + 1 + key) % work->count]));
    read_cell(graph, cell);
    uint64_t revision = evoron_graph_revision(graph);
    size_t made = 0;
    double start = cpu_seconds();
    for (size_t i = 0; i < count; i++) {
        if ((moves[i].key == own) != are_own)
            continue;
        must(evoron_graph_put(graph, moves[i].key, moves[i].to));
        made++;
        if (evoron_graph_revision(graph) != revision) {
            revision = evoron_graph_revision(graph);
            read_cell(graph, cell);
        }
    }
    double seconds = cpu_seconds() - start;
    evoron_cell_destroy(cell);
    evoron_graph_destroy(graph);
    return seconds / (double)made;
}

double time_peer_move(const struct work *work)
{
    size_t share = work->move_count / OBSERVERS;
    double sum = 0;
    for (uint32_t own = 0; own < OBSERVERS; own++)
        sum += time_moves(work, own, work->moves + own * share, share, false);
    return sum / OBSERVERS;
}

double time_own_move(const struct work *work)
{
    struct random random = {1};
    struct move moves[OWN_MOVES];
    size_t count = work->motion == MOTION_TREMBLE ? 1 : OWN_MOVES;
    double sum = 0;
    for (uint32_t own = 0; own < OBSERVERS; own++) {
        for (size_t i = 0; i < count; i++)
            moves[i] = (struct move){own, moved(&random, work->motion, work->fleet[own])};
        sum += time_moves(work, own, moves, count, true);
    }
    return sum / OBSERVERS;
}

static struct apollonius_site *weighted_fleet(const struct work *work)
{
    struct apollonius_site *sites = allocate(work->count, sizeof *sites);
    for (uint32_t key = 0; key < work->count; key++)
        sites[key] = weighted_site(&work->model, work->fleet[key]);
    return sites;
}

double time_cgal_move(const struct work *work)
{
    struct apollonius_site *sites = weighted_fleet(work), to[CGAL_MOVES];
    struct apollonius *apollonius = apollonius_create(sites, work->count);
    apollonius_index(apollonius);
    size_t count = work->move_count < CGAL_MOVES ? work->move_count : CGAL_MOVES, made = 0;
    for (size_t i = 0; i < count; i++)
        to[i] = weighted_site(&work->model, work->moves[i].to);
    double start = cpu_seconds();
    for (size_t i = 0; i < count; i++)
        made += apollonius_move(apollonius, work->moves[i].key, to[i]);
    double seconds = cpu_seconds() - start;
    apollonius_destroy(apollonius);
    free(sites);
    return seconds / (double)made;
}

double time_partition(const struct work *work)
{
    struct evoron_cell *cell = evoron_cell_create();
    double start = cpu_seconds();
    struct evoron_partition *partition;
    must(evoron_partition_create(&work->model, work->fleet, work->count, &partition));
    for (uint32_t key = 0; key < work->count; key++) {
        must(evoron_partition_cell(partition, key, cell));
        for (size_t i = 0; i < evoron_cell_neighbour_count(cell); i++)
            sink = evoron_cell_neighbour(cell, i);
    }
    double seconds = cpu_seconds() - start;
    evoron_partition_destroy(partition);
    evoron_cell_destroy(cell);
    return seconds;
}

double time_cgal_build(const struct work *work)
{
    struct apollonius_site *sites = weighted_fleet(work);
    double start = cpu_seconds();
    struct apollonius *apollonius = apollonius_create(sites, work->count);
    double seconds = cpu_seconds() - start;
    apollonius_destroy(apollonius);
    free(sites);
    return seconds;
}

double time_owner(const struct work *work)
{
    double start = cpu_seconds();
    struct evoron_partition *partition;
    must(evoron_partition_create(&work->model, work->fleet, work->count, &partition));
    for (size_t i = 0; i < work->move_count; i++) {
        struct evoron_claim owner, runner_up;
        must(evoron_partition_owner(partition, work->moves[i].to, &owner, &runner_up));
        sink = owner.trip.energy + runner_up.trip.energy;
    }
    double seconds = cpu_seconds() - start;
    evoron_partition_destroy(partition);
    return seconds / (double)work->move_count;
}

/* As lean as it can be: one square root for each vehicle, and no trips. On 1 target in 20. */
double time_trying_all(const struct work *work)
{
    struct apollonius_site *sites = weighted_fleet(work);
    size_t count = work->move_count / 20;
    double start = cpu_seconds();
    for (size_t i = 0; i < count; i++) {
        struct apollonius_site target = weighted_site(&work->model, work->moves[i].to);
        double least = INFINITY, second = INFINITY;
        uint32_t owner = 0, runner_up = 0;
        for (uint32_t key = 0; key < work->count; key++) {
            double x = sites[key].x - target.x, y = sites[key].y - target.y;
            double cost = sqrt(x * x + y * y) - sites[key].weight;
            if (cost < least)
                second = least, runner_up = owner, least = cost, owner = key;
            else if (cost < second)
                second = cost, runner_up = key;
        }
        sink = owner + runner_up;
    }
    double seconds = cpu_seconds() - start;
    free(sites);
    return seconds / (double)count;
}
