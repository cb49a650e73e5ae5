#include "lib/marching/march.h"

#include <stdlib.h>

#include "lib/array.h"
#include "lib/marching/front/front.h"
#include "lib/marching/region/region.h"
#include "lib/position.h"

struct keyed_position {
    struct evoron_position position;
    uint32_t key;
};

static int by_spot_then_key(const void *first, const void *second)
{
    const struct keyed_position *a = first, *b = second;
    if (a->position.north != b->position.north)
        return a->position.north < b->position.north ? -1 : 1;
    if (a->position.east != b->position.east)
        return a->position.east < b->position.east ? -1 : 1;
    return (a->key > b->key) - (a->key < b->key);
}

static bool enter_fleet(struct evoron_march *march, const struct evoron_position *positions)
{
    struct keyed_position *sorted = array_resize(NULL, march->count, sizeof *sorted);
    march->entrants = array_resize(NULL, march->count, sizeof *march->entrants);
    if (!sorted || !march->entrants) {
        free(sorted);
        return false;
    }
    for (uint32_t key = 0; key < march->count; key++)
        sorted[key] = (struct keyed_position){positions[key], key};
    qsort(sorted, march->count, sizeof *sorted, by_spot_then_key);
    for (const struct keyed_position *at = sorted; at < sorted + march->count; at++) {
        struct entrant *entrant = &march->entrants[at->key];
        *entrant = (struct entrant){berth_at(march->sea.grid, at->position), at->key, EVORON_NO_KEY,
                                    EVORON_NO_KEY};
        if (at > sorted && at[-1].position.east == at->position.east &&
            at[-1].position.north == at->position.north) {
            entrant->ahead = at[-1].key;
            entrant->head = march->entrants[entrant->ahead].head;
            march->entrants[entrant->ahead].behind = at->key;
        }
    }
    free(sorted);
    return true;
}

static bool list_heads(struct evoron_march *march)
{
    const struct evoron_grid *grid = march->sea.grid;
    struct lists_draft draft = {0};
    for (uint32_t key = 0; key < march->count; key++)
        if (march->entrants[key].head == key)
            lists_add(&draft, grid_square(grid, march->entrants[key].berth.water), key);
    return lists_build(&march->heads_by_square, &draft, grid->lattice_count);
}

static enum evoron_status run(struct evoron_march *march, const struct evoron_progress *progress)
{
    bool is_for_owners = march->scope == EVORON_MARCH_OWNERS;
    struct front *front = front_create(
        &march->sea, is_for_owners ? RUNNERS_UP_EVERYWHERE : RUNNERS_UP_AT_BORDERS, progress);
    if (!front)
        return EVORON_NO_MEMORY;
    for (uint32_t key = 0; key < march->count; key++)
        if (march->entrants[key].head == key)
            front_start(front, key, &march->entrants[key].berth);
    enum evoron_status status = front_finish(front);
    march->holdings.labels = front_take_labels(front);
    front_destroy(front);
    if (status != EVORON_OK)
        return status;
    return holdings_survey(&march->holdings, march->count, 0, march->sea.grid->rows - 1) &&
                   (!is_for_owners || list_heads(march))
               ? EVORON_OK
               : EVORON_NO_MEMORY;
}

static enum evoron_status check_request(const struct evoron_march_request *request)
{
    if (request->scope != EVORON_MARCH_ONE_CELL && request->scope != EVORON_MARCH_CELLS &&
        request->scope != EVORON_MARCH_OWNERS)
        return EVORON_INVALID;
    if (request->count > LABEL_KEY_MAX)
        return EVORON_TOO_MANY;
    if (request->scope == EVORON_MARCH_ONE_CELL && request->key >= request->count)
        return EVORON_NO_POSITION;
    for (size_t i = 0; i < request->count; i++)
        if (!position_in_range(request->positions[i]))
            return EVORON_TOO_FAR;
    return EVORON_OK;
}

enum evoron_status evoron_march_create(const struct evoron_sea *sea,
                                       const struct evoron_march_request *request,
                                       const struct evoron_progress *progress,
                                       struct evoron_march **march)
{
    enum evoron_status status = medium_check(sea);
    if (status == EVORON_OK)
        status = check_request(request);
    if (status != EVORON_OK)
        return status;
    struct evoron_march *fresh = malloc(sizeof *fresh);
    if (!fresh)
        return EVORON_NO_MEMORY;
    *fresh = (struct evoron_march){.sea = *sea,
                                   .scope = request->scope,
                                   .key = request->key,
                                   .count = request->count,
                                   .holdings.grid = sea->grid};
    status = enter_fleet(fresh, request->positions) ? run(fresh, progress) : EVORON_NO_MEMORY;
    if (status == EVORON_OK)
        *march = fresh;
    else
        evoron_march_destroy(fresh);
    return status;
}

void evoron_march_destroy(struct evoron_march *march)
{
    if (!march)
        return;
    holdings_free(&march->holdings);
    lists_free(&march->heads_by_square);
    free(march->entrants);
    free(march);
}

static bool add_queue_mate(struct evoron_region *region, uint32_t key)
{
    return key == EVORON_NO_KEY || region_add_border(region, key, 0);
}

enum evoron_status evoron_march_cell(const struct evoron_march *march, uint32_t key,
                                     struct evoron_region *region)
{
    if (key >= march->count)
        return EVORON_NO_POSITION;
    if (march->scope == EVORON_MARCH_ONE_CELL && key != march->key)
        return EVORON_INVALID;
    const struct entrant *entrant = &march->entrants[key];
    region_clear(region);
    if (!region_trace(region, &march->holdings, key) || !region_nest(region) ||
        !add_queue_mate(region, entrant->ahead) || !add_queue_mate(region, entrant->behind)) {
        region_clear(region);
        return EVORON_NO_MEMORY;
    }
    region->shadowed_by = entrant->head == key ? EVORON_NO_KEY : entrant->head;
    return EVORON_OK;
}
