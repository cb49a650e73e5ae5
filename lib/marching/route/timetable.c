#include "lib/marching/route/timetable.h"

#include "lib/marching/grid/shore.h"

/* The current is read this often in each of the field's cells and spans of time. */
enum { READINGS_PER_CELL = 4, MOST_READINGS = 256 };

/* A leg's middle may stand for this many of those cells or spans. */
static const double MOST_CELLS = 2;

/* This bounds the work, and the length of a route. */
enum { MOST_POINTS = 2048 };

/* At the top speed, the current may change on a leg by this share of what it may otherwise. */
static const double CHANGE_AT_THE_TOP = 0.1;

/* What essential points may ask for: of the 1 % that is promised, and beyond the top speed. */
static const double MOST_SURCHARGE = 0.008;
static const double MOST_HASTE = 1.02;

static struct timed_spot timed_spot_of(const struct medium *medium,
                                       const struct evoron_waypoint *waypoint, double start)
{
    return (struct timed_spot){grid_spot(medium->grid, waypoint->point),
                               .time = start + waypoint->time / medium->seconds};
}

bool timetable_of_waypoints(struct timetable *table, const struct medium *medium,
                            const struct evoron_waypoint *waypoints, size_t count, double start,
                            double end)
{
    table->count = 0;
    for (size_t i = 0; i < count; i++) {
        const struct evoron_waypoint *waypoint = &waypoints[i];
        struct timed_spot point = {grid_spot(medium->grid, waypoint->point),
                                   .time = start + (end - start) * waypoint->time /
                                                       waypoints[count - 1].time};
        struct timed_spot *last = table->count > 0 ? &table->items[table->count - 1] : NULL;
        if (!waypoint->is_essential || (last && point.time <= last->time))
            continue;
        if (last)
            last->is_joining = !grid_has_leg(medium->grid, last->spot, point.spot);
        if (!ARRAY_PUSH(table, point))
            return false;
    }
    return true;
}

static struct timed_spot part_way(struct timed_spot from, struct timed_spot to, double share)
{
    return (struct timed_spot){spot_between(from.spot, to.spot, share),
                               from.time + share * (to.time - from.time), from.is_joining, 0};
}

static struct spot current_at(struct medium *medium, struct timed_spot point)
{
    return medium_current(medium, point.spot, point.time);
}

static struct spot ground_velocity(struct timed_spot from, struct timed_spot to)
{
    return spot_scaled(spot_from(from.spot, to.spot), 1 / (to.time - from.time));
}

struct spot timetable_steer(struct medium *medium, struct timed_spot from, struct timed_spot to)
{
    return spot_from(current_at(medium, from), ground_velocity(from, to));
}

/* How many of the field's cells, or spans of time, the leg crosses. */
static double cells_crossed(struct medium *medium, struct timed_spot from, struct timed_spot to)
{
    current_at(medium, part_way(from, to, 0.5));
    return greater(spot_gap(from.spot, to.spot) / medium->field_step,
                   (to.time - from.time) * medium->seconds * medium->reader.per_second);
}

struct exertion timetable_leg(struct medium *medium, struct timed_spot from, struct timed_spot to)
{
    struct exertion exertion = {0};
    if (to.time <= from.time)
        return exertion;
    double cells = cells_crossed(medium, from, to);
    int parts = 2 * (int)lesser(1 + cells * READINGS_PER_CELL / 2, MOST_READINGS);
    struct spot ground = ground_velocity(from, to);
    for (int i = 0; i <= parts; i++) {
        double squared =
            spot_gap_squared(current_at(medium, part_way(from, to, (double)i / parts)), ground);
        double simpson = i == 0 || i == parts ? 1 : i % 2 ? 4 : 2;
        exertion.cost += simpson * drive_rate(medium->drive, squared);
        exertion.haste = greater(exertion.haste, squared);
    }
    return (struct exertion){exertion.cost * (to.time - from.time) / (3 * parts),
                             from.is_joining ? 0 : sqrt(exertion.haste) / medium->drive->top};
}

struct exertion timetable_follow(const struct timetable *table, struct medium *medium)
{
    struct exertion total = {0};
    for (size_t i = 1; i < table->count; i++) {
        struct exertion leg = timetable_leg(medium, table->items[i - 1], table->items[i]);
        total = (struct exertion){total.cost + leg.cost, greater(total.haste, leg.haste)};
    }
    return total;
}

static bool is_uneven(struct medium *medium, struct timed_spot from, struct timed_spot to,
                      double change)
{
    struct spot middle = current_at(medium, part_way(from, to, 0.5));
    double spare = medium->drive->top - spot_gap(middle, ground_velocity(from, to));
    double allowed = lesser(change, greater(spare, CHANGE_AT_THE_TOP * change)) / 2;
    return spot_gap(current_at(medium, from), middle) > allowed ||
           spot_gap(current_at(medium, to), middle) > allowed ||
           cells_crossed(medium, from, to) > MOST_CELLS;
}

bool timetable_divide(struct timetable *table, struct medium *medium, double change)
{
    for (size_t before = 0; before < table->count && 2 * table->count <= MOST_POINTS;) {
        before = table->count;
        if (!ARRAY_RESERVE(table, before))
            return false;
        /* The old points move to the back, and are copied forward with the new ones between. */
        struct timed_spot *old = table->items + before;
        memcpy(old, table->items, before * sizeof *old);
        table->count = 1;
        for (size_t i = 1; i < before; i++) {
            struct timed_spot from = table->items[table->count - 1], to = old[i];
            if (is_uneven(medium, from, to, change))
                table->items[table->count++] = part_way(from, to, 0.5);
            table->items[table->count++] = to;
        }
    }
    return true;
}

void timetable_mark_essentials(struct evoron_waypoint *waypoints, size_t count,
                               struct medium *medium, double start)
{
    struct timed_spot from = timed_spot_of(medium, &waypoints[0], start), last = from;
    double cost = 0;
    for (size_t i = 1; i < count; i++) {
        struct timed_spot to = timed_spot_of(medium, &waypoints[i], start);
        double own = timetable_leg(medium, last, to).cost;
        struct exertion straight = timetable_leg(medium, from, to);
        cost += own;
        if (straight.cost > cost * (1 + MOST_SURCHARGE) || straight.haste > MOST_HASTE ||
            !grid_has_leg(medium->grid, from.spot, to.spot)) {
            waypoints[i - 1].is_essential = true;
            from = last;
            cost = own;
        }
        last = to;
    }
    waypoints[0].is_essential = waypoints[count - 1].is_essential = true;
}
