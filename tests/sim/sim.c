#include "tests/sim/sim.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/evorond/transports/udp.h"
#include "tests/sim/air.h"
#include "tests/sim/network.h"

enum {
    MAX_IDLE_STEPS = 10,
    ID_DIGITS = 4,
};

void sim_abort(const struct sim *sim, size_t number, const char *why)
{
    fprintf(stderr, "seed %d, at %" PRId64 " ms: vehicle %zu %s\n", sim->options.seed, sim->now,
            number, why);
    abort();
}

struct gossip_settings sim_default_settings(void)
{
    return (struct gossip_settings){
        .interval = SECONDS(1),
        .timeout = SECONDS(5),
        .bandwidth = 4000,
        .packet_size = 1200,
        .may_burst = true,
        .keyring = {.keys = {{{1}}}, .count = 1},
        .framing = udp_framing,
    };
}

static struct gossip_settings settings_of_options(const struct sim *sim)
{
    const struct sim_options *options = &sim->options;
    struct gossip_settings settings = sim_default_settings();
    settings.hold = options->hold;
    settings.keyring.count = options->unsealed ? 0 : 1;
    settings.may_burst = options->bandwidth == 0;
    if (options->bandwidth != 0)
        settings.bandwidth = options->bandwidth;
    if (options->packet_size != 0)
        settings.packet_size = options->packet_size;
    if (options->multicast) {
        settings.group = sim_address(sim, 0);
        settings.group.host[0] = options->ipv6 ? 0xff : 239;
    }
    return settings;
}

/* An id is the number in four digits, padded to the length. */
static void name_vehicle(struct sim_vehicle *vehicle, size_t number, size_t length)
{
    memset(vehicle->id, 'x', length);
    for (size_t i = ID_DIGITS; i-- > 0; number /= 10)
        vehicle->id[i] = (char)('0' + number % 10);
}

struct sim *sim_create(struct sim_options options)
{
    options.side = options.side != 0 ? options.side : 1000;
    options.id_length = options.id_length != 0 ? options.id_length : 4;
    struct sim *sim = sim_need(malloc(sizeof *sim));
    *sim = (struct sim){
        .options = options,
        .random = {(uint64_t)options.seed},
        .count = options.count,
        .vehicles = sim_need(calloc(options.count, sizeof *sim->vehicles)),
        .network = {.delay = 1},
        .model = {EVORON_METRIC_ENERGY, .flow_speed = 0.5, .flow_toward = 70},
        .blocked = sim_need(calloc(options.count * options.count, sizeof *sim->blocked)),
        .tenants = sim_need(calloc(2 * options.count, sizeof *sim->tenants)),
    };
    for (size_t i = 0; i < sim->count; i++) {
        struct sim_vehicle *vehicle = &sim->vehicles[i];
        *vehicle = (struct sim_vehicle){
            .sim = sim,
            .swarm = "evoron",
            .settings = settings_of_options(sim),
            .seed_count = 1,
            .host = i,
            .clock = random_below(&sim->random, 1000000),
        };
        name_vehicle(vehicle, i, options.id_length);
        double east = random_between(&sim->random, -options.side / 2, options.side / 2);
        sim_move(sim, i, east, random_between(&sim->random, -options.side / 2, options.side / 2));
    }
    return sim;
}

void sim_destroy(struct sim *sim)
{
    for (size_t i = 0; i < sim->count; i++)
        sim_kill(sim, i);
    queue_free(&sim->queue);
    free(sim->tenants);
    free(sim->blocked);
    free(sim->vehicles);
    free(sim);
}

int64_t sim_clock(const struct sim *sim, size_t number)
{
    return sim->now + sim->vehicles[number].clock;
}

static void set_timer(struct sim *sim, size_t number, int64_t deadline)
{
    struct sim_vehicle *vehicle = &sim->vehicles[number];
    if (vehicle->publish_period != 0 && vehicle->publish_at < deadline)
        deadline = vehicle->publish_at;
    if (deadline < sim->now)
        deadline = sim->now;
    if (deadline != vehicle->deadline)
        queue_push(&sim->queue, (struct event){deadline, .vehicle = number});
    vehicle->deadline = deadline;
}

static bool can_follow(const struct view_vehicle *before, const struct gossip_change *change)
{
    switch (change->kind) {
    case GOSSIP_JOINED:
        return (!before || before->held) && !change->peer->held;
    case GOSSIP_HELD:
        return (!before || !before->held) && change->peer->held;
    case GOSSIP_MOVED:
        return before && before->held == change->peer->held;
    default:
        return before != NULL;
    }
}

