/* Marches that go only as far as they must, to reach some places. */
#include "lib/marching/owner.h"
#include "lib/position.h"

/* Within this many nodes, the straight way may be much better than any by way of a node. */
static const double NEARBY = 4;

/* The fronts of one pass. */
struct reach {
    const struct starts *starts;
    struct lists_range keys;
    struct front *front;
};

static enum evoron_status set_out(struct reach *reach, const struct evoron_sea *sea, uint32_t pass,
                                  const struct evoron_progress *progress)
{
    reach->keys = lists_at(&reach->starts->passes, pass);
    struct medium medium = starts_medium(reach->starts, sea, pass);
    reach->front = front_create(&medium, RUNNERS_UP_EVERYWHERE, progress);
    if (!reach->front)
        return EVORON_NO_MEMORY;
    /* Crowded or not, as for a trip: routes decide here, and not labels. */
    for (const uint32_t *key = reach->keys.values; key < reach->keys.values + reach->keys.count;
         key++)
        front_start(reach->front, *key, &reach->starts->items[*key].access, FRONT_START_REACH);
    return front_advance(reach->front);
}

static bool has_any_settled(const struct front *front, const struct access_nodes *near)
{
    for (size_t i = 0; i < near->count; i++)
        if (label_is_settled(&front->labels.firsts[near->nodes[i]]))
            return true;
    return false;
}

static void add_direct(struct estimates *estimates, const struct reach *reach,
                       const struct access *to, double within)
{
    for (const uint32_t *key = reach->keys.values; key < reach->keys.values + reach->keys.count;
         key++) {
        const struct access *from = &reach->starts->items[*key].access;
        if (spot_gap(from->water, to->water) < within)
            estimates_add_direct(estimates, &reach->front->medium, *key, from, to);
    }
}

/* Marches on until the place's best two estimates can no longer be beaten, or up to the limit. */
static enum evoron_status estimate_place(const struct reach *reach, const struct access *to,
                                         double limit, struct estimates *estimates)
{
    struct front *front = reach->front;
    size_t wanted = reach->keys.count > 1 ? 2 : 1;
    struct access_nodes near;
    estimates_find_nodes(&front->medium, to, &near);
    add_direct(estimates, reach, to, NEARBY);
    for (;;) {
        if (has_any_settled(front, &near))
            estimates_add_labels(estimates, &front->medium, &front->labels, to, &near);
        bool has_all = estimates->count >= wanted;
        double enough = has_all ? lesser(estimates->items[wanted - 1].cost, limit) : limit;
        if (enough <= front_cost(front))
            break;
        enum evoron_status status =
            has_all ? front_advance_to(front, enough) : front_advance(front);
        if (status != EVORON_OK)
            return status;
    }
    /* A front that is outrun falls a little short of the edges of its cone. */
    if (estimates->count == 0 && front->is_outrun)
        add_direct(estimates, reach, to, INFINITY);
    return EVORON_OK;
}

static enum evoron_status rank_pass(struct ranking *ranking, const struct evoron_sea *sea,
                                    uint32_t pass, const struct evoron_progress *progress)
{
    struct reach reach = {.starts = ranking->starts};
    struct estimates estimates = {0};
    enum evoron_status status = set_out(&reach, sea, pass, progress);
    if (status == EVORON_OK)
        status =
            estimate_place(&reach, &ranking->target,
                           ranking_bound(ranking, reach.front->medium.drive->worth), &estimates);
    if (status == EVORON_OK &&
        !ranking_add(ranking, &reach.front->medium, &reach.front->labels, &estimates))
        status = EVORON_NO_MEMORY;
    front_destroy(reach.front);
    return status;
}

enum evoron_status evoron_march_cheapest(const struct evoron_sea *sea,
                                         const struct evoron_position *positions,
                                         const struct evoron_vehicle *vehicles, size_t count,
                                         struct evoron_position target,
                                         const struct evoron_progress *progress,
                                         struct evoron_claim *owner, struct evoron_claim *runner_up,
                                         struct evoron_route *route)
{
    route_clear(route);
    if (!position_in_range(target))
        return EVORON_TOO_FAR;
    if (count == 0)
        return EVORON_NO_POSITION;
    struct starts starts;
    struct starts_order order = {positions, vehicles, count, true, target};
    enum evoron_status status = starts_create(&starts, sea, &order);
    if (status == EVORON_OK) {
        struct ranking ranking = {&starts, access_at(sea->grid, target), route,
                                  .wants_runner_up = runner_up != NULL};
        struct medium medium = medium_of(sea, starts.drives);
        struct staged_progress stages = {.whole = progress};
        for (uint32_t pass = 0; status == EVORON_OK && pass < starts.pass_count; pass++)
            status =
                rank_pass(&ranking, sea, pass, progress_stage(&stages, pass, starts.pass_count));
        if (status == EVORON_OK)
            status = ranking_finish(&ranking, &medium, true, owner, runner_up);
    }
    starts_free(&starts);
    return status;
}

enum evoron_status evoron_march_trip(const struct evoron_sea *sea, struct evoron_position from,
                                     struct evoron_position to,
                                     const struct evoron_progress *progress,
                                     struct evoron_route *route)
{
    return evoron_march_trip_for(sea, NULL, from, to, progress, route);
}

enum evoron_status evoron_march_trip_for(const struct evoron_sea *sea,
                                         const struct evoron_vehicle *vehicle,
                                         struct evoron_position from, struct evoron_position to,
                                         const struct evoron_progress *progress,
                                         struct evoron_route *route)
{
    return evoron_march_cheapest(sea, &from, vehicle, 1, to, progress, &(struct evoron_claim){0},
                                 NULL, route);
}

static enum evoron_status find_cost(const struct reach *reach, struct evoron_position place,
                                    double *cost, double *time)
{
    struct medium *medium = &reach->front->medium;
    struct access to = access_at(medium->grid, place);
    struct estimates estimates = {0};
    enum evoron_status status = estimate_place(reach, &to, INFINITY, &estimates);
    *cost = *time = INFINITY;
    if (estimates.count > 0) {
        struct estimate best = estimates.items[0];
        struct effort joining = medium_join(medium, to.water, to.spot, best.time);
        *cost = medium_true_cost(medium, best.cost + joining.cost);
        *time = (best.time + joining.time) * medium->seconds;
    }
    return status;
}

enum evoron_status evoron_march_costs(const struct evoron_sea *sea, struct evoron_position from,
                                      const struct evoron_position *places, size_t count,
                                      const struct evoron_progress *progress, double *costs)
{
    return evoron_march_costs_for(sea, NULL, from, places, count, progress, costs, NULL);
}

enum evoron_status evoron_march_costs_for(const struct evoron_sea *sea,
                                          const struct evoron_vehicle *vehicle,
                                          struct evoron_position from,
                                          const struct evoron_position *places, size_t count,
                                          const struct evoron_progress *progress, double *costs,
                                          double *times)
{
    for (size_t i = 0; i < count; i++)
        if (!position_in_range(places[i]))
            return EVORON_TOO_FAR;
    struct starts starts;
    struct reach reach = {.starts = &starts};
    struct starts_order order = {&from, vehicle, 1, true, from};
    enum evoron_status status = starts_create(&starts, sea, &order);
    if (status == EVORON_OK)
        status = set_out(&reach, sea, 0, progress);
    for (size_t i = 0; status == EVORON_OK && i < count; i++)
        status = find_cost(&reach, places[i], &costs[i], times ? &times[i] : &(double){0});
    front_destroy(reach.front);
    starts_free(&starts);
    return status;
}
