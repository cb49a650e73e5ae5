/* What a trip costs. */
#ifndef EVORON_MODEL_H
#define EVORON_MODEL_H

#include <stdbool.h>

#include <evoron/plane.h>
#include <evoron/status.h>

#ifdef __cplusplus
extern "C" {
#endif

/* A speed is 0, or lies between these, in m/s. */
#define EVORON_SPEED_MIN 1e-30
#define EVORON_SPEED_MAX 1e30

enum evoron_metric {
    EVORON_METRIC_ENERGY = 0,
    EVORON_METRIC_TIME = 1,
};

struct evoron_model {
    enum evoron_metric metric;
    double flow_speed;
    double flow_toward; /* where the water goes; any finite angle */
    /*
     * For energy, the speed at which propulsion draws as much as the hotel load, or 0 for none.
     * For time, the speed through the water.
     */
    double cruise_speed;
};

/* The best way from one position to another: a straight line over the ground. */
struct evoron_trip {
    double energy;  /* m²/s, or watt-hours for a described vehicle */
    double time;    /* INFINITY in slack water with no cruise speed, where slower is cheaper */
    double heading; /* through the water, from 0 up to 360 */
    double speed;   /* through the water */
};

/* EVORON_OK, EVORON_INVALID or EVORON_TOO_SLOW, as every call that takes a model judges it. */
enum evoron_status evoron_model_check(const struct evoron_model *model);

/* Whether this is the paper's metric: energy, in a flow, with no cruise speed. */
bool evoron_model_is_papers(const struct evoron_model *model);

enum evoron_status evoron_trip_plan(const struct evoron_model *model, struct evoron_position from,
                                    struct evoron_position to, struct evoron_trip *trip);

#ifdef __cplusplus
}
#endif

#endif
