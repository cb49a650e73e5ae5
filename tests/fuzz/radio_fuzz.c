/*
 * Frames, past the envelope and into the state machine. The first byte picks the settings. Then
 * come any number of: a byte of delay, a byte that picks the sender and what the vehicle does
 * meanwhile, a byte of length, and the frame. All of it is also taken for a stream of KISS.
 */
#include <stdlib.h>

#include "proto/radio/radio.h"
#include "proto/radio/state.h"
#include "proto/radio/wire/kiss.h"
#include "tests/fuzz/fuzz.h"
#include "tests/proto/gossip/probe.h"

enum { PREFIX_SIZE = 3, MAX_STEPS = 12 };

static void require(bool condition)
{
    if (!condition)
        abort();
}

/* Whatever it has heard, a vehicle says only what peers can read, by either way, and rests. */
static void run_until(struct radio *radio, struct gossip *gossip, int64_t *now, int64_t until)
{
    static struct packet packet;
    const struct membership *membership = radio->membership;
    for (int steps = 0; steps < MAX_STEPS && *now < until; steps++) {
        struct radio_update sent = radio_step(radio, *now);
        require(sent.deadline > *now && sent.size <= radio->settings.frame_size);
        uint8_t bytes[RADIO_MAX_FRAME_SIZE];
        uint64_t counter;
        struct radio_frame frame;
        const struct gossip_keyring *keyring = &membership->settings.keyring;
        require(
            sent.size == 0 ||
            (envelope_open(keyring, membership->swarm, sent.frame, sent.size, &counter, bytes) &&
             frame_read(bytes, sent.size - envelope_overhead(keyring), &frame)));

        struct gossip_update update;
        gossip_step(gossip, *now, &update);
        for (size_t i = 0; i < update.datagram_count; i++) {
            const struct gossip_datagram *datagram = &update.datagrams[i];
            const char *field;
            require(datagram->to.port != 0 &&
                    packet_read(datagram->data, datagram->size, membership->swarm, &packet,
                                &field) == PACKET_VALID);
        }
        *now = least(sent.deadline, until);
    }
    *now = until;
}

static void read_stream(struct radio *radio, const uint8_t *data, size_t size)
{
    struct kiss_decoder decoder = {0};
    for (size_t i = 0; i < size; i++) {
        const uint8_t *frame = NULL;
        size_t length = kiss_decode(&decoder, data[i], &frame);
        require(length == 0 || radio_receive(radio, frame, length, 0));
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size == 0)
        return 0;
    struct error error;
    struct gossip_settings settings = probe_settings();
    settings.hold = data[0] & 4 ? 20000 : 0;
    struct gossip *gossip = probe_create("charlie", &settings, &error);
    require(gossip_set_seeds(gossip, &probe_peer_address, 1, &error));
    struct radio_settings air = {7680, 0, data[0] & 1 ? RADIO_MIN_FRAME_SIZE : 200,
                                 data[0] & 2 ? 10 : 100, true};
    struct radio *radio = radio_create(gossip, &air, (const uint8_t[RADIO_ENTROPY_SIZE]){0}, 0);
    radio_set_connected(radio, true, 0);
    read_stream(radio, data, size);
    int64_t now = 0;
    for (size_t at = 1; at + PREFIX_SIZE <= size;) {
        const uint8_t *prefix = data + at;
        at += PREFIX_SIZE;
        size_t length = prefix[2] < size - at ? prefix[2] : size - at;
        run_until(radio, gossip, &now, now + 1 + (int64_t)prefix[0] * prefix[0]);
        if (prefix[1] & 0x80)
            gossip_set_position(gossip, &(struct gossip_position){1, 2, now}, now);
        if (prefix[1] & 0x40)
            gossip_set_flow(gossip, 1, 90, now);
        if (prefix[1] & 0x20)
            gossip_set_description(gossip, data, prefix[0] < at ? prefix[0] : at, true, now);
        /* An echo of its station would take the fuzzer long to guess. */
        if (prefix[1] & 0x10)
            turns_note_echo(&radio->turns, now);
        uint8_t envelope[RADIO_MAX_FRAME_SIZE];
        uint64_t counter = ((prefix[1] & UINT64_C(3)) + 1) << ENVELOPE_STATION_SHIFT | at;
        envelope_close(&settings.keyring, radio->membership->swarm, counter, data + at, length,
                       envelope);
        require(radio_receive(radio, envelope, length + envelope_overhead(&settings.keyring), now));
        at += length;
    }
    run_until(radio, gossip, &now, now + 2000);
    gossip_leave(gossip, now);
    run_until(radio, gossip, &now, now + 2000);
    radio_destroy(radio);
    gossip_destroy(gossip);
    return 0;
}
