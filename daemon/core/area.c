#include "daemon/core/area.h"

#include <math.h>
#include <stdatomic.h>
#include <stdlib.h>

struct area {
    atomic_size_t references;
    uint64_t fingerprint;
    struct shape shape;
};

struct area *area_retain(struct area *area)
{
    if (area)
        atomic_fetch_add(&area->references, 1);
    return area;
}

void area_release(struct area *area)
{
    if (area && atomic_fetch_sub(&area->references, 1) == 1) {
        shape_free(&area->shape);
        free(area);
    }
}

uint64_t area_fingerprint(const struct area *area)
{
    return area ? area->fingerprint : 0;
}

const struct shape *area_shape(const struct area *area)
{
    return &area->shape;
}
