/* The linker routes gossip_set_dependants() through here, to show what the bridge tells gossip. */
#include <stdlib.h>

#include "tests/sim/story.h"

enum { VEHICLES = 24 };

static const struct sim *watched;
static uint32_t told[VEHICLES]; /* a bit for each dependant */

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
void __real_gossip_set_dependants(struct gossip *gossip, const char *const *ids, size_t count);
void __wrap_gossip_set_dependants(struct gossip *gossip, const char *const *ids, size_t count);

void __wrap_gossip_set_dependants(struct gossip *gossip, const char *const *ids, size_t count)
{
    size_t number = 0;
    while (watched->vehicles[number].bridge.gossip != gossip)
        number++;
    told[number] = 0;
    for (size_t i = 0; i < count; i++)
        told[number] |= UINT32_C(1) << strtoul(ids[i], NULL, 10);
    __real_gossip_set_dependants(gossip, ids, count);
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

/* The roots of a graph that is built afresh from the true positions. */
static uint32_t true_dependants(const struct sim *sim, uint32_t own)
{
    struct evoron_graph *graph = NULL;
    ck_assert_int_eq(evoron_graph_create(&sim->model, own, NULL, &graph), EVORON_OK);
    for (uint32_t i = 0; i < VEHICLES; i++) {
        const struct sim_vehicle *vehicle = &sim->vehicles[i];
        struct evoron_position position = {vehicle->position.east, vehicle->position.north};
        if (vehicle->gossip && vehicle->has_position)
            ck_assert_int_eq(evoron_graph_put(graph, i, position), EVORON_OK);
    }
    uint32_t roots = 0;
    for (size_t i = 0; i < evoron_graph_root_count(graph); i++)
        roots |= UINT32_C(1) << evoron_graph_root(graph, i);
    evoron_graph_destroy(graph);
    return roots;
}

static void assert_all_were_told(struct sim *sim)
{
    assert_agreement_within(sim, MINUTES(1));
    for (uint32_t i = 0; i < VEHICLES; i++)
        if (sim->vehicles[i].gossip)
            ck_assert_uint_eq(told[i], true_dependants(sim, i));
}

START_TEST(gossip_is_given_exactly_the_dependants)
{
    struct sim *sim = sim_create((struct sim_options){.seed = _i, .count = VEHICLES});
    watched = sim;
    start_and_settle(sim);
    assert_all_were_told(sim);

    sim_move(sim, 3, 0, 0);
    ck_assert_uint_eq(told[3], true_dependants(sim, 3));
    assert_all_were_told(sim);
    sim_clear_position(sim, 4);
    assert_all_were_told(sim);
    sim_kill(sim, 3);
    assert_all_were_told(sim);

    sim->model.flow_toward = 200;
    gossip_set_flow(sim->vehicles[0].gossip, sim->model.flow_speed, 200, sim_clock(sim, 0));
    sim_step(sim, 0);
    assert_all_were_told(sim);
    sim_destroy(sim);
}
END_TEST

Suite *test_suite(void)
{
    return STORIES_OF("bridge", 3, gossip_is_given_exactly_the_dependants);
}