static void on_update(void *context, const struct gossip_update *update)
{
    struct sim_vehicle *vehicle = context;
    struct sim *sim = vehicle->sim;
    size_t number = (size_t)(vehicle - sim->vehicles);
    for (size_t i = 0; i < update->change_count; i++) {
        const struct gossip_change *change = &update->changes[i];
        if (strcmp(change->peer->id, vehicle->id) == 0 ||
            !can_follow(view_find(vehicle->bridge.view, change->peer->id), change))
            sim_abort(sim, number, "reported an impossible change");
        sim->tally.changes[change->kind]++;
        bool is_drop = change->kind == GOSSIP_FAILED || change->kind == GOSSIP_HELD;
        if (is_drop && sim->vehicles[strtoul(change->peer->id, NULL, 10)].gossip)
            sim->tally.false_drops++;
    }
    sim->tally.flows += update->flow_changed;
    for (size_t i = 0; i < update->datagram_count; i++)
        network_send(sim, number, &update->datagrams[i]);
}

static void on_frame(void *context, const uint8_t *frame, size_t size)
{
    struct sim_vehicle *vehicle = context;
    air_transmit(vehicle->sim, (size_t)(vehicle - vehicle->sim->vehicles), frame, size);
}

static void on_news(void *context, const struct bridge_news *news)
{
    const struct sim_vehicle *vehicle = context;
    if (news->kind == BRIDGE_TROUBLE)
        sim_abort(vehicle->sim, (size_t)(vehicle - vehicle->sim->vehicles), news->error->message);
}

static int64_t step_software(struct sim *sim, size_t number, int64_t deadline)
{
    struct sim_vehicle *vehicle = &sim->vehicles[number];
    uint64_t edition = gossip_store(vehicle->gossip)->edition;
    int64_t due_at = sim->software.step(sim->software.context, number);
    if (edition != gossip_store(vehicle->gossip)->edition)
        deadline = bridge_step(&vehicle->bridge, sim_clock(sim, number));
    return due_at < deadline ? due_at : deadline;
}

void sim_step(struct sim *sim, size_t number)
{
    struct sim_vehicle *vehicle = &sim->vehicles[number];
    if (!vehicle->gossip || sim->now < vehicle->frozen_until)
        return;
    int64_t deadline = bridge_step(&vehicle->bridge, sim_clock(sim, number));
    if (sim->software.step && deadline != BRIDGE_DEPARTED)
        deadline = step_software(sim, number, deadline);
    if (deadline == BRIDGE_DEPARTED)
        sim_kill(sim, number);
    else
        set_timer(sim, number, deadline - vehicle->clock);
}

static void publish(struct sim *sim, size_t number)
{
    struct sim_vehicle *vehicle = &sim->vehicles[number];
    vehicle->position.time = sim->now;
    if (!vehicle->gossip)
        return;
    struct bridge_position own = {
        .source = "set",
        .position = {vehicle->position.east, vehicle->position.north},
        .taken_at = sim_clock(sim, number),
    };
    bridge_set_position(&vehicle->bridge, vehicle->has_position ? &own : NULL, own.taken_at);
    sim_step(sim, number);
}

static void fire_timer(struct sim *sim, size_t number)
{
    struct sim_vehicle *vehicle = &sim->vehicles[number];
    vehicle->deadline = -1;
    vehicle->idle_steps = vehicle->stepped_at == sim->now ? vehicle->idle_steps + 1 : 0;
    vehicle->stepped_at = sim->now;
    if (vehicle->idle_steps > MAX_IDLE_STEPS)
        sim_abort(sim, number, "spins");
    if (vehicle->publish_period == 0 || sim->now < vehicle->publish_at) {
        sim_step(sim, number);
        return;
    }
    double elapsed = (double)(sim->now - vehicle->position.time);
    vehicle->position.east += (int32_t)lround(vehicle->east_speed * elapsed);
    vehicle->position.north += (int32_t)lround(vehicle->north_speed * elapsed);
    vehicle->publish_at = sim->now + vehicle->publish_period;
    publish(sim, number);
}

void sim_run(struct sim *sim, int64_t duration)
{
    int64_t until = sim->now + duration;
    for (struct event event; queue_pop(&sim->queue, until, &event);) {
        sim->now = event.time;
        struct sim_vehicle *vehicle = &sim->vehicles[event.vehicle];
        struct flight *flight = event.flight;
        if (vehicle->gossip && sim->now < vehicle->frozen_until) {
            event.time = vehicle->frozen_until;
            queue_push(&sim->queue, event);
            continue;
        }
        if (flight && flight->on_air != 0)
            air_deliver(sim, event.vehicle, flight);
        else if (vehicle->gossip && flight && flight->to == vehicle->host)
            sim_inject(sim, flight->from, event.vehicle, flight->data, flight->size);
        else if (vehicle->gossip && !flight && vehicle->deadline == sim->now)
            fire_timer(sim, event.vehicle);
        free(flight);
    }
    sim->now = until;
}

static struct bridge_settings bridge_settings_of(const struct sim_vehicle *vehicle)
{
    const struct evoron_model *model = &vehicle->sim->model;
    return (struct bridge_settings){
        .gossip = vehicle->settings,
        .view.flow = {.speed = model->flow_speed, .toward = model->flow_toward},
    };
}

