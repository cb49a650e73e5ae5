/*
 * Flattens a cell into a ring. Each border is halved by its own parameter until its chords are
 * close enough, over a range that depends only on the two vehicles and the box. So both get the
 * same points, and their polygons meet without a gap however thin they are.
 *
 * Borders are followed to a horizon well outside the box. Where the cell is open, the ring goes on
 * around the horizon to the next border.
 */
#include <math.h>

#include "lib/exact/borders/curve.h"
#include "lib/exact/borders/ring.h"
#include "lib/exact/graph/cell.h"

#define FULL_TURN (360 * RADIANS_PER_DEGREE)

/* A chord strays by this many millimetres at most, and by no more than this share of the width. */
#define SAG_MAX 80.0
#define SAG_SHARE_MAX (1 / 128.0)

/* A point this near a corner, by the ratio of their parameters, would add only rounding. */
#define CORNER_CLEARANCE (1 + 1e-5)

struct end {
    double t;
    struct vector point;
    bool is_open; /* it stops at the horizon, not at a corner */
};

/* The part of an edge that is within the horizon. */
struct arc {
    struct site peer;
    struct curve curve;
    double t_max;
    struct end from, to;
};

struct outline {
    const struct evoron_cell *cell;
    double horizon;
    struct ring ring;
};

static void add_point(struct outline *outline, struct vector point, uint32_t across)
{
    const struct evoron_cell *cell = outline->cell;
    ring_add(&outline->ring, frame_point(&cell->frame, cell->own, point), across);
}

static struct end end_at(const struct curve *curve, double t)
{
    return (struct end){t, curve_point(curve, t), true};
}

/* Returns false if the whole edge is beyond the horizon. */
static bool find_arc(const struct outline *outline, size_t index, struct arc *arc)
{
    const struct evoron_cell *cell = outline->cell;
    arc->peer = cell->sites[index];
    arc->curve = curve_toward(&cell->frame, arc->peer);
    double reach = outline->horizon + vector_length(arc->curve.centre);
    arc->t_max = 1 + 2 * reach / vector_length(arc->curve.forward);
    arc->from = end_at(&arc->curve, 1 / arc->t_max);
    arc->to = end_at(&arc->curve, arc->t_max);

    struct vector corner;
    if (cell_corner_before(cell, index, &corner)) {
        double t = curve_parameter(&arc->curve, corner);
        if (t > arc->from.t)
            arc->from = (struct end){t, corner, false};
    }
    if (cell_corner_after(cell, index, &corner)) {
        double t = curve_parameter(&arc->curve, corner);
        if (t < arc->to.t)
            arc->to = (struct end){t, corner, false};
    }
    return arc->from.t < arc->t_max && arc->to.t > 1 / arc->t_max;
}

static void add_inner_point(struct outline *outline, const struct arc *arc, double t)
{
    if (t > arc->from.t * CORNER_CLEARANCE && t * CORNER_CLEARANCE < arc->to.t)
        add_point(outline, curve_point(&arc->curve, t), arc->peer.key);
}

/* Adds the points strictly between two parameters. */
static void subdivide(struct outline *outline, const struct arc *arc, double from, double to)
{
    if (to <= arc->from.t || from >= arc->to.t)
        return;
    if (!(curve_sag(&arc->curve, from, to) > fmin(SAG_MAX, arc->curve.width * SAG_SHARE_MAX)))
        return;
    double middle = sqrt(from * to);
    subdivide(outline, arc, from, middle);
    add_inner_point(outline, arc, middle);
    subdivide(outline, arc, middle, to);
}

static void add_arc(struct outline *outline, const struct arc *arc)
{
    add_point(outline, arc->from.point, arc->peer.key);
    if (vector_cross(arc->curve.forward, arc->curve.backward) != 0) {
        subdivide(outline, arc, 1 / arc->t_max, 1);
        add_inner_point(outline, arc, 1);
        subdivide(outline, arc, 1, arc->t_max);
    }
    add_point(outline, arc->to.point, EVORON_NO_KEY);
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
    if (arc->to.is_open || next->from.is_open || arc->to.point.x != next->from.point.x ||
        arc->to.point.y != next->from.point.y)
        follow_horizon(outline, bearing_of(arc, arc->to.point),
                       bearing_of(next, next->from.point) + lap);
}

static void trace(struct outline *outline)
{
    struct arc first = {0}, last = {0}, arc;
    bool has_arcs = false;
    for (size_t i = 0; i < outline->cell->count; i++) {
        if (!find_arc(outline, i, &arc))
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
    if (!ring_box_is_valid(box, &cell->frame, cell->own))
        return EVORON_INVALID;
    struct outline outline = {.cell = cell, .horizon = ring_horizon(box)};
    if (!queue_is_shadowed(&cell->queue))
        trace(&outline);
    return ring_finish(&outline.ring, box, polygon);
}
