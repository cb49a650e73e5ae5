/*
 * Under both metrics, a straight trip costs a length less a drift. With x along the flow and y
 * across it, that is
 *
 *     unit · (√(x² + (squeeze·y)²) − drift·x)
 *
 * The length has a closed integral over a triangle, so the mean over a cell is exact, however thin
 * the cell. That mean is convex. Its lowest point is the station if the cell holds it; if not, the
 * station is on a side that can be seen from there.
 */
#include "daemon/common/swarm/station/station.h"

#include <math.h>

#include "daemon/common/swarm/station/search.h"

/* As shares of the cell's size, which is the root of its area. */
static const double FIRST_STEP = 0.1, LAST_STEP = 1e-4;

enum {
    RAYS = 64, /* the mean changes little from one to the next */
    TRIES = 3,
};

struct straight_mean {
    const struct multipolygon *cell;
    double area;
    struct evoron_point centroid;
    struct evoron_point downstream; /* of length 1 */
    double unit, squeeze, drift;
};

struct flow_offset {
    double x, y;
};

static void set_metric(struct straight_mean *mean, const struct evoron_model *model)
{
    double flow = model->flow_speed, cruise = model->cruise_speed;
    double toward = model->flow_toward * M_PI / 180;
    mean->downstream = (struct evoron_point){sin(toward), cos(toward)};
    if (model->metric == EVORON_METRIC_TIME) {
        double surplus = (cruise - flow) * (cruise + flow);
        mean->unit = cruise / surplus;
        mean->squeeze = sqrt(surplus) / cruise;
        mean->drift = flow / cruise;
        return;
    }
    /* With neither speed every trip is free, and distance decides, as it does for the cells. */
    double ground = hypot(flow, cruise);
    mean->unit = 2 * ground;
    mean->squeeze = 1;
    mean->drift = ground > 0 ? flow / ground : 0;
}

static struct flow_offset offset_of(const struct straight_mean *mean, struct evoron_point from,
                                    struct evoron_point to)
{
    double east = to.east - from.east, north = to.north - from.north;
    struct evoron_point along = mean->downstream;
    return (struct flow_offset){east * along.east + north * along.north,
                                (north * along.east - east * along.north) * mean->squeeze};
}

/* The integral of the distance from 0 over the triangle 0, a, b; negative if that is clockwise. */
static double integrate_length(struct flow_offset a, struct flow_offset b)
{
    double x = b.x - a.x, y = b.y - a.y, side = sqrt(x * x + y * y);
    double to_a = sqrt(a.x * a.x + a.y * a.y), to_b = sqrt(b.x * b.x + b.y * b.y);
    double detour = to_a + to_b - side;
    if (side == 0 || detour <= 0)
        return 0;
    double height = (a.x * b.y - a.y * b.x) / side, start = (a.x * x + a.y * y) / side;
    double ends = (start + side) * to_b - start * to_a;
    return height * (ends + height * height * log1p(2 * side / detour)) / 6;
}

/* In units of `unit`. */
static double mean_from(void *context, struct evoron_point from)
{
    const struct straight_mean *mean = context;
    double sum = 0;
    for (size_t i = 0; i < mean->cell->ring_count; i++) {
        const struct multipolygon_ring *ring = &mean->cell->rings[i];
        const struct evoron_point *points = &mean->cell->points[ring->first];
        for (size_t j = 1; j < ring->count; j++)
            sum += integrate_length(offset_of(mean, from, points[j - 1]),
                                    offset_of(mean, from, points[j]));
    }
    double length = sum / (mean->area * mean->squeeze);
    return fmax(0, length - mean->drift * offset_of(mean, from, mean->centroid).x);
}

static struct descent_spot best_seen_from(struct descent *descent, const struct multipolygon *cell,
                                          struct evoron_point lowest)
{
    struct descent_spot candidates[1 + RAYS] = {{.point = lowest}};
    size_t count = 1;
    for (int ray = 0; ray < RAYS; ray++) {
        double angle = 2 * M_PI * ray / RAYS;
        struct evoron_point direction = {cos(angle), sin(angle)};
        count += confine_ray(cell, lowest, direction, &candidates[count].point);
    }
    descent->within = cell;
    return descent_from_best(descent, candidates, count, TRIES);
}

struct station station_for_straight_trips(const struct evoron_model *model,
                                          const struct multipolygon *cell,
                                          struct evoron_point vehicle)
{
    struct straight_mean mean = {.cell = cell};
    mean.area = multipolygon_measure(cell, &mean.centroid);
    set_metric(&mean, model);
    struct descent descent = {.mean_cost = mean_from,
                              .context = &mean,
                              .first_step = FIRST_STEP * sqrt(mean.area),
                              .last_step = LAST_STEP * sqrt(mean.area)};
    struct descent_spot best = descent_from(&descent, mean.centroid);
    if (!multipolygon_contains(cell, best.point))
        best = best_seen_from(&descent, cell, best.point);
    struct descent_spot now = {vehicle, mean_from(&mean, vehicle)};
    if (now.cost <= best.cost && multipolygon_contains(cell, vehicle))
        best = now;
    return (struct station){best.point, mean.unit * now.cost, mean.unit * best.cost};
}
