/*
 * The labels round a target only say which vehicles are worth asking. Each of those gets its route,
 * and the routes' costs decide. So the owner's quote is never above the runner-up's.
 */
#include "lib/marching/march.h"
#include "lib/marching/route/route.h"
#include "lib/position.h"

/* A bid is seldom out by more than this share of itself, plus this much of a slack-water step. */
static const double BID_DOUBT_SHARE = 0.02;
static const double BID_DOUBT_COST = 0.5;

struct quote {
    uint32_t key;
    const struct journey *journey; /* NULL for none */
};

/* In a crowd, a vehicle may be among the cheapest two at no node, yet own the water round it. */
static void add_vehicles_nearby(struct place_bids *bids, const struct evoron_march *march,
                                struct medium *medium, const struct berth *target)
{
    const struct evoron_grid *grid = medium->grid;
    uint32_t middle = grid_square(grid, target->water);
    for (int y = -1; y <= 1; y++) {
        for (int x = -1; x <= 1; x++) {
            uint32_t square = middle + (uint32_t)(y * grid->strides[NORTH] + x);
            struct lists_range heads = lists_at(&march->heads_by_square, square);
            for (size_t i = 0; i < heads.count; i++)
                bids_add_direct(bids, medium, heads.values[i],
                                &march->entrants[heads.values[i]].berth, target);
        }
    }
}

/* A front that is outrun falls a little short of the edges of its cone. */
static void add_all_vehicles(struct place_bids *bids, const struct evoron_march *march,
                             struct medium *medium, const struct berth *target)
{
    for (uint32_t key = 0; key < march->count; key++)
        if (march->entrants[key].head == key)
            bids_add_direct(bids, medium, key, &march->entrants[key].berth, target);
}

static bool beats(struct quote a, struct quote b)
{
    if (!b.journey)
        return true;
    double cost = a.journey->total.cost, other = b.journey->total.cost;
    return cost < other || (cost == other && a.key < b.key);
}

static bool may_beat(struct place_bid bid, struct quote quote)
{
    return !quote.journey ||
           bid.cost * (1 - BID_DOUBT_SHARE) - BID_DOUBT_COST < quote.journey->total.cost;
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
                                    const struct berth *target, bool wants_two,
                                    struct evoron_route *route, struct quote best[2])
{
    struct berth_nodes near;
    struct place_bids bids = {0};
    bids_find_nodes(medium, target, &near);
    bids_add_labels(&bids, medium, &march->holdings.labels, target, &near);
    add_vehicles_nearby(&bids, march, medium, target);
    if (bids.count == 0 && medium->is_timed)
        add_all_vehicles(&bids, march, medium, target);
    for (size_t i = 0; i < bids.count; i++) {
        struct place_bid bid = bids.items[i];
        bool may_own = may_beat(bid, best[0]);
        if (!may_own && !(wants_two && may_beat(bid, best[1])))
            break;
        const struct entrant *entrant = &march->entrants[bid.key];
        struct journey *journey = &route->journeys[i];
        journey->from = &entrant->berth;
        journey->to = target;
        enum evoron_status status =
            journey_plan(journey, &route->tools, medium, &march->holdings.labels, bid);
        if (status == EVORON_NO_MEMORY)
            return status;
        if (status != EVORON_OK)
            continue;
        rank(best, (struct quote){bid.key, journey}, may_own);
        if (entrant->behind != EVORON_NO_KEY)
            rank(best, (struct quote){entrant->behind, journey}, false);
    }
    return best[0].journey ? EVORON_OK : EVORON_UNREACHABLE;
}

static enum evoron_status find_claims(const struct evoron_march *march,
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
    struct berth berth = berth_at(medium.grid, target);
    struct quote best[2] = {{.key = EVORON_NO_KEY}, {.key = EVORON_NO_KEY}};
    enum evoron_status status = find_best(march, &medium, &berth, runner_up != NULL, route, best);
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
    return find_claims(march, target, owner, runner_up, route, true);
}

enum evoron_status evoron_march_quote(const struct evoron_march *march,
                                      struct evoron_position target, struct evoron_claim *owner,
                                      struct evoron_claim *runner_up, struct evoron_route *route)
{
    return find_claims(march, target, owner, runner_up, route, false);
}
