/* Turns the configured peers into addresses for gossip, and keeps them current. */
#ifndef EVORON_DAEMON_EVOROND_TRANSPORTS_SEEDS_H
#define EVORON_DAEMON_EVOROND_TRANSPORTS_SEEDS_H

#include "daemon/common/input/config/config.h"
#include "daemon/evorond/service/lookup.h"
#include "daemon/evorond/transports/udp.h"

enum { SEED_MAX_ADDRESSES = 4 };

struct seed_name {
    struct seeds *seeds;
    struct endpoint endpoint;
    struct gossip_address addresses[SEED_MAX_ADDRESSES]; /* kept when a look-up fails */
    size_t address_count;
    int trouble; /* libuv's code for why the last look-up failed, or 0 */
    int64_t answered_at;
    struct lookup *lookup; /* while one is under way */
};

/* Takes the addresses of all seeds. After returning false it is offered them again later. */
typedef bool seeds_addresses_fn(void *context, const struct gossip_address *addresses,
                                size_t count);

/* Set the first three members, and zero the rest. */
struct seeds {
    const struct udp *udp;
    seeds_addresses_fn *on_addresses;
    void *context;

    struct seed_name *list;
    size_t count;
    bool unpublished; /* gossip does not have the latest addresses */
    bool is_alone;
    size_t lookup_count;
    size_t next_name;
};

/* Replaces the list. A failure changes nothing. */
bool seeds_configure(struct seeds *seeds, const struct config_peers *peers, struct error *error);

/* Call about once a second. */
void seeds_tick(struct seeds *seeds, bool is_alone);

void seeds_close(struct seeds *seeds);

void seeds_list_warnings(const struct seeds *seeds, const struct reporter *reporter);

#endif
