/* The polygons of a GeoJSON file, in longitude and latitude. */
#ifndef EVORON_DAEMON_COMMON_INPUT_GEOJSON_GEOJSON_H
#define EVORON_DAEMON_COMMON_INPUT_GEOJSON_GEOJSON_H

#include "daemon/common/values/chart.h"
#include "daemon/common/values/reporter.h"
#include "lib/base/error.h"

enum { GEOJSON_BYTES_MAX = 64 << 20 };

/*
 * Reads a geometry, a Feature or a collection of either. Altitudes are dropped; points and lines
 * are skipped with a warning; projected coordinates are refused. Returns NULL on failure.
 */
struct chart *geojson_read(const char *path, const struct reporter *reporter, struct error *error);

#endif
