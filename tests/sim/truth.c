#include "tests/sim/truth.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static bool takes_part(const struct sim_vehicle *vehicle)
{
    return vehicle->gossip && vehicle->has_position;
}

struct truth_neighbours *truth_neighbours(const struct sim *sim)
{
    struct truth_neighbours *all = sim_need(calloc(sim->count, sizeof *all));
    struct evoron_position *positions = sim_need(calloc(sim->count, sizeof *positions));
    uint32_t *numbers = sim_need(calloc(sim->count, sizeof *numbers));
    uint32_t count = 0;
    for (uint32_t i = 0; i < sim->count; i++) {
        const struct gossip_position *position = &sim->vehicles[i].position;
        positions[count] = (struct evoron_position){position->east, position->north};
        numbers[count] = i;
        count += takes_part(&sim->vehicles[i]);
    }
    struct evoron_partition *partition = NULL;
    struct evoron_cell *cell = sim_need(evoron_cell_create());
    if (evoron_partition_create(&sim->model, positions, count, &partition) != EVORON_OK)
        abort();
    for (uint32_t key = 0; key < count; key++) {
        struct truth_neighbours *own = &all[numbers[key]];
        if (evoron_partition_cell(partition, key, cell) != EVORON_OK ||
            evoron_cell_neighbour_count(cell) > TRUTH_MAX_NEIGHBOURS)
            abort();
        for (; own->count < evoron_cell_neighbour_count(cell); own->count++)
            own->numbers[own->count] = numbers[evoron_cell_neighbour(cell, own->count)];
    }
    evoron_cell_destroy(cell);
    evoron_partition_destroy(partition);
    free(numbers);
    free(positions);
    return all;
}

static bool knows(const struct sim_vehicle *observer, const struct sim *sim, size_t number)
{
    const struct mirror_peer *belief = &observer->mirror.peers[number];
    const struct sim_vehicle *fact = &sim->vehicles[number];
    if (!fact->gossip)
        return !belief->present;
    if (!belief->present || belief->held || belief->has_position != fact->has_position)
        return false;
    return !fact->has_position || (belief->position.east == fact->position.east &&
                                   belief->position.north == fact->position.north);
}

static bool same_flow(const struct gossip_flow *a, const struct gossip_flow *b)
{
    return a->is_set == b->is_set && a->speed == b->speed && a->toward == b->toward &&
           strcmp(a->set_by, b->set_by) == 0;
}

bool sim_agrees(const struct sim *sim)
{
    const struct gossip_flow *flow = NULL;
    for (size_t i = 0; i < sim->count; i++) {
        const struct sim_vehicle *observer = &sim->vehicles[i];
        if (!observer->gossip)
            continue;
        if (flow && !same_flow(flow, gossip_flow(observer->gossip)))
            return false;
        flow = gossip_flow(observer->gossip);
        for (size_t other = 0; other < sim->count; other++) {
            if (other != i && !knows(observer, sim, other))
                return false;
        }
    }
    return true;
}

static bool cell_is_right(const struct sim *sim, const struct sim_vehicle *vehicle,
                          const struct truth_neighbours *truth, struct evoron_cell *cell)
{
    if (evoron_graph_cell(vehicle->mirror.graph, cell) != EVORON_OK ||
        evoron_cell_neighbour_count(cell) != truth->count)
        return false;
    for (size_t i = 0; i < truth->count; i++) {
        if (evoron_cell_neighbour(cell, i) != truth->numbers[i] ||
            !knows(vehicle, sim, truth->numbers[i]))
            return false;
    }
    return true;
}

bool sim_cells_are_right(const struct sim *sim)
{
    struct truth_neighbours *truth = truth_neighbours(sim);
    struct evoron_cell *cell = sim_need(evoron_cell_create());
    bool right = true;
    for (size_t i = 0; i < sim->count && right; i++) {
        const struct sim_vehicle *vehicle = &sim->vehicles[i];
        right = !takes_part(vehicle) || cell_is_right(sim, vehicle, &truth[i], cell);
    }
    evoron_cell_destroy(cell);
    free(truth);
    return right;
}

int64_t sim_await(struct sim *sim, bool (*condition)(const struct sim *sim), int64_t limit)
{
    int64_t start = sim->now;
    while (!condition(sim)) {
        if (sim->now - start >= limit)
            return INT64_MAX;
        sim_run(sim, 50);
    }
    return sim->now - start;
}

size_t sim_holders(const struct sim *sim, size_t vehicle)
{
    size_t holders = 0;
    for (size_t i = 0; i < sim->count; i++)
        holders += sim->vehicles[i].gossip && sim->vehicles[i].mirror.peers[vehicle].present;
    return holders;
}

uint64_t sim_drops(const struct sim *sim)
{
    return sim->tally.changes[GOSSIP_FAILED] + sim->tally.changes[GOSSIP_HELD];
}

struct gossip_status sim_status(const struct sim *sim, size_t vehicle)
{
    return gossip_status(sim->vehicles[vehicle].gossip);
}

const char *sim_warnings(const struct sim *sim, size_t vehicle)
{
    static char lines[4096];
    lines[0] = '\0';
    struct gossip_warning warning;
    for (size_t cursor = 0; gossip_next_warning(sim->vehicles[vehicle].gossip,
                                                sim_clock(sim, vehicle), &cursor, &warning);) {
        char text[GOSSIP_WARNING_TEXT_SIZE];
        size_t length = strlen(lines);
        snprintf(lines + length, sizeof lines - length, "%s\n",
                 gossip_warning_format(&warning, text));
    }
    return lines;
}

/* From how far back along its track the vehicle is believed to be, not from the age reported. */
static int64_t published_at(const struct sim_vehicle *fact, const struct mirror_peer *belief)
{
    double distance = hypot(fact->position.east - belief->position.east,
                            fact->position.north - belief->position.north);
    double period = (double)fact->publish_period;
    double periods = distance / hypot(fact->east_speed, fact->north_speed) / period;
    return fact->position.time - llround(periods) * fact->publish_period;
}

/* A position that is not known at all counts as the oldest. */
static void add_age(struct ages *ages, const struct sim *sim, size_t observer, size_t other)
{
    const struct mirror_peer *peer = &sim->vehicles[observer].mirror.peers[other];
    const int64_t oldest = sizeof ages->counts / sizeof ages->counts[0] - 1;
    int64_t age =
        peer->has_position ? sim->now - published_at(&sim->vehicles[other], peer) : oldest;
    ages->counts[age < oldest ? age : oldest]++;
    ages->total++;
}

void ages_sample(struct ages *ages, const struct sim *sim, bool neighbours_only)
{
    struct truth_neighbours *truth = neighbours_only ? truth_neighbours(sim) : NULL;
    for (size_t i = 0; i < sim->count; i++) {
        size_t count = truth ? truth[i].count : sim->count;
        for (size_t j = 0; j < count; j++) {
            size_t other = truth ? truth[i].numbers[j] : j;
            if (other != i)
                add_age(ages, sim, i, other);
        }
    }
    free(truth);
}

int64_t ages_percentile(const struct ages *ages, double percent)
{
    int64_t age = 0;
    for (uint64_t seen = ages->counts[0]; (double)seen < (double)ages->total * percent / 100;)
        seen += ages->counts[++age];
    return age;
}
