/* The share of this vehicle's datagrams that its links lose, as their echoes count them. */
#ifndef EVORON_PROTO_GOSSIP_LINKS_LOSS_H
#define EVORON_PROTO_GOSSIP_LINKS_LOSS_H

struct loss {
    double sent, lost; /* Sums in which older datagrams fade. */
};

/* A cautious guess, which the first few counts outweigh. */
struct loss loss_unmeasured(void);

/* `arrived` may exceed `sent`, by datagrams that were still on their way at the last count. */
void loss_note(struct loss *loss, unsigned sent, unsigned arrived);

/* The chance that a request or its answer is lost, if both directions are alike. */
double loss_of_round_trip(const struct loss *loss);

/* How many tries, each failing with that chance, all fail with no more than that risk. */
unsigned loss_tries(double chance, double risk);

#endif
