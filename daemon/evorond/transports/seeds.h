/* Turns the configured peers into addresses for gossip, and keeps them current. */
#ifndef EVORON_DAEMON_EVOROND_TRANSPORTS_SEEDS_H
#define EVORON_DAEMON_EVOROND_TRANSPORTS_SEEDS_H

#include "daemon/evorond/service/lookup.h"
#include "daemon/evorond/transports/transport.h"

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

/* Set the first two members, and zero the rest. */
struct seeds {
    const struct transport_host *host;
    int family; /* of the addresses that can be reached, or AF_UNSPEC for both */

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
