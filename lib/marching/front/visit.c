/*
 * A label waits at a guess of its cost. Its visit finds the true cost from the settled neighbours,
 * and gives the others their guesses. The guess carries on the trend from the opposite neighbour,
 * which is so close that most labels are queued once and visited once.
 */
#include "lib/marching/front/cone.h"
#include "lib/marching/front/offer.h"
#include "lib/marching/front/stencil.h"

/*
 * At a border, a front goes on until it is behind by this share of a step there and back. Fronts
 * that meet at a slant thus keep both neighbours that their next step needs.
 */
static const float BORDER_LAG = 0.3F;

/* Tickets are taken in batches: their memory is fetched and their currents read side by side. */
enum { BATCH = 16, FETCH_AHEAD = 40, FETCH_CHAIN_AHEAD = 24 };

struct visit {
    struct surroundings around;
    struct spot current;
    struct steps steps;
    union compass held;   /* the costs of the labels around, settled or not */
    union compass firsts; /* where the node is taken: the cost of the label that came first */
    int_lanes tags[2];
    unsigned ways, taken; /* `taken` has the directions in which another vehicle came first */
    uint32_t node, key;
    struct node_label nobody;
};

ALWAYS_INLINE float lag_allowed(const struct steps *steps, enum drive_kind kind)
{
    return BORDER_LAG * (kind == DRIVE_TIMED ? 2 : 4 * steps->ground);
}

ALWAYS_INLINE void read_tags(struct visit *visit)
{
    struct node_label *const *at = visit->around.labels;
    for (size_t half = 0; half < 2; half++, at += LANE_COUNT)
        visit->tags[half] = (int_lanes){(int32_t)at[0]->tag, (int32_t)at[1]->tag,
                                        (int32_t)at[2]->tag, (int32_t)at[3]->tag};
}

ALWAYS_INLINE void read_costs(const struct visit *visit, union compass *costs)
{
    struct node_label *const *at = visit->around.labels;
    for (size_t half = 0; half < 2; half++, at += LANE_COUNT)
        costs->halves[half] = (float_lanes){at[0]->cost, at[1]->cost, at[2]->cost, at[3]->cost};
}

ALWAYS_INLINE unsigned foreign_bits(int_lanes tags, uint32_t key)
{
    int_lanes keys = tags & (int32_t)tag_of_key(LABEL_KEY_MAX);
    return lanes_bits((keys != (int32_t)tag_of_key(key)) & (tags != 0));
}

ALWAYS_INLINE void look_round(const struct front *front, struct visit *visit)
{
    const struct evoron_grid *grid = front->medium.grid;
    struct node_label **at = visit->around.labels, *middle = &front->labels.firsts[visit->node];
#pragma GCC unroll 8
    for (unsigned i = 0; i < DIRECTIONS; i++)
        at[i] = middle + DIRECTION_Y[i] * (ptrdiff_t)grid->columns + DIRECTION_X[i];
    read_tags(visit);
    visit->taken = foreign_bits(visit->tags[0], visit->key) |
                   foreign_bits(visit->tags[1], visit->key) << LANE_COUNT;
    unsigned unusual = (visit->taken | ~visit->ways) & WAYS_EDGES;
    if (unusual) {
        read_costs(visit, &visit->firsts);
        for (; unusual; unusual &= unusual - 1) {
            int i = __builtin_ctz(unusual);
            struct node_label *own = labels_next(&front->labels, at[i]);
            while (own && label_key(own) != visit->key)
                own = labels_next(&front->labels, own);
            at[i] = own && visit->ways >> i & 1 ? own : &visit->nobody;
        }
        read_tags(visit);
    }
    read_costs(visit, &visit->held);
    for (size_t half = 0; half < 2; half++)
        visit->around.costs.halves[half] = lanes_choose(
            (visit->tags[half] & TAG_SETTLED) == 0, lanes_of(INFINITY), visit->held.halves[half]);
}

