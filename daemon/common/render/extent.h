/* The box around some points. */
#ifndef EVORON_DAEMON_COMMON_RENDER_EXTENT_H
#define EVORON_DAEMON_COMMON_RENDER_EXTENT_H

#include <math.h>

#include <evoron/evoron.h>

static inline struct evoron_box extent_empty(void)
{
    return (struct evoron_box){{INFINITY, INFINITY}, {-INFINITY, -INFINITY}};
}

static inline void extent_add(struct evoron_box *box, struct evoron_point point)
{
    box->min.east = fmin(box->min.east, point.east);
    box->min.north = fmin(box->min.north, point.north);
    box->max.east = fmax(box->max.east, point.east);
    box->max.north = fmax(box->max.north, point.north);
}

static inline double extent_longer_side(struct evoron_box box)
{
    return fmax(box.max.east - box.min.east, box.max.north - box.min.north);
}

static inline struct evoron_box extent_grow(struct evoron_box box, double margin)
{
    return (struct evoron_box){{box.min.east - margin, box.min.north - margin},
                               {box.max.east + margin, box.max.north + margin}};
}

#endif
