/*
 * Turns the configured peers into addresses for gossip, and keeps them current. Names are looked up
 * one at a time, so that a dead name server cannot occupy every thread of the pool.
 */
#ifndef EVORON_DAEMON_EVOROND_LINKS_SEEDS_H
#define EVORON_DAEMON_EVOROND_LINKS_SEEDS_H

#include "daemon/evorond/membership/gossiper.h"
#include "daemon/evorond/service/lookup.h"
#include "daemon/input/config/config.h"

enum { SEED_MAX_ADDRESSES = 4 };

struct seed {
    struct endpoint endpoint;
    struct gossip_address addresses[SEED_MAX_ADDRESSES]; /* kept when a look-up fails */
    size_t address_count;
    int trouble; /* libuv's code for why the last look-up failed, or 0 */
};

/* Set `member`, and zero the rest. */
struct seeds {
    struct member *member;
    struct seed *list;
    size_t count;
    bool unpublished; /* gossip does not have the latest addresses */

    struct lookup *lookup; /* of list[cursor] */
    size_t cursor;
    int64_t refreshed_at;
};

/* Replaces the list. A failure changes nothing. */
bool seeds_configure(struct seeds *seeds, const struct config_peers *peers, struct error *error);

/* Call about once a second. */
void seeds_tick(struct seeds *seeds);

void seeds_close(struct seeds *seeds);

#endif
