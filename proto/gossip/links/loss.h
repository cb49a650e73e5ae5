/*
 * The vehicle's one estimate of loss, for all its links.
 *
 * Echoes count the datagrams that arrive, which is exact but slow: a storm has done its harm long
 * before it is measured. The first sign of one is that members are missed and then turn up, which
 * the dead never do. The *wariness* counts those, less the beats that come on time. It says by how
 * much the loss seems worse than was measured, and both failure detectors wait that much longer.
 */
#ifndef EVORON_PROTO_GOSSIP_LINKS_LOSS_H
#define EVORON_PROTO_GOSSIP_LINKS_LOSS_H

#include <stdbool.h>
#include <stdint.h>

enum {
    /* One or two asks may be unlucky on any link. So many unanswered ones mean something. */
    FEW_ASKS = 4,
    /* In periods. Measuring a sudden loss takes about so long. */
    MOST_WARINESS = 12,
};

struct loss {
    double sent, lost; /* Sums in which older datagrams fade. */
    double wariness;   /* In periods of silence. */
};

/* A cautious guess, which the first few counts outweigh. */
struct loss loss_unmeasured(void);

/* `arrived` may exceed `sent`, by datagrams that were still on their way at the last count. */
void loss_note(struct loss *loss, unsigned sent, unsigned arrived);

/* News of a member has come, on time or after it was missed. */
void loss_note_beat(struct loss *loss, bool was_missed);

/* The extra silence to allow a member whose news is expected once in that period. */
int64_t loss_wariness(const struct loss *loss, int64_t period);

/* The chance that a datagram is lost, and that a request or its answer is. */
double loss_one_way(const struct loss *loss);
double loss_of_round_trip(const struct loss *loss);

/* How long requests and answers take under this loss, if they take that long without it. */
int64_t loss_allow_for(const struct loss *loss, int64_t time);

/* How many tries, each failing with that chance, all fail with no more than that risk. */
unsigned loss_tries(double chance, double risk);

/* How many unanswered asks confirm a failure that a timeout or a verdict points to already. */
unsigned loss_asks_to_confirm(const struct loss *loss);

#endif
