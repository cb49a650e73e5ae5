#include "tests/sim/truth.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static uint32_t number_of(const char *id)
{
    return (uint32_t)strtoul(id, NULL, 10);
}

static bool takes_part(const struct sim_vehicle *vehicle)
{
    return vehicle->gossip && vehicle->has_position && vehicle->bridge.own.service == SERVICE_IN;
}

/* With the flow that has been set, as the first vehicle that is up has it. */
static struct evoron_model model_in_effect(const struct sim *sim)
{
    struct evoron_model model = sim->model;
    size_t first = 0;
    while (first < sim->count && !sim->vehicles[first].gossip)
        first++;
    const struct gossip_flow *flow =
        first < sim->count ? gossip_flow(sim->vehicles[first].gossip) : NULL;
    if (flow && flow->is_set) {
        model.flow_speed = flow->speed;
        model.flow_toward = flow->toward;
    }
    return model;
}

struct truth_neighbours *truth_neighbours(const struct sim *sim)
{
    struct evoron_model model = model_in_effect(sim);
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
    if (evoron_partition_create(&model, positions, count, &partition) != EVORON_OK)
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

struct sim_belief sim_belief(const struct sim *sim, size_t observer, size_t other)
{
    const struct sim_vehicle *vehicle = &sim->vehicles[observer];
    const char *id = sim->vehicles[other].id;
    /* What is known under a borrowed id concerns its owner. */
    if (!vehicle->gossip || other == observer || number_of(id) != other)
        return (struct sim_belief){0};
    const struct view_vehicle *known = view_find(vehicle->bridge.view, id);
    if (!known)
        return (struct sim_belief){0};
    return (struct sim_belief){
        .present = true,
        .held = known->held,
        .has_position = known->has_position,
        .position = {known->position.east, known->position.north,
                     llround(known->fixed_at * 1000) - vehicle->clock},
    };
}

static bool knows(const struct sim *sim, size_t observer, size_t other)
{
    struct sim_belief belief = sim_belief(sim, observer, other);
    const struct sim_vehicle *fact = &sim->vehicles[other];
    if (!fact->gossip)
        return !belief.present;
    if (!belief.present || belief.held || belief.has_position != fact->has_position)
        return false;
    return !fact->has_position || (belief.position.east == fact->position.east &&
                                   belief.position.north == fact->position.north);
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
            if (other != i && !knows(sim, i, other))
                return false;
        }
    }
    return true;
}

struct own_graph {
    const struct view *view;
    struct evoron_graph *graph;
};

static void put_in_graph(void *context, const char *id)
{
    const struct own_graph *own = context;
    uint32_t number = number_of(id);
    if (evoron_graph_put(own->graph, number, view_find(own->view, id)->position) != EVORON_OK)
        abort();
}

/* The dependants are all the vehicles that can shape the own cell. */
static void find_cell(const struct sim *sim, size_t number, struct evoron_cell *cell)
{
    const struct sim_vehicle *vehicle = &sim->vehicles[number];
    struct own_graph own = {.view = vehicle->bridge.view};
    struct evoron_model model = model_in_effect(sim);
    if (evoron_graph_create(&model, (uint32_t)number, NULL, &own.graph) != EVORON_OK)
        abort();
    put_in_graph(&own, vehicle->id);
    view_visit_dependants(vehicle->bridge.view, put_in_graph, &own);
    if (evoron_graph_cell(own.graph, cell) != EVORON_OK)
        abort();
    evoron_graph_destroy(own.graph);
}

static bool cell_is_right(const struct sim *sim, size_t number,
                          const struct truth_neighbours *truth, struct evoron_cell *cell)
{
    find_cell(sim, number, cell);
    if (evoron_cell_neighbour_count(cell) != truth->count)
        return false;
    for (size_t i = 0; i < truth->count; i++) {
        if (evoron_cell_neighbour(cell, i) != truth->numbers[i] ||
            !knows(sim, number, truth->numbers[i]))
            return false;
    }
    return true;
}

bool sim_cells_are_right(const struct sim *sim)
{
    struct truth_neighbours *truth = truth_neighbours(sim);
    struct evoron_cell *cell = sim_need(evoron_cell_create());
    bool right = true;
    for (size_t i = 0; i < sim->count && right; i++)
        right = !takes_part(&sim->vehicles[i]) || cell_is_right(sim, i, &truth[i], cell);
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
        holders += sim_belief(sim, i, vehicle).present;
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
static int64_t published_at(const struct sim_vehicle *fact, const struct sim_belief *belief)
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
    struct sim_belief peer = sim_belief(sim, observer, other);
    const int64_t oldest = sizeof ages->counts / sizeof ages->counts[0] - 1;
    int64_t age =
        peer.has_position ? sim->now - published_at(&sim->vehicles[other], &peer) : oldest;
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
