#include "lib/marching/owner.h"

#include "lib/marching/front/cone.h"
#include "lib/marching/march.h"
#include "lib/position.h"

/* An estimate is seldom out by more than this share, plus this much of a slack-water step. */
static const double ESTIMATE_DOUBT_SHARE = 0.02;
static const double ESTIMATE_DOUBT_COST = 0.5;

static bool beats(struct quote a, struct quote b)
{
    return !b.journey || a.price < b.price || (a.price == b.price && a.key < b.key);
}

static double bound_of(struct quote quote, double worth)
{
    return quote.journey ? (quote.price / worth + ESTIMATE_DOUBT_COST) / (1 - ESTIMATE_DOUBT_SHARE)
                         : INFINITY;
}

double ranking_bound(const struct ranking *ranking, double worth)
{
    return bound_of(ranking->best[ranking->wants_runner_up], worth);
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

static struct journey *spare_journey(const struct ranking *ranking)
{
    struct journey *journey = ranking->route->journeys;
    while (journey == ranking->best[0].journey || journey == ranking->best[1].journey)
        journey++;
    return journey;
}

/* The owner is the same whether or not the runner-up is wanted. */
bool ranking_add(struct ranking *ranking, struct medium *medium, const struct labels *labels,
                 const struct estimates *estimates)
{
    for (size_t i = 0; i < estimates->count; i++) {
        struct estimate estimate = estimates->items[i];
        if (!(estimate.cost < ranking_bound(ranking, estimate.worth)))
            continue;
        medium_choose(medium, estimate.key);
        const struct vehicle_start *start = &ranking->starts->items[estimate.key];
        struct journey *journey = spare_journey(ranking);
        journey->from = &start->access;
        journey->to = &ranking->target;
        enum evoron_status status =
            journey_find(journey, &ranking->route->tools, medium, labels, estimate);
        if (status == EVORON_NO_MEMORY)
            return false;
        if (status != EVORON_OK)
            continue;
        double price = journey->total.cost * estimate.worth;
        rank(ranking->best, (struct quote){estimate.key, journey, price},
             estimate.cost < bound_of(ranking->best[0], estimate.worth));
        if (start->behind != EVORON_NO_KEY)
            rank(ranking->best, (struct quote){start->behind, journey, price}, false);
    }
    return true;
}

enum evoron_status ranking_finish(struct ranking *ranking, struct medium *medium,
                                  bool wants_waypoints, struct evoron_claim *owner,
                                  struct evoron_claim *runner_up)
{
    const struct quote *best = ranking->best;
    if (!best[0].journey)
        return EVORON_UNREACHABLE;
    medium_choose(medium, best[0].key);
    if (!wants_waypoints)
        route_sum_up(ranking->route, best[0].journey, medium);
    else if (route_fill(ranking->route, best[0].journey, medium) != EVORON_OK)
        return EVORON_NO_MEMORY;
    *owner = (struct evoron_claim){best[0].key, ranking->route->trip};
    if (runner_up && best[1].journey) {
        medium_choose(medium, best[1].key);
        *runner_up = (struct evoron_claim){best[1].key, journey_trip(best[1].journey, medium)};
    } else if (runner_up) {
        *runner_up = (struct evoron_claim){.key = EVORON_NO_KEY};
    }
    return EVORON_OK;
}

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
                                     &march->starts.items[heads.values[i]].access, target);
        }
    }
}

static bool has_estimate(const struct estimates *estimates, uint32_t key)
{
    for (size_t i = 0; i < estimates->count; i++)
        if (estimates->items[i].key == key)
            return true;
    return false;
}

/* A front that is outrun falls a little short of the edges of its first cone. */
static void add_vehicles_outrun(struct estimates *estimates, const struct evoron_march *march,
                                struct medium *medium, const struct access *target)
{
    for (uint32_t key = 0; key < march->starts.count && medium_has_top_speed(medium); key++) {
        const struct vehicle_start *start = &march->starts.items[key];
        if (start->head != key || has_estimate(estimates, key))
            continue;
        medium_choose(medium, key);
        struct spot current = medium_current(medium, start->access.water, 0);
        struct spot way = spot_from(start->access.water, target->water);
        bool is_outrun = medium_outruns(medium, current);
        if (estimates->count == 0 ||
            (is_outrun && cone_holds(medium, current, way) && cone_is_tight(medium, current, way)))
            estimates_add_direct(estimates, medium, key, &start->access, target);
    }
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
    if (march->starts.count == 0)
        return EVORON_NO_POSITION;
    struct medium medium = starts_medium(&march->starts, &march->sea, 0);
    struct ranking ranking = {&march->starts, access_at(medium.grid, target), route,
                              .wants_runner_up = runner_up != NULL};
    struct access_nodes near;
    struct estimates estimates = {0};
    estimates_find_nodes(&medium, &ranking.target, &near);
    estimates_add_labels(&estimates, &medium, &march->ownership.labels, &ranking.target, &near);
    add_vehicles_nearby(&estimates, march, &medium, &ranking.target);
    add_vehicles_outrun(&estimates, march, &medium, &ranking.target);
    if (!ranking_add(&ranking, &medium, &march->ownership.labels, &estimates))
        return EVORON_NO_MEMORY;
    return ranking_finish(&ranking, &medium, wants_waypoints, owner, runner_up);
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
