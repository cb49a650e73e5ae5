#include "daemon/render/map/viewport.h"

#include <math.h>
#include <string.h>

#include "daemon/render/reply/extent.h"
#include "daemon/render/reply/tree.h"

enum {
    WIDTH_MIN = 680, /* what the margins' contents need */
    HEIGHT_MIN = 240,
    SPECK_RATIO = 12,
};

static void add_shores(struct evoron_box *box, const struct evoron_value *polygon)
{
    TREE_EACH (piece, polygon) {
        const struct evoron_value *shore = evoron_value_at(piece.value, 0);
        TREE_EACH (corner, shore)
            extent_add(box, tree_point(corner.value));
    }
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
    double spread = extent_longer_side(interest), side = extent_longer_side(all);
    *is_detail =
        spread > 0 && !subject->has_targets && (!subject->water || spread * SPECK_RATIO < side);
    if (*is_detail)
        return extent_grow(interest, spread * (subject->water || subject->focus ? 0.5 : 0.12));
    return subject->water ? extent_grow(all, side * 0.03) : all;
}

struct frame frame_choose(const struct map_subject *subject)
{
    bool is_detail;
    struct evoron_box box = choose_box(subject, &is_detail);
    double scale = FRAME_SIDE_MAX / fmax(extent_longer_side(box), 0.001);
    return (struct frame){
        .middle = {(box.min.east + box.max.east) / 2, (box.min.north + box.max.north) / 2},
        .scale = scale,
        .width = fmax(round((box.max.east - box.min.east) * scale), WIDTH_MIN),
        .height = fmax(round((box.max.north - box.min.north) * scale), HEIGHT_MIN),
        .is_detail = is_detail,
    };
}

struct pixel frame_locate(const struct frame *frame, struct evoron_point point)
{
    return (struct pixel){frame->width / 2 + (point.east - frame->middle.east) * frame->scale,
                          frame->height / 2 - (point.north - frame->middle.north) * frame->scale};
}

bool frame_holds(const struct frame *frame, struct pixel pixel)
{
    return pixel.x >= 0 && pixel.x < frame->width && pixel.y >= 0 && pixel.y < frame->height;
}
