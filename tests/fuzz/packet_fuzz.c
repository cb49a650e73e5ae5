/*
 * Packets, past the seal and into the state machine. The first byte picks the settings. Then come
 * any number of: a byte of delay, a byte that picks the sender and what the vehicle does meanwhile,
 * two bytes of length, and the packet.
 */
#include <stdlib.h>

#include "proto/gossip/warning.h"
#include "proto/gossip/wire/hash.h"
#include "tests/fuzz/fuzz.h"
#include "tests/proto/gossip/probe.h"

enum {
    PREFIX_SIZE = 4,
    MAX_STEPS = 100,
};

static void require(bool condition)
{
    if (!condition)
        abort();
}

/* Whatever it has heard, a vehicle keeps its caps, says only what peers can read, and rests. */
static void settle(struct gossip *gossip, const struct gossip_settings *settings, int64_t now)
{
    static struct packet packet;
    struct gossip_update update = {.deadline = now};
    for (int steps = 0; update.deadline <= now; steps++) {
        require(steps < MAX_STEPS);
        gossip_step(gossip, now, &update);
        for (size_t i = 0; i < update.datagram_count; i++) {
            const struct gossip_datagram *sent = &update.datagrams[i];
            const char *field;
            require(sent->size <= settings->packet_size && sent->to.port != 0);
            require(packet_read(sent->data, sent->size, (uint32_t)hash_text("evoron"), &packet,
                                &field) == PACKET_VALID);
        }
    }
}

static void check_store(const struct store *store)
{
    for (size_t i = 0; i < store->authors.count; i++) {
        const struct store_author *author = &store->authors.items[i];
        require(store_find(store, author->id) == author);
        uint32_t previous = 0;
        for (size_t j = 0; j < author->entries.count; j++) {
            const struct store_entry *entry = &author->entries.items[j];
            require(entry->number > previous && entry->number <= author->known && entry->size > 0);
            previous = entry->number;
        }
    }
}

static void check_view(struct gossip *gossip, int64_t now)
{
    const char *ids[4];
    size_t count = 0;
    const struct gossip_peer *peer;
    for (size_t cursor = 0; (peer = gossip_next_peer(gossip, &cursor)); count++) {
        require(gossip_peer(gossip, peer->id) == peer);
        require(!peer->has_position ||
                packet_position_is_valid(peer->position.east, peer->position.north));
        require(peer->condition.charge <= GOSSIP_FULL_CHARGE);
        require(!peer->is_described || gossip_is_described(gossip));
        ids[count % 4] = peer->id;
    }
    struct gossip_status status = gossip_status(gossip);
    require(status.alive + status.held == count + 1);
    size_t admitted = 0;
    for (size_t i = 0; i < gossip_store(gossip)->authors.count; i++)
        admitted += !store_is_lasting(gossip_store(gossip)->authors.items[i].id);
    require(admitted <= count + 1);
    check_store(gossip_store(gossip));
    gossip_set_dependants(gossip, ids, count < 4 ? count : 4);

    const struct gossip_flow *flow = gossip_flow(gossip);
    require(flow->speed >= 0 && flow->speed <= GOSSIP_MAX_FLOW_SPEED);
    require(flow->toward >= 0 && flow->toward < 360);
    struct gossip_warning warning;
    char text[GOSSIP_WARNING_TEXT_SIZE];
    for (size_t cursor = 0; gossip_next_warning(gossip, now, &cursor, &warning);)
        require(gossip_warning_format(&warning, text)[0] != '\0');
}

static struct gossip_settings pick_settings(uint8_t choice)
{
    struct gossip_settings settings = probe_settings();
    if (choice & 1)
        settings.packet_size = GOSSIP_MIN_PACKET_SIZE;
    if (choice & 2)
        settings.bandwidth = 200;
    if (choice & 4)
        settings.hold = 20000;
    if (choice & 8)
        settings.group = (struct gossip_address){{239}, .port = 7766, .host_size = 4};
    return settings;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size == 0)
        return 0;
    struct error error;
    struct gossip_settings settings = pick_settings(data[0]);
    struct gossip *gossip = probe_create("charlie", &settings, &error);
    require(gossip_set_seeds(gossip, &probe_peer_address, 1, &error));
    int64_t now = 0;
    for (size_t at = 1; at + PREFIX_SIZE <= size;) {
        const uint8_t *prefix = data + at;
        at += PREFIX_SIZE;
        size_t length = (size_t)prefix[2] << 8 | prefix[3];
        length = length < size - at ? length : size - at;
        now += (int64_t)prefix[0] * prefix[0];
        if (prefix[1] & 0x80)
            gossip_set_position(gossip, &(struct gossip_position){1, 2, now}, now);
        if (prefix[1] & 0x40)
            gossip_set_flow(gossip, 1, 90, now);
        if (prefix[1] & 0x20)
            gossip_set_description(gossip, data, prefix[0] < at ? prefix[0] : at, at % 2, now);
        struct gossip_address from = probe_peer_address;
        from.host[3] += prefix[1] & 3;
        require(gossip_receive(gossip, &from, data + at, length, now));
        settle(gossip, &settings, now);
        check_view(gossip, now);
        at += length;
    }
    gossip_leave(gossip, now);
    settle(gossip, &settings, now);
    gossip_destroy(gossip);
    return 0;
}
