#include "lib/exact/predicates/conic.h"

#include "lib/exact/predicates/exact.h"

double conic_sum_exactly(double lift, const struct site *sites, const int64_t *factors,
                         size_t count)
{
    struct exact sum, height, factor;
    exact_set(&sum, 0);
    for (size_t i = 0; i < count; i++) {
        int64_t x = sites[i].x, y = sites[i].y;
        exact_set_weighted(&height, y * y, lift, x * x);
        exact_set(&factor, factors[i]);
        exact_add_product(&sum, 1, &height, &factor);
    }
    return exact_value(&sum);
}

static double sum_closely(double lift, struct site a, int32_t for_a, struct site b, int32_t for_b)
{
    double first = conic_height(lift, a) * for_a, second = conic_height(lift, b) * for_b;
    if (fabs(first + second) >= 0x1p-7 * (fabs(first) + fabs(second)))
        return first + second;
    return conic_sum_exactly(lift, (struct site[]){a, b}, (int64_t[]){for_a, for_b}, 2);
}

struct vector conic_centre(double lift, struct site a, struct site b)
{
    double determinant = 2 * (double)site_cross(a, b);
    return (struct vector){sum_closely(lift, a, b.y, b, -a.y) / determinant,
                           sum_closely(lift, a, -b.x, b, a.x) / determinant};
}
