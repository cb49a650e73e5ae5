/*
 * The labels round a target only say which vehicles are worth asking. Each of those gets its route,
 * and the routes' costs decide. So the owner's quote is never above the runner-up's.
 */
#include "lib/marching/march.h"
#include "lib/marching/route/route.h"
#include "lib/position.h"

/* An estimate is seldom out by more than this share, plus this much of a slack-water step. */
static const double ESTIMATE_DOUBT_SHARE = 0.02;
static const double ESTIMATE_DOUBT_COST = 0.5;

struct quote {
    uint32_t key;
    const struct journey *journey; /* NULL for none */
};

/* In a crowd, a vehicle may be among the cheapest two at no node, yet own the water round it. */
static void add_vehicles_nearby(struct estimates *estimates, const struct evoron_march *march,
                                struct medium *medium, const struct access *target)
{
    const struct evoron_grid *grid = medium->grid;
    uint32_t middle = grid_square(grid, target->water);
    for (int y = -1; y <= 1; y++) {
        for (int x = -1; x <= 1; x++) {
            uint32_t square = middle + (uint32_t)(y * grid->strides[NORTH] + x);
            struct lists_range heads = lists_at(&march->heads_by_square, square);
            for (size_t i = 0; i < heads.count; i++)
                estimates_add_direct(estimates, medium, heads.values[i],
                                     &march->starts[heads.values[i]].access, target);
        }
    }
}

/* A front that is outrun falls a little short of the edges of its cone. */
static void add_all_vehicles(struct estimates *estimates, const struct evoron_march *march,
                             struct medium *medium, const struct access *target)
{
    for (uint32_t key = 0; key < march->count; key++)
        if (march->starts[key].head == key)
            estimates_add_direct(estimates, medium, key, &march->starts[key].access, target);
}

static bool beats(struct quote a, struct quote b)
{
    if (!b.journey)
        return true;
    double cost = a.journey->total.cost, other = b.journey->total.cost;
    return cost < other || (cost == other && a.key < b.key);
}

static bool may_beat(struct estimate estimate, struct quote quote)
{
    return !quote.journey || estimate.cost * (1 - ESTIMATE_DOUBT_SHARE) - ESTIMATE_DOUBT_COST <
                                 quote.journey->total.cost;
}

static void rank(struct quote best[2], struct quote quote, bool may_own)
{
    if (may_own && beats(quote, best[0])) {
        best[1] = best[0];
        best[0] = quote;
    } else if (beats(quote, best[1])) {
        best[1] = quote;
    }
}

/* The owner is the same whether or not the runner-up is wanted. */
static enum evoron_status find_best(const struct evoron_march *march, struct medium *medium,
                                    const struct access *target, bool wants_two,
                                    struct evoron_route *route, struct quote best[2])
{
    struct access_nodes near;
    struct estimates estimates = {0};
    estimates_find_nodes(medium, target, &near);
    estimates_add_labels(&estimates, medium, &march->ownership.labels, target, &near);
    add_vehicles_nearby(&estimates, march, medium, target);
    if (estimates.count == 0 && medium->is_timed)
        add_all_vehicles(&estimates, march, medium, target);
    for (size_t i = 0; i < estimates.count; i++) {
        struct estimate estimate = estimates.items[i];
        bool may_own = may_beat(estimate, best[0]);
        if (!may_own && !(wants_two && may_beat(estimate, best[1])))
            break;
        const struct vehicle_start *start = &march->starts[estimate.key];
        struct journey *journey = &route->journeys[i];
        journey->from = &start->access;
        journey->to = target;
        enum evoron_status status =
            journey_find(journey, &route->tools, medium, &march->ownership.labels, estimate);
        if (status == EVORON_NO_MEMORY)
            return status;
        if (status != EVORON_OK)
            continue;
        rank(best, (struct quote){estimate.key, journey}, may_own);
        if (start->behind != EVORON_NO_KEY)
            rank(best, (struct quote){start->behind, journey}, false);
    }
    return best[0].journey ? EVORON_OK : EVORON_UNREACHABLE;
}

static enum evoron_status find_owner(const struct evoron_march *march,
                                     struct evoron_position target, struct evoron_claim *owner,
                                     struct evoron_claim *runner_up, struct evoron_route *route,
                                     bool wants_waypoints)
{
    route_clear(route);
    if (march->scope != EVORON_MARCH_OWNERS)
        return EVORON_INVALID;
    if (!position_in_range(target))
        return EVORON_TOO_FAR;
    if (march->count == 0)
        return EVORON_NO_POSITION;
    struct medium medium = medium_of(&march->sea);
    struct access access = access_at(medium.grid, target);
    struct quote best[2] = {{.key = EVORON_NO_KEY}, {.key = EVORON_NO_KEY}};
    enum evoron_status status = find_best(march, &medium, &access, runner_up != NULL, route, best);
    if (status == EVORON_OK && wants_waypoints)
        status = route_fill(route, best[0].journey, &medium);
    else if (status == EVORON_OK)
        route_sum_up(route, best[0].journey, &medium);
    if (status != EVORON_OK)
        return status;
    *owner = (struct evoron_claim){best[0].key, route->trip};
    if (runner_up)
        *runner_up = (struct evoron_claim){best[1].key, best[1].journey
                                                            ? journey_trip(best[1].journey, &medium)
                                                            : (struct evoron_trip){0}};
    return EVORON_OK;
}

enum evoron_status evoron_march_owner(const struct evoron_march *march,
                                      struct evoron_position target, struct evoron_claim *owner,
                                      struct evoron_claim *runner_up, struct evoron_route *route)
{
    return find_owner(march, target, owner, runner_up, route, true);
}

enum evoron_status evoron_march_quote(const struct evoron_march *march,
                                      struct evoron_position target, struct evoron_claim *owner,
                                      struct evoron_claim *runner_up, struct evoron_route *route)
{
    return find_owner(march, target, owner, runner_up, route, false);
}
