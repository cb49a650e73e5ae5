/* Places and steps as the march measures them: in nodes, east and north of the grid's corner. */
#ifndef EVORON_LIB_MARCHING_TOOLS_SPOT_H
#define EVORON_LIB_MARCHING_TOOLS_SPOT_H

#include <math.h>

struct spot {
    double x, y;
};

/* Unlike fmin() and fmax(), these compile to one instruction. */
static inline double lesser(double a, double b)
{
    return a < b ? a : b;
}

static inline double greater(double a, double b)
{
    return a > b ? a : b;
}

static inline struct spot spot_from(struct spot origin, struct spot spot)
{
    return (struct spot){spot.x - origin.x, spot.y - origin.y};
}

static inline struct spot spot_scaled(struct spot step, double times)
{
    return (struct spot){times * step.x, times * step.y};
}

static inline struct spot spot_along(struct spot origin, struct spot step, double times)
{
    return (struct spot){origin.x + times * step.x, origin.y + times * step.y};
}

static inline struct spot spot_between(struct spot a, struct spot b, double share)
{
    return spot_along(a, spot_from(a, b), share);
}

static inline double spot_dot(struct spot a, struct spot b)
{
    return a.x * b.x + a.y * b.y;
}

/* Above 0 if `b` points to the left of `a`. */
static inline double spot_cross(struct spot a, struct spot b)
{
    return a.x * b.y - a.y * b.x;
}

static inline struct spot spot_left(struct spot step)
{
    return (struct spot){-step.y, step.x};
}

static inline double spot_gap_squared(struct spot a, struct spot b)
{
    return spot_dot(spot_from(a, b), spot_from(a, b));
}

static inline double spot_gap(struct spot a, struct spot b)
{
    return sqrt(spot_gap_squared(a, b));
}

/* A step of length 1 from `a` toward `b`, or of none if they coincide. */
static inline struct spot spot_toward(struct spot a, struct spot b)
{
    double gap = spot_gap(a, b);
    return gap > 0 ? (struct spot){(b.x - a.x) / gap, (b.y - a.y) / gap} : (struct spot){0};
}

/* The point between `a` and `b` that is nearest to `spot`. */
static inline struct spot spot_nearest_on(struct spot a, struct spot b, struct spot spot)
{
    struct spot way = spot_from(a, b);
    double along = spot_dot(way, spot_from(a, spot)), whole = spot_dot(way, way);
    if (along <= 0)
        return a;
    return along >= whole ? b : spot_along(a, way, along / whole);
}

#endif
