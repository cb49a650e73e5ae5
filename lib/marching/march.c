#include "lib/marching/march.h"

#include <stdlib.h>

#include "lib/marching/guide.h"
#include "lib/marching/region/region.h"

/* The work of a march, while it lasts. */
struct march_run {
    struct evoron_march *march;
    struct staged_progress progress;
    struct bucket halts; /* where corridors stopped the fronts that matter */
    struct corridor own; /* if it has ways, no label outside it is kept */
};

static bool list_heads(struct evoron_march *march)
{
    const struct evoron_grid *grid = march->sea.grid;
    const struct vehicle_start *starts = march->starts.items;
    struct lists_draft draft = {0};
    for (uint32_t key = 0; key < march->starts.count; key++)
        if (starts[key].head == key)
            lists_add(&draft, grid_square(grid, starts[key].access.water), key);
    return lists_build(&march->heads_by_square, &draft, grid->lattice_count);
}

static enum evoron_status march_pass(struct march_run *run, uint32_t pass, uint32_t stage,
                                     const struct corridor *corridor)
{
    struct evoron_march *march = run->march;
    if (corridor->ways && corridor->size == 0 && stage > 0)
        return EVORON_OK;
    bool is_for_owners = march->scope == EVORON_MARCH_OWNERS;
    struct medium medium = starts_medium(&march->starts, &march->sea, pass);
    struct front *front =
        front_create(&medium, is_for_owners ? RUNNERS_UP_EVERYWHERE : RUNNERS_UP_AT_BORDERS,
                     progress_stage(&run->progress, stage, march->starts.pass_count));
    if (!front)
        return EVORON_NO_MEMORY;
    if (corridor->ways)
        front_confine(front, corridor->ways, corridor->size);
    starts_launch(&march->starts, pass, front);
    enum evoron_status status = front_finish(front);
    const struct corridor *kept = run->own.ways ? &run->own : corridor;
    if (status == EVORON_OK &&
        (!ARRAY_APPEND(&run->halts, front->halts.items, front->halts.count) ||
         !ownership_add(&march->ownership, front_take_labels(front),
                        kept->ways ? kept->ways : front->ways, kept->span, is_for_owners)))
        status = EVORON_NO_MEMORY;
    front_destroy(front);
    return status;
}

/* The guide may be NULL. */
static enum evoron_status march_passes(struct march_run *run, const struct guide *guide)
{
    struct evoron_march *march = run->march;
    const struct evoron_grid *grid = march->sea.grid;
    enum evoron_status status = EVORON_OK;
    bool has_own = guide && guide->own_marks;
    uint32_t count = march->starts.pass_count,
             first = has_own ? march->starts.items[guide->key].pass : 0;
    for (uint32_t stage = 0; status == EVORON_OK && stage < count; stage++) {
        uint32_t pass = (first + stage) % count;
        struct corridor corridor = {.span = {0, grid->columns, 0, grid->rows}};
        status = !guide || guide_corridor(guide, pass, &corridor)
                     ? march_pass(run, pass, stage, &corridor)
                     : EVORON_NO_MEMORY;
        if (has_own && stage == 0)
            run->own = corridor;
        else
            free(corridor.ways);
    }
    free(run->own.ways);
    run->own.ways = NULL;
    if (status == EVORON_OK && !ownership_decide(&march->ownership, march->starts.count))
        return EVORON_NO_MEMORY;
    return status;
}

static bool owns_a_neighbour(const struct ownership *ownership, struct ticket halt)
{
    const struct evoron_grid *grid = ownership->grid;
    for (unsigned direction = 0; direction < DIRECTIONS; direction++)
        if (grid_is_open(grid, halt.node, direction) &&
            ownership_at(ownership, grid_step(grid, halt.node, direction)) == halt.key)
            return true;
    struct lists_range links = lists_at(&grid->links, halt.node);
    for (size_t i = 0; i < links.count; i++)
        if (label_key(ownership_label(ownership, links.values[i])) == halt.key)
            return true;
    return false;
}

/* Whether a corridor has cut off a cell that is wanted. */
static bool was_misguided(const struct march_run *run, uint32_t key)
{
    for (const struct ticket *halt = run->halts.items; halt < run->halts.items + run->halts.count;
         halt++)
        if ((key == EVORON_NO_KEY || halt->key == key) &&
            owns_a_neighbour(&run->march->ownership, *halt))
            return true;
    return false;
}

