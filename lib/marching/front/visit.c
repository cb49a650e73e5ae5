/*
 * A label waits at the cost of a plain step from one neighbour, which is a little too high. Its
 * visit finds the true cost from all its settled neighbours, and offers steps to the others.
 */
#include "lib/marching/front/visit.h"

#include "lib/marching/front/leaps.h"
#include "lib/marching/front/offer.h"
#include "lib/marching/front/stencil.h"

/* Two vehicles' costs part by at most a step there and back from one node to the next. */
static const float BORDER_LAG = 1.1F;

/* Stands in for a neighbour that is cut off, or has no settled label. */
static const struct node_label UNKNOWN = {.cost = INFINITY};

struct visit {
    uint32_t node, key;
    struct node_label *label;
    struct node_label *held[DIRECTIONS];         /* the vehicle's labels round the node, or NULL */
    const struct node_label *around[DIRECTIONS]; /* those that are settled, or UNKNOWN */
    struct steps steps;
};

static inline float lag_allowed(const struct front *front, struct spot current, bool is_timed)
{
    if (front->runners_up == RUNNERS_UP_EVERYWHERE)
        return INFINITY;
    float squared = (float)spot_dot(current, current);
    return BORDER_LAG *
           (is_timed ? 2 / (1 - (squared < 0.75F ? squared : 0.75F)) : 4 * sqrtf(1 + squared));
}

static inline void look_round(const struct front *front, struct visit *visit)
{
    const struct evoron_grid *grid = front->medium.grid;
    unsigned open = front->open[visit->node];
    for (unsigned i = 0; i < DIRECTIONS; i++) {
        struct node_label *label =
            open >> i & 1 ? labels_find(&front->labels, grid_step(grid, visit->node, i), visit->key)
                          : NULL;
        visit->held[i] = label;
        visit->around[i] = label && label_is_settled(label) ? label : &UNKNOWN;
    }
}

/* The current half a step before the node, where the way in is likely to pass. */
static inline struct spot current_on_the_way(struct front *front, const struct visit *visit)
{
    const struct node_label *label = visit->label;
    struct spot spot = grid_node_spot(front->medium.grid, visit->node);
    if (label_arrival(label) != ARRIVAL_STEP)
        return medium_current(&front->medium, spot, label->time);
    unsigned bearing = label_via(label);
    const struct node_label *before =
        visit->around[(bearing + BEARINGS_PER_DIRECTION / 2) / BEARINGS_PER_DIRECTION % DIRECTIONS];
    if (!label_is_settled(label) && label_arrival(before) == ARRIVAL_STEP)
        bearing = label_via(before);
    return medium_current(&front->medium, spot_along(spot, bearing_step(bearing), 0.5),
                          (label->time + before->time) / 2);
}

static inline struct approach best_approach(const struct visit *visit, bool is_timed)
{
    unsigned from = 0;
    float least = INFINITY;
    for (unsigned i = 0; i < DIRECTIONS; i++) {
        float cost = visit->around[i]->cost + visit->steps.costs[direction_opposite(i)];
        from = cost < least ? i : from;
        least = cost < least ? cost : least;
    }
    float time = steps_time(&visit->steps, direction_opposite(from), is_timed);
    struct approach best = {least, visit->around[from]->time + time, from * BEARINGS_PER_DIRECTION};
    if (least == INFINITY)
        return best;
    stencil_try_between(&visit->steps, is_timed, from, visit->around, &best);
    stencil_try_between(&visit->steps, is_timed, (from + DIRECTIONS - 1) % DIRECTIONS,
                        visit->around, &best);
    float first = visit->around[best.bearing / BEARINGS_PER_DIRECTION]->cost;
    float second = visit
                       ->around[(best.bearing + BEARINGS_PER_DIRECTION - 1) /
                                BEARINGS_PER_DIRECTION % DIRECTIONS]
                       ->cost;
    best.cost = cost_beyond(first < second ? first : second, best.cost);
    return best;
}

