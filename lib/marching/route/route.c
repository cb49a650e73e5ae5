#include "lib/marching/route/route.h"

#include <stdlib.h>
#include <string.h>

#include "lib/angle.h"
#include "lib/base/array.h"

/*
 * A leg gets more waypoints until the velocity to hold changes by less than this many cruise speeds
 * from each to the next. Holding a steady pace between them then costs under 0.5 % more.
 */
static const double VELOCITY_CHANGE = 0.2;

/* For that, no waypoint is added within this many nodes of another. */
static const double SHORTEST_PIECE = 1;

/* For a described vehicle, a steady pace may exceed the top speed and the cost by this share. */
static const double MOST_EXCESS = 0.005;
enum { MOST_HALVINGS = 12 };

struct evoron_route *evoron_route_create(void)
{
    return calloc(1, sizeof(struct evoron_route));
}

void evoron_route_destroy(struct evoron_route *route)
{
    if (!route)
        return;
    free(route->waypoints.items);
    for (size_t i = 0; i < ROUTE_JOURNEYS; i++)
        free(route->journeys[i].course.items);
    free(route->tools.spare.items);
    free(route->tools.headlands.items);
    free(route);
}

const struct evoron_waypoint *evoron_route_waypoints(const struct evoron_route *route,
                                                     size_t *count)
{
    *count = route->waypoints.count;
    return route->waypoints.items;
}

struct evoron_trip evoron_route_trip(const struct evoron_route *route)
{
    return route->trip;
}

bool evoron_route_crosses_land(const struct evoron_route *route)
{
    return route->crosses_land;
}

void route_clear(struct evoron_route *route)
{
    route->waypoints.count = 0;
    route->trip = (struct evoron_trip){0};
    route->crosses_land = false;
}

/* The velocity through the water that makes good the unit step `way`. */
static struct spot velocity_at(struct medium *medium, struct spot spot, struct spot way,
                               double time)
{
    struct spot current = medium_current(medium, spot, time);
    return spot_from(current, spot_scaled(way, 1 / medium_pace(medium, current, way).time));
}

static struct evoron_waypoint waypoint_of(const struct medium *medium, struct spot spot,
                                          double time, struct spot velocity)
{
    const struct drive *drive = medium->drive;
    double speed = drive->kind == DRIVE_TIMED ? 1 : sqrt(spot_dot(velocity, velocity));
    return (struct evoron_waypoint){grid_point(medium->grid, spot), time * medium->seconds,
                                    angle_heading(velocity.x, velocity.y),
                                    lesser(speed, drive->top) * drive->cruise, false};
}

struct evoron_trip journey_trip(const struct journey *journey, struct medium *medium)
{
    if (journey->total.time == 0)
        return (struct evoron_trip){0};
    const struct course_turn *turn = journey->course.items;
    while (turn[1].leg.time == 0)
        turn++;
    struct spot velocity =
        velocity_at(medium, turn->spot, spot_toward(turn->spot, turn[1].spot), 0);
    struct evoron_waypoint start = waypoint_of(medium, turn->spot, 0, velocity);
    return (struct evoron_trip){medium_true_energy(medium, journey->total.cost),
                                journey->total.time * medium->seconds, start.heading, start.speed};
}

/* How far along the leg the velocity to hold stays near `velocity`. */
static double steady_piece(struct medium *medium, struct spot spot, struct spot way, double time,
                           struct spot velocity, double left)
{
    double pace = medium_pace(medium, medium_current(medium, spot, time), way).time;
    double stride = greater(SHORTEST_PIECE, lesser(medium->field_step, left / 4));
    for (unsigned i = 1; i * stride < left + stride / 2; i++) {
        double piece = lesser(i * stride, left);
        struct spot there =
            velocity_at(medium, spot_along(spot, way, piece), way, time + piece * pace);
        if (spot_gap_squared(velocity, there) > VELOCITY_CHANGE * VELOCITY_CHANGE) {
            piece = i > 1 ? (i - 1) * stride : stride * VELOCITY_CHANGE / spot_gap(velocity, there);
            piece = greater(piece, SHORTEST_PIECE);
            return piece + SHORTEST_PIECE < left ? piece : left;
        }
    }
    return left;
}

/* Where a piece of that length ends, or a shorter one if a steady pace would be too much to ask. */
static struct timed_spot end_of_piece(struct medium *medium, struct timed_spot from,
                                      struct spot way, double *length)
{
    for (int i = 0;; i++) {
        struct timed_spot to = {spot_along(from.spot, way, *length), .time = from.time};
        struct effort piece = medium_leg(medium, from.spot, to.spot, from.time);
        to.time += piece.time;
        if (!medium->drive->is_described || piece.shortfall > 0 || i == MOST_HALVINGS)
            return to;
        struct exertion steady = timetable_leg(medium, from, to);
        if (steady.haste <= 1 + MOST_EXCESS && steady.cost <= (1 + MOST_EXCESS) * piece.cost)
            return to;
        *length /= 2;
    }
}

