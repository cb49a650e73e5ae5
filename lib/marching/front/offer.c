#include "lib/marching/front/offer.h"

#include "lib/base/array.h"

static struct node_label *add_label(struct front *front, const struct offer *offer, float lag)
{
    struct labels *labels = &front->labels;
    struct node_label *first = &labels->firsts[offer->node];
    if (first->tag == 0)
        return first;
    if (!front_admits(front, offer->node, offer->cost, lag))
        return NULL;
    if (!ARRAY_PUSH(&labels->chained, (struct node_label){.next = first->next})) {
        front->lacks_memory = true;
        return NULL;
    }
    first->next = (uint32_t)labels->chained.count;
    return labels_next(labels, first);
}

void front_offer(struct front *front, struct offer offer, float lag)
{
    struct node_label *label = labels_find(&front->labels, offer.node, offer.key);
    if (!(offer.cost < (label ? label->cost - OFFER_TOLERANCE : INFINITY)))
        return;
    if (!label)
        label = add_label(front, &offer, lag);
    if (label)
        front_accept(front, label, offer);
}

void front_offer_links(struct front *front, uint32_t node, struct node_label from,
                       struct spot current, float lag)
{
    const struct evoron_grid *grid = front->medium.grid;
    struct lists_range links = lists_at(&grid->links, node);
    struct spot spot = grid_node_spot(grid, node);
    uint32_t key = label_key(&from);
    for (size_t i = 0; i < links.count; i++) {
        uint32_t end = links.values[i];
        const struct node_label *held = labels_find(&front->labels, end, key);
        if (held && held->cost <= from.cost)
            continue;
        struct effort hop = medium_hop(&front->medium, current, spot, grid_node_spot(grid, end));
        float cost = cost_beyond(from.cost, from.cost + (float)hop.cost);
        if (held && held->cost <= cost)
            continue;
        const uint32_t *back = lists_at(&grid->links, end).values;
        unsigned via = 0;
        while (back[via] != node)
            via++;
        if (via <= TAG_VIA)
            front_offer(front,
                        (struct offer){end, key, cost, from.time + (float)hop.time,
                                       tag_of_way(ARRIVAL_LINK, via)},
                        lag);
    }
}