/* Returns whether the label has news for its neighbours. */
static inline bool improve(struct visit *visit, bool is_timed)
{
    struct node_label *label = visit->label;
    bool is_step = label_arrival(label) == ARRIVAL_STEP;
    if (label_arrival(label) == ARRIVAL_START && !label_is_settled(label))
        return true;
    struct approach best = best_approach(visit, is_timed);
    if ((!is_step || label_is_settled(label)) && !(best.cost < label->cost - OFFER_TOLERANCE))
        return !is_step;
    label->cost = best.cost;
    label->time = best.time;
    label->tag = (label->tag & ~(uint32_t)(TAG_ARRIVAL | TAG_VIA)) | best.bearing;
    return best.cost < INFINITY;
}

/* Whether a settled neighbour's way in passes this node, which lies in `direction` from it. */
static inline bool leans_on(const struct node_label *neighbour, unsigned direction)
{
    unsigned turn = label_via(neighbour) - (direction - 1) * BEARINGS_PER_DIRECTION;
    return label_arrival(neighbour) == ARRIVAL_STEP &&
           (turn & TAG_VIA) <= 2 * BEARINGS_PER_DIRECTION;
}

static inline void offer_steps(struct front *front, const struct visit *visit,
                               struct node_label from, float lag, bool is_timed)
{
    unsigned strangers = 0, open = front->open[visit->node];
    struct offer offers[DIRECTIONS];
    for (unsigned i = 0; i < DIRECTIONS; i++) {
        if (!(open >> i & 1))
            continue;
        struct node_label *held = visit->held[i];
        unsigned back = direction_opposite(i);
        struct offer offer = {grid_step(front->medium.grid, visit->node, i), visit->key,
                              from.cost + visit->steps.costs[i],
                              from.time + steps_time(&visit->steps, i, is_timed),
                              back * BEARINGS_PER_DIRECTION};
        if (!held) {
            offers[strangers++] = offer;
        } else if (!label_is_settled(held)) {
            if (offer.cost < held->cost)
                front_accept(front, held, offer);
        } else if (!(held->tag & TAG_WAITING) &&
                   (offer.cost < held->cost - OFFER_TOLERANCE || leans_on(held, back))) {
            held->tag |= TAG_WAITING;
            buckets_push(&front->queue, (struct ticket){offer.node, offer.key, held->cost});
        }
    }
    for (unsigned i = 0; i < strangers; i++)
        front_offer(front, offers[i], lag);
}

static inline void visit_ticket(struct front *front, struct ticket ticket, bool is_timed)
{
    const struct evoron_grid *grid = front->medium.grid;
    struct visit visit;
    visit.node = ticket.node;
    visit.key = ticket.key;
    struct node_label *label = visit.label = labels_find(&front->labels, ticket.node, ticket.key);
    if (!(label->tag & TAG_WAITING))
        return;
    label->tag &= ~(uint32_t)TAG_WAITING;

    bool is_post = ticket.node >= grid->lattice_count;
    if (!is_post)
        look_round(front, &visit);
    struct spot current = current_on_the_way(front, &visit);
    steps_through(&visit.steps, current, is_timed);
    if (!is_post && !improve(&visit, is_timed))
        return;
    float lag = lag_allowed(front, current, is_timed);
    if (!label_is_settled(label)) {
        if (!front_admits(front, ticket.node, ticket.key, label->cost, lag))
            return;
        label->tag |= TAG_SETTLED;
        front->settled++;
    }

    struct node_label from = *label;
    if (!is_post)
        offer_steps(front, &visit, from, lag, is_timed);
    if (lists_has(&grid->links, ticket.node))
        front_offer_links(front, ticket.node, from, current, lag);
    if (is_timed && !is_post && spot_dot(current, current) >= 1)
        front_offer_leaps(front, ticket.node, from, current, lag);
}

void front_visit_bucket(struct front *front)
{
    const struct bucket *bucket = &front->queue.buckets[front->queue.current];
    for (size_t i = 0; i < bucket->count; i++)
        visit_ticket(front, bucket->items[i], front->medium.is_timed);
}