static bool add_leg(struct evoron_route *route, struct medium *medium,
                    const struct course_turn *turn)
{
    struct timed_spot here = {turn->spot, .time = turn->time};
    struct spot way = spot_toward(turn->spot, turn[1].spot);
    size_t first = route->waypoints.count;
    for (double left = spot_gap(turn->spot, turn[1].spot); left > 0;) {
        struct spot velocity = velocity_at(medium, here.spot, way, here.time);
        if (!ARRAY_PUSH(&route->waypoints, waypoint_of(medium, here.spot, here.time, velocity)))
            return false;
        double piece = medium->is_constant
                           ? left
                           : steady_piece(medium, here.spot, way, here.time, velocity, left);
        here = end_of_piece(medium, here, way, &piece);
        left -= piece;
    }
    /* The pieces' times do not quite add up to the leg's, so they share the difference. */
    struct evoron_waypoint *waypoints = route->waypoints.items;
    for (size_t i = first + 1; i < route->waypoints.count; i++)
        waypoints[i].time = waypoints[first].time + (waypoints[i].time - waypoints[first].time) *
                                                        turn[1].leg.time / (here.time - turn->time);
    return true;
}

/* For a vehicle that picks its own pace, and so need not keep the times. False without memory. */
static bool mark_essentials(struct evoron_route *route, const struct course *course,
                            struct medium *medium)
{
    struct course *thin = &route->tools.spare;
    thin->count = 0;
    if (!ARRAY_RESERVE(thin, course->count))
        return false;
    thin->count = course->count;
    memcpy(thin->items, course->items, course->count * sizeof *course->items);
    course_thin(thin, medium);

    struct evoron_waypoint *waypoints = route->waypoints.items;
    for (size_t i = 0; i < route->waypoints.count; i++)
        for (size_t turn = 0; turn < thin->count; turn++) {
            struct evoron_point point = grid_point(medium->grid, thin->items[turn].spot);
            if (point.east == waypoints[i].point.east && point.north == waypoints[i].point.north)
                waypoints[i].is_essential = true;
        }
    return true;
}

void route_sum_up(struct evoron_route *route, const struct journey *journey, struct medium *medium)
{
    route->trip = journey_trip(journey, medium);
    route->crosses_land = journey->from->crosses_land || journey->to->crosses_land;
}

enum evoron_status route_fill(struct evoron_route *route, const struct journey *journey,
                              struct medium *medium)
{
    bool has_memory = true;
    route_clear(route);
    for (size_t i = 0; has_memory && i + 1 < journey->course.count; i++)
        has_memory = add_leg(route, medium, &journey->course.items[i]);
    if (!has_memory ||
        (!medium->drive->is_described && !mark_essentials(route, &journey->course, medium)) ||
        !ARRAY_RESERVE(&route->waypoints, 2)) {
        route_clear(route);
        return EVORON_NO_MEMORY;
    }
    struct evoron_waypoint *waypoints = route->waypoints.items;
    if (route->waypoints.count == 0)
        waypoints[route->waypoints.count++] = (struct evoron_waypoint){0};
    route_sum_up(route, journey, medium);
    waypoints[0].point = journey->from->point;
    waypoints[0].is_essential = true;
    waypoints[route->waypoints.count++] = (struct evoron_waypoint){
        .point = journey->to->point, .time = route->trip.time, .is_essential = true};
    if (medium->drive->is_described)
        timetable_mark_essentials(waypoints, route->waypoints.count, medium, 0);
    return EVORON_OK;
}

bool route_fill_timed(struct evoron_route *route, const struct timetable *table,
                      struct medium *medium)
{
    route_clear(route);
    if (!ARRAY_RESERVE(&route->waypoints, table->count))
        return false;
    const struct timed_spot *first = table->items, *last = first + table->count - 1;
    struct evoron_waypoint *waypoints = route->waypoints.items;
    for (const struct timed_spot *point = first; point < last; point++)
        waypoints[route->waypoints.count++] =
            waypoint_of(medium, point->spot, point->time - first->time,
                        timetable_steer(medium, *point, point[1]));
    double seconds = (last->time - first->time) * medium->seconds;
    waypoints[route->waypoints.count++] =
        (struct evoron_waypoint){grid_point(medium->grid, last->spot), .time = seconds};
    route->trip =
        (struct evoron_trip){medium_true_energy(medium, timetable_follow(table, medium).cost),
                             seconds, waypoints->heading, waypoints->speed};
    timetable_mark_essentials(waypoints, table->count, medium, first->time);
    return true;
}
