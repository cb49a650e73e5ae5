/* Each metric as an additively weighted distance, which is what an Apollonius graph takes. */
#ifndef EVORON_TESTS_PEERS_WEIGHTED_H
#define EVORON_TESTS_PEERS_WEIGHTED_H

#include <math.h>

#include "lib/exact/predicates/frame.h"
#include "tests/peers/apollonius.h"

/* Only the rounding to the flow's frame is the library's. The offset keeps weights positive. */
static inline struct apollonius_site weighted_site(const struct evoron_model *model,
                                                   struct evoron_position position)
{
    struct frame frame;
    frame_init(&frame, model);
    struct site site = frame_site(&frame, position, 0);
    double flow = model->flow_speed, cruise = model->cruise_speed, drift = 0, stretch = 1;
    if (model->metric == EVORON_METRIC_TIME) {
        drift = flow / cruise;
        stretch = sqrt(1 - drift * drift);
    } else if (flow > 0) {
        drift = flow / hypot(flow, cruise);
    }
    return (struct apollonius_site){site.x, site.y * stretch, drift * (0x1p29 - site.x)};
}

#endif
