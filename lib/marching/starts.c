#include "lib/marching/starts.h"

#include <stdlib.h>

#include <evoron/cell.h>

#include "lib/base/array.h"
#include "lib/position.h"

/* In nodes. Nearer than this, the errors of two fronts' first steps would turn their border. */
static const double CROWD_GAP = 4;

/* A vehicle is compared with only so many of those before it. */
enum { MOST_COMPARED = 256 };

/* In a larger fleet, trips are so short that the tide turns little, and half the passes will do. */
enum { DENSE_FLEET = 128 };

struct entrant {
    struct evoron_position position;
    const struct evoron_vehicle *vehicle; /* or NULL */
    uint32_t key, pass;
};

static int by_kind(const struct entrant *a, const struct entrant *b)
{
    if (!a->vehicle)
        return 0;
    const struct evoron_vehicle *x = a->vehicle, *y = b->vehicle;
    const double gaps[] = {x->speed - y->speed, x->power - y->power, x->hotel_load - y->hotel_load,
                           x->top_speed - y->top_speed, x->exponent - y->exponent};
    for (size_t i = 0; i < sizeof gaps / sizeof *gaps; i++)
        if (gaps[i] != 0)
            return gaps[i] < 0 ? -1 : 1;
    return 0;
}

static int by_spot(const struct entrant *a, const struct entrant *b)
{
    if (a->position.north != b->position.north)
        return a->position.north < b->position.north ? -1 : 1;
    return (a->position.east > b->position.east) - (a->position.east < b->position.east);
}

static int by_kind_then_spot(const void *first, const void *second)
{
    const struct entrant *a = first, *b = second;
    int kind = by_kind(a, b), spot = by_spot(a, b);
    return kind != 0 ? kind : spot != 0 ? spot : (a->key > b->key) - (a->key < b->key);
}