/* Returns whether the label has news for its neighbours, and sets the approach that they expect. */
ALWAYS_INLINE bool improve(struct front *front, struct node_label *label, const struct visit *visit,
                           enum drive_kind kind, struct approach *approach)
{
    struct medium *medium = &front->medium;
    bool must_follow = kind == DRIVE_TIMED && front->is_outrun;
    if (!must_follow)
        *approach = stencil_approach(&visit->around, &visit->steps, medium->drive, kind);
    if (kind == DRIVE_POWERED && front->is_outrun)
        must_follow =
            cone_is_tight(medium, visit->current, spot_scaled(bearing_step(approach->bearing), -1));
    if (must_follow)
        *approach = cone_approach(medium, grid_node_spot(medium->grid, visit->node), visit->around,
                                  &visit->steps, visit->current);
    if (label->tag & (TAG_ARRIVAL | TAG_SETTLED) &&
        !(approach->cost < label->cost - OFFER_TOLERANCE)) {
        approach->duration = 0;
        return label_arrival(label) != ARRIVAL_STEP;
    }
    label->cost = approach->cost;
    label->time = approach->time;
    label->tag = (label->tag & ~(uint32_t)(TAG_ARRIVAL | TAG_VIA)) | approach->bearing;
    return approach->cost < INFINITY;
}

/* The settled neighbours whose way in passes this node, or would if they had known its cost. */
ALWAYS_INLINE int_lanes leaning(int_lanes tags, int first_direction)
{
    int_lanes back = ((int_lanes){0, 1, 2, 3} + (first_direction ^ WEST)) * BEARINGS_PER_DIRECTION;
    int_lanes turn = (tags - back + BEARINGS_PER_DIRECTION) & TAG_VIA;
    return ((tags & (TAG_SETTLED | TAG_WAITING | TAG_ARRIVAL)) == TAG_SETTLED) &
           (turn <= 2 * BEARINGS_PER_DIRECTION);
}

/* For a neighbour that has a label of the vehicle's already. */
static void remind(struct front *front, struct node_label *label, struct offer offer)
{
    if (!label_is_settled(label)) {
        front_accept(front, label, offer);
    } else if (!(label->tag & TAG_WAITING)) {
        label->tag |= TAG_WAITING;
        buckets_push(&front->queue, (struct ticket){offer.node, offer.key, label->cost});
    }
}

ALWAYS_INLINE void offer_steps(struct front *front, const struct visit *visit,
                               const struct node_label *from, struct approach approach, float lag,
                               enum drive_kind kind)
{
    /* Near the shore, a guess that is too low could turn away a better offer over a link. */
    bool has_trend = visit->ways == WAYS_EDGES;
    unsigned unlabelled = 0, improved = 0;
    union compass guesses;
#pragma GCC unroll 2
    for (int half = 0; half < 2; half++) {
        float_lanes step = from->cost + visit->steps.costs.halves[half];
        float_lanes trend = 2 * from->cost - visit->around.costs.halves[1 - half];
        guesses.halves[half] =
            has_trend ? lanes_min(lanes_choose(trend > -INFINITY, trend, step), step) : step;
        int_lanes is_empty = visit->tags[half] == 0;
        int_lanes is_cheaper = step < visit->held.halves[half] - OFFER_TOLERANCE;
        unlabelled |= lanes_bits(is_empty & (step < INFINITY)) << half * LANE_COUNT;
        improved |= lanes_bits(is_cheaper | leaning(visit->tags[half], half * LANE_COUNT))
                    << half * LANE_COUNT;
    }
    unlabelled &= visit->ways;

    const struct evoron_grid *grid = front->medium.grid;
    struct offer offer = {
        .key = visit->key, .time = from->time + approach.duration / 2, .way = approach.bearing};
    for (unsigned rest = unlabelled & ~visit->taken; rest; rest &= rest - 1) {
        unsigned i = (unsigned)__builtin_ctz(rest);
        offer.node = grid_step(grid, visit->node, i);
        offer.cost = guesses.at[i];
        offer.time = kind == DRIVE_TIMED ? offer.cost - approach.duration / 2 : offer.time;
        front_accept(front, visit->around.labels[i], offer);
    }
    for (; improved; improved &= improved - 1) {
        unsigned i = (unsigned)__builtin_ctz(improved);
        offer.node = grid_step(grid, visit->node, i);
        offer.cost = guesses.at[i];
        offer.time = kind == DRIVE_TIMED ? offer.cost - approach.duration / 2 : offer.time;
        remind(front, visit->around.labels[i], offer);
    }
    /* Last, since these may move the chained labels. */
    unsigned contested = unlabelled & visit->taken;
    if (contested && front->runners_up == RUNNERS_UP_AT_BORDERS)
        contested &= lanes_bits(guesses.halves[0] < visit->firsts.halves[0] + lag) |
                     lanes_bits(guesses.halves[1] < visit->firsts.halves[1] + lag) << LANE_COUNT;
    for (; contested; contested &= contested - 1) {
        unsigned i = (unsigned)__builtin_ctz(contested);
        offer.node = grid_step(grid, visit->node, i);
        offer.cost = guesses.at[i];
        offer.time = kind == DRIVE_TIMED ? offer.cost - approach.duration / 2 : offer.time;
        front_offer(front, offer, lag);
    }
}

