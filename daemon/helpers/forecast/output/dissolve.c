/*
 * Two patches walk the side between them in opposite directions, so it cancels, and they become
 * one body of water. The sides that remain are the shore. Where the shore touches itself it is cut
 * into separate rings, which leaves each body one ring that runs anticlockwise, and its islands.
 */
#include "daemon/helpers/forecast/output/dissolve.h"

#include <stdlib.h>

#include "daemon/common/values/chart.h"
#include "daemon/helpers/forecast/run/caller.h"
#include "daemon/helpers/forecast/run/pool.h"
#include "proto/gossip/wire/hash.h"

enum { NO_SIDE = 0, FIRST_BUCKET_COUNT = 1024, RING_POINTS_MIN = 4 };

struct patch_side {
    struct patch_corner from, to;
    uint32_t patch;
    uint32_t next;      /* in its bucket, or among the unused */
    uint32_t path_size; /* while it is on the path being walked, its place there from 1 */
    bool is_open;
};

struct shore_ring {
    uint32_t body;
    double area; /* below 0 for an island */
    size_t first, count;
};

struct shore_tracer {
    struct dissolver *dissolver;
    uint32_t *path;
    size_t path_size;
    ARRAY(struct chart_point) points;
    ARRAY(struct shore_ring) rings;
};

static bool is_same(struct patch_corner a, struct patch_corner b)
{
    return a.lon == b.lon && a.lat == b.lat;
}

static uint32_t *bucket_of(const struct dissolver *dissolver, struct patch_corner from)
{
    uint64_t hash = hash_mix((uint64_t)(uint32_t)from.lon << 32 | (uint32_t)from.lat);
    return &dissolver->buckets[hash & (dissolver->bucket_count - 1)];
}

static void file_side(struct dissolver *dissolver, uint32_t index)
{
    uint32_t *bucket = bucket_of(dissolver, dissolver->sides.items[index].from);
    dissolver->sides.items[index].next = *bucket;
    *bucket = index;
}

static void grow_buckets(struct dissolver *dissolver)
{
    pool_give_back(dissolver->buckets);
    dissolver->bucket_count =
        dissolver->bucket_count ? 4 * dissolver->bucket_count : FIRST_BUCKET_COUNT;
    dissolver->buckets = pool_take(dissolver->bucket_count, sizeof *dissolver->buckets);
    for (uint32_t i = 1; i < dissolver->sides.count; i++)
        if (dissolver->sides.items[i].is_open)
            file_side(dissolver, i);
}

static uint32_t body_of(struct dissolver *dissolver, uint32_t patch)
{
    uint32_t *parents = dissolver->parents.items;
    while (parents[patch] != patch)
        patch = parents[patch] = parents[parents[patch]];
    return patch;
}

static bool cancel_side(struct dissolver *dissolver, struct patch_side side)
{
    for (uint32_t *link = bucket_of(dissolver, side.to); *link != NO_SIDE;) {
        uint32_t index = *link;
        struct patch_side *other = &dissolver->sides.items[index];
        if (!is_same(other->from, side.to) || !is_same(other->to, side.from)) {
            link = &other->next;
            continue;
        }
        uint32_t joined = body_of(dissolver, other->patch);
        dissolver->parents.items[body_of(dissolver, side.patch)] = joined;
        *link = other->next;
        *other = (struct patch_side){.next = dissolver->unused_side};
        dissolver->unused_side = index;
        dissolver->open_count--;
        return true;
    }
    return false;
}

static void add_side(struct dissolver *dissolver, struct patch_side side)
{
    if (dissolver->open_count >= dissolver->bucket_count)
        grow_buckets(dissolver);
    if (is_same(side.from, side.to) || cancel_side(dissolver, side))
        return;
    while (dissolver->unused_side == NO_SIDE) {
        dissolver->unused_side = (uint32_t)dissolver->sides.count;
        if (!ARRAY_PUSH(&dissolver->sides, (struct patch_side){0}))
            pool_give_up();
    }
    uint32_t index = dissolver->unused_side;
    dissolver->unused_side = dissolver->sides.items[index].next;
    dissolver->sides.items[index] = side;
    dissolver->open_count++;
    file_side(dissolver, index);
}

void dissolve_add(struct dissolver *dissolver, const struct patch_corner *corners, size_t count)
{
    uint32_t patch = (uint32_t)dissolver->parents.count;
    if (!ARRAY_PUSH(&dissolver->parents, patch))
        pool_give_up();
    for (size_t i = 0; i < count; i++)
        add_side(dissolver,
                 (struct patch_side){corners[i], corners[(i + 1) % count], patch, .is_open = true});
}

