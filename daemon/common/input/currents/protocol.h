/*
 * How the helper that reads forecasts is asked, and how it answers. Its standard input is the open
 * forecast, and its standard output a socket, on which it gets one order and sends frames:
 *
 *     [VARIABLES GRID TIMES SLICE...]  [SHORE [ISLAND...]]...  END
 *
 * PROGRESS and WARNING may stand anywhere, and a FAILURE ends the answer at once. Both ends run on
 * one computer and come from one build, so structs travel as they lie in memory.
 */
#ifndef EVORON_DAEMON_COMMON_INPUT_CURRENTS_PROTOCOL_H
#define EVORON_DAEMON_COMMON_INPUT_CURRENTS_PROTOCOL_H

#include <stdbool.h>
#include <stdint.h>

#include <evoron/plane.h>

#include "daemon/common/values/sea.h"

#define FORECAST_HELPER "evoron-forecast"
/* The helper's one argument. Raise it with any change here, since a daemon outlives an upgrade. */
#define FORECAST_PROTOCOL "--protocol=2"

/* The years 1 to 9999, in Unix seconds. */
#define FORECAST_TIME_MIN (-62135596801.0)
#define FORECAST_TIME_MAX 253402300799.0

enum {
    FORECAST_VALUES_MAX = 100000000, /* in the window, with two for each velocity */
    FORECAST_VELOCITIES_MAX = FORECAST_VALUES_MAX / 2,
    FORECAST_SHORE_POINTS_MAX = 20000000,
    FORECAST_EXIT_USAGE = 2,
};

struct forecast_order {
    double depth;
    double unit;
    char variables[2][SEA_VARIABLE_SIZE];
    bool wants_field, wants_shore;
    bool has_window; /* without one, the whole file is read, and there can be no field */
    struct evoron_geographic origin;
    struct evoron_box window;
};

enum forecast_frame_kind {
    FRAME_PROGRESS, /* struct forecast_progress; also a sign of life */
    FRAME_WARNING,  /* text, without a NUL */
    FRAME_FAILURE,  /* struct error */
    FRAME_GRID,     /* struct forecast_grid */
    FRAME_TIMES,    /* a double for each time */
    FRAME_SLICE,    /* a struct evoron_velocity for each node, at one time; NAN in a gap */
    FRAME_SHORE,    /* a closed ring of struct chart_point, which starts a polygon */
    FRAME_ISLAND,   /* the same, for a hole in that polygon */
    FRAME_END,
    FRAME_VARIABLES, /* struct currents_variables */
};

struct forecast_frame {
    uint32_t kind;
    uint32_t size; /* of what follows, in bytes */
};

struct forecast_progress {
    uint64_t bytes, total;
};

struct forecast_grid {
    struct evoron_point corner;
    double spacing;
    uint32_t columns, rows;
    uint64_t time_count;
    uint64_t fingerprint;
};

#endif
