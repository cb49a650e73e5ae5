#include "daemon/common/swarm/area/clipper_pool.h"

#include <stdatomic.h>
#include <stdlib.h>

/* Enough for all of a daemon's workers at once. A clipper is made only when every other is out. */
enum { SPARES_MAX = 5 };

struct clipper_pool {
    atomic_size_t references;
    struct area *area;
    double toward;
    _Atomic(struct clipper *) spares[SPARES_MAX];
};

struct clipper_pool *clipper_pool_create(struct area *area, double toward)
{
    struct clipper_pool *pool = malloc(sizeof *pool);
    if (!pool)
        return NULL;
    atomic_init(&pool->references, 1);
    pool->area = area_retain(area);
    pool->toward = toward;
    for (size_t i = 0; i < SPARES_MAX; i++)
        atomic_init(&pool->spares[i], NULL);
    return pool;
}

struct clipper_pool *clipper_pool_retain(struct clipper_pool *pool)
{
    atomic_fetch_add(&pool->references, 1);
    return pool;
}

struct clipper *clipper_pool_borrow(struct clipper_pool *pool, struct error *error)
{
    struct clipper *spare = NULL;
    for (size_t i = 0; !spare && i < SPARES_MAX; i++)
        spare = atomic_exchange(&pool->spares[i], NULL);
    return spare ? spare : clipper_create(pool->area, pool->toward, error);
}

void clipper_pool_release(struct clipper_pool *pool, struct clipper *borrowed)
{
    for (size_t i = 0; borrowed && i < SPARES_MAX; i++)
        borrowed = atomic_exchange(&pool->spares[i], borrowed);
    clipper_destroy(borrowed);
    if (pool && atomic_fetch_sub(&pool->references, 1) == 1) {
        for (size_t i = 0; i < SPARES_MAX; i++)
            clipper_destroy(atomic_load(&pool->spares[i]));
        area_release(pool->area);
        free(pool);
    }
}
