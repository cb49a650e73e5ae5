/*
 * A head that does not own a target has a neighbour that reaches it more cheaply. So the search
 * walks the triangulation downhill, from a head near the target, until it cannot go on.
 * The runner-up is then adjacent to the owner, or behind it in its queue.
 */
#include <math.h>

#include "lib/exact/partition/partition.h"
#include "lib/exact/partition/trip.h"
#include "lib/exact/predicates/cost.h"
#include "lib/position.h"

struct contender {
    struct site site; /* as seen from the target */
    uint32_t index;   /* among the heads */
    double cost;
};

struct search {
    const struct evoron_partition *partition;
    struct site target;
};

static const struct contender NO_CONTENDER = {.site.key = EVORON_NO_KEY, .cost = INFINITY};

static inline struct contender contender_of(const struct search *search, struct site vehicle,
                                            size_t index)
{
    struct site site = site_from(search->target, vehicle);
    return (struct contender){site, (uint32_t)index,
                              cost_estimate(&search->partition->frame, site)};
}

static inline struct contender head_contender(const struct search *search, size_t index)
{
    return contender_of(search, search->partition->heads[index], index);
}

static bool wins_close_call(const struct frame *frame, struct site a, struct site b)
{
    int order = cost_compare(frame, a, b);
    if (order != 0)
        return order < 0;
    return frame->has_flow && a.x != b.x ? a.x < b.x : a.key < b.key;
}

static inline bool beats(const struct search *search, struct contender a, struct contender b)
{
    if (fabs(a.cost - b.cost) > COST_DOUBT)
        return a.cost < b.cost;
    return wins_close_call(&search->partition->frame, a.site, b.site);
}

static size_t level_with_target(const struct search *search)
{
    const struct site *heads = search->partition->heads;
    size_t index = 0;
    for (size_t left = search->partition->head_count; left > 1; left -= left / 2)
        index += heads[index + left / 2].y <= search->target.y ? left / 2 : 0;
    return index;
}

/* The cheaper of the head level with the target and the last one upstream of it in that strip. */
static struct contender first_guess(const struct search *search)
{
    const struct evoron_partition *partition = search->partition;
    size_t level = level_with_target(search), size = partition->strip_size;
    size_t index = level - level % size, rest = partition->head_count - index;
    for (size_t left = size < rest ? size : rest; left > 1; left -= left / 2)
        index += partition->strips[index + left / 2].x <= search->target.x ? left / 2 : 0;
    struct contender across = head_contender(search, level);
    struct contender along = head_contender(search, partition->strips[index].key);
    return along.cost < across.cost ? along : across;
}

static struct contender best_adjacent(const struct search *search, uint32_t index)
{
    const struct delaunay *delaunay = &search->partition->delaunay;
    struct contender best = NO_CONTENDER;
    for (uint32_t i = delaunay->starts[index]; i < delaunay->starts[index + 1]; i++) {
        struct contender contender = head_contender(search, delaunay->adjacent[i]);
        if (beats(search, contender, best))
            best = contender;
    }
    return best;
}

/* Goes on in ever longer strides, so that a fleet in a line is not walked one by one. */
static struct contender stride_on(const struct search *search, struct contender from,
                                  struct contender to)
{
    int64_t count = (int64_t)search->partition->head_count;
    for (;;) {
        int64_t index = to.index + 2 * ((int64_t)to.index - from.index);
        if (index < 0 || index >= count)
            return to;
        struct contender further = head_contender(search, (size_t)index);
        if (further.cost >= to.cost - COST_DOUBT)
            return to;
        from = to;
        to = further;
    }
}

static struct evoron_claim result_of(const struct search *search, struct contender contender)
{
    const struct evoron_partition *partition = search->partition;
    struct evoron_claim result = {.key = contender.site.key};
    if (result.key != EVORON_NO_KEY)
        result.trip =
            trip_between(&partition->model, &partition->frame, contender.site, (struct site){0});
    return result;
}

static struct contender second_best(const struct search *search, struct contender owner,
                                    struct contender adjacent)
{
    const struct member *members = search->partition->members;
    uint32_t behind = members[owner.site.key].behind;
    if (behind == EVORON_NO_KEY)
        return adjacent;
    struct contender follower = contender_of(search, members[behind].site, owner.index);
    return beats(search, follower, adjacent) ? follower : adjacent;
}

/* The next head counter-clockwise on the circle of those that are tied with this one. */
static struct contender next_tied(const struct search *search, struct contender from)
{
    const struct delaunay *delaunay = &search->partition->delaunay;
    struct contender next = NO_CONTENDER;
    for (uint32_t i = delaunay->starts[from.index]; i < delaunay->starts[from.index + 1]; i++) {
        struct contender contender = head_contender(search, delaunay->adjacent[i]);
        if (cost_compare(&search->partition->frame, contender.site, from.site) != 0)
            continue;
        if (next.site.key == EVORON_NO_KEY ||
            site_cross(site_from(from.site, contender.site), site_from(from.site, next.site)) > 0)
            next = contender;
    }
    return next;
}

/*
 * In a flow, ties go upstream, which the walk can follow. In slack water they go by key, and the
 * lowest may be anywhere on the circle.
 */
static void settle_slack_tie(const struct search *search, struct contender *best,
                             struct contender *rival)
{
    uint32_t start = best->index;
    for (struct contender contender = next_tied(search, *best);
         contender.site.key != EVORON_NO_KEY && contender.index != start;
         contender = next_tied(search, contender)) {
        if (contender.site.key < best->site.key) {
            *rival = *best;
            *best = contender;
        } else if (contender.site.key < rival->site.key) {
            *rival = contender;
        }
    }
}

enum evoron_status evoron_partition_owner(const struct evoron_partition *partition,
                                          struct evoron_position target, struct evoron_claim *owner,
                                          struct evoron_claim *runner_up)
{
    if (!position_in_range(target))
        return EVORON_TOO_FAR;
    if (partition->head_count == 0)
        return EVORON_NO_POSITION;
    struct search search = {partition, frame_site(&partition->frame, target, EVORON_NO_KEY)};
    struct contender best = first_guess(&search);
    struct contender rival = best_adjacent(&search, best.index);
    while (beats(&search, rival, best)) {
        best = stride_on(&search, best, rival);
        rival = best_adjacent(&search, best.index);
    }
    if (!partition->frame.has_flow && rival.cost - best.cost <= COST_DOUBT)
        settle_slack_tie(&search, &best, &rival);
    *owner = result_of(&search, best);
    if (runner_up)
        *runner_up = result_of(&search, second_best(&search, best, rival));
    return EVORON_OK;
}
