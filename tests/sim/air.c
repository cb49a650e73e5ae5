#include "tests/sim/air.h"

#include <string.h>

#include "proto/gossip/wire/hash.h"
#include "tests/sim/network.h"

enum { POSITION_FRAME_SIZE = 44, AX25_HEADER_SIZE = 15 };

struct radio_settings sim_serial_radio(double baud)
{
    return (struct radio_settings){0.8 * baud, .frame_size = 200, .duty = 100, .has_kiss = true};
}

struct sim *sim_create_on_air(struct sim_options options, struct radio_settings radio)
{
    struct sim *sim = sim_create(options);
    for (size_t i = 0; i < sim->count; i++) {
        sim->vehicles[i].radio = radio;
        sim->vehicles[i].seed_count = 0;
    }
    return sim;
}

static double time_of(const struct radio_settings *radio, size_t bytes)
{
    return 1000 * (radio->preamble + 8 * (double)bytes / radio->rate);
}

int64_t sim_round(const struct sim *sim)
{
    const struct radio_settings *radio = &sim->vehicles[0].radio;
    return llround((double)sim->count *
                   time_of(radio, POSITION_FRAME_SIZE + (radio->has_kiss ? 3 : 0)));
}

struct radio_status sim_radio_status(const struct sim *sim, size_t number)
{
    return radio_status(sim->vehicles[number].bridge.radio, sim_clock(sim, number));
}

static double time_on_air(const struct radio_settings *radio, const uint8_t *frame, size_t size)
{
    size_t bytes = size + (radio->has_kiss ? 3 : 0);
    for (size_t i = 0; i < size && radio->has_kiss; i++)
        bytes += frame[i] == 0xc0 || frame[i] == 0xdb;
    return time_of(radio, bytes);
}

/* The worst stretch so far is the one that ends with this frame and has the greatest excess. */
static void check_duty(struct sim *sim, size_t from, double time)
{
    struct sim_vehicle *sender = &sim->vehicles[from];
    const struct radio_settings *radio = &sender->radio;
    double rest = (double)sim->now - sender->on_air_until;
    if (rest < 0)
        sim_abort(sim, from, "wrote faster than the air carries");
    sender->air_excess =
        fmax(sender->air_excess - rest * radio->duty / 100, 0) + time * (1 - radio->duty / 100);
    sender->on_air_until = (double)sim->now + time;
    if (sender->air_excess > 2 * time_of(radio, radio->frame_size + (radio->has_kiss ? 3 : 0)))
        sim_abort(sim, from, "exceeded its duty");
}

static int64_t delay_between(const struct sim *sim, size_t a, size_t b)
{
    uint64_t pair = hash_mix((a + 1) * (b + 1) + (uint64_t)sim->options.seed);
    return a == b ? 0 : sim->air.delay + (int64_t)(pair % (uint64_t)(sim->air.spread + 1));
}

void air_transmit(struct sim *sim, size_t from, const uint8_t *frame, size_t size)
{
    struct sim_air *air = &sim->air;
    const struct radio_settings *radio = &sim->vehicles[from].radio;
    if (size > radio->frame_size)
        sim_abort(sim, from, "exceeded frame_size");
    if (size < AX25_HEADER_SIZE)
        sim_abort(sim, from, "sent a frame that a packet modem would refuse");
    double time = time_on_air(radio, frame, size);
    check_duty(sim, from, time);
    if (air->tap)
        air->tap(sim->tap_context, from, frame, size);
    int64_t start = sim->now + random_below(&sim->random, (uint32_t)air->jitter + 1);
    struct transmission sent = {from, start, start + (int64_t)ceil(time)};
    air->recent[air->count++ % SIM_RECENT_FRAMES] = sent;
    for (size_t to = 0; to < sim->count; to++) {
        if (to == from || !sim->vehicles[to].bridge.radio || !network_reaches(sim, from, to) ||
            random_chance(&sim->random, sim->network.loss))
            continue;
        struct flight *flight = sim_need(malloc(sizeof *flight + size));
        *flight = (struct flight){from, to, size, .on_air = air->count};
        memcpy(flight->data, frame, size);
        queue_push(&sim->queue, (struct event){sent.end + delay_between(sim, from, to),
                                               .vehicle = to, .flight = flight});
    }
}

static bool collides(const struct sim *sim, size_t to, size_t index)
{
    const struct sim_air *air = &sim->air;
    const struct transmission *frame = &air->recent[index % SIM_RECENT_FRAMES];
    int64_t start = frame->start + delay_between(sim, frame->from, to);
    for (size_t i = air->count; i-- > 0 && air->count - i <= SIM_RECENT_FRAMES;) {
        const struct transmission *other = &air->recent[i % SIM_RECENT_FRAMES];
        if (i == index || other->end + air->delay + air->spread <= start)
            continue;
        int64_t delay = delay_between(sim, other->from, to);
        if ((other->from == to || network_reaches(sim, other->from, to)) &&
            other->start + delay < start + frame->end - frame->start && other->end + delay > start)
            return true;
    }
    return false;
}

void air_deliver(struct sim *sim, size_t to, const struct flight *flight)
{
    struct radio *radio = sim->vehicles[to].bridge.radio;
    if (!radio)
        return;
    if (collides(sim, to, flight->on_air - 1)) {
        sim->air.collisions++;
        return;
    }
    radio_receive(radio, flight->data, flight->size, sim_clock(sim, to));
    sim_step(sim, to);
}
