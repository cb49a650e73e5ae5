#include "lib/marching/starts.h"

#include <stdlib.h>

#include <evoron/cell.h>

#include "lib/base/array.h"
#include "lib/position.h"

/* In nodes. Nearer than this, the errors of two fronts' first steps would turn their border. */
static const double CROWD_GAP = 4;

/* A vehicle is compared with only so many of those just south of it. */
enum { MOST_COMPARED = 256 };

struct keyed_position {
    struct evoron_position position;
    uint32_t key, pass;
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

/* Keeps only the heads in `sorted`, and returns how many they are. */
static size_t form_queues(struct starts *starts, const struct evoron_grid *grid,
                          struct keyed_position *sorted)
{
    size_t heads = 0;
    uint32_t ahead = EVORON_NO_KEY;
    for (size_t i = 0; i < starts->count; i++) {
        struct keyed_position at = sorted[i];
        struct vehicle_start *start = &starts->items[at.key];
        *start = (struct vehicle_start){
            at.position, access_at(grid, at.position), at.key, EVORON_NO_KEY, EVORON_NO_KEY, false};
        if (heads > 0 && sorted[heads - 1].position.east == at.position.east &&
            sorted[heads - 1].position.north == at.position.north) {
            start->head = sorted[heads - 1].key;
            start->ahead = ahead;
            starts->items[ahead].behind = at.key;
        } else {
            sorted[heads++] = at;
        }
        ahead = at.key;
    }
    return heads;
}

/* The crowded get longer straight legs, but in all no more of them than a quarter of the nodes. */
static void find_crowds(struct starts *starts, const struct evoron_grid *grid,
                        const struct keyed_position *heads, size_t count)
{
    double crowded = 1;
    for (size_t i = 0; i < count; i++) {
        struct vehicle_start *start = &starts->items[heads[i].key];
        for (size_t j = i; j-- > 0 && i - j <= MOST_COMPARED;) {
            struct vehicle_start *other = &starts->items[heads[j].key];
            if (start->access.spot.y - other->access.spot.y > CROWD_GAP)
                break;
            if (spot_gap_squared(start->access.spot, other->access.spot) <= CROWD_GAP * CROWD_GAP)
                start->is_crowded = other->is_crowded = true;
        }
        crowded += start->is_crowded;
    }
    double reach = sqrt((double)grid->wet_count / crowded) / 4;
    starts->crowd_reach = (int)greater(FRONT_START_REACH, lesser(reach, ACCESS_REACH_MAX));
}

/* The one, from `first` on, whose nearest vehicle is furthest. */
static uint32_t choose_pass(const struct starts *starts, const struct keyed_position *heads,
                            size_t index, uint32_t first)
{
    double gaps[PASSES_MAX];
    for (uint32_t pass = 0; pass < PASSES_MAX; pass++)
        gaps[pass] = INFINITY;
    struct spot spot = starts->items[heads[index].key].access.spot;
    for (size_t j = index; j-- > 0 && index - j <= MOST_COMPARED;)
        gaps[heads[j].pass] = lesser(
            gaps[heads[j].pass], spot_gap_squared(spot, starts->items[heads[j].key].access.spot));
    uint32_t best = first;
    for (uint32_t pass = first; pass < starts->pass_count; pass++)
        best = gaps[pass] > gaps[best] ? pass : best;
    return best;
}

static bool deal(struct starts *starts, struct keyed_position *heads, size_t count, uint32_t alone,
                 struct spot focus)
{
    double gaps[PASSES_MAX] = {0};
    for (uint32_t pass = 0; pass < starts->pass_count; pass++)
        gaps[pass] = INFINITY;
    for (size_t i = 0; i < count; i++) {
        if (starts->pass_count > 1 && heads[i].key != alone)
            heads[i].pass = choose_pass(starts, heads, i, alone != EVORON_NO_KEY);
        gaps[heads[i].pass] = lesser(
            gaps[heads[i].pass], spot_gap_squared(focus, starts->items[heads[i].key].access.spot));
    }
    uint32_t ranks[PASSES_MAX] = {0};
    for (uint32_t pass = 0; pass < starts->pass_count; pass++)
        for (uint32_t other = 0; other < pass; other++)
            ranks[gaps[other] <= gaps[pass] ? pass : other]++;
    struct lists_draft draft = {0};
    for (size_t i = 0; i < count; i++)
        lists_add(&draft, ranks[heads[i].pass], heads[i].key);
    return lists_build(&starts->passes, &draft, PASSES_MAX);
}

enum evoron_status starts_check(const struct evoron_position *positions, size_t count)
{
    if (count > LABEL_KEY_MAX)
        return EVORON_TOO_MANY;
    for (size_t i = 0; i < count; i++)
        if (!position_in_range(positions[i]))
            return EVORON_TOO_FAR;
    return EVORON_OK;
}

bool starts_create(struct starts *starts, const struct evoron_grid *grid,
                   const struct evoron_position *positions, size_t count, uint32_t most_passes,
                   uint32_t alone, struct evoron_position focus)
{
    *starts = (struct starts){array_resize(NULL, count, sizeof *starts->items), .count = count};
    struct keyed_position *sorted = array_resize(NULL, count, sizeof *sorted);
    bool has_memory = starts->items && sorted;
    if (has_memory) {
        for (uint32_t key = 0; key < count; key++)
            sorted[key] = (struct keyed_position){positions[key], key, 0};
        qsort(sorted, count, sizeof *sorted, by_spot_then_key);
        size_t heads = form_queues(starts, grid, sorted);
        find_crowds(starts, grid, sorted, heads);
        starts->pass_count = (uint32_t)greater(1, lesser((double)heads, most_passes));
        has_memory =
            deal(starts, sorted, heads, alone == EVORON_NO_KEY ? alone : starts->items[alone].head,
                 grid_spot(grid, evoron_position_to_point(focus)));
    }
    free(sorted);
    return has_memory;
}

void starts_free(struct starts *starts)
{
    free(starts->items);
    lists_free(&starts->passes);
}

/* The queue keeps the order of the starts. From south to north, it sweeps through the memory. */
void starts_launch(const struct starts *starts, uint32_t pass, struct front *front)
{
    const struct evoron_grid *grid = front->medium.grid;
    struct lists_range keys = lists_at(&starts->passes, pass);
    for (const uint32_t *key = keys.values; key < keys.values + keys.count; key++) {
        const struct vehicle_start *start = &starts->items[*key];
        if (grid->is_coarse_copy) {
            struct access access = access_at(grid, start->position);
            front_start(front, *key, &access, FRONT_START_REACH);
        } else {
            front_start(front, *key, &start->access,
                        start->is_crowded ? starts->crowd_reach : FRONT_START_REACH);
        }
    }
}
