#include "lib/angle.h"

#include <float.h>
#include <math.h>

#if FLT_EVAL_METHOD != 0 || defined(__FAST_MATH__)
#error "Vehicles agree only with strict IEEE 754 doubles; on i386, add -msse2 -mfpmath=sse"
#endif

/* Taylor's series by Horner's rule. Within 45 degrees, the terms left out are below 2^-58. */
static struct angle from_small_radians(double x)
{
    static const struct angle ratios[] = {
        {1.0 / (16 * 17), 1.0 / (15 * 16)}, {1.0 / (14 * 15), 1.0 / (13 * 14)},
        {1.0 / (12 * 13), 1.0 / (11 * 12)}, {1.0 / (10 * 11), 1.0 / (9 * 10)},
        {1.0 / (8 * 9), 1.0 / (7 * 8)},     {1.0 / (6 * 7), 1.0 / (5 * 6)},
        {1.0 / (4 * 5), 1.0 / (3 * 4)},     {1.0 / (2 * 3), 1.0 / (1 * 2)},
    };
    struct angle sum = {1, 1};
    for (unsigned i = 0; i < sizeof ratios / sizeof *ratios; i++) {
        sum.sin = 1 - x * x * ratios[i].sin * sum.sin;
        sum.cos = 1 - x * x * ratios[i].cos * sum.cos;
    }
    return (struct angle){x * sum.sin, sum.cos};
}

struct angle angle_from_degrees(double degrees)
{
    int quadrant;
    struct angle rest = from_small_radians(remquo(degrees, 90, &quadrant) * RADIANS_PER_DEGREE);
    switch ((unsigned)quadrant % 4) {
    case 0:
        return rest;
    case 1:
        return (struct angle){rest.cos, -rest.sin};
    case 2:
        return (struct angle){-rest.sin, -rest.cos};
    default:
        return (struct angle){-rest.cos, rest.sin};
    }
}

double angle_heading(double east, double north)
{
    double heading = atan2(east, north) / RADIANS_PER_DEGREE;
    heading += heading < 0 ? 360 : 0;
    return heading < 360 ? heading : 0;
}
