#include "tests/daemon/swarm/areas.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/common/input/geojson/geojson.h"
#include "tests/support/scratch.h"

static void keep_warning(void *context, const char *message)
{
    struct loaded *loaded = context;
    snprintf(loaded->warning, sizeof loaded->warning, "%s", message);
}

struct loaded load_area(struct plane plane, const char *geojson)
{
    char *text = strdup(geojson);
    for (char *quote = strchr(text, '\''); quote; quote = strchr(quote, '\''))
        *quote = '"';
    struct path path = scratch_write("water.geojson", text);
    free(text);

    struct loaded loaded = {0};
    struct reporter reporter = {.warn = keep_warning, .context = &loaded};
    loaded.area = area_create(geojson_read(path.text, &reporter, &loaded.error), &plane, &reporter,
                              &loaded.error);
    return loaded;
}

struct area *area_with_corners(struct plane plane, const struct evoron_point *corners, size_t count)
{
    /* Short steps keep the sides straight on the plane, even near a pole. */
    const size_t steps = 50;
    char *text = NULL;
    size_t size = 0;
    FILE *file = open_memstream(&text, &size);
    fputs("{'type': 'Polygon', 'coordinates': [[", file);
    for (size_t i = 0; i <= count * steps; i++) {
        struct evoron_point from = corners[i / steps % count];
        struct evoron_point to = corners[(i / steps + 1) % count];
        double share = (double)(i % steps) / (double)steps;
        struct place place = plane_unproject(
            &plane, (struct evoron_point){from.east + share * (to.east - from.east),
                                          from.north + share * (to.north - from.north)});
        fprintf(file, "%s[%.12f, %.12f]", i ? ", " : "", place.lon, place.lat);
    }
    fputs("]]}", file);
    fclose(file);
    struct loaded loaded = load_area(plane, text);
    free(text);
    ck_assert_msg(loaded.area, "%s", loaded.error.message);
    return loaded.area;
}

double size_of(const struct area *area)
{
    struct evoron_point centroid;
    return multipolygon_measure(area_shape(area), &centroid);
}

struct view *view_in(struct plane plane, struct area *area, struct view_settings settings)
{
    settings.area = area;
    return view_on(plane, NULL, settings);
}