/* A side of this body that leaves the corner: one on the path, or one that is yet to be walked. */
static uint32_t find_side(struct dissolver *dissolver, struct patch_corner from, uint32_t body,
                          bool is_on_path)
{
    uint32_t index = *bucket_of(dissolver, from);
    for (; index != NO_SIDE; index = dissolver->sides.items[index].next) {
        const struct patch_side *side = &dissolver->sides.items[index];
        if (side->is_open && is_same(side->from, from) && (side->path_size > 0) == is_on_path &&
            body_of(dissolver, side->patch) == body)
            break;
    }
    return index;
}

static void add_point(struct shore_tracer *tracer, struct chart_point point)
{
    if (!ARRAY_PUSH(&tracer->points, point))
        pool_give_up();
}

/* Makes a ring of the end of the path, from `start` on. */
static void close_ring(struct shore_tracer *tracer, size_t start, uint32_t body)
{
    struct patch_side *sides = tracer->dissolver->sides.items;
    struct shore_ring ring = {.body = body, .first = tracer->points.count};
    struct patch_corner before = sides[tracer->path[tracer->path_size - 1]].from, base = before;
    for (size_t i = start; i < tracer->path_size; i++) {
        struct patch_side *side = &sides[tracer->path[i]];
        struct patch_corner at = side->from, to = side->to;
        ring.area += ((double)at.lon - base.lon) * ((double)to.lat - base.lat) -
                     ((double)to.lon - base.lon) * ((double)at.lat - base.lat);
        bool runs_straight = (before.lon == at.lon && at.lon == to.lon) ||
                             (before.lat == at.lat && at.lat == to.lat);
        if (!runs_straight)
            add_point(tracer, (struct chart_point){(double)at.lon / PATCH_STEPS_PER_DEGREE,
                                                   (double)at.lat / PATCH_STEPS_PER_DEGREE});
        before = at;
        side->is_open = false;
    }
    tracer->path_size = start;
    ring.count = tracer->points.count - ring.first + 1;
    if (ring.count < RING_POINTS_MIN) /* a slit along one line, which may have left no point */
        return;
    add_point(tracer, tracer->points.items[ring.first]);
    if (!ARRAY_PUSH(&tracer->rings, ring))
        pool_give_up();
}

static void walk_from(struct shore_tracer *tracer, uint32_t index)
{
    struct dissolver *dissolver = tracer->dissolver;
    uint32_t body = body_of(dissolver, dissolver->sides.items[index].patch);
    while (index != NO_SIDE) {
        struct patch_side *side = &dissolver->sides.items[index];
        tracer->path[tracer->path_size++] = index;
        side->path_size = (uint32_t)tracer->path_size;
        uint32_t earlier = find_side(dissolver, side->to, body, true);
        if (earlier != NO_SIDE)
            close_ring(tracer, dissolver->sides.items[earlier].path_size - 1, body);
        caller_pulse_at(index);
        index = tracer->path_size > 0 ? find_side(dissolver, side->to, body, false) : NO_SIDE;
    }
}

/* By body, and each shore before its islands. */
static int compare_rings(const void *a, const void *b)
{
    const struct shore_ring *first = a, *second = b;
    if (first->body != second->body)
        return first->body < second->body ? -1 : 1;
    if (first->area != second->area)
        return first->area > second->area ? -1 : 1;
    return first->first < second->first ? -1 : 1;
}

static bool send_rings(struct shore_tracer *tracer, struct error *error)
{
    if (tracer->points.count > FORECAST_SHORE_POINTS_MAX)
        return error_set(error, ERROR_TOO_LARGE,
                         "its shore has %zu points, and the limit is 20,000,000; cut the file down",
                         tracer->points.count);
    if (tracer->rings.count > 0)
        qsort(tracer->rings.items, tracer->rings.count, sizeof *tracer->rings.items, compare_rings);

    const struct shore_ring *shore = NULL;
    for (size_t i = 0; i < tracer->rings.count; i++) {
        const struct shore_ring *ring = &tracer->rings.items[i];
        /* A grid that folds over itself may give a body more shores, inside its largest. */
        if (ring->area > 0 && (!shore || shore->body != ring->body))
            shore = ring;
        if (shore && shore->body == ring->body && (ring == shore || ring->area < 0))
            caller_send(ring == shore ? FRAME_SHORE : FRAME_ISLAND,
                        tracer->points.items + ring->first,
                        ring->count * sizeof *tracer->points.items);
    }
    return shore || error_set(error, ERROR_BAD_FILE, "the cells that have values cover no area");
}

bool dissolve_send(struct dissolver *dissolver, struct error *error)
{
    struct shore_tracer tracer = {.dissolver = dissolver};
    tracer.path = pool_take(dissolver->open_count, sizeof *tracer.path);
    for (uint32_t i = 1; i < dissolver->sides.count; i++)
        if (dissolver->sides.items[i].is_open)
            walk_from(&tracer, i);
    bool is_sent = send_rings(&tracer, error);
    free(tracer.points.items);
    free(tracer.rings.items);
    free(dissolver->sides.items);
    free(dissolver->parents.items);
    return is_sent;
}
