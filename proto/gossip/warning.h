/* What an operator should know about the gossip. A warning ends soon after its cause does. */
#ifndef EVORON_PROTO_GOSSIP_MEMBERSHIP_WARNING_H
#define EVORON_PROTO_GOSSIP_MEMBERSHIP_WARNING_H

#include "proto/gossip/gossip.h"

enum gossip_warning_kind {
    GOSSIP_WARNING_ALONE,           /* Seeds other than itself are set, and no peer is alive. */
    GOSSIP_WARNING_SETTINGS,        /* `id` differs in `settings`. */
    GOSSIP_WARNING_SHARED_ID,       /* Two live vehicles are called `id`. */
    GOSSIP_WARNING_UNOPENED,        /* Packets, the latest from `address`, fit no key. */
    GOSSIP_WARNING_NEWER_VERSION,   /* `address` speaks version `number`. */
    GOSSIP_WARNING_SEND_FAILED,     /* Sending to `address` failed with errno `number`. */
    GOSSIP_WARNING_FULL,            /* A vehicle was refused at GOSSIP_MAX_VEHICLES. */
    GOSSIP_WARNING_FLOW_OVERRULED,  /* An own set lost to one of `id`, which may be the older. */
    GOSSIP_WARNING_SHORT_DATAGRAMS, /* The link to `id` is kept to datagrams of `number` bytes. */
    GOSSIP_WARNING_SLOW_LINK,       /* Sending to `id` has been slowed. */
    GOSSIP_WARNING_STORE_FULL,      /* A peer's entry was refused at STORE_MAX_BYTES. */
};

enum { GOSSIP_WARNING_TEXT_SIZE = 320 };

struct gossip_warning {
    enum gossip_warning_kind kind;
    const char *id;
    unsigned settings; /* Bits, each 1 << enum gossip_setting. */
    struct gossip_address address;
    uint32_t number;
};

/*
 * Gives the warnings in force, one a call: start with `size_t cursor = 0` and call until false.
 * A whole pass takes time in proportion to the swarm.
 */
bool gossip_next_warning(const struct gossip *gossip, int64_t now, size_t *cursor,
                         struct gossip_warning *warning);

/* One line that names the cause and what to check. Returns `text`. */
const char *gossip_warning_format(const struct gossip_warning *warning,
                                  char text[GOSSIP_WARNING_TEXT_SIZE]);

#endif
