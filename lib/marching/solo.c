/* Marches of one vehicle, which go only as far as they must. */
#include <evoron/march.h>

#include "lib/marching/front/front.h"
#include "lib/marching/route/route.h"
#include "lib/position.h"

/* Within this many nodes, the straight way may be much better than any by way of a node. */
static const double NEARBY = 4;

static enum evoron_status set_out(const struct evoron_sea *sea, struct evoron_position position,
                                  const struct evoron_progress *progress, struct access *access,
                                  struct front **front)
{
    enum evoron_status status = medium_check(sea);
    if (status != EVORON_OK)
        return status;
    if (!position_in_range(position))
        return EVORON_TOO_FAR;
    *front = front_create(sea, RUNNERS_UP_AT_BORDERS, progress);
    if (!*front)
        return EVORON_NO_MEMORY;
    *access = access_at(sea->grid, position);
    front_start(*front, 0, access);
    return front_advance(*front);
}

static bool has_any_settled(const struct front *front, const struct access_nodes *near)
{
    for (size_t i = 0; i < near->count; i++)
        if (label_is_settled(&front->labels.firsts[near->nodes[i]]))
            return true;
    return false;
}

/* Marches on until the best estimate for the place can no longer be beaten. */
static enum evoron_status reach(struct front *front, const struct access *from,
                                const struct access *to, struct estimate *estimate)
{
    struct access_nodes near;
    struct estimates estimates = {0};
    estimates_find_nodes(&front->medium, to, &near);
    if (spot_gap(from->water, to->water) < NEARBY)
        estimates_add_direct(&estimates, &front->medium, 0, from, to);
    for (;;) {
        if (has_any_settled(front, &near))
            estimates_add_labels(&estimates, &front->medium, &front->labels, to, &near);
        *estimate = estimates.items[0];
        if (estimates.count > 0 && estimate->cost <= front_cost(front))
            return EVORON_OK;
        if (front->is_over) {
            /* A front that is outrun falls a little short of the edges of its cone. */
            estimates_add_direct(&estimates, &front->medium, 0, from, to);
            *estimate = estimates.items[0];
            return estimates.count > 0 ? EVORON_OK : EVORON_UNREACHABLE;
        }
        do {
            enum evoron_status status = front_advance(front);
            if (status != EVORON_OK)
                return status;
        } while (estimates.count > 0 && estimate->cost > front_cost(front));
    }
}

enum evoron_status evoron_march_trip(const struct evoron_sea *sea, struct evoron_position from,
                                     struct evoron_position to,
                                     const struct evoron_progress *progress,
                                     struct evoron_route *route)
{
    route_clear(route);
    if (!position_in_range(to))
        return EVORON_TOO_FAR;
    struct access start, end = access_at(sea->grid, to);
    struct front *front = NULL;
    struct estimate estimate;
    struct journey *journey = &route->journeys[0];
    journey->from = &start;
    journey->to = &end;
    enum evoron_status status = set_out(sea, from, progress, &start, &front);
    if (status == EVORON_OK)
        status = reach(front, &start, &end, &estimate);
    if (status == EVORON_OK)
        status = journey_find(journey, &route->tools, &front->medium, &front->labels, estimate);
    if (status == EVORON_OK)
        status = route_fill(route, journey, &front->medium);
    front_destroy(front);
    return status;
}

static enum evoron_status find_cost(struct front *front, const struct access *from,
                                    struct evoron_position place, double *cost)
{
    struct access to = access_at(front->medium.grid, place);
    struct estimate estimate;
    enum evoron_status status = reach(front, from, &to, &estimate);
    *cost = INFINITY;
    if (status != EVORON_OK)
        return status == EVORON_UNREACHABLE ? EVORON_OK : status;
    struct effort landing = medium_leg(&front->medium, to.water, to.spot, estimate.time);
    if (landing.shortfall == 0)
        *cost = medium_true_cost(&front->medium, estimate.cost + landing.cost);
    return EVORON_OK;
}

enum evoron_status evoron_march_costs(const struct evoron_sea *sea, struct evoron_position from,
                                      const struct evoron_position *places, size_t count,
                                      const struct evoron_progress *progress, double *costs)
{
    for (size_t i = 0; i < count; i++)
        if (!position_in_range(places[i]))
            return EVORON_TOO_FAR;
    struct access start;
    struct front *front = NULL;
    enum evoron_status status = set_out(sea, from, progress, &start, &front);
    for (size_t i = 0; status == EVORON_OK && i < count; i++)
        status = find_cost(front, &start, places[i], &costs[i]);
    front_destroy(front);
    return status;
}
