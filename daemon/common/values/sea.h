/* The settings that take a swarm beyond one steady flow and straight trips. Zeroed, they do not. */
#ifndef EVORON_DAEMON_COMMON_VALUES_SEA_H
#define EVORON_DAEMON_COMMON_VALUES_SEA_H

#include <stdbool.h>

#include "lib/base/error.h"

/* In m/s. */
#define SEA_KNOT (1852.0 / 3600)

/* NetCDF's longest name, and a NUL. */
enum { SEA_VARIABLE_SIZE = 257 };

enum routes {
    ROUTES_STRAIGHT,
    ROUTES_AROUND_LAND,
};

struct currents_settings {
    const char *file;                     /* a tide table or a forecast; NULL for none */
    double depth;                         /* metres below the surface */
    char variables[2][SEA_VARIABLE_SIZE]; /* U and V; both empty to find them */
    double unit;                          /* m/s in one of the file's units; 0 if not given */
    double offset;                        /* seconds added to the date */
};

struct sea_settings {
    struct currents_settings currents;
    enum routes routes;
    double resolution; /* metres between the nodes of the march; 0 for auto */
    double clearance;  /* metres that routes keep from the shore */
};

const char *sea_routes_name(enum routes routes);

/* The one rule for each value, in the configuration and on the command line. */
bool sea_parse_depth(const char *text, double *depth, struct error *error);
bool sea_parse_unit(const char *text, double *unit, struct error *error);
bool sea_parse_offset(const char *text, double *offset, struct error *error);
bool sea_parse_routes(const char *text, enum routes *routes, struct error *error);
bool sea_parse_resolution(const char *text, double *resolution, struct error *error);
bool sea_parse_clearance(const char *text, double *clearance, struct error *error);

#endif
