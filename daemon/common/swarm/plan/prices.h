/*
 * What legs cost. The search asks about millions, and gets a *guess*: the straight trip through the
 * current on the way, stretched by the detour round land. The few legs that it chooses are then
 * routed by the engine, and their *true* prices are kept for as long as they hold.
 */
#ifndef EVORON_DAEMON_COMMON_SWARM_PLAN_PRICES_H
#define EVORON_DAEMON_COMMON_SWARM_PLAN_PRICES_H

#include "daemon/common/swarm/engine/engine.h"
#include "daemon/common/swarm/plan/detours.h"
#include "lib/base/array.h"

struct true_price;

/* Starts as {0}. */
struct prices {
    struct detours detours;
    ARRAY(struct true_price) known;
    uint32_t *buckets; /* of hash chains through `known` */

    /* What the true prices hold for. */
    const struct currents *currents;
    struct evoron_model model;

    /* From prices_begin() to prices_end(). */
    struct engine *engine;
    const struct places *places;
    struct evoron_sea sea;
    struct evoron_velocity steady;
    bool may_hurry;
    size_t marches; /* so far */
};

/* A vehicle's leg between two of the places. */
struct plan_passage {
    uint32_t key;
    size_t from, to;
    double departure; /* seconds from now */
};

void prices_free(struct prices *prices);

/* The places must last until prices_end(). Without `may_hurry`, no guess has a faster pace. */
bool prices_begin(struct prices *prices, struct engine *engine, const struct places *places,
                  bool may_hurry, struct error *error);

/* Forgets the true prices that nobody has asked for since prices_begin(). */
void prices_end(struct prices *prices);

/* For a departure at any time in the next `window` seconds from the passage's own. */
struct evoron_leg prices_guess(const struct prices *prices, const struct plan_passage *passage,
                               double window);

/* Gives the true price if that is known, and says whether it is. Otherwise it gives a guess. */
bool prices_look_up(struct prices *prices, const struct plan_passage *passage,
                    struct evoron_leg *leg);

/* The departure for which its true price was found, or its own if it has none. */
double prices_departure(struct prices *prices, const struct plan_passage *passage);

/* Makes the true price known. Its fastest pace stays a guess unless the vehicle `hurries`. */
bool prices_route(struct prices *prices, const struct plan_passage *passage, bool hurries,
                  struct evoron_leg *leg, struct error *error);

/*
 * The energy of a leg that is hurried by that share. It follows the vehicle's own power curve, and
 * so is closer than the library's formula, which errs on the safe side.
 */
double prices_hurried_energy(const struct prices *prices, const struct plan_passage *passage,
                             const struct evoron_leg *leg, double hurry);

#endif
