/*
 * The paper's approximations, which replace each border by two rays along its asymptotes. Their
 * apex is the midpoint or p*: the nearer for the inner approximation, the further for the outer.
 *
 * On one side of the vehicle, describe a point by s = x/y and g = 1/y. The line a·x + b·y = 1 is
 * then g = a·s + b, and the nearest ray in each direction is the highest g at each s. That upper
 * envelope is merged by halves, in O(n log n). The other side is the same in a mirror.
 */
#include <evoron/bounds.h>

#include <math.h>
#include <stdlib.h>

#include "lib/base/array.h"
#include "lib/exact/borders/curve.h"
#include "lib/exact/borders/star.h"
#include "lib/exact/graph/graph.h"

/* It lasts from `start` to the next piece's. */
struct piece {
    double start;
    double a, b;
    uint32_t key;
};

/* The first piece starts at -INFINITY. Without pieces, memory ran out. */
struct envelope {
    struct piece *pieces;
    size_t count;
};

struct side {
    const struct evoron_graph *graph;
    enum evoron_approximation approximation;
    double mirror; /* 1 for the left of the flow, -1 for the right */
};

static struct envelope envelope_with_room(size_t capacity)
{
    return (struct envelope){array_resize(NULL, capacity, sizeof(struct piece)), 0};
}

static void append(struct envelope *envelope, double start, struct piece piece)
{
    const struct piece *last = envelope->count > 0 ? &envelope->pieces[envelope->count - 1] : NULL;
    piece.start = start;
    if (!last || last->a != piece.a || last->b != piece.b)
        envelope->pieces[envelope->count++] = piece;
}

static void append_higher(struct envelope *envelope, double from, double to, struct piece one,
                          struct piece other)
{
    if (one.a == other.a) {
        append(envelope, from, one.b >= other.b ? one : other);
        return;
    }
    double crossing = (other.b - one.b) / (one.a - other.a);
    if (crossing > from)
        append(envelope, from, one.a < other.a ? one : other);
    if (crossing < to)
        append(envelope, fmax(from, crossing), one.a < other.a ? other : one);
}

static double end_of(struct envelope envelope, size_t index)
{
    return index + 1 < envelope.count ? envelope.pieces[index + 1].start : INFINITY;
}

/* Frees both. */
static struct envelope merge(struct envelope one, struct envelope other)
{
    struct envelope merged = {0};
    if (one.pieces && other.pieces)
        merged = envelope_with_room(2 * (one.count + other.count));
    double from = -INFINITY;
    for (size_t i = 0, j = 0; merged.pieces && i < one.count && j < other.count;) {
        double to = fmin(end_of(one, i), end_of(other, j));
        append_higher(&merged, from, to, one.pieces[i], other.pieces[j]);
        i += end_of(one, i) == to;
        j += end_of(other, j) == to;
        from = to;
    }
    free(one.pieces);
    free(other.pieces);
    return merged;
}

/* One asymptote runs downstream, and the other at twice the peer's bearing (Proposition 3). */
static struct envelope wedge_of(const struct side *side, size_t key)
{
    struct envelope wedge = envelope_with_room(2);
    if (!wedge.pieces)
        return wedge;
    struct site peer = graph_peer(side->graph, key);
    if (!graph_has_peer(side->graph, key) || peer.y == 0) {
        append(&wedge, -INFINITY, (struct piece){.key = EVORON_NO_KEY});
        return wedge;
    }
    double x = peer.x, y = peer.y * side->mirror;
    bool is_inner = side->approximation == EVORON_APPROXIMATION_INNER;
    double share = is_inner == (x < 0) ? curve_apex_share(peer) : 0.5;
    double scale = share * (x * x + y * y);
    append(&wedge, -INFINITY,
           (struct piece){.a = 2 * x / scale, .b = (y - x) * (y + x) / y / scale, .key = peer.key});
    append(&wedge, x / y, (struct piece){.b = 1 / (share * y), .key = peer.key});
    return wedge;
}

static struct envelope wedges_of(const struct side *side, size_t first_key, size_t count)
{
    if (count < 2)
        return wedge_of(side, first_key);
    struct envelope one = wedges_of(side, first_key, count / 2);
    return merge(one, wedges_of(side, first_key + count / 2, count - count / 2));
}

/* All wedges, within a square that closes the ring outside the box. */
static struct envelope envelope_of(const struct side *side, double horizon)
{
    struct envelope square = envelope_with_room(3);
    if (square.pieces) {
        append(&square, -INFINITY, (struct piece){.a = -1 / horizon, .key = EVORON_NO_KEY});
        append(&square, -1, (struct piece){.b = 1 / horizon, .key = EVORON_NO_KEY});
        append(&square, 1, (struct piece){.a = 1 / horizon, .key = EVORON_NO_KEY});
    }
    return side->graph->span > 0 ? merge(square, wedges_of(side, 0, side->graph->span)) : square;
}

/* Where a piece starts. Of the two lines that meet there, it asks the one with less to cancel. */
static struct evoron_point corner_at(const struct side *side, struct envelope envelope,
                                     size_t index)
{
    struct piece piece = envelope.pieces[index];
    struct vector corner = {0, 0};
    if (index == 0) {
        corner.x = 1 / piece.a;
    } else {
        struct piece before = envelope.pieces[index - 1];
        double s = piece.start;
        if (fabs(before.a * s) + fabs(before.b) < fabs(piece.a * s) + fabs(piece.b))
            piece = before;
        double g = piece.a * s + piece.b;
        corner = (struct vector){s / g, side->mirror / g};
    }
    return frame_point(&side->graph->frame, side->graph->own, corner);
}

static void trace(struct star *star, const struct evoron_graph *graph,
                  enum evoron_approximation approximation, double horizon)
{
    struct side left = {graph, approximation, 1}, right = {graph, approximation, -1};
    struct envelope on_left = envelope_of(&left, horizon), on_right = envelope_of(&right, horizon);
    for (size_t i = on_left.count; i-- > 1;)
        star_add(star, corner_at(&left, on_left, i), on_left.pieces[i - 1].key);
    for (size_t i = 0; i < on_right.count; i++)
        star_add(star, corner_at(&right, on_right, i), on_right.pieces[i].key);
    star->out_of_memory |= !on_left.pieces || !on_right.pieces;
    free(on_left.pieces);
    free(on_right.pieces);
}

enum evoron_status evoron_bounds_clip(const struct evoron_graph *graph,
                                      enum evoron_approximation approximation,
                                      struct evoron_box box, struct evoron_polygon *polygon)
{
    enum evoron_status status = graph_check_papers(graph);
    if (status != EVORON_OK)
        return status;
    if (approximation != EVORON_APPROXIMATION_INNER && approximation != EVORON_APPROXIMATION_OUTER)
        return EVORON_INVALID;
    if (!star_box_is_valid(box, &graph->frame, graph->own))
        return EVORON_INVALID;
    struct star star = {0};
    if (!queue_is_shadowed(&graph->queue))
        trace(&star, graph, approximation, star_horizon(box));
    return star_finish(&star, box, polygon);
}
