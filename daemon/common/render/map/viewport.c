#include "daemon/common/render/map/viewport.h"

#include <math.h>
#include <string.h>

#include "daemon/common/render/extent.h"
#include "daemon/common/render/tree.h"

enum {
    WIDTH_MIN = 680, /* what the margins' contents need */
    HEIGHT_MIN = 240,
    SPECK_RATIO = 12, /* vehicles that span less of an area than this could not be told apart */
};

/* Room round what is shown, as a share of its longer side. */
static const double ROOM_FOR_CELLS = 0.5; /* enough to show where the outermost cells lead */
static const double ROOM_FOR_LABELS = 0.12;
static const double ROOM_FOR_SHORE = 0.03;

static const double SHORTEST_SIDE = 0.001; /* metres: positions are no finer */

static void add_shores(struct evoron_box *box, const struct evoron_value *polygon)
{
    TREE_EACH (piece, polygon) {
        const struct evoron_value *shore = evoron_value_at(piece.value, 0);
        TREE_EACH (corner, shore)
            extent_add(box, tree_point(corner.value));
    }
}

static void add_jobs(struct evoron_box *box, const struct evoron_value *jobs)
{
    TREE_EACH (job, jobs)
        extent_add(box, tree_point(tree_get(job.value, "position")));
}

static bool is_of_interest(const struct evoron_value *cell, const char *focus)
{
    size_t index;
    return !focus || strcmp(tree_id(cell), focus) == 0 ||
           tree_find(tree_get(cell, "neighbours"), focus, &index);
}

/*
 * An area is shown whole, unless the vehicles of interest would be a speck in it. The box that
 * stands in for an area means nothing in itself, so there the map closes in on them. Targets may be
 * anywhere in either.
 */
static struct evoron_box choose_box(const struct map_subject *subject, bool *is_detail)
{
    struct evoron_box interest = extent_empty(), all = extent_empty();
    TREE_EACH (cell, subject->cells) {
        struct evoron_point position = tree_point(tree_get(cell.value, "position"));
        if (is_of_interest(cell.value, subject->focus))
            extent_add(&interest, position);
        extent_add(&all, position);
        add_shores(&all, tree_get(cell.value, "polygon"));
    }
    add_shores(&all, subject->water); /* Some of it may be in no cell. */
    const struct evoron_value *plans = tree_get(subject->plan, "plans");
    TREE_EACH (plan, plans)
        add_jobs(&interest, tree_get(plan.value, "stops"));
    if (!subject->water)
        add_jobs(&interest, tree_get(subject->plan, "unplanned"));
    double spread = extent_longer_side(interest), side = extent_longer_side(all);
    *is_detail =
        spread > 0 && !subject->has_targets && (!subject->water || spread * SPECK_RATIO < side);
    if (*is_detail)
        return extent_grow(interest, spread * (subject->water || subject->focus ? ROOM_FOR_CELLS
                                                                                : ROOM_FOR_LABELS));
    return subject->water ? extent_grow(all, side * ROOM_FOR_SHORE) : all;
}

struct viewport viewport_choose(const struct map_subject *subject)
{
    bool is_detail;
    struct evoron_box box = choose_box(subject, &is_detail);
    double scale = VIEWPORT_SIDE_MAX / fmax(extent_longer_side(box), SHORTEST_SIDE);
    return (struct viewport){
        .middle = {(box.min.east + box.max.east) / 2, (box.min.north + box.max.north) / 2},
        .scale = scale,
        .width = fmax(round((box.max.east - box.min.east) * scale), WIDTH_MIN),
        .height = fmax(round((box.max.north - box.min.north) * scale), HEIGHT_MIN),
        .is_detail = is_detail,
    };
}

struct pixel viewport_locate(const struct viewport *viewport, struct evoron_point point)
{
    return (struct pixel){
        viewport->width / 2 + (point.east - viewport->middle.east) * viewport->scale,
        viewport->height / 2 - (point.north - viewport->middle.north) * viewport->scale};
}

bool viewport_holds(const struct viewport *viewport, struct pixel pixel)
{
    return pixel.x >= 0 && pixel.x < viewport->width && pixel.y >= 0 && pixel.y < viewport->height;
}
