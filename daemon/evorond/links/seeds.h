/*
 * Turns the configured peers into addresses for gossip, and keeps them current. Names are looked up
 * one at a time, so that a dead name server cannot occupy every thread of the pool.
 */
#ifndef EVORON_DAEMON_EVOROND_LINKS_SEEDS_H
#define EVORON_DAEMON_EVOROND_LINKS_SEEDS_H

#include "daemon/evorond/links/udp.h"
#include "daemon/evorond/service/lookup.h"
#include "daemon/input/config/config.h"

enum { SEED_MAX_ADDRESSES = 4 };

struct seed_name {
    struct endpoint endpoint;
    struct gossip_address addresses[SEED_MAX_ADDRESSES]; /* kept when a look-up fails */
    size_t address_count;
    int trouble; /* libuv's code for why the last look-up failed, or 0 */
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

    struct lookup *lookup; /* of list[cursor] */
    size_t cursor;
    int64_t refreshed_at;
};

/* Replaces the list. A failure changes nothing. */
bool seeds_configure(struct seeds *seeds, const struct config_peers *peers, struct error *error);

/* Call about once a second. */
void seeds_tick(struct seeds *seeds, bool is_alone);

void seeds_close(struct seeds *seeds);

void seeds_list_warnings(const struct seeds *seeds, const struct reporter *reporter);

#endif
