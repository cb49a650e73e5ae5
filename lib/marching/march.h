/* Inside a finished march, for the queries on it. */
#ifndef EVORON_LIB_MARCHING_MARCH_H
#define EVORON_LIB_MARCHING_MARCH_H

#include <evoron/march.h>

#include "lib/marching/grid/berth.h"
#include "lib/marching/region/holdings.h"

/* A vehicle, and its place in the queue of those on its spot. Only a head has a front. */
struct entrant {
    struct berth berth;
    uint32_t head, ahead, behind; /* the last two may be EVORON_NO_KEY */
};

struct evoron_march {
    struct evoron_sea sea;
    enum evoron_march_scope scope;
    uint32_t key;
    struct entrant *entrants; /* by key */
    size_t count;
    struct holdings holdings;
    struct lists heads_by_square; /* for EVORON_MARCH_OWNERS */
};

#endif
