/*
 * Numbers of about 32 digits, each the sum of two doubles (Dekker, "A floating-point technique for
 * extending the available precision", 1971). Unlike long double, they are the same on every CPU.
 */
#ifndef EVORON_LIB_EXACT_PREDICATES_WIDE_H
#define EVORON_LIB_EXACT_PREDICATES_WIDE_H

#include <math.h>
#include <stdint.h>

struct wide {
    double high; /* the nearest double */
    double low;  /* what that leaves over */
};

static inline struct wide wide_from_double(double value)
{
    return (struct wide){value, 0};
}

/* For integers below 2^63 - 2^10 in size. */
static inline struct wide wide_from_integer(int64_t value)
{
    double high = (double)value;
    return (struct wide){high, (double)(value - (int64_t)high)};
}

static inline struct wide wide_from_sum(double a, double b)
{
    double high = a + b, from_b = high - a;
    return (struct wide){high, (a - (high - from_b)) + (b - from_b)};
}

/* The leading 26 bits, so that the product of two such halves needs no rounding. */
static inline double wide_upper_half(double value)
{
    double spread = (0x1p27 + 1) * value;
    return spread - (spread - value);
}

static inline struct wide wide_from_product(double a, double b)
{
    double a_upper = wide_upper_half(a), a_lower = a - a_upper;
    double b_upper = wide_upper_half(b), b_lower = b - b_upper;
    double high = a * b;
    return (struct wide){high, a_lower * b_lower - (high - a_upper * b_upper - a_lower * b_upper -
                                                    a_upper * b_lower)};
}

static inline struct wide wide_add(struct wide a, struct wide b)
{
    struct wide sum = wide_from_sum(a.high, b.high);
    return wide_from_sum(sum.high, sum.low + (a.low + b.low));
}

static inline struct wide wide_subtract(struct wide a, struct wide b)
{
    return wide_add(a, (struct wide){-b.high, -b.low});
}

static inline struct wide wide_half(struct wide a)
{
    return (struct wide){a.high / 2, a.low / 2};
}

/* The correction must be far smaller than the estimate. */
static inline struct wide wide_corrected(double estimate, double correction)
{
    double high = estimate + correction;
    return (struct wide){high, correction - (high - estimate)};
}

static inline struct wide wide_multiply(struct wide a, struct wide b)
{
    struct wide product = wide_from_product(a.high, b.high);
    return wide_corrected(product.high, product.low + (a.high * b.low + a.low * b.high));
}

static inline struct wide wide_scale(struct wide a, double factor)
{
    struct wide product = wide_from_product(a.high, factor);
    return wide_corrected(product.high, product.low + a.low * factor);
}

static inline struct wide wide_divide(struct wide a, struct wide b)
{
    double quotient = a.high / b.high;
    struct wide back = wide_from_product(quotient, b.high);
    double rest = (a.high - back.high) - back.low + a.low - quotient * b.low;
    return wide_corrected(quotient, rest / b.high);
}

static inline struct wide wide_sqrt(struct wide a)
{
    double root = sqrt(a.high);
    if (root == 0)
        return wide_from_double(0);
    struct wide back = wide_from_product(root, root);
    return wide_corrected(root, ((a.high - back.high) - back.low + a.low) / (2 * root));
}

#endif
