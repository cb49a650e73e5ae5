/* Compares every vehicle's neighbours with CGAL's Apollonius graph, on seeded fleets. */
#include <stdio.h>
#include <stdlib.h>

#include "tests/lib/fleets.h"
#include "tests/lib/must.h"
#include "tests/peers/weighted.h"

enum { SEEDS = 3600 };

/*
 * With a drift between 0 and 1, CGAL's weights must be rounded. That breaks the ties of a regular
 * fleet, and swamps a cruise speed of a millionth of the flow's.
 */
static bool suits_cgal(const struct trial *trial)
{
    const struct evoron_model *model = &trial->model;
    if (evoron_model_is_papers(model) || model->flow_speed == 0)
        return true;
    return (trial->shape == SHAPE_SCATTERED || trial->shape == SHAPE_FAR_FLUNG) &&
           model->cruise_speed > 1e-3 * model->flow_speed;
}

/* CGAL knows no queues: it hides a shadowed vehicle. So only edges are compared. */
static uint64_t neighbours_by_edge(const struct evoron_partition *partition, uint32_t key,
                                   struct evoron_cell *cell)
{
    must(evoron_partition_cell(partition, key, cell));
    uint64_t set = 0;
    for (size_t i = 0; i < evoron_cell_edge_count(cell); i++)
        set |= UINT64_C(1) << evoron_cell_neighbour(cell, i);
    return set;
}

static unsigned count_differences(const struct trial *trial, struct evoron_cell *cell)
{
    struct apollonius_site sites[TRIAL_FLEET_MAX];
    for (uint32_t key = 0; key < trial->count; key++)
        sites[key] = weighted_site(&trial->model, trial->fleet[key]);
    struct apollonius *apollonius = apollonius_create(sites, trial->count);
    apollonius_index(apollonius);
    struct evoron_partition *partition;
    must(evoron_partition_create(&trial->model, trial->fleet, trial->count, &partition));
    unsigned differences = 0;
    for (uint32_t key = 0; key < trial->count; key++)
        differences +=
            neighbours_by_edge(partition, key, cell) != apollonius_neighbours(apollonius, key);
    evoron_partition_destroy(partition);
    apollonius_destroy(apollonius);
    return differences;
}

int main(void)
{
    struct evoron_cell *cell = evoron_cell_create();
    unsigned fleets = 0, papers = 0, vehicles = 0, failures = 0;
    for (uint32_t seed = 0; seed < SEEDS; seed++) {
        struct trial trial =
            seed % 2 ? papers_trial_from_seed(seed / 2) : trial_from_seed(seed / 2 + SEEDS);
        if (!suits_cgal(&trial))
            continue;
        unsigned differences = count_differences(&trial, cell);
        if (differences > 0)
            printf("seed %u: %u of %u vehicles differ\n", seed, differences, trial.count);
        fleets++;
        papers += evoron_model_is_papers(&trial.model);
        vehicles += trial.count;
        failures += differences > 0;
    }
    evoron_cell_destroy(cell);
    printf("CGAL %s: %u of %u fleets differ (%u under the paper's metric; %u vehicles)\n",
           apollonius_version(), failures, fleets, papers, vehicles);
    return failures == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
