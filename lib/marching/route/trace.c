/* In open water a course takes the line that the tracer draws. Near the shore it keeps to nodes. */
#include "lib/base/array.h"
#include "lib/marching/front/tracer.h"
#include "lib/marching/grid/shore.h"
#include "lib/marching/route/course.h"

/* With this much room, a spot beside a node sees the next node and any spot beside that. */
enum { ROOM_TO_STRAY = 3 };

/* In nodes: the tracer's longest stride, and the longest leg that may cut any curve short. */
enum { LONGEST_PIECE = 8 };

/* A vehicle that takes longer than this over a node is all but stalled, and may turn sharply. */
static const double SLOWEST_PACE = 2;

static bool is_in_open_water(const struct tracer *tracer)
{
    return tracer->node < tracer->grid->lattice_count &&
           label_arrival(tracer->label) == ARRIVAL_STEP &&
           tracer->grid->room[tracer->node] >= ROOM_TO_STRAY;
}

static struct course_turn turn_here(const struct tracer *tracer)
{
    const struct evoron_grid *grid = tracer->grid;
    struct course_turn turn = {.spot = grid_node_spot(grid, tracer->node),
                               .time = tracer->label->time};
    if (tracer->node >= grid->lattice_count)
        turn.post = &grid->posts.items[tracer->node - grid->lattice_count];
    else if (is_in_open_water(tracer))
        turn.spot = spot_along(turn.spot, tracer->aside, 1);
    return turn;
}

/* As far as the shore and the line's curve allow. False at the end of the way. */
static bool go_back(struct tracer *tracer)
{
    unsigned room = is_in_open_water(tracer) ? tracer->grid->room[tracer->node] - ROOM_TO_STRAY : 0;
    for (unsigned nodes = room < LONGEST_PIECE ? room : LONGEST_PIECE; nodes > 1; nodes /= 2)
        if (tracer_stride(tracer, nodes))
            return true;
    return tracer_back(tracer);
}

static bool walk_back(struct course *trail, struct tracer tracer)
{
    while (ARRAY_PUSH(trail, turn_here(&tracer)))
        if (!go_back(&tracer))
            return true;
    return false;
}

/*
 * Over how many of the trail's turns one leg may go. The trail is about the best way, so its curve
 * tells what a straight leg would lose, without following either.
 */
static size_t straight_run(const struct course *trail, size_t at, struct medium *medium)
{
    const struct course_turn *from = &trail->items[at], *to = from - 1;
    double piece = lesser(medium->field_step, LONGEST_PIECE);
    double length = spot_gap(from->spot, to->spot), stiffness = 1;
    for (; to > trail->items; to--) {
        length += spot_gap(to->spot, to[-1].spot);
        if (length <= piece)
            continue;
        stiffness = greater(stiffness, medium_stiffness(medium, to->spot, to->time));
        if (length >= (1 + COURSE_WORTH_A_TURN / stiffness) * spot_gap(from->spot, to[-1].spot))
            break;
    }
    return (size_t)(from - to);
}

static bool may_skip(const struct evoron_grid *grid, const struct course_turn *from,
                     const struct course_turn *to)
{
    double length = greater(spot_gap(from->spot, to->spot), LONGEST_PIECE);
    return to->time - from->time <= SLOWEST_PACE * length &&
           grid_clears(grid, from->spot, to->spot);
}

/* Copies some of the trail's turns, from its end to its start. */
static bool thin(struct course *course, const struct course *trail, struct medium *medium)
{
    course->count = 0;
    for (size_t at = trail->count - 1; ARRAY_PUSH(course, trail->items[at]);) {
        if (at == 0)
            return true;
        size_t run = straight_run(trail, at, medium);
        while (run > 1 && !may_skip(medium->grid, &trail->items[at], &trail->items[at - run]))
            run /= 2;
        at -= run;
    }
    return false;
}

bool course_trace(struct course *course, struct course_tools *tools, struct medium *medium,
                  const struct labels *labels, struct spot from, struct estimate estimate,
                  struct spot to)
{
    struct course *trail = &tools->spare;
    trail->count = 0;
    if (!ARRAY_PUSH(trail, (struct course_turn){.spot = to, .time = estimate.time}))
        return false;
    if (estimate.node != ESTIMATE_DIRECT &&
        !walk_back(trail, tracer_at(medium->grid, labels, estimate.node, estimate.key)))
        return false;
    return ARRAY_PUSH(trail, (struct course_turn){.spot = from}) && thin(course, trail, medium);
}
