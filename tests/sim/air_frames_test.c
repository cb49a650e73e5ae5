/* What a radio makes of frames that are its own, or that do not belong together. */
#include <string.h>

#include "proto/radio/state.h"
#include "tests/sim/story.h"

static struct sim *create_pair(int seed)
{
    return sim_create_on_air((struct sim_options){seed, .count = 2}, sim_serial_radio(9600));
}

static struct closed_frame last_frame;

static void keep_frame(void *context, size_t from, const uint8_t *frame, size_t size)
{
    (void)context;
    (void)from;
    last_frame.size = size;
    memcpy(last_frame.bytes, frame, size);
}

START_TEST(a_modem_may_repeat_what_it_was_given)
{
    struct sim *sim = create_pair(_i);
    sim->air.tap = keep_frame;
    sim_start(sim, 0);
    sim_run(sim, SECONDS(5));
    struct radio *radio = sim->vehicles[0].bridge.radio;
    uint32_t station = radio->turns.id;
    radio_receive(radio, last_frame.bytes, last_frame.size, sim_clock(sim, 0));
    ck_assert_uint_gt(sim_radio_status(sim, 0).frames_sent, 0);
    ck_assert_uint_eq(sim_radio_status(sim, 0).frames_received, 0);
    ck_assert_uint_eq(radio->turns.id, station);
    sim_destroy(sim);
}

START_TEST(two_that_draw_one_station_part)
{
    struct sim *sim = create_pair(_i);
    sim_start(sim, 0);
    sim_start(sim, 1);
    struct radio *first = sim->vehicles[0].bridge.radio, *second = sim->vehicles[1].bridge.radio;
    radio_draw_counter(second, first->counter ^ UINT64_C(1) << 32);
    turns_restart(&second->turns, sim_clock(sim, 1));
    assert_agreement_within(sim, SECONDS(60));
    ck_assert_uint_ne(first->turns.id, second->turns.id);
    sim_destroy(sim);
}

START_TEST(restarts_do_not_get_round_the_duty)
{
    struct sim *sim = create_pair(_i);
    sim->vehicles[0].radio.duty = 1;
    for (int run = 0; run < 10; run++) {
        sim_start(sim, 0);
        /* A slot's frame would be more than a hundredth of this. */
        sim_run(sim, SECONDS(6));
        ck_assert_uint_eq(sim_radio_status(sim, 0).frames_sent, 0);
        sim_kill(sim, 0);
    }
    sim_destroy(sim);
}

static void hear_part(struct sim *sim, struct frame_part part)
{
    static uint64_t counter = UINT64_C(1) << ENVELOPE_STATION_SHIFT;
    struct radio *radio = sim->vehicles[0].bridge.radio;
    const struct gossip_keyring *keyring = &radio->membership->settings.keyring;
    struct frame_writer writer;
    frame_begin(&writer, RADIO_MIN_FRAME_SIZE, NULL);
    frame_add_some(&writer, &(struct frame_item){FRAME_PART, .part = part});
    uint8_t bytes[RADIO_MAX_FRAME_SIZE];
    envelope_close(keyring, radio->membership->swarm, counter++, writer.bytes, writer.size, bytes);
    radio_receive(radio, bytes, writer.size + envelope_overhead(keyring), sim_clock(sim, 0));
    sim_step(sim, 0);
}

START_TEST(parts_of_two_items_are_not_joined)
{
    struct sim *sim = create_pair(_i);
    sim_start(sim, 0);
    struct frame_writer flow = {.limit = FRAME_MAX_ITEM_SIZE};
    frame_add(&flow, &(struct frame_item){FRAME_FLOW, .flow = {3, "bravo", 0, true, 0.8, 200}});
    uint8_t size = (uint8_t)flow.size;
    hear_part(sim, (struct frame_part){1, size, 0, 10, flow.bytes});
    hear_part(sim, (struct frame_part){2, size, 10, size - 10, flow.bytes + 10});
    ck_assert(!gossip_flow(sim->vehicles[0].gossip)->is_set);
    hear_part(sim, (struct frame_part){1, size, 10, size - 10, flow.bytes + 10});
    ck_assert(gossip_flow(sim->vehicles[0].gossip)->is_set);
    sim_destroy(sim);
}

Suite *test_suite(void)
{
    return STORIES_OF("air frames", 2, a_modem_may_repeat_what_it_was_given,
                      two_that_draw_one_station_part, restarts_do_not_get_round_the_duty,
                      parts_of_two_items_are_not_joined);
}
