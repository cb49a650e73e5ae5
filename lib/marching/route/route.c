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

/*
 * A described vehicle may have no speed to spare. Its speed over the ground may then change by this
 * share of its top speed, so a steady pace needs about half of that more.
 */
static const double GROUND_SPEED_CHANGE = 0.01;

/* No waypoint is added within this many nodes of another. */
static const double SHORTEST_PIECE = 1;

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

/* How a vehicle makes good a unit step. */
struct helm {
    struct spot velocity; /* through the water */
    double ground;        /* the speed over it */
};

static struct helm helm_at(struct medium *medium, struct spot spot, struct spot way, double time)
{
    struct spot current = medium_current(medium, spot, time);
    double ground = 1 / medium_pace(medium, current, way).time;
    return (struct helm){spot_from(current, spot_scaled(way, ground)), ground};
}

/* How far two differ, as a share of what they may within one piece of a leg. */
static double helm_change(const struct drive *drive, struct helm a, struct helm b)
{
    double change = spot_gap(a.velocity, b.velocity) / VELOCITY_CHANGE;
    if (!drive->is_described)
        return change;
    double speed =
        sqrt(greater(spot_dot(a.velocity, a.velocity), spot_dot(b.velocity, b.velocity)));
    double spare = greater(0, lesser(drive->top - speed, VELOCITY_CHANGE / 2));
    return greater(change, fabs(a.ground - b.ground) / (spare + GROUND_SPEED_CHANGE * drive->top));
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
    struct helm helm = helm_at(medium, turn->spot, spot_toward(turn->spot, turn[1].spot), 0);
    struct evoron_waypoint start = waypoint_of(medium, turn->spot, 0, helm.velocity);
    return (struct evoron_trip){medium_true_energy(medium, journey->total.cost),
                                journey->total.time * medium->seconds, start.heading, start.speed};
}

/* How far along the leg the helm stays much as it is. */
static double steady_piece(struct medium *medium, struct spot spot, struct spot way, double time,
                           struct helm helm, double left)
{
    double stride = greater(SHORTEST_PIECE, lesser(medium->field_step, left / 4));
    for (unsigned i = 1; i * stride < left + stride / 2; i++) {
        double piece = lesser(i * stride, left);
        struct spot there = spot_along(spot, way, piece);
        double change = helm_change(medium->drive, helm,
                                    helm_at(medium, there, way, time + piece / helm.ground));
        if (change > 1) {
            piece = greater(i > 1 ? (i - 1) * stride : stride / change, SHORTEST_PIECE);
            return piece + SHORTEST_PIECE < left ? piece : left;
        }
    }
    return left;
}

static bool add_leg(struct evoron_route *route, struct medium *medium,
                    const struct course_turn *turn)
{
    struct spot spot = turn->spot, way = spot_toward(spot, turn[1].spot);
    double time = turn->time;
    for (double left = spot_gap(spot, turn[1].spot); left > 0;) {
        struct helm helm = helm_at(medium, spot, way, time);
        if (!ARRAY_PUSH(&route->waypoints, waypoint_of(medium, spot, time, helm.velocity)))
            return false;
        double piece =
            medium->is_constant ? left : steady_piece(medium, spot, way, time, helm, left);
        left -= piece;
        if (left > 0) {
            struct spot next = spot_along(spot, way, piece);
            time = lesser(time + medium_leg(medium, spot, next, time).time, turn[1].time);
            spot = next;
        }
    }
    return true;
}

/* False when out of memory. */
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
    if (!has_memory || !mark_essentials(route, &journey->course, medium) ||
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
    return EVORON_OK;
}
