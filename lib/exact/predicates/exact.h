/*
 * Arithmetic without rounding, for when floating point cannot tell a sign. A number is a sum of
 * doubles whose bits do not overlap (Shewchuk, "Adaptive Precision Floating-Point Arithmetic and
 * Fast Robust Geometric Predicates", 1997), so no integer wider than 64 bits is needed.
 */
#ifndef EVORON_LIB_EXACT_PREDICATES_EXACT_H
#define EVORON_LIB_EXACT_PREDICATES_EXACT_H

#include <stddef.h>
#include <stdint.h>

/* Enough for any integer below 2^256, or for any sum of 256 doubles. */
enum { EXACT_PARTS_MAX = 256 };

struct exact {
    size_t count;
    double parts[EXACT_PARTS_MAX]; /* none is 0, and the largest comes last */
};

void exact_set(struct exact *number, int64_t value);

/* number = plain + weight · weighted, in at most 6 parts. */
void exact_set_weighted(struct exact *number, int64_t plain, double weight, int64_t weighted);

/* sum += scale · a · b, where the scale is a power of two or its negative. */
void exact_add_product(struct exact *sum, double scale, const struct exact *a,
                       const struct exact *b);

/* sum += a · b */
void exact_add_integer_product(struct exact *sum, int64_t a, int64_t b);

/* Right to the last bit or two, and so always in its sign. */
double exact_value(const struct exact *number);

int exact_sign(const struct exact *number);

#endif
