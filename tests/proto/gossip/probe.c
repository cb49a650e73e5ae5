#include "tests/proto/gossip/probe.h"

#include <sodium.h>
#include <stdlib.h>
#include <string.h>

const struct gossip_address probe_peer_address = {{192, 0, 2, 1}, .port = 7766, .host_size = 4};

static unsigned overhead(const struct gossip_address *peer)
{
    return peer->host_size == 4 ? 28 : 48;
}

struct gossip_settings probe_settings(void)
{
    return (struct gossip_settings){
        .interval = 1000,
        .timeout = 5000,
        .bandwidth = 4000,
        .packet_size = 1200,
        .framing = {overhead, 28, GOSSIP_MAX_PACKET_SIZE},
    };
}

struct gossip *probe_create(const char *id, const struct gossip_settings *settings,
                            struct error *error)
{
    static const uint8_t entropy[GOSSIP_ENTROPY_SIZE] = {0};
    return gossip_create(id, "evoron", settings, entropy, 0, error);
}

size_t probe_from_hex(const char *hex, uint8_t data[GOSSIP_MAX_PACKET_SIZE])
{
    size_t size;
    if (sodium_hex2bin(data, GOSSIP_MAX_PACKET_SIZE, hex, strlen(hex), " ", &size, NULL) != 0)
        abort();
    return size;
}
