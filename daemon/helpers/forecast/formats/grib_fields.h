/* Finds the fields of a GRIB file that hold its current, among those of wind, waves and the rest.
 */
#ifndef EVORON_DAEMON_HELPERS_FORECAST_FORMATS_GRIB_FIELDS_H
#define EVORON_DAEMON_HELPERS_FORECAST_FORMATS_GRIB_FIELDS_H

#include <eccodes.h>
#include <stdbool.h>
#include <stdio.h>
#include <sys/types.h>

#include "lib/base/error.h"

/* The ways to give a current, the best first. */
enum grib_form { GRIB_COMPONENTS, GRIB_ALONG_GRID, GRIB_SPEED_AND_DIRECTION };

/* One quantity at one time and one depth. */
struct grib_field {
    enum grib_form form;
    int part;           /* 0 for u or the speed, and 1 for v or the direction */
    double time, depth; /* Unix seconds and metres; 0 for a lone level whose depth is not known */
    double run;         /* orders the forecasts by when they began */
    bool is_mean;       /* over a period, in the middle of which `time` lies */
    long level_type, level, member;
    char grid[33]; /* a hash */
    off_t offset;  /* of its message */
    int index;     /* within that */
};

/* They share one grid and one form. Each time has each depth, and each depth both parts. */
struct grib_fields {
    struct grib_field *items; /* by time, then by depth, then by part */
    size_t time_count, depth_count;
};

/* For the surface, only the top level is kept. */
bool grib_fields_find(struct grib_fields *fields, FILE *file, bool is_for_surface,
                      struct error *error);

/* NULL after a failure. The caller deletes the handle. */
codes_handle *grib_field_open(const struct grib_field *field, FILE *file, struct error *error);

/* -1 if the key is absent or missing. */
long grib_number(const codes_handle *handle, const char *key);

/* For a status from ecCodes that is not 0. Gives false. */
bool grib_refuse(int status, struct error *error);

#endif
