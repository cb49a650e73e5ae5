#include <evoron/model.h>

#include <math.h>

static bool is_speed(double speed)
{
    return speed == 0 || (speed >= EVORON_SPEED_MIN && speed <= EVORON_SPEED_MAX);
}

enum evoron_status evoron_model_check(const struct evoron_model *model)
{
    if (model->metric != EVORON_METRIC_ENERGY && model->metric != EVORON_METRIC_TIME)
        return EVORON_INVALID;
    if (!is_speed(model->flow_speed) || !is_speed(model->cruise_speed) ||
        !isfinite(model->flow_toward))
        return EVORON_INVALID;
    if (model->metric == EVORON_METRIC_TIME && model->cruise_speed <= model->flow_speed)
        return EVORON_TOO_SLOW;
    return EVORON_OK;
}

bool evoron_model_is_papers(const struct evoron_model *model)
{
    return model->metric == EVORON_METRIC_ENERGY && model->flow_speed > 0 &&
           model->cruise_speed == 0;
}
