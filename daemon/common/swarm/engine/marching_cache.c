#include "daemon/common/swarm/engine/marching_cache.h"

#include <pthread.h>
#include <stdlib.h>

#include "lib/base/array.h"

struct marching_cache {
    atomic_size_t references;
    atomic_size_t own_cell_count;
    pthread_mutex_t lock; /* held only to copy or swap a slot */
    struct marching_result *slots[MARCHING_SLOT_COUNT];
};

struct evoron_sea marching_sea(const struct view_settings *settings, struct evoron_velocity *steady)
{
    static const double ANY_TIME = 0;
    const struct currents *currents = view_settings_currents(settings);
    *steady = view_flow_velocity(&settings->flow);
    struct evoron_field uniform = {.spacing = 1,
                                   .columns = 1,
                                   .rows = 1,
                                   .time_count = 1,
                                   .times = &ANY_TIME,
                                   .velocities = steady};
    return (struct evoron_sea){
        .grid = water_grid_nodes(settings->grid),
        .field = currents ? *currents_field(currents) : uniform,
        .departure = currents ? settings->date : ANY_TIME,
        .metric = settings->metric,
        .cruise_speed = settings->cruise_speed,
    };
}

bool marching_fleet_of(struct marching_fleet *fleet, const struct scene *scene, struct error *error)
{
    bool is_described = scene->settings.is_described;
    *fleet = (struct marching_fleet){
        .positions = array_resize(NULL, scene->ready_count, sizeof *fleet->positions),
        .vehicles =
            is_described ? array_resize(NULL, scene->ready_count, sizeof *fleet->vehicles) : NULL,
        .keys = array_resize(NULL, scene->ready_count, sizeof *fleet->keys),
    };
    if (!fleet->positions || !fleet->keys || (is_described && !fleet->vehicles))
        return error_no_memory(error);
    fleet->count = scene_list_serving(scene, fleet->keys, fleet->positions);
    for (size_t i = 0; is_described && i < fleet->count; i++)
        fleet->vehicles[i] = scene_description(scene, fleet->keys[i])->vehicle;
    return true;
}

void marching_fleet_free(struct marching_fleet *fleet)
{
    free(fleet->positions);
    free(fleet->vehicles);
    free(fleet->keys);
}

static bool march(struct marching_result *result, const struct scene *scene,
                  enum evoron_march_scope scope, uint32_t key, struct error *error)
{
    const struct marching_fleet *fleet = &result->fleet;
    if (!marching_fleet_of(&result->fleet, scene, error))
        return false;
    if (!roster_copy(&result->roster, &scene->roster))
        return error_no_memory(error);
    struct evoron_march_request request = {fleet->positions, fleet->count, scope, 0};
    while (scope == EVORON_MARCH_ONE_CELL && fleet->keys[request.key] != key)
        request.key++;
    return scene_succeeded(evoron_march_create_for(&result->sea, &request, fleet->vehicles,
                                                   scene->progress, &result->march),
                           error);
}

struct marching_result *marching_result_create(const struct scene *scene,
                                               enum evoron_march_scope scope, uint32_t key,
                                               struct error *error)
{
    struct marching_result *result = calloc(1, sizeof *result);
    if (!result) {
        (void)error_no_memory(error);
        return NULL;
    }
    atomic_init(&result->references, 1);
    result->settings = scene->settings;
    view_settings_retain(&result->settings);
    result->sea = marching_sea(&result->settings, &result->steady);
    if (march(result, scene, scope, key, error))
        return result;
    marching_result_release(result);
    return NULL;
}

void marching_result_release(struct marching_result *result)
{
    if (!result || atomic_fetch_sub(&result->references, 1) > 1)
        return;
    for (size_t i = 0; i < result->cell_count; i++) {
        free(result->cells[i].borders.items);
        free(result->cells[i].neighbours);
        multipolygon_free(&result->cells[i].shape);
    }
    free(result->cells);
    evoron_march_destroy(result->march);
    marching_fleet_free(&result->fleet);
    roster_free(&result->roster);
    view_settings_release(&result->settings);
    free(result);
}

struct marching_cache *marching_cache_create(void)
{
    struct marching_cache *cache = calloc(1, sizeof *cache);
    if (!cache)
        return NULL;
    atomic_init(&cache->references, 1);
    atomic_init(&cache->own_cell_count, 0);
    pthread_mutex_init(&cache->lock, NULL);
    return cache;
}

struct marching_cache *marching_cache_retain(struct marching_cache *cache)
{
    atomic_fetch_add(&cache->references, 1);
    return cache;
}

void marching_cache_release(struct marching_cache *cache)
{
    if (!cache || atomic_fetch_sub(&cache->references, 1) > 1)
        return;
    for (size_t slot = 0; slot < MARCHING_SLOT_COUNT; slot++)
        marching_result_release(cache->slots[slot]);
    pthread_mutex_destroy(&cache->lock);
    free(cache);
}

struct marching_result *marching_cache_take(struct marching_cache *cache, enum marching_slot slot)
{
    pthread_mutex_lock(&cache->lock);
    struct marching_result *result = cache->slots[slot];
    if (result)
        atomic_fetch_add(&result->references, 1);
    pthread_mutex_unlock(&cache->lock);
    return result;
}

void marching_cache_put(struct marching_cache *cache, enum marching_slot slot,
                        struct marching_result *result)
{
    atomic_fetch_add(&result->references, 1);
    pthread_mutex_lock(&cache->lock);
    struct marching_result *older = cache->slots[slot];
    if (older && older->revision > result->revision)
        older = result;
    else
        cache->slots[slot] = result;
    pthread_mutex_unlock(&cache->lock);
    marching_result_release(older);
    if (slot == MARCHING_OWN_CELL)
        atomic_fetch_add(&cache->own_cell_count, 1);
}

void marching_cache_clear(struct marching_cache *cache, enum marching_slot slot)
{
    pthread_mutex_lock(&cache->lock);
    struct marching_result *result = cache->slots[slot];
    cache->slots[slot] = NULL;
    pthread_mutex_unlock(&cache->lock);
    marching_result_release(result);
}

uint64_t marching_cache_own_cell_count(const struct marching_cache *cache)
{
    return atomic_load(&cache->own_cell_count);
}
