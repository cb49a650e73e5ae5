/*
 * Flattens a cell into a ring. Each border is halved by its own parameter until its chords are
 * close enough, over a range that depends only on the two vehicles and the box. Both vehicles work
 * from the same one of the two, so they get the same points to the last bit, and their polygons
 * meet without a gap however thin they are.
 *
 * Borders are followed to a horizon well outside the box. Where the cell is open, the ring goes on
 * around the horizon to the next border.
 */
#include <math.h>

#include "lib/exact/borders/curve.h"
#include "lib/exact/borders/star.h"
#include "lib/exact/graph/cell.h"

#define FULL_TURN (360 * RADIANS_PER_DEGREE)

/* A chord strays by this many millimetres at most, and by no more than this share of the width. */
#define SAG_MAX 80.0
#define SAG_SHARE_MAX (1 / 128.0)

/* A point this near a corner, by the ratio of their parameters, would add only rounding. */
#define CORNER_CLEARANCE (1 + 1e-5)

/* Where an edge begins or ends. */
struct edge_end {
    bool is_corner; /* or else it is at infinity */
    struct corner corner;
};

struct arc_end {
    double t;
    struct vector offset; /* from the own vehicle */
    struct evoron_point point;
    bool is_open; /* it stops at the horizon, not at a corner */
};

/* The part of an edge that is within the horizon. */
struct arc {
    struct site peer;
    bool is_peers;    /* the curve is as the peer sees it, so t falls from `from` to `to` */
    struct site base; /* whose curve it is, not as an offset */
    struct curve curve;
    double t_max;
    struct arc_end from, to;
};

struct outline {
    const struct evoron_cell *cell;
    double horizon;
    struct star star;
};

static void add_point(struct outline *outline, struct vector point, uint32_t across)
{
    const struct evoron_cell *cell = outline->cell;
    star_add(&outline->star, frame_point(&cell->frame, cell->own, point), across);
}

static struct edge_end end_of_edge(const struct evoron_cell *cell, size_t index)
{
    struct edge_end end = {0};
    end.is_corner = cell_corner_after(cell, index, &end.corner);
    return end;
}

/* The end at which t is highest or lowest: the corner, if that is within the horizon. */
static struct arc_end end_of_arc(const struct evoron_cell *cell, const struct arc *arc,
                                 const struct edge_end *end, bool is_highest)
{
    struct site base = site_from(cell->own, arc->base);
    double limit = is_highest ? arc->t_max : 1 / arc->t_max;
    if (end->is_corner) {
        double t = curve_parameter(&arc->curve, corner_from(end->corner, base));
        if (is_highest ? t < limit : t > limit)
            return (struct arc_end){t,
                                    {end->corner.x.high, end->corner.y.high},
                                    corner_point(end->corner, &cell->frame, cell->own),
                                    false};
    }
    struct vector point = curve_point(&arc->curve, limit);
    return (struct arc_end){limit,
                            {base.x + point.x, base.y + point.y},
                            frame_point(&cell->frame, arc->base, point),
                            true};
}

static double lowest_t(const struct arc *arc)
{
    return arc->is_peers ? arc->to.t : arc->from.t;
}

static double highest_t(const struct arc *arc)
{
    return arc->is_peers ? arc->from.t : arc->to.t;
}

/* Returns false if the whole edge is beyond the horizon. */
static bool find_arc(const struct outline *outline, struct site peer, const struct edge_end *from,
                     const struct edge_end *to, struct arc *arc)
{
    const struct evoron_cell *cell = outline->cell;
    arc->peer = peer;
    arc->is_peers = peer.x < 0 || (peer.x == 0 && peer.y < 0);
    arc->base = cell->own;
    if (arc->is_peers) {
        arc->base = (struct site){cell->own.x + peer.x, cell->own.y + peer.y, peer.key};
        peer = site_from(arc->base, cell->own);
    }
    arc->curve = curve_toward(&cell->frame, peer);
    double reach = outline->horizon + vector_length(arc->curve.centre);
    arc->t_max = 1 + 2 * reach / vector_length(arc->curve.forward);
    arc->from = end_of_arc(cell, arc, from, arc->is_peers);
    arc->to = end_of_arc(cell, arc, to, !arc->is_peers);
    return lowest_t(arc) < arc->t_max && highest_t(arc) > 1 / arc->t_max;
}