void sim_start(struct sim *sim, size_t number)
{
    struct sim_vehicle *vehicle = &sim->vehicles[number];
    sim_kill(sim, number);
    struct bridge_options options = {
        .id = vehicle->id,
        .swarm = vehicle->swarm,
        .plane = &(struct plane){.origin.kind = PLACE_NONE},
        .settings = bridge_settings_of(vehicle),
        .radio = vehicle->radio.rate > 0 ? &vehicle->radio : NULL,
        .host = {.send = on_update, .transmit = on_frame, .notify = on_news, .context = vehicle},
    };
    options.settings.gossip.address = vehicle->settings.address = sim_address(sim, vehicle->host);
    for (size_t i = 0; i < (options.radio ? sizeof options.entropy : GOSSIP_ENTROPY_SIZE); i++)
        options.entropy[i] = (uint8_t)random_next(&sim->random);
    struct gossip_address seeds[SIM_MAX_SEEDS];
    for (size_t i = 0; i < vehicle->seed_count; i++)
        seeds[i] = sim_address(sim, vehicle->seeds[i]);

    struct error error;
    if (!bridge_open(&vehicle->bridge, &options, sim_clock(sim, number), &error) ||
        !gossip_set_seeds(vehicle->bridge.gossip, seeds, vehicle->seed_count, &error))
        sim_abort(sim, number, error.message);
    vehicle->gossip = vehicle->bridge.gossip;
    static const uint8_t description[GOSSIP_MAX_DESCRIPTION_SIZE];
    gossip_set_description(vehicle->gossip, description, vehicle->description_size, true,
                           sim_clock(sim, number));
    if (options.radio)
        radio_set_connected(vehicle->bridge.radio, true, sim_clock(sim, number));
    if (sim->software.start)
        sim->software.start(sim->software.context, number);
    sim->tenants[vehicle->host] = number;
    vehicle->deadline = -1;
    vehicle->frozen_until = vehicle->excess = 0;
    publish(sim, number);
}

void sim_start_all(struct sim *sim, int64_t within)
{
    for (size_t i = 0; i < sim->count; i++) {
        sim_run(sim, random_below(&sim->random, (uint32_t)(within / (int64_t)sim->count) + 1));
        sim_start(sim, i);
    }
}

void sim_kill(struct sim *sim, size_t number)
{
    struct sim_vehicle *vehicle = &sim->vehicles[number];
    if (!vehicle->gossip)
        return;
    if (sim->software.stop)
        sim->software.stop(sim->software.context, number);
    bridge_close(&vehicle->bridge);
    vehicle->gossip = NULL;
}

void sim_leave(struct sim *sim, size_t number)
{
    gossip_leave(sim->vehicles[number].gossip, sim_clock(sim, number));
    sim_step(sim, number);
}

void sim_freeze(struct sim *sim, size_t number, int64_t duration)
{
    struct sim_vehicle *vehicle = &sim->vehicles[number];
    vehicle->frozen_until = vehicle->deadline = sim->now + duration;
    queue_push(&sim->queue, (struct event){vehicle->deadline, .vehicle = number});
}

void sim_reconfigure(struct sim *sim, size_t number)
{
    struct sim_vehicle *vehicle = &sim->vehicles[number];
    struct bridge_settings settings = bridge_settings_of(vehicle);
    gossip_configure(vehicle->gossip, &settings.gossip, sim_clock(sim, number));
    bridge_configure_view(&vehicle->bridge, &settings.view);
    /* New caps count from now. */
    vehicle->excess = 0;
    sim_step(sim, number);
}

void sim_move(struct sim *sim, size_t number, double east, double north)
{
    struct sim_vehicle *vehicle = &sim->vehicles[number];
    vehicle->has_position = true;
    vehicle->position.east = (int32_t)lround(1000 * east);
    vehicle->position.north = (int32_t)lround(1000 * north);
    publish(sim, number);
}

void sim_clear_position(struct sim *sim, size_t number)
{
    sim->vehicles[number].has_position = false;
    publish(sim, number);
}

void sim_publish_every(struct sim *sim, size_t number, int64_t period, int64_t first)
{
    struct sim_vehicle *vehicle = &sim->vehicles[number];
    vehicle->publish_period = period;
    vehicle->publish_at = first;
    sim_step(sim, number);
}

void sim_cruise(struct sim *sim, double speed)
{
    for (size_t i = 0; i < sim->count; i++) {
        double heading = random_between(&sim->random, 0, 2 * M_PI);
        /* The time of the last fix is where the next one is reckoned from. */
        publish(sim, i);
        sim->vehicles[i].east_speed = speed * sin(heading);
        sim->vehicles[i].north_speed = speed * cos(heading);
        sim_publish_every(sim, i, SECONDS(1), sim->now + 1 + random_below(&sim->random, 1000));
    }
}

void sim_halt(struct sim *sim)
{
    for (size_t i = 0; i < sim->count; i++)
        sim_publish_every(sim, i, 0, 0);
}