/* Keeps only the heads in `sorted`, and returns how many they are. */
static size_t form_queues(struct starts *starts, const struct evoron_grid *grid,
                          struct entrant *sorted)
{
    size_t heads = 0;
    uint32_t ahead = EVORON_NO_KEY;
    for (size_t i = 0; i < starts->count; i++) {
        struct entrant at = sorted[i];
        struct vehicle_start *start = &starts->items[at.key];
        *start = (struct vehicle_start){at.position, access_at(grid, at.position), at.key,
                                        EVORON_NO_KEY, .behind = EVORON_NO_KEY};
        if (heads > 0 && by_spot(&sorted[heads - 1], &at) == 0 &&
            by_kind(&sorted[heads - 1], &at) == 0) {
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

/* The crowded get longer straight legs, but to no more than a quarter of a mean cell's nodes. */
static void find_crowds(struct starts *starts, const struct evoron_grid *grid,
                        const struct entrant *heads, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        struct vehicle_start *start = &starts->items[heads[i].key];
        for (size_t j = i; j-- > 0 && i - j <= MOST_COMPARED;) {
            struct vehicle_start *other = &starts->items[heads[j].key];
            if (!heads[i].vehicle && start->access.spot.y - other->access.spot.y > CROWD_GAP)
                break;
            if (spot_gap_squared(start->access.spot, other->access.spot) <= CROWD_GAP * CROWD_GAP)
                start->is_crowded = other->is_crowded = true;
        }
    }
    double reach = sqrt((double)grid->wet_count / (double)(count + 1)) / 4;
    starts->crowd_reach = (int)greater(FRONT_START_REACH, lesser(reach, ACCESS_REACH_MAX));
}

/* Among `count` passes from `first` on, the one whose nearest vehicle is furthest. */
static uint32_t choose_pass(const struct starts *starts, const struct entrant *heads, size_t index,
                            uint32_t first, uint32_t count)
{
    double gaps[PASSES_MAX];
    for (uint32_t pass = 0; pass < count; pass++)
        gaps[pass] = INFINITY;
    struct spot spot = starts->items[heads[index].key].access.spot;
    for (size_t j = index; count > 1 && j-- > 0 && index - j <= MOST_COMPARED;) {
        double gap = spot_gap_squared(spot, starts->items[heads[j].key].access.spot);
        if (heads[j].pass >= first)
            gaps[heads[j].pass - first] = lesser(gaps[heads[j].pass - first], gap);
    }
    uint32_t best = 0;
    for (uint32_t pass = 0; pass < count; pass++)
        best = gaps[pass] > gaps[best] ? pass : best;
    return first + best;
}

/* Each kind gets its share of the passes, and at least one. */
static void deal(struct starts *starts, struct entrant *heads, size_t count, size_t passes)
{
    starts->pass_count = count == 0;
    for (size_t first = 0, end = 0; first < count; first = end) {
        while (end < count && by_kind(&heads[first], &heads[end]) == 0)
            end++;
        size_t alike = end - first;
        uint32_t share =
            (uint32_t)lesser((double)alike, greater(1, (double)(passes * alike) / (double)count));
        for (size_t i = first; i < end; i++)
            heads[i].pass = choose_pass(starts, heads, i, starts->pass_count, share);
        starts->pass_count += share;
    }
}

static bool list_passes(struct starts *starts, const struct entrant *heads, size_t count,
                        struct spot focus)
{
    double *costs = calloc(starts->pass_count + 1, sizeof *costs);
    if (!costs)
        return false;
    for (uint32_t pass = 0; pass < starts->pass_count; pass++)
        costs[pass] = INFINITY;
    for (size_t i = 0; i < count; i++) {
        uint32_t key = heads[i].key;
        double cost = spot_gap(focus, starts->items[key].access.spot) * starts->drives[key].worth;
        costs[heads[i].pass] = lesser(costs[heads[i].pass], cost);
    }
    struct lists_draft draft = {0};
    for (size_t i = 0; i < count; i++) {
        uint32_t rank = 0, own = heads[i].pass;
        for (uint32_t pass = 0; pass < starts->pass_count; pass++)
            rank += costs[pass] < costs[own] || (costs[pass] == costs[own] && pass < own);
        starts->items[heads[i].key].pass = rank;
        lists_add(&draft, rank, heads[i].key);
    }
    free(costs);
    return lists_build(&starts->passes, &draft, starts->pass_count);
}

static enum evoron_status check(const struct evoron_sea *sea, const struct starts_order *order)
{
    enum evoron_status status = medium_check(sea, order->vehicles, order->count);
    if (status != EVORON_OK)
        return status;
    if (order->count > (order->vehicles ? EVORON_MARCH_DESCRIBED_MAX : LABEL_KEY_MAX))
        return EVORON_TOO_MANY;
    for (size_t i = 0; i < order->count; i++)
        if (!position_in_range(order->positions[i]))
            return EVORON_TOO_FAR;
    return EVORON_OK;
}

static bool arrange(struct starts *starts, const struct evoron_sea *sea,
                    const struct starts_order *order, struct entrant *sorted)
{
    starts->drives[0] = drive_of_metric(sea->metric, sea->cruise_speed);
    for (uint32_t key = 0; key < order->count; key++) {
        const struct evoron_vehicle *vehicle = order->vehicles ? &order->vehicles[key] : NULL;
        starts->drives[key] = vehicle ? drive_of_vehicle(vehicle, sea->metric) : starts->drives[0];
        sorted[key] = (struct entrant){order->positions[key], vehicle, key, 0};
    }
    qsort(sorted, order->count, sizeof *sorted, by_kind_then_spot);
    size_t heads = form_queues(starts, sea->grid, sorted);
    find_crowds(starts, sea->grid, sorted, heads);
    bool may_share = !order->is_for_routes && medium_of(sea, starts->drives).is_steady;
    bool is_dense = !order->is_for_routes && heads > DENSE_FLEET;
    deal(starts, sorted, heads, may_share ? 1 : is_dense ? PASSES_MAX / 2 : PASSES_MAX);
    return list_passes(starts, sorted, heads,
                       grid_spot(sea->grid, evoron_position_to_point(order->focus)));
}

enum evoron_status starts_create(struct starts *starts, const struct evoron_sea *sea,
                                 const struct starts_order *order)
{
    size_t count = order->count;
    *starts = (struct starts){.count = count};
    enum evoron_status status = check(sea, order);
    if (status != EVORON_OK)
        return status;
    starts->items = calloc(count + 1, sizeof *starts->items);
    starts->drives = array_resize(NULL, count + 1, sizeof *starts->drives);
    struct entrant *sorted = array_resize(NULL, count, sizeof *sorted);
    bool has_memory =
        starts->items && starts->drives && sorted && arrange(starts, sea, order, sorted);
    free(sorted);
    return has_memory ? EVORON_OK : EVORON_NO_MEMORY;
}

void starts_free(struct starts *starts)
{
    free(starts->items);
    free(starts->drives);
    lists_free(&starts->passes);
}

struct medium starts_medium(const struct starts *starts, const struct evoron_sea *sea,
                            uint32_t pass)
{
    struct medium medium = medium_of(sea, starts->drives);
    struct lists_range keys = lists_at(&starts->passes, pass);
    if (keys.count > 0)
        medium_choose(&medium, keys.values[0]);
    return medium;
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
