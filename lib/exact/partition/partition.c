/*
 * One sort across the flow lines up the queues, and one triangulation of their heads leaves each
 * about six candidates. A cell is then built from those, just as a graph builds it from its roots.
 * Finding everyone's roots instead would be quadratic on an arc, where all are roots of all.
 */
#include "lib/exact/partition/partition.h"

#include <math.h>
#include <stdlib.h>

#include "lib/base/array.h"
#include "lib/exact/graph/cell.h"
#include "lib/exact/predicates/sort.h"
#include "lib/position.h"

static inline bool precedes_across(const void *unused, struct site a, struct site b)
{
    (void)unused;
    if (a.y != b.y)
        return a.y < b.y;
    return a.x != b.x ? a.x < b.x : a.key < b.key;
}

/* Takes every vehicle in `heads`, sorted, and leaves only the heads there. */
static void form_queues(struct evoron_partition *partition)
{
    struct member *last = NULL;
    for (size_t i = 0; i < partition->member_count; i++) {
        struct site site = partition->heads[i];
        struct member *member = &partition->members[site.key];
        *member = (struct member){.site = site, .ahead = EVORON_NO_KEY, .behind = EVORON_NO_KEY};
        if (last && queue_takes(partition->frame.lift, site_from(last->site, site))) {
            member->ahead = last->site.key;
            last->behind = site.key;
        } else {
            partition->heads[partition->head_count++] = site;
        }
        member->queue = (uint32_t)partition->head_count - 1;
        last = member;
    }
}

static inline bool precedes_along(const void *unused, struct site a, struct site b)
{
    (void)unused;
    return a.x < b.x;
}

/* Under the paper's metric the cells are strips already, and each head is one by itself. */
static void form_strips(struct evoron_partition *partition)
{
    size_t count = partition->head_count;
    size_t size = frame_is_papers(&partition->frame) ? 1 : (size_t)sqrt((double)count) + 1;
    for (uint32_t i = 0; i < count; i++)
        partition->strips[i] = (struct site){partition->heads[i].x, partition->heads[i].y, i};
    for (size_t first = 0; first < count; first += size)
        sort_sites(partition->strips + first, first + size < count ? size : count - first,
                   (struct ordering){precedes_along, NULL});
    partition->strip_size = size;
}

static bool build(struct evoron_partition *partition, const struct evoron_position *positions)
{
    size_t count = partition->member_count;
    partition->members = array_resize(NULL, count, sizeof *partition->members);
    partition->heads = array_resize(NULL, count, sizeof *partition->heads);
    partition->strips = array_resize(NULL, count, sizeof *partition->strips);
    if (!partition->members || !partition->heads || !partition->strips)
        return false;
    for (uint32_t key = 0; key < count; key++)
        partition->heads[key] = frame_site(&partition->frame, positions[key], key);
    sort_sites(partition->heads, count, (struct ordering){precedes_across, NULL});
    form_queues(partition);
    form_strips(partition);
    return delaunay_build(&partition->delaunay, partition->frame.lift, partition->heads,
                          partition->head_count);
}

enum evoron_status evoron_partition_create(const struct evoron_model *model,
                                           const struct evoron_position *positions, size_t count,
                                           struct evoron_partition **partition)
{
    struct frame frame;
    enum evoron_status status = frame_init(&frame, model);
    if (status != EVORON_OK)
        return status;
    if (count > (size_t)EVORON_KEY_MAX + 1)
        return EVORON_TOO_MANY;
    for (size_t i = 0; i < count; i++)
        if (!position_in_range(positions[i]))
            return EVORON_TOO_FAR;

    struct evoron_partition *fresh = malloc(sizeof *fresh);
    if (!fresh)
        return EVORON_NO_MEMORY;
    *fresh = (struct evoron_partition){.model = *model, .frame = frame, .member_count = count};
    if (!build(fresh, positions)) {
        evoron_partition_destroy(fresh);
        return EVORON_NO_MEMORY;
    }
    *partition = fresh;
    return EVORON_OK;
}

void evoron_partition_destroy(struct evoron_partition *partition)
{
    if (!partition)
        return;
    delaunay_free(&partition->delaunay);
    free(partition->members);
    free(partition->heads);
    free(partition->strips);
    free(partition);
}

static struct queue queue_of(const struct evoron_partition *partition, const struct member *member)
{
    struct queue queue = queue_empty();
    if (member->ahead != EVORON_NO_KEY) {
        queue.head = site_from(member->site, partition->heads[member->queue]);
        queue.ahead = site_from(member->site, partition->members[member->ahead].site);
    }
    if (member->behind != EVORON_NO_KEY)
        queue.behind = site_from(member->site, partition->members[member->behind].site);
    return queue;
}

enum evoron_status evoron_partition_cell(const struct evoron_partition *partition, uint32_t key,
                                         struct evoron_cell *cell)
{
    if (key >= partition->member_count)
        return EVORON_NO_POSITION;
    const struct member *member = &partition->members[key];
    struct queue queue = queue_of(partition, member);
    const uint32_t *starts = partition->delaunay.starts + member->queue;
    const uint32_t *adjacent = partition->delaunay.adjacent + starts[0];
    size_t count = queue_is_shadowed(&queue) ? 0 : starts[1] - starts[0];
    if (!cell_reserve(cell, count))
        return EVORON_NO_MEMORY;
    for (size_t i = 0; i < count; i++)
        cell->sites[i] = site_from(member->site, partition->heads[adjacent[i]]);
    count = roots_select(&(struct rules){.lift = partition->frame.lift}, cell->sites, count);
    cell_build(cell, &partition->frame, member->site, &queue, count);
    return EVORON_OK;
}
