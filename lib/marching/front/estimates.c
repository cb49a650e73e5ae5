#include "lib/marching/front/estimates.h"

#include "lib/marching/front/cone.h"
#include "lib/marching/grid/shore.h"

/* Two rows of nodes on each side offer last legs at most 27 degrees apart. */
enum { LAST_LEG_REACH = 2 };

static bool precedes(struct estimate a, struct estimate b)
{
    return a.cost < b.cost || (a.cost == b.cost && a.key < b.key);
}

static void add(struct estimates *estimates, struct estimate estimate)
{
    size_t at = 0;
    while (at < estimates->count && estimates->items[at].key != estimate.key)
        at++;
    if (at == estimates->count && at < ESTIMATES_KEPT)
        estimates->count++;
    else if (!precedes(estimate, estimates->items[at < ESTIMATES_KEPT ? at : --at]))
        return;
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
            struct spot current =
                medium_current(medium, spot_between(spot, access->water, 0.5), label->time);
            struct effort hop = medium_hop(medium, current, spot, access->water);
            if (hop.cost < INFINITY)
                add(estimates, (struct estimate){label_key(label), node, label->cost + hop.cost,
                                                 label->time + hop.time});
        }
    }
}

void estimates_add_direct(struct estimates *estimates, struct medium *medium, uint32_t key,
                          const struct access *from, const struct access *to)
{
    if (!grid_clears(medium->grid, from->water, to->water))
        return;
    struct effort joining = medium_leg(medium, from->spot, from->water, 0);
    struct effort leg = medium_leg(medium, from->water, to->water, joining.time);
    if (leg.shortfall == 0)
        add(estimates, (struct estimate){key, ESTIMATE_DIRECT, joining.cost + leg.cost,
                                         joining.time + leg.time});
}
