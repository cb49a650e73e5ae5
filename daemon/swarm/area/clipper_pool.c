#include "daemon/swarm/area/clipper_pool.h"

#include <stdatomic.h>
#include <stdlib.h>

struct water_store {
    atomic_size_t references;
    struct area *area;
    double toward;
    _Atomic(struct water *) spare;
};

struct water_store *water_store_create(struct area *area, double toward)
{
    struct water_store *store = malloc(sizeof *store);
    if (!store)
        return NULL;
    atomic_init(&store->references, 1);
    store->area = area_retain(area);
    store->toward = toward;
    atomic_init(&store->spare, NULL);
    return store;
}

struct water_store *water_store_retain(struct water_store *store)
{
    atomic_fetch_add(&store->references, 1);
    return store;
}

struct water *water_store_borrow(struct water_store *store, struct error *error)
{
    struct water *spare = atomic_exchange(&store->spare, NULL);
    return spare ? spare : water_create(store->area, store->toward, error);
}

void water_store_release(struct water_store *store, struct water *borrowed)
{
    if (borrowed)
        water_destroy(atomic_exchange(&store->spare, borrowed));
    if (store && atomic_fetch_sub(&store->references, 1) == 1) {
        water_destroy(atomic_load(&store->spare));
        area_release(store->area);
        free(store);
    }
}