static enum evoron_status march_guided(struct march_run *run)
{
    struct evoron_march *march = run->march;
    bool is_for_one = march->scope == EVORON_MARCH_ONE_CELL;
    struct guide guide = {.sea = &march->sea,
                          .starts = &march->starts,
                          .key = is_for_one ? march->starts.items[march->key].head : EVORON_NO_KEY,
                          .wants_runners_up = march->scope == EVORON_MARCH_OWNERS};
    enum evoron_status status = guide_march(&guide, progress_stage(&run->progress, 0, UINT32_MAX));
    if (status == EVORON_OK)
        status = march_passes(run, &guide);
    guide_free(&guide);
    if (status != EVORON_OK ||
        !was_misguided(run, march->starts.pass_count == 1 ? guide.key : EVORON_NO_KEY))
        return status;
    ownership_free(&march->ownership);
    return march_passes(run, NULL);
}

static enum evoron_status run(struct evoron_march *march, const struct evoron_sea *sea,
                              const struct evoron_march_request *request,
                              const struct evoron_vehicle *vehicles,
                              const struct evoron_progress *progress)
{
    struct starts_order order = {request->positions, vehicles, .count = request->count};
    enum evoron_status status = starts_create(&march->starts, sea, &order);
    if (status != EVORON_OK)
        return status;
    march->ownership = (struct ownership){.grid = march->sea.grid, .drives = march->starts.drives};
    struct march_run run = {march, .progress.whole = progress};
    bool needs_guide = sea->grid->coarse &&
                       (march->scope == EVORON_MARCH_ONE_CELL || march->starts.pass_count > 1);
    status = needs_guide ? march_guided(&run) : march_passes(&run, NULL);
    free(run.halts.items);
    if (status == EVORON_OK && march->scope == EVORON_MARCH_OWNERS && !list_heads(march))
        return EVORON_NO_MEMORY;
    return status;
}

enum evoron_status evoron_march_create(const struct evoron_sea *sea,
                                       const struct evoron_march_request *request,
                                       const struct evoron_progress *progress,
                                       struct evoron_march **march)
{
    return evoron_march_create_for(sea, request, NULL, progress, march);
}

enum evoron_status evoron_march_create_for(const struct evoron_sea *sea,
                                           const struct evoron_march_request *request,
                                           const struct evoron_vehicle *vehicles,
                                           const struct evoron_progress *progress,
                                           struct evoron_march **march)
{
    if (request->scope != EVORON_MARCH_ONE_CELL && request->scope != EVORON_MARCH_CELLS &&
        request->scope != EVORON_MARCH_OWNERS)
        return EVORON_INVALID;
    if (request->scope == EVORON_MARCH_ONE_CELL && request->key >= request->count)
        return EVORON_NO_POSITION;
    struct evoron_march *fresh = malloc(sizeof *fresh);
    if (!fresh)
        return EVORON_NO_MEMORY;
    *fresh = (struct evoron_march){.sea = *sea, .scope = request->scope, .key = request->key};
    enum evoron_status status = run(fresh, sea, request, vehicles, progress);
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
    starts_free(&march->starts);
    free(march);
}

static bool add_queue_mate(struct evoron_region *region, uint32_t key)
{
    return key == EVORON_NO_KEY || region_add_border(region, key, 0);
}

enum evoron_status evoron_march_cell(const struct evoron_march *march, uint32_t key,
                                     struct evoron_region *region)
{
    if (key >= march->starts.count)
        return EVORON_NO_POSITION;
    if (march->scope == EVORON_MARCH_ONE_CELL && key != march->key)
        return EVORON_INVALID;
    const struct vehicle_start *start = &march->starts.items[key];
    region_clear(region);
    if (!region_trace(region, &march->ownership, key) || !region_nest(region) ||
        !add_queue_mate(region, start->ahead) || !add_queue_mate(region, start->behind)) {
        region_clear(region);
        return EVORON_NO_MEMORY;
    }
    region->shadowed_by = start->head == key ? EVORON_NO_KEY : start->head;
    return EVORON_OK;
}
