/* Cells as RFC 7946 GeoJSON. The plane must have an origin. */
#ifndef EVORON_DAEMON_COMMON_RENDER_FORMATS_GEOJSON_H
#define EVORON_DAEMON_COMMON_RENDER_FORMATS_GEOJSON_H

#include <stdbool.h>
#include <stdio.h>

#include <evoron/client.h>

#include "daemon/common/values/plane.h"
#include "lib/base/error.h"

typedef bool geojson_printer(FILE *out, const struct evoron_value *reply, const struct plane *plane,
                             struct error *error);

/* A Feature with a MultiPolygon, or with a null geometry if the cell is empty. */
geojson_printer geojson_print_cell;

/* A FeatureCollection of those, one to a line. A failure ends it early, with `error` added. */
geojson_printer geojson_print_partition;

#endif
