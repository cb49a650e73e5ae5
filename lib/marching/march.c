#include "lib/marching/march.h"

#include <stdlib.h>

#include "lib/marching/corridor.h"
#include "lib/marching/front/front.h"
#include "lib/marching/region/region.h"
#include "lib/position.h"

static bool list_heads(struct evoron_march *march)
{
    const struct evoron_grid *grid = march->sea.grid;
    struct lists_draft draft = {0};
    for (uint32_t key = 0; key < march->count; key++)
        if (march->starts[key].head == key)
            lists_add(&draft, grid_square(grid, march->starts[key].access.water), key);
    return lists_build(&march->heads_by_square, &draft, grid->lattice_count);
}

/* The queue keeps the order of the starts. From south to north, it sweeps through the memory. */
static enum evoron_status march_fleet(const struct evoron_march *march, struct front *front)
{
    const struct evoron_grid *grid = front->medium.grid;
    uint32_t key = 0;
    for (size_t left = march->count; left > 0; left--, key = march->starts[key].northward) {
        const struct vehicle_start *start = &march->starts[key];
        if (start->head != key)
            continue;
        struct access access =
            grid == march->sea.grid ? start->access : access_at(grid, start->position);
        front_start(front, key, &access);
    }
    return front_finish(front);
}

/* Leaves the corridor without ways if the coarse grid is no guide. */
static enum evoron_status find_corridor(const struct evoron_march *march, struct corridor *corridor)
{
    struct evoron_sea sea = march->sea;
    sea.grid = sea.grid->coarse;
    struct front *front = front_create(&sea, RUNNERS_UP_AT_BORDERS, NULL);
    if (!front)
        return EVORON_NO_MEMORY;
    enum evoron_status status = march_fleet(march, front);
    /* Where a current outruns a rival, its reach may hang on details that this grid lacks. */
    if (status == EVORON_OK && !front->is_outrun &&
        !corridor_lay(corridor, march->sea.grid, &front->labels, march->starts, march->key))
        status = EVORON_NO_MEMORY;
    front_destroy(front);
    return status;
}

/* Keeps the result, unless there is a corridor and the vehicle's front has strayed from it. */
static enum evoron_status march_within(struct evoron_march *march, const struct corridor *corridor,
                                       const struct evoron_progress *progress)
{
    bool is_for_owners = march->scope == EVORON_MARCH_OWNERS;
    struct front *front = front_create(
        &march->sea, is_for_owners ? RUNNERS_UP_EVERYWHERE : RUNNERS_UP_AT_BORDERS, progress);
    if (!front)
        return EVORON_NO_MEMORY;
    if (corridor)
        front_confine(front, corridor->ways, corridor->size, march->key);
    enum evoron_status status = march_fleet(march, front);
    bool is_kept = status == EVORON_OK && !front->has_strayed;
    if (is_kept)
        march->ownership.labels = front_take_labels(front);
    front_destroy(front);
    const struct evoron_grid *grid = march->sea.grid;
    struct node_span span =
        corridor ? corridor->span : (struct node_span){0, grid->columns, 0, grid->rows};
    if (is_kept && (!ownership_decide(&march->ownership, march->count, span) ||
                    (is_for_owners && !list_heads(march))))
        return EVORON_NO_MEMORY;
    return status;
}

static enum evoron_status run(struct evoron_march *march, const struct evoron_progress *progress)
{
    enum evoron_status status = EVORON_OK;
    if (march->scope == EVORON_MARCH_ONE_CELL && march->sea.grid->coarse) {
        struct corridor corridor = {0};
        status = find_corridor(march, &corridor);
        if (status == EVORON_OK && corridor.ways)
            status = march_within(march, &corridor, progress);
        free(corridor.ways);
    }
    return status == EVORON_OK && !march->ownership.labels.firsts
               ? march_within(march, NULL, progress)
               : status;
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
                                   .ownership.grid = sea->grid};
    fresh->starts = starts_create(sea->grid, request->positions, request->count);
    status = fresh->starts ? run(fresh, progress) : EVORON_NO_MEMORY;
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
    ownership_free(&march->ownership);
    lists_free(&march->heads_by_square);
    free(march->starts);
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
    const struct vehicle_start *start = &march->starts[key];
    region_clear(region);
    if (!region_trace(region, &march->ownership, key) || !region_nest(region) ||
        !add_queue_mate(region, start->ahead) || !add_queue_mate(region, start->behind)) {
        region_clear(region);
        return EVORON_NO_MEMORY;
    }
    region->shadowed_by = start->head == key ? EVORON_NO_KEY : start->head;
    return EVORON_OK;
}
