#include "lib/exact/graph/corner.h"

/* In millimetres. It turns what is left of a true 0 into 0, and is far finer than any use. */
#define QUANTUM 0x1p-40

static struct wide height_of(double lift, struct site site)
{
    struct wide yy = wide_from_integer((int64_t)site.y * site.y);
    if (lift == 0)
        return yy;
    return wide_add(wide_scale(wide_from_integer((int64_t)site.x * site.x), lift), yy);
}

/*
 * Where the downstream focus lies along the flow, for the conic of conic.h with that centre. It is
 * (x + root) / freedom, which for a centre upstream is multiplied through so that nothing cancels.
 */
static struct wide focus_of(const struct frame *frame, struct wide x, struct wide y)
{
    struct wide yy = wide_multiply(y, y);
    /* The conic is a parabola, the centre is upstream, and the root is -x. */
    if (frame_is_papers(frame))
        return wide_half(wide_subtract(x, wide_divide(yy, x)));
    if (frame->is_timed) {
        x = wide_scale(x, frame->freedom);
        yy = wide_scale(yy, frame->freedom);
    }
    struct wide xx = wide_multiply(x, x), drift_squared = wide_from_sum(1, -frame->freedom);
    struct wide root =
        wide_sqrt(wide_multiply(drift_squared, wide_add(xx, wide_scale(yy, frame->freedom))));
    if (x.high >= 0)
        return wide_divide(wide_add(x, root), wide_from_double(frame->freedom));
    return wide_divide(wide_subtract(wide_multiply(drift_squared, yy), xx), wide_subtract(root, x));
}

/* The corner is the downstream focus of the conic through the three vehicles. */
struct corner corner_between(const struct frame *frame, struct site a, struct site b)
{
    struct wide of_a = height_of(frame->lift, a), of_b = height_of(frame->lift, b);
    struct wide determinant = wide_from_integer(2 * site_cross(a, b));
    struct wide x =
        wide_divide(wide_subtract(wide_scale(of_a, b.y), wide_scale(of_b, a.y)), determinant);
    struct wide y =
        wide_divide(wide_subtract(wide_scale(of_b, a.x), wide_scale(of_a, b.x)), determinant);
    return (struct corner){focus_of(frame, x, y), y};
}

static double rounded_offset(struct wide coordinate, double from)
{
    double offset = wide_subtract(coordinate, wide_from_double(from)).high;
    return rint(offset / QUANTUM) * QUANTUM;
}

struct vector corner_from(struct corner corner, struct site site)
{
    return (struct vector){rounded_offset(corner.x, site.x), rounded_offset(corner.y, site.y)};
}

struct evoron_point corner_point(struct corner corner, const struct frame *frame, struct site own)
{
    const struct site origin = {0};
    return frame_point(frame, origin, corner_from(corner, site_from(own, origin)));
}
