/* The march of one vehicle, with nothing done for speed. The tuned loop must match it. */
#ifndef EVORON_TESTS_LIB_MARCHING_REFERENCE_H
#define EVORON_TESTS_LIB_MARCHING_REFERENCE_H

#include <evoron/march.h>

#include "lib/marching/sea/medium.h"

/* The cost and time at each node, from malloc. The current must not outrun the vehicle. */
struct effort *reference_march(const struct evoron_sea *sea, const struct drive *drive,
                               struct evoron_position vehicle);

#endif
