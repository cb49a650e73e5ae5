/* Any bytes as an area: read, and if they hold polygons, projected and joined too. */
#include <math.h>

#include "daemon/common/input/geojson/geojson.h"
#include "daemon/common/swarm/area/area.h"
#include "tests/fuzz/fuzz.h"
#include "tests/fuzz/memory_file.h"

static void check_ring(const struct chart_ring *ring)
{
    const struct chart_point *first = ring->points, *last = ring->points + ring->count - 1;
    assert(ring->count >= 4 && first->lon == last->lon && first->lat == last->lat);
    for (const struct chart_point *point = first; point <= last; point++)
        assert(fabs(point->lon) <= 360 && fabs(point->lat) <= 90);
}

static void check_area(const struct memory_file *file, struct chart_point origin)
{
    struct plane plane = {
        .origin = {PLACE_GEOGRAPHIC, .lat = origin.lat, .lon = remainder(origin.lon, 360)}};
    struct error error = {0};
    struct area *area = area_create(geojson_read(file->path, NULL, &error), &plane, NULL, &error);
    if (!area)
        memory_file_check_error(file, &error);
    area_release(area);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct memory_file file = memory_file_open(data, size);
    struct error error = {0};
    struct chart *chart = geojson_read(file.path, NULL, &error);
    if (chart) {
        for (size_t i = 0; i < chart->polygon_count; i++)
            for (size_t j = 0; j < chart->polygons[i].ring_count; j++)
                check_ring(&chart->polygons[i].rings[j]);
        check_area(&file, chart->polygons[0].rings[0].points[0]);
        chart_destroy(chart);
    } else {
        memory_file_check_error(&file, &error);
    }
    close(file.descriptor);
    return 0;
}
