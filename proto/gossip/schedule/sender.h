/*
 * Shares the budget among the duties, by weighted fair queueing: the one that has been served least
 * for its weight goes next. So none starves, and what one leaves goes to the others.
 */
#ifndef EVORON_PROTO_GOSSIP_SCHEDULE_SENDER_H
#define EVORON_PROTO_GOSSIP_SCHEDULE_SENDER_H

#include "proto/gossip/detection/inquiry.h"
#include "proto/gossip/schedule/exchange.h"
#include "proto/gossip/schedule/pull.h"
#include "proto/gossip/schedule/pull_choice.h"
#include "proto/gossip/schedule/replies.h"
#include "proto/gossip/schedule/search.h"
#include "proto/gossip/schedule/telling.h"
#include "proto/gossip/wire/seal.h"

enum {
    OUTBOX_DATAGRAMS = 32,
    OUTBOX_SIZE = 3 * GOSSIP_MAX_PACKET_SIZE,
};

/* In the order in which they win a tie. Only the first three go on after the farewell. */
enum duty {
    DUTY_GROUP,
    DUTY_DEPENDANTS,
    DUTY_EVERYONE,
    DUTY_BRIEF_REPLIES,
    DUTY_LONG_REPLIES,
    DUTY_INQUIRIES,
    DUTY_RUMOURS,
    DUTY_ASKS,
    DUTY_PULLS,
    DUTY_SEARCH,
    DUTY_STORE_PULLS,
    DUTY_STORE_ANSWERS,
    DUTY_COUNT,
};

/* A datagram that has been taken, and waits for the budget. */
struct pending_send {
    bool is_taken;
    enum duty duty;
    struct outgoing out;
    size_t cost;      /* When it was last composed. */
    size_t overtaken; /* By so many bytes. */
};

/*
 * The cap on bandwidth, as a token bucket. Any T seconds carry at most T times the bandwidth, plus
 * what the bucket holds: one largest datagram, or with `may_burst` one second's worth.
 */
struct budget {
    int64_t credit; /* In thousandths of a byte, which is what a millisecond adds. */
    int64_t filled_at;
};

struct gossip_sender {
    struct membership *membership;
    struct inquiries *inquiries;

    /* Where the datagrams come from. */
    struct telling telling;
    struct replies replies;
    struct pull_choice pulls;
    struct peer_search search;
    struct store_exchange exchange;
    struct lonely_callers lonely;

    int64_t service[DUTY_COUNT]; /* Bytes sent over weight. */
    int64_t level;               /* The service of those being served now. */
    struct pending_send next;    /* The one whose turn it is. */
    struct pending_send urgent;  /* One that overtakes it, while it is long and waits for room. */
    struct budget budget;

    struct seal_nonce nonce;
    uint64_t packets_sent, bytes_sent;
    struct gossip_datagram datagrams[OUTBOX_DATAGRAMS];
    uint8_t outbox[OUTBOX_SIZE];
};

/* `sender` is zeroed. */
void sender_start(struct gossip_sender *sender, struct inquiries *inquiries,
                  struct dependants *dependants, struct store *store,
                  const uint8_t nonce[SEAL_NONCE_SIZE], int64_t now);

/* Call it just before the settings change, or the vehicle leaves. */
void sender_interrupt(struct gossip_sender *sender, int64_t now);

/* Fills in the update's datagrams, and returns when there may be more. */
int64_t sender_step(struct gossip_sender *sender, int64_t now, struct gossip_update *update);

#endif
