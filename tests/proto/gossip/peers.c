#include "tests/proto/gossip/peers.h"

#include <stdio.h>

#include "proto/gossip/wire/hash.h"
#include "tests/support/suite.h"

struct profile profile_of(int number)
{
    struct profile profile = {.interval = 10};
    snprintf(profile.id, sizeof profile.id, "%d", number);
    profile.handle = hash_text(profile.id);
    return profile;
}

struct packet_record record_of(int number, int64_t time)
{
    return (struct packet_record){profile_of(number).handle, .stamp = (uint32_t)time + 1,
                                  .has_position = true, .east = (int32_t)time};
}

struct packet_writer flagged_packet_from(int number, uint8_t flags, int64_t time)
{
    struct packet_writer writer;
    struct packet_header header = {PACKET_VERSION, (uint32_t)hash_text("evoron"), .flags = flags,
                                   .sender = record_of(number, time)};
    struct profile profile = profile_of(number);
    packet_begin(&writer, &header, sizeof writer.data);
    packet_add_profile(&writer, &profile);
    return writer;
}

struct packet_writer packet_from(int number, int64_t time)
{
    return flagged_packet_from(number, 0, time);
}

void deliver(struct gossip *gossip, const struct packet_writer *writer, int port, int64_t now)
{
    struct gossip_address from = probe_peer_address;
    from.port = (uint16_t)port;
    ck_assert(gossip_receive(gossip, &from, writer->data, writer->size, now));
}

void hear_from(struct gossip *gossip, int number, int64_t now)
{
    struct packet_writer writer = packet_from(number, now);
    deliver(gossip, &writer, number, now);
}

struct gossip *among(int peers, struct gossip_settings settings)
{
    struct error error;
    struct gossip *gossip = probe_create("probe", &settings, &error);
    for (int number = 1; number <= peers; number++)
        hear_from(gossip, number, 0);
    return gossip;
}

void run(struct gossip *gossip, int64_t from, int64_t until)
{
    struct gossip_update update = {.deadline = from};
    while (update.deadline <= until)
        gossip_step(gossip, update.deadline, &update);
}
