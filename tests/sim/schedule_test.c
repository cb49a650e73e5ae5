/* Random swarms suffer random faults. Once those stop, every vehicle must come to the truth. */
#include <errno.h>

#include "proto/gossip/state.h"
#include "tests/sim/sharing.h"
#include "tests/sim/story.h"

enum { FAULTS_IN_SCHEDULE = 24, MOST_VEHICLES = 32 };

static const struct sim_network WORST_WEATHER = {
    .loss = 0.6, .duplication = 0.3, .delay = 500, .jitter = 3000};

enum fault {
    FAULT_WEATHER,
    FAULT_RANGE,
    FAULT_ONE_WAY_LINKS,
    FAULT_SPLIT,
    FAULT_DIVE,
    FAULT_DEAFNESS,
    FAULT_SEND_ERRORS,
    FAULT_CRASH,
    FAULT_DEPARTURE,
    FAULT_RESTART,
    FAULT_NEW_ADDRESS,
    FAULT_FREEZE,
    FAULT_JUMP,
    FAULT_LOST_FIX,
    FAULT_FLOW,
    FAULT_REPAIR,
    FAULT_COUNT,
};

static struct sim_options draw_plan(int seed)
{
    struct random random = {(uint64_t)seed + 1000000};
    struct sim_options options = {.seed = seed, .count = 2 + random_below(&random, 15)};
    if (random_chance(&random, 0.05))
        options.count = MOST_VEHICLES;
    options.ipv6 = random_chance(&random, 0.3);
    options.multicast = random_chance(&random, 0.25);
    options.unsealed = random_chance(&random, 0.5);
    options.id_length = random_chance(&random, 0.2) ? 64 : 4;
    options.hold = random_chance(&random, 0.3) ? SECONDS(20) : 0;
    options.packet_size = random_chance(&random, 0.3) ? 200 : 1200;
    options.bandwidth = random_chance(&random, 0.2) ? 600 : 4000;
    return options;
}

static void strike_network(struct sim *sim, enum fault fault, size_t victim)
{
    switch (fault) {
    case FAULT_WEATHER:
        draw_weather(sim, WORST_WEATHER);
        break;
    case FAULT_RANGE:
        sim->network.range = random_between(&sim->random, 200, 800);
        break;
    case FAULT_ONE_WAY_LINKS:
        block_random_links(sim);
        break;
    case FAULT_SPLIT:
        sim_split(sim, victim);
        break;
    case FAULT_DIVE:
        sim_isolate(sim, victim);
        break;
    case FAULT_DEAFNESS:
        sim->vehicles[victim].deaf = true;
        break;
    case FAULT_SEND_ERRORS:
        sim->vehicles[victim].send_error = ENETDOWN;
        break;
    default:
        clear_network(sim);
    }
}

static void strike_vehicle(struct sim *sim, enum fault fault, size_t victim)
{
    struct sim_vehicle *vehicle = &sim->vehicles[victim];
    switch (vehicle->gossip ? fault : FAULT_RESTART) {
    case FAULT_CRASH:
        sim_kill(sim, victim);
        break;
    case FAULT_DEPARTURE:
        sim_leave(sim, victim);
        break;
    case FAULT_NEW_ADDRESS:
        /* The seed keeps the address that the others were given. */
        vehicle->host = victim == 0 ? 0 : (vehicle->host + sim->count) % (2 * sim->count);
        sim_start(sim, victim);
        break;
    case FAULT_FREEZE:
        sim_freeze(sim, victim, random_below(&sim->random, 15000));
        break;
    case FAULT_JUMP:
        sim_move(sim, victim, random_between(&sim->random, -500, 500), 0);
        break;
    case FAULT_LOST_FIX:
        sim_clear_position(sim, victim);
        break;
    case FAULT_FLOW:
        if (random_chance(&sim->random, 0.3))
            gossip_reset_flow(vehicle->gossip, sim_clock(sim, victim));
        else
            gossip_set_flow(vehicle->gossip, 1, (double)sim->now, sim_clock(sim, victim));
        sim_step(sim, victim);
        break;
    default:
        sim_start(sim, victim);
    }
}

/* What was done to the store. A vehicle saves its own changes before it tells of them. */
struct history {
    struct random random;
    struct change {
        size_t writer, size;
        uint32_t entry;
        size_t forgetter; /* Or MOST_VEHICLES. */
    } changes[FAULTS_IN_SCHEDULE];
    size_t count;
};

/* A vehicle that has restarted takes its own entries from its disk, and else keeps nothing. */
static void load(struct sim *sim, const struct history *history, size_t number)
{
    for (const struct change *change = history->changes; change < history->changes + history->count;
         change++) {
        const struct store_author *own =
            store_find(gossip_store(sim->vehicles[number].gossip), sim_author(number));
        if (change->writer == number && (!own || own->known < change->entry))
            sim_write(sim, number, change->size);
    }
    for (const struct change *change = history->changes; change < history->changes + history->count;
         change++) {
        if (change->forgetter == number && change->writer == number)
            sim_forget(sim, number, number, change->entry);
    }
}

