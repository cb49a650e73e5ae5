/* The range of positions, on which the exactness of every predicate rests. */
#ifndef EVORON_LIB_POSITION_H
#define EVORON_LIB_POSITION_H

#include <stdbool.h>
#include <stdint.h>

#include <evoron/plane.h>

#define MILLIMETRES_PER_METRE 1000.0

/*
 * The range, and a millimetre for rounding. Two positions in range differ by less than 2^30 along
 * any axis, so a sum of a few products of differences fits 64 bits.
 */
#define POSITION_RANGE UINT64_C(500000001)

static inline bool position_in_range(struct evoron_position position)
{
    int64_t east = position.east, north = position.north;
    return (uint64_t)(east * east) + (uint64_t)(north * north) <= POSITION_RANGE * POSITION_RANGE;
}

#endif
