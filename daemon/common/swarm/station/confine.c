/* Keeps a search inside a shape. */
#include "daemon/common/swarm/station/search.h"

#include <math.h>

/* In metres. A point this far inside stays inside when it is rounded to a vehicle's position. */
static const double SIDE_CLEARANCE = 0.02;
/* This far from a corner there is room for that, unless the corner is sharper than 11°. */
static const double CORNER_CLEARANCE = 0.1;

struct shape_side {
    struct evoron_point from, to;
};

/* Goes through the sides of every ring. Start from {0}. */
struct side_walk {
    size_t ring, corner;
    struct shape_side side;
};

static bool next_side(const struct multipolygon *shape, struct side_walk *walk)
{
    if (++walk->corner == shape->rings[walk->ring].count) {
        if (++walk->ring == shape->ring_count)
            return false;
        walk->corner = 1;
    }
    const struct evoron_point *to = &shape->points[shape->rings[walk->ring].first + walk->corner];
    walk->side = (struct shape_side){to[-1], to[0]};
    return true;
}

static struct evoron_point between(struct shape_side side, double share)
{
    return (struct evoron_point){side.from.east + share * (side.to.east - side.from.east),
                                 side.from.north + share * (side.to.north - side.from.north)};
}

/* How far along the side its nearest point lies, from 0 to 1. */
static double nearest_share(struct shape_side side, struct evoron_point point)
{
    double east = side.to.east - side.from.east, north = side.to.north - side.from.north;
    double along = (point.east - side.from.east) * east + (point.north - side.from.north) * north;
    double squared = east * east + north * north;
    return along <= 0 ? 0 : along >= squared ? 1 : along / squared;
}

/* The shape lies to the left of each of its sides. Where it has no room, the side must do. */
static struct evoron_point step_inside(const struct multipolygon *shape, struct shape_side side,
                                       double share)
{
    double east = side.to.east - side.from.east, north = side.to.north - side.from.north;
    double length = hypot(east, north), margin = fmin(CORNER_CLEARANCE / length, 0.5);
    struct evoron_point point = between(side, fmin(fmax(share, margin), 1 - margin));
    struct evoron_point inner = {point.east - SIDE_CLEARANCE * north / length,
                                 point.north + SIDE_CLEARANCE * east / length};
    return multipolygon_contains(shape, inner) ? inner : point;
}

struct evoron_point confine_point(const struct multipolygon *shape, struct evoron_point point)
{
    if (multipolygon_contains(shape, point))
        return point;
    struct shape_side best = {0};
    double least = INFINITY;
    for (struct side_walk walk = {0}; next_side(shape, &walk);) {
        struct evoron_point near = between(walk.side, nearest_share(walk.side, point));
        double east = near.east - point.east, north = near.north - point.north;
        if (east * east + north * north < least) {
            least = east * east + north * north;
            best = walk.side;
        }
    }
    return step_inside(shape, best, nearest_share(best, point));
}

bool confine_ray(const struct multipolygon *shape, struct evoron_point from,
                 struct evoron_point direction, struct evoron_point *met)
{
    double least = INFINITY;
    for (struct side_walk walk = {0}; next_side(shape, &walk);) {
        struct shape_side side = walk.side;
        double left_of_start = direction.east * (side.from.north - from.north) -
                               direction.north * (side.from.east - from.east);
        double left_of_end = direction.east * (side.to.north - from.north) -
                             direction.north * (side.to.east - from.east);
        if ((left_of_start > 0) == (left_of_end > 0))
            continue;
        struct evoron_point point = between(side, left_of_start / (left_of_start - left_of_end));
        double ahead = direction.east * (point.east - from.east) +
                       direction.north * (point.north - from.north);
        if (ahead >= 0 && ahead < least) {
            least = ahead;
            *met = point;
        }
    }
    return least < INFINITY;
}
