/*
 * What the vehicles of a swarm must agree on, and the one rule for each value, wherever it enters:
 * the configuration, a flag, a request or a file.
 */
#ifndef EVORON_DAEMON_COMMON_VALUES_SETTINGS_H
#define EVORON_DAEMON_COMMON_VALUES_SETTINGS_H

#include <stdbool.h>

#include <evoron/evoron.h>

#include "lib/base/error.h"

struct steady_flow {
    double speed;  /* m/s */
    double toward; /* degrees, from 0 up to 360 */
};

const char *settings_metric_name(enum evoron_metric metric);

/* For a flow and for a cruise speed. */
bool settings_check_speed(double speed, struct error *error);

/* Brings degrees within ±360 to the range of `toward`, and refuses any others. */
bool settings_take_direction(double degrees, double *toward, struct error *error);

/* Values as the command line gives them. The flow is "SPEED@TOWARD". */
bool settings_parse_flow(const char *text, struct steady_flow *flow, struct error *error);
bool settings_parse_metric(const char *text, enum evoron_metric *metric, struct error *error);
bool settings_parse_speed(const char *text, double *speed, struct error *error);
bool settings_parse_direction(const char *text, double *degrees, struct error *error);

#endif
