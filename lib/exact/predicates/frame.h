/*
 * The flow's frame, and the one shape that all three metrics take in it. A trip by (x, y) costs, up
 * to a constant factor,
 *
 *     √(x² + (stretch·y)²) − drift·x
 *
 *                       drift         stretch       lift
 *     the paper's       1             1             0
 *     with a hotel load B/√(B²+s²)    1             1 − drift²
 *     time              B/s           √(1−drift²)   1
 *     slack water       0             1             1
 *
 * The sites that reach a target at equal cost lie on a conic, lift·x² + y² = linear terms. So the
 * neighbours are those of a Delaunay triangulation with such conics for circles, and `lift` is all
 * that their predicates need to know.
 */
#ifndef EVORON_LIB_EXACT_PREDICATES_FRAME_H
#define EVORON_LIB_EXACT_PREDICATES_FRAME_H

#include <math.h>
#include <stdbool.h>

#include <evoron/model.h>

#include "lib/angle.h"
#include "lib/exact/predicates/site.h"

struct frame {
    struct angle toward; /* east in slack water, which leaves positions as they are */
    bool has_flow;
    bool is_timed;
    double freedom; /* 1 − drift²; taken as exact, and the rest derived from it */
    double drift, stretch, lift;
};

enum evoron_status frame_init(struct frame *frame, const struct evoron_model *model);

/* The same, for calls that need the paper's metric. */
enum evoron_status frame_init_papers(struct frame *frame, const struct evoron_model *model);

/* Whether both give every fleet the same cells. */
bool frame_equals(const struct frame *a, const struct frame *b);

static inline bool frame_is_papers(const struct frame *frame)
{
    return frame->lift == 0;
}

/* The position must be in range. */
static inline struct site frame_site(const struct frame *frame, struct evoron_position position,
                                     uint32_t key)
{
    double x = position.east * frame->toward.sin + position.north * frame->toward.cos;
    double y = position.north * frame->toward.sin - position.east * frame->toward.cos;
    return (struct site){(int32_t)(x + copysign(0.5, x)), (int32_t)(y + copysign(0.5, y)), key};
}

/* Turns a vector back to east and north, in whatever unit it has. */
struct evoron_point frame_turn_back(const struct frame *frame, struct vector vector);

/* The point of the plane that lies at `offset` from a site. */
struct evoron_point frame_point(const struct frame *frame, struct site site, struct vector offset);

#endif
