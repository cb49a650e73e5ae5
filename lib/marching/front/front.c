#define _DEFAULT_SOURCE /* NOLINT(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

#include "lib/marching/front/front.h"

#include <stdlib.h>
#include <sys/mman.h>

#include "lib/marching/front/cone.h"
#include "lib/marching/front/offer.h"

/* Narrower buckets are more often empty, and wider ones have more labels visited twice. */
static const float BUCKETS_PER_SLACK_STEP = 4;

/* About a millisecond's work. */
enum { LABELS_PER_REPORT = 8192 };

static bool report_stage(void *context, double share)
{
    struct staged_progress *progress = context;
    progress->share = greater(progress->share, (progress->stage + share) / progress->stages);
    return progress->whole->report(progress->whole->context, progress->share);
}

const struct evoron_progress *progress_stage(struct staged_progress *progress, uint32_t stage,
                                             uint32_t stages)
{
    progress->part = (struct evoron_progress){report_stage, progress};
    progress->stage = stage;
    progress->stages = stages;
    return progress->whole ? &progress->part : NULL;
}

struct front *front_create(const struct medium *medium, enum runners_up runners_up,
                           const struct evoron_progress *progress)
{
    struct front *front = calloc(1, sizeof *front);
    if (!front)
        return NULL;
    const struct evoron_grid *grid = medium->grid;
    front->medium = *medium;
    front->queue.per_cost =
        BUCKETS_PER_SLACK_STEP / (medium->drive->kind == DRIVE_TIMED ? 1.0F : 2.0F);
    front->runners_up = runners_up;
    front->ways = grid->ways;
    front->progress = progress;
    front->expected =
        (grid->wet_count + grid->posts.count) * (runners_up == RUNNERS_UP_EVERYWHERE ? 2 : 1);
    front->labels.firsts = calloc(grid_node_count(grid), sizeof *front->labels.firsts);
    if (front->labels.firsts)
        return front;
    free(front);
    return NULL;
}

void front_destroy(struct front *front)
{
    if (!front)
        return;
    labels_free(&front->labels);
    buckets_free(&front->queue);
    free(front->halts.items);
    free(front);
}

struct labels front_take_labels(struct front *front)
{
    struct labels labels = front->labels;
    front->labels = (struct labels){0};
    return labels;
}

void front_confine(struct front *front, const uint16_t *ways, size_t size)
{
    front->ways = ways;
    front->expected = size + 1;
}

void front_start(struct front *front, uint32_t key, const struct access *access, int reach)
{
    struct medium *medium = &front->medium;
    struct effort joining = medium_join(medium, access->spot, access->water, 0);
    struct access_nodes near;
    cone_find_nodes(medium, access, reach, &near);
    for (size_t i = 0; i < near.count; i++) {
        struct spot spot = grid_node_spot(medium->grid, near.nodes[i]);
        struct effort leg = medium_leg(medium, access->water, spot, joining.time);
        struct offer offer = {near.nodes[i], key, (float)(joining.cost + leg.cost),
                              (float)(joining.time + leg.time), tag_of_way(ARRIVAL_START, 0)};
        if (leg.shortfall == 0)
            front_offer(front, offer, INFINITY);
    }
    front_offer_edges(front, key, access->water, joining);
}

static bool may_go_on(struct front *front)
{
    if (!front->progress || front->settled < front->next_report)
        return true;
    front->next_report = front->settled + LABELS_PER_REPORT;
    double share = lesser((double)front->settled / (double)front->expected, 1);
    return front->progress->report(front->progress->context, share);
}

enum evoron_status front_advance(struct front *front)
{
    if (!may_go_on(front))
        return EVORON_CANCELLED;
    front_visit_bucket(front);
    front->is_over = !buckets_advance(&front->queue);
    return front->lacks_memory || front->queue.failed ? EVORON_NO_MEMORY : EVORON_OK;
}

enum evoron_status front_advance_to(struct front *front, double cost)
{
    enum evoron_status status = EVORON_OK;
    while (status == EVORON_OK && front_cost(front) < cost)
        status = front_advance(front);
    return status;
}

/* Labels are written all over and in no order, so huge pages spare most faults and misses. */
static void ask_for_huge_pages(void *array, size_t size)
{
    enum { HUGE_PAGE = 2 << 20, SMALLEST_WORTH_ASKING = 6 * HUGE_PAGE };
    size_t skipped = -(uintptr_t)array % HUGE_PAGE;
    if (size >= SMALLEST_WORTH_ASKING)
        madvise((char *)array + skipped, (size - skipped) / HUGE_PAGE * HUGE_PAGE, MADV_HUGEPAGE);
}

enum evoron_status front_finish(struct front *front)
{
    const struct evoron_grid *grid = front->medium.grid;
    if (front->ways == grid->ways && grid->wet_count >= grid->lattice_count / 2)
        ask_for_huge_pages(front->labels.firsts,
                           grid_node_count(grid) * sizeof *front->labels.firsts);
    return front_advance_to(front, INFINITY);
}