static void share_something(struct sim *sim, struct history *history)
{
    struct random *random = &history->random;
    size_t number = random_below(random, (uint32_t)sim->count);
    if (!sim->vehicles[number].gossip)
        return;
    size_t size = 1 + random_below(random, 300);
    history->changes[history->count++] =
        (struct change){number, size, sim_write(sim, number, size), MOST_VEHICLES};
    struct change *old = &history->changes[random_below(random, (uint32_t)history->count)];
    if (old->forgetter == MOST_VEHICLES && sim_entry(sim, number, old->writer, old->entry)) {
        sim_forget(sim, number, old->writer, old->entry);
        old->forgetter = number;
    }
    enum service service = random_below(random, SERVICE_LOW + 1);
    bridge_set_condition(&sim->vehicles[number].bridge, service, random_below(random, 101),
                         sim_clock(sim, number));
    sim_describe(sim, number, random_next(random), random_chance(random, 0.2) ? 0 : size);
}

/* Vehicle 0 is up, and holds what all do. */
static void check_history(const struct sim *sim, const struct history *history)
{
    for (const struct change *change = history->changes; change < history->changes + history->count;
         change++) {
        bool is_held = sim_entry(sim, 0, change->writer, change->entry) != NULL;
        if (!sim->vehicles[change->writer].gossip)
            continue;
        if (change->forgetter == MOST_VEHICLES)
            ck_assert_msg(is_held, "seed %d lost an entry", sim->options.seed);
        if (change->forgetter == change->writer)
            ck_assert_msg(!is_held, "seed %d revived an entry", sim->options.seed);
    }
}

/* A vehicle may restart where it stood, so that its former life still passes for it. */
static bool all_know_present_life(const struct sim *sim, const struct gossip *subject)
{
    const struct profile *life = &subject->membership.self.profile;
    for (size_t i = 0; i < sim->count; i++) {
        const struct gossip *observer = sim->vehicles[i].gossip;
        const struct swarm_member *member =
            observer ? member_table_find(&observer->membership.table, life->handle) : NULL;
        if (member && member->generation != life->generation)
            return false;
    }
    return true;
}

static bool all_is_true(const struct sim *sim)
{
    for (size_t i = 0; i < sim->count; i++) {
        if (sim->vehicles[i].gossip && !all_know_present_life(sim, sim->vehicles[i].gossip))
            return false;
    }
    return sim_agrees(sim) && sim_cells_are_right(sim) && sim_shares_all(sim);
}

static int64_t longest_timeout(const struct sim *sim)
{
    int64_t longest = 0;
    for (size_t i = 0; i < sim->count; i++) {
        if (sim->vehicles[i].gossip && sim_status(sim, i).timeout > longest)
            longest = sim_status(sim, i).timeout;
    }
    return longest;
}

START_TEST(every_vehicle_comes_to_the_truth)
{
    struct sim *sim = sim_create(draw_plan(_i));
    sim_start_all(sim, SECONDS(3));
    sim_cruise(sim, 2);
    /* A crowd on a narrow budget has so little to spare that it shares for half an hour. */
    bool is_sharing = _i % 2 == 1 && (sim->count < MOST_VEHICLES || sim->options.bandwidth >= 4000);
    struct history history = {.random = {(uint64_t)_i}};
    for (int i = 0; i < FAULTS_IN_SCHEDULE; i++) {
        enum fault fault = random_below(&sim->random, FAULT_COUNT);
        size_t victim = random_below(&sim->random, (uint32_t)sim->count);
        if (fault >= FAULT_CRASH && fault < FAULT_REPAIR)
            strike_vehicle(sim, fault, victim);
        else
            strike_network(sim, fault, victim);
        if (sim->vehicles[victim].gossip)
            load(sim, &history, victim);
        if (is_sharing)
            share_something(sim, &history);
        sim_run(sim, random_below(&sim->random, 6000));
    }
    clear_network(sim);
    sim_halt(sim);
    /* Freezes end, farewells are said and the slowest datagrams land. */
    sim_run(sim, SECONDS(17));
    if (!sim->vehicles[0].gossip)
        sim_start(sim, 0);
    load(sim, &history, 0);

    /* The dead linger for a timeout, which a narrow budget stretches, and so has the storm. */
    int64_t limit = sim->options.bandwidth < 4000 ? MINUTES(10) : MINUTES(1) + longest_timeout(sim);
    /* A pull of 200 bytes lists five authors, so it takes many to find each difference. */
    limit += is_sharing && sim->options.packet_size == GOSSIP_MIN_PACKET_SIZE ? MINUTES(3) : 0;
    ck_assert_msg(sim_await(sim, all_is_true, limit) <= limit, "seed %d never agreed", _i);
    uint64_t drops = sim_drops(sim);
    sim_run(sim, SECONDS(20));
    ck_assert_msg(all_is_true(sim) && sim_drops(sim) == drops, "seed %d fell apart again", _i);
    check_history(sim, &history);
    sim_destroy(sim);
}
END_TEST

static uint64_t bytes_sent_in_a_storm(int seed)
{
    struct sim *sim = sim_create((struct sim_options){.seed = seed, .count = 3});
    draw_weather(sim, WORST_WEATHER);
    sim_start_all(sim, SECONDS(3));
    sim_run(sim, SECONDS(30));
    uint64_t bytes = sim_status(sim, 0).counters.bytes_sent;
    sim_destroy(sim);
    return bytes;
}

START_TEST(a_seed_replays_exactly)
{
    ck_assert_uint_eq(bytes_sent_in_a_storm(1), bytes_sent_in_a_storm(1));
    ck_assert_uint_ne(bytes_sent_in_a_storm(1), bytes_sent_in_a_storm(2));
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = STORIES_OF("schedules", 200, every_vehicle_comes_to_the_truth);
    suite_add_loop(suite, a_seed_replays_exactly, 1);
    return suite;
}
