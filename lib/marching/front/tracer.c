#include "lib/marching/front/tracer.h"

#include <assert.h>

#include "lib/marching/front/cone.h"

/* In a strong current the line may pass dearer nodes, but not for long, lest it go round. */
enum { MOST_CLIMBS = 16 };

/* The bearings at the two ends of a stride differ by at most this many: about 6 degrees. */
enum { MOST_VEER = 4 };

struct tracer tracer_at(const struct evoron_grid *grid, const struct labels *labels, uint32_t node,
                        uint32_t key)
{
    const struct node_label *label = labels_settled(labels, node, key);
    assert(label);
    return (struct tracer){grid, labels, label, node, .least = label->cost};
}

static void go_to(struct tracer *tracer, uint32_t node)
{
    tracer->node = node;
    tracer->label = labels_settled(tracer->labels, node, label_key(tracer->label));
    assert(tracer->label);
    bool is_least = tracer->label->cost < tracer->least;
    tracer->climbs = is_least ? 0 : tracer->climbs + 1;
    tracer->least = is_least ? tracer->label->cost : tracer->least;
}

static double cost_toward(const struct tracer *tracer, unsigned direction)
{
    uint32_t node = grid_step(tracer->grid, tracer->node, direction);
    return labels_settled(tracer->labels, node, label_key(tracer->label))->cost;
}

static unsigned choose_direction(struct tracer *tracer, unsigned bearing)
{
    unsigned right = bearing / BEARINGS_PER_DIRECTION, left = (right + 1) % DIRECTIONS;
    if (bearing % BEARINGS_PER_DIRECTION == 0)
        return right;
    struct spot step = bearing_step(bearing);
    double off_right = spot_cross(step, spot_from(direction_step(right), tracer->aside));
    double off_left = spot_cross(step, spot_from(direction_step(left), tracer->aside));
    bool goes_left = tracer->climbs < MOST_CLIMBS
                         ? fabs(off_left) < fabs(off_right)
                         : cost_toward(tracer, left) < cost_toward(tracer, right);
    double off = greater(-1, lesser(goes_left ? off_left : off_right, 1));
    tracer->aside = spot_scaled(spot_left(step), off / spot_dot(step, step));
    return goes_left ? left : right;
}

bool tracer_back(struct tracer *tracer)
{
    const struct evoron_grid *grid = tracer->grid;
    unsigned via = label_via(tracer->label);
    switch (label_arrival(tracer->label)) {
    case ARRIVAL_STEP:
        go_to(tracer, grid_step(grid, tracer->node, choose_direction(tracer, via)));
        return true;
    case ARRIVAL_LINK:
        go_to(tracer, lists_at(&grid->links, tracer->node).values[via]);
        break;
    case ARRIVAL_LEAP:
        go_to(tracer,
              grid_square(grid, spot_from(leap_step(via), grid_node_spot(grid, tracer->node))));
        break;
    case ARRIVAL_START:
        return false;
    }
    tracer->aside = (struct spot){0};
    return true;
}

static bool runs_on(const struct node_label *label, const struct node_label *further)
{
    const unsigned all = DIRECTIONS * BEARINGS_PER_DIRECTION;
    return label_arrival(further) == ARRIVAL_STEP &&
           (label_via(further) + all + MOST_VEER - label_via(label)) % all <= 2 * MOST_VEER;
}

/* Each stride waits for its label, so the likely next one is asked for while this one comes. */
static void fetch_ahead(const struct tracer *tracer, uint32_t node)
{
    if (node < tracer->grid->lattice_count)
        __builtin_prefetch(&tracer->labels->firsts[node]);
}

/* Heun's method: it aims by the bearing here, and goes by the mean of that and the one there. */
bool tracer_stride(struct tracer *tracer, unsigned nodes)
{
    const struct evoron_grid *grid = tracer->grid;
    assert(label_arrival(tracer->label) == ARRIVAL_STEP);
    struct spot start = spot_along(grid_node_spot(grid, tracer->node), tracer->aside, 1);
    struct spot step = bearing_step(label_via(tracer->label));
    uint32_t node = grid_nearest_node(grid, spot_along(start, step, nodes));
    fetch_ahead(tracer, node + (node - tracer->node));
    const struct node_label *label = labels_settled(tracer->labels, node, label_key(tracer->label));
    if (!label || label->cost >= tracer->least || !runs_on(tracer->label, label))
        return false;
    step = spot_between(step, bearing_step(label_via(label)), 0.5);
    go_to(tracer, node);
    tracer->aside = spot_from(grid_node_spot(grid, node), spot_along(start, step, nodes));
    return true;
}