ALWAYS_INLINE void visit_ticket(struct front *front, struct ticket ticket, struct spot current,
                                enum drive_kind kind)
{
    struct node_label *label = labels_find(&front->labels, ticket.node, ticket.key);
    if (!(label->tag & TAG_WAITING))
        return;
    label->tag &= ~(uint32_t)TAG_WAITING;

    struct visit visit;
    struct approach approach;
    visit.node = ticket.node;
    visit.key = ticket.key;
    visit.current = current;
    visit.ways = front->ways[ticket.node];
    visit.nobody = (struct node_label){0};
    steps_through(&visit.steps, current, front->medium.drive, kind);
    bool has_edges = visit.ways & WAYS_EDGES;
    if (has_edges) {
        look_round(front, &visit);
        if (!improve(front, label, &visit, kind, &approach))
            return;
    } else if (visit.ways != front->medium.grid->ways[ticket.node]) {
        front->lacks_memory |= !ARRAY_PUSH(&front->halts, ticket);
        return;
    }
    float lag = lag_allowed(&visit.steps, kind);
    if (!label_is_settled(label)) {
        if (front->labels.firsts[ticket.node].next &&
            !front_admits(front, ticket.node, label->cost, lag))
            return;
        label->tag |= TAG_SETTLED;
        front->settled++;
    }

    /* Field by field: a wider load would wait for the store to the tag, and all before it. */
    struct node_label from = {label->cost, label->time, tag_of_key(ticket.key), 0};
    if (has_edges)
        offer_steps(front, &visit, &from, approach, lag, kind);
    if (visit.ways & WAYS_LINKED)
        front_offer_links(front, ticket.node, from, current, lag);
    if (kind != DRIVE_PAPER && has_edges && medium_outruns(&front->medium, current))
        front_offer_leaps(front, ticket.node, from, current, lag);
}

/* Half a step before the node, where the way in is likely to pass. */
ALWAYS_INLINE struct spot current_on_the_way(struct front *front, struct ticket ticket)
{
    const struct node_label *label = labels_find(&front->labels, ticket.node, ticket.key);
    struct spot spot = grid_node_spot(front->medium.grid, ticket.node);
    if (label_arrival(label) == ARRIVAL_STEP)
        spot = spot_along(spot, bearing_step(label_via(label)), 0.5);
    return medium_current(&front->medium, spot, label->time);
}

ALWAYS_INLINE void fetch_round(const struct front *front, uint32_t node)
{
    const struct evoron_grid *grid = front->medium.grid;
    if (node >= grid->lattice_count)
        return;
    const struct node_label *middle = &front->labels.firsts[node];
    __builtin_prefetch(&front->ways[node]);
#pragma GCC unroll 3
    for (ptrdiff_t y = -1; y <= 1; y++) {
        __builtin_prefetch(middle + y * (ptrdiff_t)grid->columns - 1);
        __builtin_prefetch(middle + y * (ptrdiff_t)grid->columns + 1);
    }
}

ALWAYS_INLINE void visit_bucket(struct front *front, enum drive_kind kind)
{
    const struct bucket *bucket = &front->queue.buckets[front->queue.current];
    for (size_t first = 0, count; first < bucket->count; first += count) {
        struct spot currents[BATCH];
        count = bucket->count - first < BATCH ? bucket->count - first : BATCH;
        for (size_t i = 0; i < count; i++)
            currents[i] = current_on_the_way(front, bucket->items[first + i]);
        for (size_t i = 0; i < count; i++) {
            const struct ticket *ticket = &bucket->items[first + i];
            if (first + i + FETCH_AHEAD < bucket->count) {
                fetch_round(front, ticket[FETCH_AHEAD].node);
                labels_fetch_next(&front->labels,
                                  &front->labels.firsts[ticket[FETCH_CHAIN_AHEAD].node]);
            }
            visit_ticket(front, *ticket, currents[i], kind);
        }
    }
}

/* The loop is compiled once for each kind of drive. */
void front_visit_bucket(struct front *front)
{
    if (front->medium.drive->kind == DRIVE_PAPER)
        visit_bucket(front, DRIVE_PAPER);
    else if (front->medium.drive->kind == DRIVE_TIMED)
        visit_bucket(front, DRIVE_TIMED);
    else
        visit_bucket(front, DRIVE_POWERED);
}
