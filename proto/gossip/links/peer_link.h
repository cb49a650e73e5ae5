/*
 * All that is known about the direct way to one peer: whether it answers, how long it takes, how
 * much it carries and in what size. Each member has one, so the member table is the table of links.
 */
#ifndef EVORON_PROTO_GOSSIP_LINKS_PEER_LINK_H
#define EVORON_PROTO_GOSSIP_LINKS_PEER_LINK_H

#include "proto/gossip/links/loss.h"
#include "proto/gossip/links/size_limit.h"
#include "proto/gossip/links/throttle.h"
#include "proto/gossip/links/transit.h"

struct peer_link {
    int64_t heard_at;
    int64_t heard_clock; /* The peer's, in its newest datagram. */
    int64_t tried_at;
    uint32_t sent; /* Datagrams, ever. It wraps. */
    uint8_t tries; /* The intervals in which it was written to, since it was last heard. */

    /* Datagrams each way, for the echoes. The last two wrap. */
    uint8_t sent_since_own_echo, sent_since_its_echo, received, echoed_count;

    struct transit transit;
    struct throttle throttle;
    struct size_limit size;
};

/* A packet that came straight from the peer. */
struct link_arrival {
    int64_t clock; /* The sender's: the header's stamp and age. */
    size_t length;
    const struct echo *echo; /* Or NULL. */
    int64_t own_clock, now;
};

struct peer_link link_untried(void);

/* The peer's clock and counts begin again, because its generation has. */
void link_restart(struct peer_link *link);

/* Takes any datagram, and learns only from those that are not out of date. */
void link_note_arrival(struct peer_link *link, const struct link_arrival *arrival,
                       const struct gossip_settings *settings, struct loss *loss);

/* A courier has brought the peer's newest record. Returns the time that it spent on the way. */
int64_t link_note_carried(struct peer_link *link, int64_t clock, int64_t now);

/* `cost` is the length with the transport's overhead. */
void link_note_sent(struct peer_link *link, size_t length, size_t cost, bool has_echo,
                    int64_t interval, int64_t now);

/* Whether datagrams seem to wait in a queue, which only an echo can confirm or deny. */
bool link_is_delayed(const struct peer_link *link);

/* Returns false if no echo is due. One is, now and then, and in every request and answer. */
bool link_make_echo(const struct peer_link *link, bool is_exchange, int64_t now, struct echo *echo);

uint32_t link_packet_size(const struct peer_link *link, const struct gossip_settings *settings,
                          int64_t now);

#endif
