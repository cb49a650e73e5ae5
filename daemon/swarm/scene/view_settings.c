#include "daemon/swarm/scene/view_settings.h"

struct evoron_model view_settings_model(const struct view_settings *settings)
{
    return (struct evoron_model){
        .metric =
            settings->metric == CONFIG_METRIC_TIME ? EVORON_METRIC_TIME : EVORON_METRIC_ENERGY,
        .flow_speed = settings->flow.speed,
        .flow_toward = settings->flow.toward,
        .cruise_speed = settings->cruise_speed,
    };
}
