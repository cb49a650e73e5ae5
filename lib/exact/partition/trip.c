/*
 * Downstream, each formula is a small difference of large terms. There it is multiplied through by
 * their sum, which leaves nothing to cancel.
 */
#include "lib/exact/partition/trip.h"

#include <math.h>

#include "lib/position.h"

static double heading_of(const struct frame *frame, struct vector direction)
{
    struct evoron_point turned = frame_turn_back(frame, direction);
    double heading = atan2(turned.east, turned.north) / RADIANS_PER_DEGREE;
    if (heading < 0)
        heading += 360;
    return heading < 360 ? heading : 0;
}

/* Proposition 1, with the hotel load: the speed over the ground is always √(flow² + cruise²). */
static struct evoron_trip cheapest_trip(const struct evoron_model *model, const struct frame *frame,
                                        struct vector way)
{
    double flow = model->flow_speed, cruise = model->cruise_speed;
    double length = sqrt(way.x * way.x + way.y * way.y);
    double ground = sqrt(flow * flow + cruise * cruise);
    if (ground == 0)
        return (struct evoron_trip){.time = INFINITY, .heading = heading_of(frame, way)};
    if (length == 0)
        return (struct evoron_trip){0};

    struct vector unit = {way.x / length, way.y / length};
    struct vector control = {ground * unit.x - flow, ground * unit.y};
    double effort = ground - flow * unit.x;
    if (unit.x > 0) {
        double ahead = cruise * unit.x, aside = flow * unit.y;
        control.x = (ahead * ahead - aside * aside) / (ground * unit.x + flow);
        effort = (cruise * cruise + aside * aside) / (ground + flow * unit.x);
    }
    double speed = sqrt(control.x * control.x + control.y * control.y);
    return (struct evoron_trip){
        .energy = 2 * effort * length,
        .time = length / ground,
        .heading = heading_of(frame, speed > 0 ? control : way),
        .speed = speed,
    };
}

static struct evoron_trip quickest_trip(const struct evoron_model *model, const struct frame *frame,
                                        struct vector way)
{
    if (way.x == 0 && way.y == 0)
        return (struct evoron_trip){0};
    double flow = model->flow_speed, cruise = model->cruise_speed;
    double surplus = (cruise - flow) * (cruise + flow);
    double root = sqrt(cruise * cruise * way.x * way.x + surplus * way.y * way.y);
    double time = way.x > 0 ? (way.x * way.x + way.y * way.y) / (root + flow * way.x)
                            : (root - flow * way.x) / surplus;
    return (struct evoron_trip){
        .energy = cruise * cruise * time,
        .time = time,
        .heading = heading_of(frame, (struct vector){way.x - flow * time, way.y}),
        .speed = cruise,
    };
}

struct evoron_trip trip_between(const struct evoron_model *model, const struct frame *frame,
                                struct site from, struct site to)
{
    struct site offset = site_from(from, to);
    struct vector way = {offset.x / MILLIMETRES_PER_METRE, offset.y / MILLIMETRES_PER_METRE};
    return frame->is_timed ? quickest_trip(model, frame, way) : cheapest_trip(model, frame, way);
}

enum evoron_status evoron_trip_plan(const struct evoron_model *model, struct evoron_position from,
                                    struct evoron_position to, struct evoron_trip *trip)
{
    struct frame frame;
    enum evoron_status status = frame_init(&frame, model);
    if (status != EVORON_OK)
        return status;
    if (!position_in_range(from) || !position_in_range(to))
        return EVORON_TOO_FAR;
    *trip = trip_between(model, &frame, frame_site(&frame, from, 0), frame_site(&frame, to, 0));
    return EVORON_OK;
}
