/*
 * Finds out that a link silently drops long datagrams, as some tunnels and radios do. Each echo
 * names the longest datagram that its sender has lately received. If that keeps falling short of
 * what was sent, more often than loss can explain, the limit is halved. After a while it is lifted,
 * since the path may have changed. This is the black hole detection of RFC 8899, with no probes.
 */
#ifndef EVORON_PROTO_GOSSIP_LINKS_SIZE_LIMIT_H
#define EVORON_PROTO_GOSSIP_LINKS_SIZE_LIMIT_H

#include "proto/gossip/wire/packet.h"

struct size_limit {
    int64_t until;       /* When `limit` is lifted. */
    int64_t received_at; /* When `received` came. */
    uint16_t limit;
    uint16_t sent;     /* The longest since the last echo. */
    uint16_t received; /* The longest lately. */
    uint16_t doubted;  /* The shortest of those that went missing. */
    uint16_t misses;
    bool is_hearsay; /* The peer found the limit, on its way here. */
};

struct size_limit size_limit_none(void);

/* The longest datagram that the link is known to carry, or GOSSIP_MAX_PACKET_SIZE. */
uint16_t size_limit_at(const struct size_limit *size, int64_t now);

void size_limit_note_sent(struct size_limit *size, size_t length);
void size_limit_note_received(struct size_limit *size, size_t length, int64_t now);

/* Returns whether a long datagram has gone missing. `patience` is how often chance may do that. */
bool size_limit_note_echo(struct size_limit *size, const struct echo *echo, unsigned patience,
                          int64_t now);

void size_limit_write_echo(const struct size_limit *size, int64_t now, struct echo *echo);

#endif
