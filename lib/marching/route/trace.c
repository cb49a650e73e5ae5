/*
 * A label's bearing aims between two neighbours. The trace goes back to whichever keeps it nearer
 * the line that the bearings draw, as Bresenham's does, and notes how far aside that line runs.
 * In open water the course takes the line; near the shore it keeps to the nodes, which are safe.
 */
#include <assert.h>

#include "lib/marching/front/leaps.h"
#include "lib/marching/grid/shore.h"
#include "lib/marching/route/course.h"
#include "lib/marching/tools/pile.h"

/* With this much room, a spot beside a node is in sight of the next node and any spot beside that.
 */
enum { ROOM_TO_STRAY = 3 };

/* The course starts with a turn about this often, which is enough to follow any current. */
enum { STEPS_PER_TURN = 8 };

struct tracer {
    const struct evoron_grid *grid;
    const struct labels *labels;
    const struct node_label *label;
    uint32_t node;
    struct spot aside;
    float least; /* the cheapest label so far */
    unsigned climbs;
};

static void go_to(struct tracer *tracer, uint32_t node)
{
    tracer->node = node;
    tracer->label = labels_settled(tracer->labels, node, label_key(tracer->label));
    assert(tracer->label);
}

static double cost_toward(const struct tracer *tracer, unsigned direction)
{
    uint32_t node = grid_step(tracer->grid, tracer->node, direction);
    return labels_settled(tracer->labels, node, label_key(tracer->label))->cost;
}

static void step_back(struct tracer *tracer)
{
    /* In a strong current the line may pass dearer nodes, but not for long, lest it go round. */
    enum { MOST_CLIMBS = 16 };
    unsigned bearing = label_via(tracer->label), direction = bearing / BEARINGS_PER_DIRECTION;
    if (bearing % BEARINGS_PER_DIRECTION != 0) {
        unsigned other = (direction + 1) % DIRECTIONS;
        struct spot step = bearing_step(bearing);
        double aside = spot_cross(step, tracer->aside);
        double first =
            aside - spot_cross(step, (struct spot){DIRECTION_X[direction], DIRECTION_Y[direction]});
        double second =
            aside - spot_cross(step, (struct spot){DIRECTION_X[other], DIRECTION_Y[other]});
        bool takes_other = tracer->climbs < MOST_CLIMBS
                               ? fabs(second) < fabs(first)
                               : cost_toward(tracer, other) < cost_toward(tracer, direction);
        double offset = greater(-1, lesser(takes_other ? second : first, 1));
        tracer->aside =
            spot_along((struct spot){0}, spot_left(step), offset / spot_dot(step, step));
        direction = takes_other ? other : direction;
    }
    go_to(tracer, grid_step(tracer->grid, tracer->node, direction));
    tracer->climbs = tracer->label->cost < tracer->least ? 0 : tracer->climbs + 1;
    tracer->least = tracer->climbs == 0 ? tracer->label->cost : tracer->least;
}

static uint32_t jump_start(const struct tracer *tracer)
{
    const struct evoron_grid *grid = tracer->grid;
    unsigned via = label_via(tracer->label);
    if (label_arrival(tracer->label) == ARRIVAL_LINK)
        return lists_at(&grid->links, tracer->node).values[via];
    return grid_square(grid, spot_along(grid_node_spot(grid, tracer->node), leap_step(via), -1));
}

static struct course_turn turn_here(const struct tracer *tracer)
{
    const struct evoron_grid *grid = tracer->grid;
    struct course_turn turn = {.spot = grid_node_spot(grid, tracer->node)};
    if (tracer->node >= grid->lattice_count)
        turn.post = &grid->posts.items[tracer->node - grid->lattice_count];
    else if (label_arrival(tracer->label) == ARRIVAL_STEP &&
             grid->room[tracer->node] >= ROOM_TO_STRAY)
        turn.spot = spot_along(turn.spot, tracer->aside, 1);
    return turn;
}

/* Adds every node on the way back. */
static bool walk_back(struct course *trail, struct tracer tracer)
{
    while (PILE_PUSH(trail, turn_here(&tracer))) {
        if (label_arrival(tracer.label) == ARRIVAL_START)
            return true;
        if (label_arrival(tracer.label) == ARRIVAL_STEP) {
            step_back(&tracer);
        } else {
            go_to(&tracer, jump_start(&tracer));
            tracer.aside = (struct spot){0};
        }
    }
    return false;
}

/* Copies some of the trail's turns, from its end to its start. */
static bool thin(struct course *course, const struct course *trail, const struct evoron_grid *grid)
{
    course->count = 0;
    for (size_t at = trail->count - 1; PILE_PUSH(course, trail->items[at]);) {
        if (at == 0)
            return true;
        size_t stride = at < STEPS_PER_TURN * 3 / 2 ? at : STEPS_PER_TURN;
        while (stride > 1 &&
               !grid_clears(grid, trail->items[at].spot, trail->items[at - stride].spot))
            stride /= 2;
        at -= stride;
    }
    return false;
}

bool course_trace(struct course *course, struct course_tools *tools, const struct evoron_grid *grid,
                  const struct labels *labels, struct spot from, struct place_bid bid,
                  struct spot to)
{
    struct course *trail = &tools->spare;
    trail->count = 0;
    if (!PILE_PUSH(trail, (struct course_turn){.spot = to}))
        return false;
    if (bid.node != BID_DIRECT) {
        const struct node_label *label = labels_settled(labels, bid.node, bid.key);
        if (!walk_back(trail, (struct tracer){grid, labels, label, bid.node, .least = label->cost}))
            return false;
    }
    return PILE_PUSH(trail, (struct course_turn){.spot = from}) && thin(course, trail, grid);
}
