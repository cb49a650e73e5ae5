/* The sign of (√A − √B) + drift·(a.x − b.x), with the roots squared away. */
#include "lib/exact/predicates/cost.h"

#include "lib/exact/predicates/exact.h"

/* number = xx + stretch²·yy + freedom·rest */
static void set_stretched(struct exact *number, const struct frame *frame, int64_t xx, int64_t yy,
                          int64_t rest)
{
    if (frame->is_timed)
        exact_set_weighted(number, xx, frame->freedom, yy + rest);
    else
        exact_set_weighted(number, xx + yy, frame->freedom, rest);
}

static int64_t square(int32_t value)
{
    return (int64_t)value * value;
}

/* The sign of |√A − √B| − drift·|a.x − b.x|, which is that of (A + B − drift²·Δx²) − 2√(AB). */
static int compare_magnitudes(const struct frame *frame, struct site a, struct site b)
{
    struct exact rest, for_a, for_b, difference;
    int64_t lead = square(a.x - b.x);
    set_stretched(&rest, frame, square(a.x) + square(b.x) - lead, square(a.y) + square(b.y), lead);
    if (exact_sign(&rest) < 0)
        return -1;
    set_stretched(&for_a, frame, square(a.x), square(a.y), 0);
    set_stretched(&for_b, frame, square(b.x), square(b.y), 0);
    exact_set(&difference, 0);
    exact_add_product(&difference, 1, &rest, &rest);
    exact_add_product(&difference, -4, &for_a, &for_b);
    return exact_sign(&difference);
}

int cost_compare(const struct frame *frame, struct site a, struct site b)
{
    double estimate = cost_estimate(frame, a) - cost_estimate(frame, b);
    if (fabs(estimate) > COST_DOUBT)
        return estimate > 0 ? 1 : -1;

    struct exact squares;
    set_stretched(&squares, frame, square(a.x) - square(b.x), square(a.y) - square(b.y), 0);
    int by_distance = exact_sign(&squares);
    int by_drift = frame->drift == 0 ? 0 : (a.x > b.x) - (a.x < b.x);
    if (by_distance == 0 || by_distance == by_drift)
        return by_drift;
    if (by_drift == 0)
        return by_distance;
    return by_distance * compare_magnitudes(frame, a, b);
}
