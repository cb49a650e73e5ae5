/* Cells as RFC 7946 GeoJSON, on standard output. The plane must have an origin. */
#ifndef EVORON_DAEMON_RENDER_FORMATS_GEOJSON_H
#define EVORON_DAEMON_RENDER_FORMATS_GEOJSON_H

#include <stdbool.h>

#include <evoron/client.h>

#include "daemon/swarm/area/plane.h"
#include "lib/base/error.h"

/* A Feature with a MultiPolygon, or with a null geometry if the cell is empty. */
bool geojson_print_cell(const struct evoron_value *cell, const struct plane *plane,
                        struct error *error);

/* A FeatureCollection of those, one to a line. */
bool geojson_print_cells(const struct evoron_value *cells, const struct plane *plane,
                         struct error *error);

#endif
