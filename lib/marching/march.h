/* Inside a finished march, for the queries on it. */
#ifndef EVORON_LIB_MARCHING_MARCH_H
#define EVORON_LIB_MARCHING_MARCH_H

#include <evoron/march.h>

#include "lib/marching/region/ownership.h"
#include "lib/marching/starts.h"

struct evoron_march {
    struct evoron_sea sea;
    enum evoron_march_scope scope;
    uint32_t key;
    struct starts starts;
    struct ownership ownership;
    struct lists heads_by_square; /* for EVORON_MARCH_OWNERS */
};

#endif
