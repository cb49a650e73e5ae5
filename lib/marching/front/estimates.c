#include "lib/marching/front/estimates.h"

#include "lib/marching/grid/shore.h"

/* Two rows of nodes on each side offer last legs at most 27 degrees apart. A cone needs more. */
enum { LAST_LEG_REACH = 2 };

static bool precedes(struct place_bid a, struct place_bid b)
{
    return a.cost < b.cost || (a.cost == b.cost && a.key < b.key);
}

static void add(struct place_bids *bids, struct place_bid bid)
{
    size_t at = 0;
    while (at < bids->count && bids->items[at].key != bid.key)
        at++;
    if (at == bids->count && at < BIDS_KEPT)
        bids->count++;
    else if (!precedes(bid, bids->items[at < BIDS_KEPT ? at : --at]))
        return;
    for (; at > 0 && precedes(bid, bids->items[at - 1]); at--)
        bids->items[at] = bids->items[at - 1];
    bids->items[at] = bid;
}

void bids_find_nodes(struct medium *medium, const struct berth *berth, struct berth_nodes *found)
{
    bool is_outrun = medium_outruns(medium, medium_current(medium, berth->water, 0));
    berth_find_nodes(medium->grid, berth, is_outrun ? BERTH_REACH_MAX : LAST_LEG_REACH, found);
}

void bids_add_labels(struct place_bids *bids, struct medium *medium, const struct labels *labels,
                     const struct berth *berth, const struct berth_nodes *near)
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
                medium_current(medium, spot_between(spot, berth->water, 0.5), label->time);
            struct effort hop = medium_hop(medium, current, spot, berth->water);
            if (hop.cost < INFINITY)
                add(bids, (struct place_bid){label_key(label), node, label->cost + hop.cost,
                                             label->time + hop.time});
        }
    }
}

void bids_add_direct(struct place_bids *bids, struct medium *medium, uint32_t key,
                     const struct berth *from, const struct berth *to)
{
    if (!grid_clears(medium->grid, from->water, to->water))
        return;
    struct effort joining = medium_leg(medium, from->spot, from->water, 0);
    struct effort leg = medium_leg(medium, from->water, to->water, joining.time);
    if (leg.shortfall == 0)
        add(bids,
            (struct place_bid){key, BID_DIRECT, joining.cost + leg.cost, joining.time + leg.time});
}
