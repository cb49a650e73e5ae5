#include "proto/gossip/links/loss.h"

#include <math.h>

/* Enough datagrams to tell the loss to within a few percent, and few enough to follow a change. */
static const double memory = 256;
/* Beyond this the tries would be past counting. */
static const double worst_chance = 0.99;

struct loss loss_unmeasured(void)
{
    return (struct loss){.sent = 4, .lost = 1};
}

void loss_note(struct loss *loss, unsigned sent, unsigned arrived)
{
    double kept = memory / (memory + sent);
    loss->sent = loss->sent * kept + sent;
    loss->lost = loss->lost * kept + sent - arrived;
}

double loss_of_round_trip(const struct loss *loss)
{
    double through = loss->lost > 0 ? 1 - loss->lost / loss->sent : 1;
    return 1 - through * through;
}

/* Multiplying, unlike a logarithm, gives the same on every machine. */
unsigned loss_tries(double chance, double risk)
{
    unsigned tries = 1;
    double all_fail = chance = fmin(chance, worst_chance);
    while (all_fail > risk) {
        all_fail *= chance;
        tries++;
    }
    return tries;
}
