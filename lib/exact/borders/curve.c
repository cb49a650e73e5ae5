#include "lib/exact/borders/curve.h"

#include "lib/exact/predicates/conic.h"

static struct vector scaled(struct vector vector, double factor)
{
    return (struct vector){vector.x * factor, vector.y * factor};
}

/* With y stretched, the vehicles are the foci of a hyperbola with semi-axes a and b. */
struct curve curve_toward(const struct frame *frame, struct site peer)
{
    struct vector focus = {peer.x, peer.y * frame->stretch};
    double width = sqrt(conic_height(frame->lift, peer)) / 2;
    double a = frame->drift * peer.x / 2, b = frame->stretch * width;
    double span = vector_length(focus);
    struct vector forward = {(a * focus.x - b * focus.y) / span,
                             (a * peer.y + width * peer.x) / span};
    struct vector backward = {(a * focus.x + b * focus.y) / span,
                              (a * peer.y - width * peer.x) / span};
    double balance = sqrt(vector_length(backward) / vector_length(forward));
    return (struct curve){
        .centre = {peer.x / 2.0, peer.y / 2.0},
        .forward = scaled(forward, balance),
        .backward = scaled(backward, 1 / balance),
        .width = width,
        .balance = balance,
    };
}

struct vector curve_point(const struct curve *curve, double t)
{
    return (struct vector){curve->centre.x + (curve->forward.x * t + curve->backward.x / t) / 2,
                           curve->centre.y + (curve->forward.y * t + curve->backward.y / t) / 2};
}

/* The point's distance from the line between the vehicles grows as sinh(log(balance·t)). */
double curve_parameter(const struct curve *curve, struct vector point)
{
    double unit = vector_cross(curve->centre, curve->forward) / curve->balance;
    double sinh = vector_cross(curve->centre, point) / unit, cosh = sqrt(1 + sinh * sinh);
    return (sinh > 0 ? cosh + sinh : 1 / (cosh - sinh)) / curve->balance;
}

/* The tangent is parallel to the chord at the geometric mean of its ends. */
double curve_sag(const struct curve *curve, double from, double to)
{
    double t = sqrt(from * to);
    struct vector tangent = {curve->forward.x * t - curve->backward.x / t,
                             curve->forward.y * t - curve->backward.y / t};
    double bend = (from + to) / (2 * t) - 1;
    return bend * fabs(vector_cross(curve->forward, curve->backward)) / vector_length(tangent);
}

double curve_apex_share(struct site peer)
{
    double x = peer.x, y = peer.y, distance = vector_length((struct vector){x, y});
    if (distance == 0)
        return 0;
    return (x >= 0 ? distance + x : y * y / (distance - x)) / (2 * distance);
}
