#include "tests/sim/network.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { RADIO_QUEUE = 30000 };

struct gossip_address sim_address(const struct sim *sim, size_t host)
{
    struct gossip_address address = {.host = {10}, .port = 7766, .host_size = 4};
    if (sim->options.ipv6)
        address = (struct gossip_address){.host = {0xfd}, .port = 7766, .host_size = 16};
    address.host[2] = (uint8_t)(host >> 8);
    address.host[3] = (uint8_t)host;
    return address;
}

size_t sim_host(const struct gossip_address *address)
{
    return (size_t)address->host[2] << 8 | address->host[3];
}

static int64_t headers_of(const struct sim *sim)
{
    return sim->options.ipv6 ? 48 : 28;
}

/* The worst T seconds so far are those that end now and have the greatest excess. */
static void check_caps(struct sim *sim, size_t from, const struct gossip_datagram *datagram)
{
    struct sim_vehicle *sender = &sim->vehicles[from];
    const int64_t headers = headers_of(sim);
    if (datagram->size > sender->settings.packet_size)
        sim_abort(sim, from, "exceeded packet_size");
    sender->excess -= (sim->now - sender->excess_at) * sender->settings.bandwidth;
    sender->excess_at = sim->now;
    if (sender->excess < 0)
        sender->excess = 0;
    sender->excess += ((int64_t)datagram->size + headers) * 1000;
    int64_t burst = sender->settings.packet_size + headers;
    if (sender->settings.may_burst && sender->settings.bandwidth > burst)
        burst = sender->settings.bandwidth;
    if (sender->excess > burst * 1000)
        sim_abort(sim, from, "exceeded its bandwidth");
}

bool network_reaches(const struct sim *sim, size_t from, size_t to)
{
    const struct gossip_position *a = &sim->vehicles[from].position;
    const struct gossip_position *b = &sim->vehicles[to].position;
    if (sim->blocked[from * sim->count + to] || sim->vehicles[to].deaf)
        return false;
    return sim->network.range == 0 ||
           hypot(a->east - b->east, a->north - b->north) <= 1000 * sim->network.range;
}

static bool fits(const struct sim_vehicle *vehicle, const struct gossip_datagram *datagram)
{
    return vehicle->longest_datagram == 0 || datagram->size <= vehicle->longest_datagram;
}

/* Returns false if the radio's queue is full. */
static bool enter_radio(struct sim *sim, struct sim_vehicle *sender, int64_t cost)
{
    if (sender->radio_free_at < sim->now)
        sender->radio_free_at = sim->now;
    if (sender->radio_free_at - sim->now > RADIO_QUEUE)
        return false;
    if (sender->radio_rate != 0)
        sender->radio_free_at += cost * 1000 / sender->radio_rate;
    return true;
}

static void launch(struct sim *sim, size_t from, size_t to, const struct gossip_datagram *datagram)
{
    const struct sim_network *network = &sim->network;
    if (!sim->vehicles[to].gossip || !network_reaches(sim, from, to) ||
        !fits(&sim->vehicles[from], datagram) || !fits(&sim->vehicles[to], datagram) ||
        random_chance(&sim->random, network->loss))
        return;
    do {
        struct flight *flight = sim_need(malloc(sizeof *flight + datagram->size));
        *flight = (struct flight){sim->vehicles[from].host, sim->vehicles[to].host,
                                  .size = datagram->size};
        memcpy(flight->data, datagram->data, datagram->size);
        int64_t delay = network->delay + random_below(&sim->random, (uint32_t)network->jitter + 1);
        queue_push(&sim->queue, (struct event){sim->vehicles[from].radio_free_at +
                                                   sim->vehicles[from].latency + delay,
                                               .vehicle = to, .flight = flight});
    } while (random_chance(&sim->random, network->duplication));
}

void network_send(struct sim *sim, size_t from, const struct gossip_datagram *datagram)
{
    struct sim_vehicle *sender = &sim->vehicles[from];
    check_caps(sim, from, datagram);
    if (sender->send_error != 0) {
        gossip_send_failed(sender->gossip, &datagram->to, sender->send_error, sim_clock(sim, from));
        return;
    }
    if (sim->tap)
        sim->tap(sim->tap_context, from, datagram);
    int64_t cost = (int64_t)datagram->size + headers_of(sim);
    sim->bytes += (uint64_t)cost;
    if (!enter_radio(sim, sender, cost))
        return;
    if (gossip_address_equal(&datagram->to, &sender->settings.group)) {
        for (size_t to = 0; to < sim->count; to++) {
            if (gossip_address_equal(&datagram->to, &sim->vehicles[to].settings.group))
                launch(sim, from, to, datagram);
        }
        return;
    }
    size_t host = sim_host(&datagram->to);
    struct gossip_address expected = sim_address(sim, host);
    if (host >= 2 * sim->count || !gossip_address_equal(&datagram->to, &expected))
        sim_abort(sim, from, "wrote to an address that nobody ever had");
    if (!network_reaches(sim, from, sim->tenants[host]))
        sim->bytes_out_of_reach += (uint64_t)cost;
    if (sim->vehicles[sim->tenants[host]].host == host)
        launch(sim, from, sim->tenants[host], datagram);
}

void sim_block(struct sim *sim, size_t from, size_t to)
{
    sim->blocked[from * sim->count + to] = true;
}

void sim_cut(struct sim *sim, size_t a, size_t b)
{
    sim_block(sim, a, b);
    sim_block(sim, b, a);
}

void sim_isolate(struct sim *sim, size_t number)
{
    for (size_t other = 0; other < sim->count; other++)
        sim_cut(sim, number, other);
}

void sim_split(struct sim *sim, size_t first_of_rest)
{
    for (size_t a = 0; a < first_of_rest; a++) {
        for (size_t b = first_of_rest; b < sim->count; b++)
            sim_cut(sim, a, b);
    }
}

void sim_repair(struct sim *sim)
{
    memset(sim->blocked, 0, sim->count * sim->count * sizeof *sim->blocked);
}

void sim_inject(struct sim *sim, size_t host, size_t to, const void *data, size_t size)
{
    struct gossip_address from = sim_address(sim, host);
    gossip_receive(sim->vehicles[to].gossip, &from, data, size, sim_clock(sim, to));
    sim_step(sim, to);
}