static void add_inner_point(struct outline *outline, const struct arc *arc, double t)
{
    if (t > lowest_t(arc) * CORNER_CLEARANCE && t * CORNER_CLEARANCE < highest_t(arc))
        star_add(&outline->star,
                 frame_point(&outline->cell->frame, arc->base, curve_point(&arc->curve, t)),
                 arc->peer.key);
}

/* Adds the points strictly between two parameters, in order from the first to the second. */
static void subdivide(struct outline *outline, const struct arc *arc, double from, double to)
{
    double low = arc->is_peers ? to : from, high = arc->is_peers ? from : to;
    if (high <= lowest_t(arc) || low >= highest_t(arc))
        return;
    if (!(curve_sag(&arc->curve, low, high) > fmin(SAG_MAX, arc->curve.width * SAG_SHARE_MAX)))
        return;
    double middle = sqrt(low * high);
    subdivide(outline, arc, from, middle);
    add_inner_point(outline, arc, middle);
    subdivide(outline, arc, middle, to);
}

static void add_arc(struct outline *outline, const struct arc *arc)
{
    star_add(&outline->star, arc->from.point, arc->peer.key);
    if (vector_cross(arc->curve.forward, arc->curve.backward) != 0) {
        subdivide(outline, arc, arc->is_peers ? arc->t_max : 1 / arc->t_max, 1);
        add_inner_point(outline, arc, 1);
        subdivide(outline, arc, 1, arc->is_peers ? 1 / arc->t_max : arc->t_max);
    }
    star_add(&outline->star, arc->to.point, EVORON_NO_KEY);
}

/*
 * The bearing of a point of an arc, counted on from its peer's. Unlike plain bearings, these never
 * leave it in doubt whether a gap is nearly nothing or nearly a full turn.
 */
static double bearing_of(const struct arc *arc, struct vector point)
{
    struct vector peer = {arc->peer.x, arc->peer.y};
    double bearing = atan2(peer.y, peer.x);
    return (bearing < 0 ? bearing + FULL_TURN : bearing) +
           atan2(vector_cross(peer, point), peer.x * point.x + peer.y * point.y);
}

/* Adds points between two bearings, a quarter turn apart at most so that chords miss the box. */
static void follow_horizon(struct outline *outline, double from, double to)
{
    int steps = (int)ceil((to - from) / (FULL_TURN / 4));
    for (int step = 1; step < steps; step++) {
        struct angle bearing =
            angle_from_degrees((from + (to - from) * step / steps) / RADIANS_PER_DEGREE);
        struct vector point = {outline->horizon * bearing.cos, outline->horizon * bearing.sin};
        add_point(outline, point, EVORON_NO_KEY);
    }
}

static void join_arcs(struct outline *outline, const struct arc *arc, const struct arc *next,
                      double lap)
{
    if (arc->to.is_open || next->from.is_open || arc->to.offset.x != next->from.offset.x ||
        arc->to.offset.y != next->from.offset.y)
        follow_horizon(outline, bearing_of(arc, arc->to.offset),
                       bearing_of(next, next->from.offset) + lap);
}

static void trace(struct outline *outline)
{
    struct arc first = {0}, last = {0}, arc;
    bool has_arcs = false;
    const struct evoron_cell *cell = outline->cell;
    struct edge_end start = {0};
    start.is_corner = cell->count > 0 && cell_corner_before(cell, 0, &start.corner);
    struct edge_end to = start;
    for (size_t i = 0; i < cell->count; i++) {
        struct edge_end from = to;
        to = i + 1 < cell->count ? end_of_edge(cell, i) : start;
        if (!find_arc(outline, cell->sites[i], &from, &to, &arc))
            continue;
        if (has_arcs)
            join_arcs(outline, &last, &arc, 0);
        else
            first = arc;
        add_arc(outline, &arc);
        last = arc;
        has_arcs = true;
    }
    if (has_arcs) {
        join_arcs(outline, &last, &first, FULL_TURN);
    } else {
        add_point(outline, (struct vector){outline->horizon, 0}, EVORON_NO_KEY);
        follow_horizon(outline, 0, FULL_TURN);
    }
}

enum evoron_status evoron_cell_clip(const struct evoron_cell *cell, struct evoron_box box,
                                    struct evoron_polygon *polygon)
{
    if (!cell->is_filled)
        return EVORON_NO_POSITION;
    if (!star_box_is_valid(box, &cell->frame, cell->own))
        return EVORON_INVALID;
    struct outline outline = {.cell = cell, .horizon = star_horizon(box)};
    if (!queue_is_shadowed(&cell->queue))
        trace(&outline);
    return star_finish(&outline.star, box, polygon);
}
