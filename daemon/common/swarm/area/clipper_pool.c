#include "daemon/common/swarm/area/clipper_pool.h"

#include <stdatomic.h>
#include <stdlib.h>

struct clipper_pool {
    atomic_size_t references;
    struct area *area;
    double toward;
    _Atomic(struct clipper *) spare;
};

struct clipper_pool *clipper_pool_create(struct area *area, double toward)
{
    struct clipper_pool *pool = malloc(sizeof *pool);
    if (!pool)
        return NULL;
    atomic_init(&pool->references, 1);
    pool->area = area_retain(area);
    pool->toward = toward;
    atomic_init(&pool->spare, NULL);
    return pool;
}

struct clipper_pool *clipper_pool_retain(struct clipper_pool *pool)
{
    atomic_fetch_add(&pool->references, 1);
    return pool;
}

struct clipper *clipper_pool_borrow(struct clipper_pool *pool, struct error *error)
{
    struct clipper *spare = atomic_exchange(&pool->spare, NULL);
    return spare ? spare : clipper_create(pool->area, pool->toward, error);
}

void clipper_pool_release(struct clipper_pool *pool, struct clipper *borrowed)
{
    if (borrowed)
        clipper_destroy(atomic_exchange(&pool->spare, borrowed));
    if (pool && atomic_fetch_sub(&pool->references, 1) == 1) {
        clipper_destroy(atomic_load(&pool->spare));
        area_release(pool->area);
        free(pool);
    }
}
