/*
 * The conic through the own vehicle, at (0, 0), and two peers:
 *
 *     lift·x² + y² = 2·(centre.x·x + centre.y·y)
 *
 * It is a circle for a lift of 1 and a parabola for 0. The three vehicles share a corner exactly
 * when no other lies inside it (frame.h).
 */
#ifndef EVORON_LIB_EXACT_PREDICATES_CONIC_H
#define EVORON_LIB_EXACT_PREDICATES_CONIC_H

#include <math.h>
#include <stdbool.h>

#include "lib/exact/predicates/site.h"

static inline double conic_height(double lift, struct site site)
{
    return lift * ((double)site.x * site.x) + (double)site.y * site.y;
}

/* The sum of each site's height times its factor, with no rounding until the end. */
double conic_sum_exactly(double lift, const struct site *sites, const int64_t *factors,
                         size_t count);

/* Whether `site` is strictly inside the conic through a and b, b counter-clockwise of a. Exact. */
static inline bool conic_contains(double lift, struct site a, struct site b, struct site site)
{
    int64_t for_a = site_cross(site, b), for_b = site_cross(a, site), for_site = site_cross(b, a);
    double first = conic_height(lift, a) * (double)for_a;
    double second = conic_height(lift, b) * (double)for_b;
    double third = conic_height(lift, site) * (double)for_site;
    double sum = first + second + third;
    /* Each term is rounded five times and the sum twice, by 2^-53 at most. */
    if (fabs(sum) >= 0x1p-50 * (fabs(first) + fabs(second) + fabs(third)))
        return sum > 0;
    return conic_sum_exactly(lift, (struct site[]){a, b, site}, (int64_t[]){for_a, for_b, for_site},
                             3) > 0;
}

/* Each coordinate is right to 13 digits. The peers must not be in line with the vehicle. */
struct vector conic_centre(double lift, struct site a, struct site b);

#endif
