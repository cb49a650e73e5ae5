#include "lib/exact/predicates/frame.h"

#include "lib/position.h"

static double freedom_of(const struct evoron_model *model)
{
    double flow = model->flow_speed, cruise = model->cruise_speed;
    if (flow == 0)
        return 1;
    if (model->metric == EVORON_METRIC_TIME)
        return fmin(1, (cruise - flow) * (cruise + flow) / (cruise * cruise));
    return cruise * cruise / (flow * flow + cruise * cruise);
}

enum evoron_status frame_init(struct frame *frame, const struct evoron_model *model)
{
    enum evoron_status status = evoron_model_check(model);
    if (status != EVORON_OK)
        return status;
    frame->has_flow = model->flow_speed > 0;
    frame->is_timed = model->metric == EVORON_METRIC_TIME;
    frame->toward = angle_from_degrees(frame->has_flow ? model->flow_toward : 90);
    frame->freedom = freedom_of(model);
    frame->drift = sqrt(1 - frame->freedom);
    frame->stretch = frame->is_timed ? sqrt(frame->freedom) : 1;
    frame->lift = frame->is_timed ? 1 : frame->freedom;
    return EVORON_OK;
}

enum evoron_status frame_init_papers(struct frame *frame, const struct evoron_model *model)
{
    enum evoron_status status = frame_init(frame, model);
    if (status == EVORON_OK && !frame_is_papers(frame))
        return EVORON_UNSUPPORTED;
    return status;
}

bool frame_equals(const struct frame *a, const struct frame *b)
{
    return a->toward.sin == b->toward.sin && a->toward.cos == b->toward.cos &&
           a->freedom == b->freedom && a->lift == b->lift;
}

struct evoron_point frame_turn_back(const struct frame *frame, struct vector vector)
{
    /* Adding 0 turns -0 into 0. */
    return (struct evoron_point){vector.x * frame->toward.sin - vector.y * frame->toward.cos + 0.0,
                                 vector.x * frame->toward.cos + vector.y * frame->toward.sin + 0.0};
}

struct evoron_point frame_point(const struct frame *frame, struct site site, struct vector offset)
{
    return frame_turn_back(frame, (struct vector){(site.x + offset.x) / MILLIMETRES_PER_METRE,
                                                  (site.y + offset.y) / MILLIMETRES_PER_METRE});
}
