#include "lib/marching/sea/medium.h"

/* The march holds squares of currents, in cruise speeds, as floats. */
static const double SLOWEST_CRUISE = 1e-9;

/*
 * A stretch of a leg is halved while its pace changes by more than this share. With a top
 * speed, an error near a stall grows on the rest of the way.
 */
static const double PAPER_PACE_CHANGE = 0.3;
static const double LIMITED_PACE_CHANGE = 0.1;

/* A stretch is no shorter than this share of its leg, which bounds the work. */
static const double SHORTEST_STRETCH = 1.0 / 8192;

/* A sketch's stretch spans this many of the field's cells, where the pace is even enough. */
static const double SKETCH_STRETCH_RATIO = 3;

/* A stretch ends at most this many seconds after the field's next time, where its trend changes. */
static const double OVERRUN_SECONDS = 60;

enum evoron_status medium_check(const struct evoron_sea *sea, const struct evoron_vehicle *vehicles,
                                size_t count)
{
    bool is_metric = sea->metric == EVORON_METRIC_ENERGY || sea->metric == EVORON_METRIC_TIME;
    bool can_go =
        vehicles || (sea->cruise_speed >= SLOWEST_CRUISE && sea->cruise_speed <= EVORON_SPEED_MAX);
    for (size_t i = 0; vehicles && i < count; i++)
        can_go &= evoron_vehicle_check(&vehicles[i]) == EVORON_OK;
    return is_metric && can_go && isfinite(sea->departure) && field_is_well_formed(&sea->field)
               ? EVORON_OK
               : EVORON_INVALID;
}

struct medium medium_of(const struct evoron_sea *sea, const struct drive *drives)
{
    const struct evoron_field *field = &sea->field;
    bool is_uniform = field->columns == 1 && field->rows == 1;
    bool is_steady =
        field->time_count == 1 || sea->departure >= field->times[field->time_count - 1];
    struct evoron_point corner = grid_point(sea->grid, (struct spot){0});
    struct medium medium = {
        .sea = sea,
        .grid = sea->grid,
        .drives = drives,
        .reader = field_reader_of(field),
        .field_corner = {(corner.east - field->corner.east) / field->spacing,
                         (corner.north - field->corner.north) / field->spacing},
        .field_scale = sea->grid->resolution / field->spacing,
        .is_steady = is_steady,
        .is_constant = is_uniform && is_steady,
        .field_step = is_uniform ? INFINITY : field->spacing / sea->grid->resolution,
    };
    medium_choose(&medium, 0);
    return medium;
}

struct medium medium_sketch(const struct medium *medium)
{
    struct medium sketch = *medium;
    sketch.field_step *= SKETCH_STRETCH_RATIO;
    return sketch;
}

/* A leg, as far as it has been followed. */
struct passage {
    struct spot from, way;
    double done, time;
    struct effort pace; /* at the end of what is done */
};

ALWAYS_INLINE struct effort pace_ahead(struct medium *medium, const struct passage *passage,
                                       double distance, double duration)
{
    struct spot spot = spot_along(passage->from, passage->way, passage->done + distance);
    return medium_pace(medium, medium_current(medium, spot, passage->time + duration),
                       passage->way);
}

static bool is_even(const struct medium *medium, struct effort a, struct effort b, struct effort c)
{
    double low = lesser(a.cost, lesser(b.cost, c.cost));
    return greater(a.cost, greater(b.cost, c.cost)) <=
           low * (1 + (medium_has_top_speed(medium) ? LIMITED_PACE_CHANGE : PAPER_PACE_CHANGE));
}

static double simpson(double start, double middle, double end, double length)
{
    return (start + 4 * middle + end) * (length / 6);
}

/* Kutta's third-order rule, over the stretch or as much of it as is even enough. */
static void pass_stretch(struct medium *medium, struct passage *passage, double stretch,
                         double shortest, struct effort *total)
{
    struct effort start = passage->pace, middle, end;
    for (;;) {
        middle = pace_ahead(medium, passage, stretch / 2, stretch / 2 * start.time);
        end = pace_ahead(medium, passage, stretch, stretch * (2 * middle.time - start.time));
        if (stretch <= shortest || is_even(medium, start, middle, end) ||
            start.shortfall + middle.shortfall + end.shortfall > 0)
            break;
        stretch /= 2;
    }
    double duration = simpson(start.time, middle.time, end.time, stretch);
    total->cost += simpson(start.cost, middle.cost, end.cost, stretch);
    total->shortfall += simpson(start.shortfall, middle.shortfall, end.shortfall, stretch);
    total->time += duration;
    passage->time += duration;
    passage->done += stretch;
    passage->pace = end;
}

/* How far the leg may go before the field changes its trend, in space or in time. */
static double steady_stretch(const struct medium *medium, const struct passage *passage)
{
    double left = medium->reader.to - medium->sea->departure + OVERRUN_SECONDS;
    double until_change = left / medium->seconds - passage->time;
    /* A branch, so that the processor looks up the next currents before this stretch is done. */
    if (__builtin_expect(medium->field_step * passage->pace.time <= until_change, 1))
        return medium->field_step;
    return until_change / passage->pace.time;
}

struct effort medium_leg(struct medium *medium, struct spot from, struct spot to, double time)
{
    struct effort total = {0};
    double length = spot_gap(from, to), shortest = length * SHORTEST_STRETCH;
    if (length == 0)
        return total;
    struct passage passage = {.from = from, .way = spot_toward(from, to), .time = time};
    struct effort pace = passage.pace = pace_ahead(medium, &passage, 0, 0);
    if (medium->is_constant)
        return (struct effort){pace.cost * length, pace.time * length, pace.shortfall * length};
    while (length - passage.done > shortest * SHORTEST_STRETCH) {
        double stretch = greater(steady_stretch(medium, &passage), shortest);
        pass_stretch(medium, &passage, lesser(stretch, length - passage.done), shortest, &total);
    }
    return total;
}
