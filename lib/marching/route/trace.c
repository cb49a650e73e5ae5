/* In open water a course takes the line that the tracer draws. Near the shore it keeps to nodes. */
#include "lib/marching/front/tracer.h"
#include "lib/marching/grid/shore.h"
#include "lib/marching/route/course.h"
#include "lib/marching/tools/pile.h"

/* With this much room, a spot beside a node sees the next node and any spot beside that. */
enum { ROOM_TO_STRAY = 3 };

/* A course starts with a turn for each of the field's cells, and at least one in so many steps. */
enum { STEPS_PER_TURN = 8 };

static struct course_turn turn_here(const struct tracer *tracer)
{
    const struct evoron_grid *grid = tracer->grid;
    struct course_turn turn = {.spot = grid_node_spot(grid, tracer->node),
                               .time = tracer->label->time};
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
    while (PILE_PUSH(trail, turn_here(&tracer)))
        if (!tracer_back(&tracer))
            return true;
    return false;
}

/* A vehicle that is all but stalled may turn sharply within a few nodes. */
static bool may_skip(const struct evoron_grid *grid, const struct course_turn *from,
                     const struct course_turn *to)
{
    return to->time - from->time <= 2 * STEPS_PER_TURN && grid_clears(grid, from->spot, to->spot);
}

/* Copies some of the trail's turns, from its end to its start. */
static bool thin(struct course *course, const struct course *trail, const struct medium *medium)
{
    size_t longest = (size_t)ceil(lesser(medium->field_step, STEPS_PER_TURN));
    course->count = 0;
    for (size_t at = trail->count - 1; PILE_PUSH(course, trail->items[at]);) {
        if (at == 0)
            return true;
        size_t stride = at < longest ? at : longest;
        while (stride > 1 && !may_skip(medium->grid, &trail->items[at], &trail->items[at - stride]))
            stride /= 2;
        at -= stride;
    }
    return false;
}

bool course_trace(struct course *course, struct course_tools *tools, const struct medium *medium,
                  const struct labels *labels, struct spot from, struct place_bid bid,
                  struct spot to)
{
    struct course *trail = &tools->spare;
    trail->count = 0;
    if (!PILE_PUSH(trail, (struct course_turn){.spot = to, .time = bid.time}))
        return false;
    if (bid.node != BID_DIRECT &&
        !walk_back(trail, tracer_at(medium->grid, labels, bid.node, bid.key)))
        return false;
    return PILE_PUSH(trail, (struct course_turn){.spot = from}) && thin(course, trail, medium);
}
