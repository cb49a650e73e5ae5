/*
 * Which vehicle is the cheapest for one target. Estimates only say which vehicles are worth asking.
 * Each of those gets its route, and the routes' costs decide.
 */
#ifndef EVORON_LIB_MARCHING_OWNER_H
#define EVORON_LIB_MARCHING_OWNER_H

#include "lib/marching/route/route.h"
#include "lib/marching/starts.h"

struct quote {
    uint32_t key;
    const struct journey *journey; /* NULL for none */
    double price;                  /* its cost times its drive's worth */
};

/* Set all but the last member. The route only lends its memory until the end. */
struct ranking {
    const struct starts *starts;
    struct access target;
    struct evoron_route *route;
    bool wants_runner_up;
    struct quote best[2];
};

/* No estimate above this, for a drive of that worth, can change the ranking. */
double ranking_bound(const struct ranking *ranking, double worth);

/* Ranks the vehicles behind the estimates, which are of those labels. False when out of memory. */
bool ranking_add(struct ranking *ranking, struct medium *medium, const struct labels *labels,
                 const struct estimates *estimates);

/* Fills the route, and gives the quotes as evoron_march_owner() does. */
enum evoron_status ranking_finish(struct ranking *ranking, struct medium *medium,
                                  bool wants_waypoints, struct evoron_claim *owner,
                                  struct evoron_claim *runner_up);

#endif
