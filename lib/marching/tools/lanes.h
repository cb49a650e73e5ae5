/* Four numbers worked on at once. Each lane rounds as a plain float does, on every processor. */
#ifndef EVORON_LIB_MARCHING_TOOLS_LANES_H
#define EVORON_LIB_MARCHING_TOOLS_LANES_H

#include <math.h>
#include <stdint.h>

#if defined(__SSE2__) && !defined(EVORON_PORTABLE)
#define LANES_USE_SSE 1
#include <emmintrin.h>
#else
#define LANES_USE_SSE 0
#endif

/* For the parts of a hot loop, whose lanes would otherwise pass through memory. */
#define ALWAYS_INLINE static inline __attribute__((always_inline))

enum { LANE_COUNT = 4 };

typedef float float_lanes __attribute__((vector_size(16)));

/* Also what a comparison gives: -1 in each lane where it holds, and 0 in the others. */
typedef int32_t int_lanes __attribute__((vector_size(16)));

/* The same bits as two lanes of twice the width. */
typedef uint64_t wide_lanes __attribute__((vector_size(16)));

static inline float_lanes lanes_of(float value)
{
    return (float_lanes){value, value, value, value};
}

static inline float_lanes lanes_choose(int_lanes condition, float_lanes yes, float_lanes no)
{
    return (float_lanes)((condition & (int_lanes)yes) | (~condition & (int_lanes)no));
}

/* Gives `b` where either is NaN. */
static inline float_lanes lanes_min(float_lanes a, float_lanes b)
{
#if LANES_USE_SSE
    return _mm_min_ps(a, b);
#else
    return lanes_choose(a < b, a, b);
#endif
}

/* The least of the four, in every lane. */
static inline float_lanes lanes_least(float_lanes a)
{
    a = lanes_min(a, (float_lanes){a[2], a[3], a[0], a[1]});
    return lanes_min(a, (float_lanes){a[1], a[0], a[3], a[2]});
}

static inline float_lanes lanes_sqrt(float_lanes a)
{
#if LANES_USE_SSE
    return _mm_sqrt_ps(a);
#else
    return (float_lanes){sqrtf(a[0]), sqrtf(a[1]), sqrtf(a[2]), sqrtf(a[3])};
#endif
}

/* A bit for each lane in which a comparison holds. */
static inline unsigned lanes_bits(int_lanes condition)
{
#if LANES_USE_SSE
    return (unsigned)_mm_movemask_ps((float_lanes)condition);
#else
    int_lanes bits = condition & (int_lanes){1, 2, 4, 8};
    return (unsigned)(bits[0] | bits[1] | bits[2] | bits[3]);
#endif
}

#endif
