/*
 * Repeats the simulations of the paper's Section VII, and prints a line of JSON for each result.
 * The vehicle is at the middle of a square, and n peers are uniform in it.
 */
#include <stdio.h>
#include <stdlib.h>

#include "tests/bench/stopwatch.h"
#include "tests/lib/fleets.h"
#include "tests/lib/must.h"

enum {
    PEERS_MAX = 160,
    OWN = PEERS_MAX,
    EXTENT = 1000000,
    TIMED_TRIALS = 200,
};

static const struct evoron_model EASTWARD = {.flow_speed = 1, .flow_toward = 90};
static const struct evoron_box SQUARE = {{-1000, -1000}, {1000, 1000}};
static const struct evoron_position MIDDLE = {0, 0};

struct peers {
    struct evoron_position positions[PEERS_MAX];
    uint32_t count;
};

static struct peers random_peers(struct random *random, uint32_t count)
{
    struct peers peers = {.count = 0};
    while (peers.count < count) {
        struct evoron_position position = random_position(random, EXTENT);
        if (position.north != 0 || position.east > 0) /* Assumption 1 */
            peers.positions[peers.count++] = position;
    }
    return peers;
}

static struct peers roots_of(const struct peers *peers)
{
    bool is_root[PEERS_MAX];
    must(evoron_paper_roots(&EASTWARD, EVORON_ALGORITHM_SORTED, MIDDLE, peers->positions,
                            peers->count, is_root));
    struct peers roots = {.count = 0};
    for (uint32_t i = 0; i < peers->count; i++)
        if (is_root[i])
            roots.positions[roots.count++] = peers->positions[i];
    return roots;
}

static void count_roots(const char *experiment, uint32_t count, uint32_t trials)
{
    struct random random = {(uint64_t)trials << 32 | count};
    uint32_t histogram[PEERS_MAX + 1] = {0};
    for (uint32_t trial = 0; trial < trials; trial++) {
        struct peers peers = random_peers(&random, count);
        histogram[roots_of(&peers).count]++;
    }
    printf("{\"experiment\": \"%s\", \"n\": %u, \"histogram\": [0", experiment, count);
    for (uint32_t size = 1; size <= count; size++)
        printf(", %u", histogram[size]);
    printf("]}\n");
}

/* Adds its time to `seconds` and returns the area. The paper draws the cell after each peer. */
static double draw_cell(const struct peers *peers, bool after_each, double *seconds)
{
    struct evoron_cell *cell = evoron_cell_create();
    struct evoron_polygon *polygon = evoron_polygon_create();
    struct evoron_graph *graph;
    double start = cpu_seconds();
    must(evoron_graph_create(&EASTWARD, OWN, NULL, &graph));
    for (uint32_t key = 0; key < peers->count; key++) {
        must(evoron_graph_put(graph, key, peers->positions[key]));
        if (after_each || key + 1 == peers->count) {
            must(evoron_graph_put(graph, OWN, MIDDLE));
            must(evoron_graph_cell(graph, cell));
            must(evoron_cell_clip(cell, SQUARE, polygon));
        }
    }
    *seconds += cpu_seconds() - start;
    double area = evoron_polygon_measure(polygon, NULL);
    evoron_graph_destroy(graph);
    evoron_polygon_destroy(polygon);
    evoron_cell_destroy(cell);
    return area;
}

static void time_cells(const char *experiment, uint32_t count, bool after_each)
{
    struct random random = {count};
    double from_all = 0, from_roots = 0;
    uint32_t different = 0;
    for (int trial = 0; trial < TIMED_TRIALS; trial++) {
        struct peers peers = random_peers(&random, count), roots = roots_of(&peers);
        double area = draw_cell(&peers, after_each, &from_all);
        different += draw_cell(&roots, after_each, &from_roots) != area;
    }
    printf("{\"experiment\": \"%s\", \"n\": %u, \"all\": %g, \"roots\": %g, \"different\": %u}\n",
           experiment, count, from_all / TIMED_TRIALS, from_roots / TIMED_TRIALS, different);
}

int main(void)
{
    for (uint32_t count = 1; count <= PEERS_MAX; count += count < 60 ? 1 : 10)
        count_roots("means", count, 5000);
    for (uint32_t count = 60; count <= PEERS_MAX; count += 20)
        count_roots("histograms", count, 1000);
    for (uint32_t count = 8; count <= PEERS_MAX; count += 8) {
        time_cells("after_each", count, true);
        time_cells("at_once", count, false);
    }
    return EXIT_SUCCESS;
}
