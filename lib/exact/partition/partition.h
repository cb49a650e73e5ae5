/* Inside a partition, for the search for an owner. */
#ifndef EVORON_LIB_EXACT_PARTITION_PARTITION_H
#define EVORON_LIB_EXACT_PARTITION_PARTITION_H

#include <stddef.h>
#include <stdint.h>

#include <evoron/partition.h>

#include "lib/exact/partition/delaunay.h"
#include "lib/exact/predicates/frame.h"

struct member {
    struct site site;
    uint32_t queue;         /* its head's index */
    uint32_t ahead, behind; /* keys, or EVORON_NO_KEY */
};

struct evoron_partition {
    struct evoron_model model;
    struct frame frame;
    struct member *members; /* by key */
    size_t member_count;
    struct site *heads; /* of every queue, sorted by y, then x */
    size_t head_count;
    struct delaunay delaunay; /* of the heads */

    /* The heads again, with their indices for keys, and each run of `strip_size` sorted by x. */
    struct site *strips;
    size_t strip_size;
};

#endif
