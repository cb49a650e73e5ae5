#include "lib/marching/front/estimates.h"

#include "lib/marching/front/cone.h"
#include "lib/marching/grid/shore.h"

/* Two rows of nodes on each side offer last legs at most 27 degrees apart. */
enum { LAST_LEG_REACH = 2 };

static bool precedes(struct estimate a, struct estimate b)
{
    double cost = a.cost * a.worth, other = b.cost * b.worth;
    return cost < other || (cost == other && a.key < b.key);
}

/* Its vehicle's, or else the first that is free, or else the last. */
static size_t place_for(const struct estimates *estimates, uint32_t key)
{
    size_t at = 0;
    while (at < estimates->count && at + 1 < ESTIMATES_KEPT && estimates->items[at].key != key)
        at++;
    return at;
}

static bool would_keep(const struct estimates *estimates, struct estimate estimate)
{
    size_t at = place_for(estimates, estimate.key);
    return estimate.cost < INFINITY &&
           (at == estimates->count || precedes(estimate, estimates->items[at]));
}

static void add(struct estimates *estimates, struct estimate estimate)
{
    if (!would_keep(estimates, estimate))
        return;
    size_t at = place_for(estimates, estimate.key);
    estimates->count += at == estimates->count;
    for (; at > 0 && precedes(estimate, estimates->items[at - 1]); at--)
        estimates->items[at] = estimates->items[at - 1];
    estimates->items[at] = estimate;
}

void estimates_find_nodes(struct medium *medium, const struct access *access,
                          struct access_nodes *found)
{
    cone_find_nodes(medium, access, LAST_LEG_REACH, found);
}

void estimates_add_labels(struct estimates *estimates, struct medium *medium,
                          const struct labels *labels, const struct access *access,
                          const struct access_nodes *near)
{
    for (size_t i = 0; i < near->count; i++)
        labels_fetch_next(labels, &labels->firsts[near->nodes[i]]);
    for (size_t i = 0; i < near->count; i++) {
        uint32_t node = near->nodes[i];
        struct spot spot = grid_node_spot(medium->grid, node);
        for (const struct node_label *label = &labels->firsts[node]; label;
             label = labels_next(labels, label)) {
            if (!label_is_settled(label))
                continue;
            medium_choose(medium, label_key(label));
            struct spot current =
                medium_current(medium, spot_between(spot, access->water, 0.5), label->time);
            struct effort hop = medium_hop(medium, current, spot, access->water);
            struct estimate estimate = {label_key(label), node, label->cost + hop.cost,
                                        label->time + hop.time, medium->drive->worth};
            if (!would_keep(estimates, estimate))
                continue;
            /* One reading does not tell whether a leg is possible. */
            if (medium_has_top_speed(medium)) {
                hop = medium_leg(medium, spot, access->water, label->time);
                estimate.cost = label->cost + hop.cost;
                estimate.time = label->time + hop.time;
            }
            if (hop.shortfall == 0)
                add(estimates, estimate);
        }
    }
}

void estimates_add_direct(struct estimates *estimates, struct medium *medium, uint32_t key,
                          const struct access *from, const struct access *to)
{
    if (!grid_clears(medium->grid, from->water, to->water))
        return;
    medium_choose(medium, key);
    struct effort joining = medium_join(medium, from->spot, from->water, 0);
    struct effort leg = medium_leg(medium, from->water, to->water, joining.time);
    if (leg.shortfall == 0)
        add(estimates, (struct estimate){key, ESTIMATE_DIRECT, joining.cost + leg.cost,
                                         joining.time + leg.time, medium->drive->worth});
}
