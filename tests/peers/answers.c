/* Prints a digest of the library's answers for each seeded case, for other builds to match. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "tests/lib/fleets.h"
#include "tests/lib/must.h"
#include "tests/lib/planning/cases.h"

enum {
    SEEDS = 1080,
    LARGE_FLEET = 1000,
};

struct digests {
    uint64_t roots, neighbours, corners, owners;
};

static void mix(uint64_t *digest, uint64_t value)
{
    *digest = random_next(&(struct random){*digest ^ value});
}

static void mix_bits(uint64_t *digest, double value)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    mix(digest, bits);
}

static void mix_cell(struct digests *digests, const struct evoron_cell *cell)
{
    mix(&digests->neighbours, evoron_cell_shadowed_by(cell));
    for (size_t i = 0; i < evoron_cell_neighbour_count(cell); i++) {
        struct evoron_edge edge = evoron_cell_edge(cell, i);
        mix(&digests->neighbours, evoron_cell_neighbour(cell, i));
        mix_bits(&digests->corners, edge.to.east);
        mix_bits(&digests->corners, edge.to.north);
    }
}

/* The own vehicle takes the place of a peer that leaves, or joins one on its spot. */
static void mix_graph(struct digests *digests, struct trial *trial,
                      const struct evoron_position *fleet, uint32_t count, struct evoron_cell *cell)
{
    struct evoron_graph *graph;
    must(evoron_graph_create(&trial->model, count / 2, NULL, &graph));
    for (uint32_t key = 0; key < count; key++)
        must(evoron_graph_put(graph, key, fleet[key]));
    for (int step = 0; step < 16; step++) {
        struct evoron_position place = fleet[random_below(&trial->random, count)];
        uint32_t vacated = random_below(&trial->random, count);
        evoron_graph_remove(graph, vacated);
        must(evoron_graph_put(graph, count / 2, step % 2 ? place : fleet[vacated]));
        for (size_t i = 0; i < evoron_graph_root_count(graph); i++)
            mix(&digests->roots, evoron_graph_root(graph, i));
        must(evoron_graph_cell(graph, cell));
        mix_cell(digests, cell);
    }
    evoron_graph_destroy(graph);
}

static void mix_partition(struct digests *digests, const struct evoron_model *model,
                          const struct evoron_position *fleet, uint32_t count,
                          struct evoron_cell *cell)
{
    struct evoron_partition *partition;
    must(evoron_partition_create(model, fleet, count, &partition));
    for (uint32_t key = 0; key < count; key++) {
        must(evoron_partition_cell(partition, key, cell));
        mix_cell(digests, cell);
        struct evoron_position target = {(fleet[key].east + fleet[0].east) / 2,
                                         (fleet[key].north + fleet[0].north) / 2};
        struct evoron_claim owner, runner_up;
        must(evoron_partition_owner(partition, target, &owner, &runner_up));
        mix(&digests->owners, (uint64_t)owner.key << 32 | runner_up.key);
    }
    evoron_partition_destroy(partition);
}

static void print_plan(enum evoron_goal goal)
{
    struct plan_case *trial = case_create((struct case_shape){4, 100, goal, 0.5, true, true}, 7);
    trial->request.rounds = 500;
    struct evoron_plan *plan;
    must(evoron_plan_create(&trial->request, NULL, &plan));
    printf("goal %d: cost %.17g\n", (int)goal, evoron_plan_score(plan).cost);
    evoron_plan_destroy(plan);
    free(trial);
}

int main(void)
{
    struct evoron_cell *cell = evoron_cell_create();
    struct evoron_position fleet[LARGE_FLEET];
    for (uint32_t seed = 0; seed < SEEDS; seed++) {
        struct trial trial = trial_from_seed(seed);
        uint32_t count = seed < SHAPE_COUNT * MODEL_KIND_COUNT ? LARGE_FLEET : trial.count;
        random_fleet(&trial.random, trial.shape, fleet, count);
        struct digests digests = {0};
        mix_graph(&digests, &trial, fleet, count, cell);
        mix_partition(&digests, &trial.model, fleet, count, cell);
        printf("seed %" PRIu32 ": roots %016" PRIx64 ", neighbours %016" PRIx64
               ", corners %016" PRIx64 ", owners %016" PRIx64 "\n",
               seed, digests.roots, digests.neighbours, digests.corners, digests.owners);
    }
    evoron_cell_destroy(cell);
    print_plan(EVORON_GOAL_CHEAPEST);
    print_plan(EVORON_GOAL_SOONEST);
    return EXIT_SUCCESS;
}
