#include "proto/gossip/links/loss.h"

#include <math.h>

#include "proto/gossip/values/times.h"

/* On a clear link, four timely beats make up for a missed one. */
static const double relief_of_timely_beat = 0.25;
/* That all asks of a live vehicle are lost, when something else points to its failure already. */
static const double risk_when_confirming = 1e-3;
/* Of round trips. Beyond it the lateness, which is measured, is the better guide to a wait. */
static const double worst_allowed_for = 0.75;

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

/* The measured loss adds to the relief, so a loss that is known keeps the wariness near 0. */
void loss_note_beat(struct loss *loss, bool was_missed)
{
    double change = was_missed ? 1 : -(relief_of_timely_beat + loss_of_round_trip(loss));
    loss->wariness = fmin(fmax(loss->wariness + change, 0), MOST_WARINESS);
}

int64_t loss_wariness(const struct loss *loss, int64_t period)
{
    return (int64_t)(loss->wariness * (double)period);
}

double loss_one_way(const struct loss *loss)
{
    return loss->lost > 0 ? loss->lost / loss->sent : 0;
}

/* Both directions are taken to be alike. */
double loss_of_round_trip(const struct loss *loss)
{
    double through = 1 - loss_one_way(loss);
    return 1 - through * through;
}

int64_t loss_allow_for(const struct loss *loss, int64_t time)
{
    return (int64_t)((double)time / (1 - fmin(loss_of_round_trip(loss), worst_allowed_for)));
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

unsigned loss_asks_to_confirm(const struct loss *loss)
{
    return (unsigned)greatest(loss_tries(loss_of_round_trip(loss), risk_when_confirming), FEW_ASKS);
}
