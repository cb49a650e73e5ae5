/*
 * Bytes as a scene: an origin, a metric, polygons and vehicles. Everything stands on a coarse grid,
 * so that rings touch and vehicles line up. Where the area is refused, the box serves. Every query
 * must answer, and the cells must be valid and add up to the water.
 */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "daemon/common/input/geojson/geojson.h"
#include "daemon/common/swarm/area/geos.h"
#include "daemon/common/swarm/engine/engine.h"
#include "daemon/common/swarm/query/query.h"
#include "daemon/common/swarm/view.h"
#include "proto/tree/message.h"
#include "tests/fuzz/fuzz.h"
#include "tests/fuzz/memory_file.h"

struct dice {
    const uint8_t *data;
    size_t size;
};

static unsigned roll(struct dice *dice, unsigned sides)
{
    if (dice->size == 0)
        return 0;
    dice->size--;
    return *dice->data++ % sides;
}

#define PICK(dice, table) (table)[roll(dice, sizeof(table) / sizeof *(table))]

static void write_ring(FILE *file, struct dice *dice, const struct place *origin, double step)
{
    fputc('[', file);
    for (unsigned i = 0, count = 3 + roll(dice, 4); i < count; i++) {
        unsigned spot = roll(dice, 256);
        double lon = remainder(origin->lon + step * (spot % 16 - 8.0), 360);
        double lat = fmin(origin->lat + step * ((spot >> 4) - 8.0), 90);
        fprintf(file, "%s[%.9f,%.9f]", i ? "," : "", lon, lat);
    }
    fputc(']', file);
}

static struct area *load_area(struct dice *dice, const struct plane *plane, double step)
{
    char text[4096];
    FILE *file = fmemopen(text, sizeof text, "w");
    fputs("{\"type\":\"MultiPolygon\",\"coordinates\":[", file);
    for (unsigned i = 0, polygons = 1 + roll(dice, 3); i < polygons; i++) {
        fputs(i ? ",[" : "[", file);
        for (unsigned j = 0, rings = 1 + roll(dice, 3); j < rings; j++) {
            fputs(j ? "," : "", file);
            write_ring(file, dice, &plane->origin, step);
        }
        fputc(']', file);
    }
    fputs("]}", file);
    size_t size = (size_t)ftell(file);
    fclose(file);

    struct memory_file geojson = memory_file_open((const uint8_t *)text, size);
    struct error error;
    struct area *area = area_create(geojson_read(geojson.path, NULL, &error), plane, NULL, &error);
    assert(area || error.code == ERROR_BAD_FILE);
    close(geojson.descriptor);
    return area;
}

static struct view_settings choose_settings(struct dice *dice)
{
    static const struct view_settings SETTINGS[] = {
        {.flow.speed = 1},
        {.flow.speed = 0},
        {.flow.speed = 1, .cruise_speed = 1},
        {.flow.speed = 1, .cruise_speed = 1e-3},
        {.flow.speed = 1, .cruise_speed = 1e-9},
        {.flow.speed = 1, .cruise_speed = 2, .metric = EVORON_METRIC_TIME},
        {.flow.speed = 1, .cruise_speed = 1.000001, .metric = EVORON_METRIC_TIME},
    };
    static const double TOWARDS[] = {0, 90, 45, 200, 1e-4, 269.99, 26.565051177};
    struct view_settings settings = PICK(dice, SETTINGS);
    settings.flow.toward = PICK(dice, TOWARDS);
    return settings;
}

static void put_vehicles(struct view *view, struct dice *dice)
{
    static const int32_t SPACINGS[] = {1, 1000, 111000, 11100000, 44000000};
    int32_t spacing = PICK(dice, SPACINGS);
    for (unsigned i = 0; i == 0 || (dice->size > 0 && i < 24); i++) {
        int32_t spot = (int32_t)roll(dice, 256);
        int32_t nudge = (int32_t)roll(dice, 4);
        struct view_vehicle vehicle = {
            .id = {(char)('a' + i)},
            .has_position = true,
            .position = {(spot % 16 - 8) * spacing + nudge % 2,
                         (spot / 16 - 8) * spacing + nudge / 2},
        };
        struct error error;
        if (!view_put(view, &vehicle, &error))
            abort();
    }
}

/* NULL only where the metric has no such query. */
static struct evoron_message *ask(struct view *view, const char *method)
{
    struct writer writer = {0};
    struct error error;
    struct evoron_message *reply =
        query_answer(view, &(struct query){.method = method}, &writer, &error)
            ? message_decode(writer.data, writer.size, &error)
            : NULL;
    writer_free(&writer);
    if (!reply && error.code != ERROR_UNSUPPORTED) {
        fprintf(stderr, "%s: %s\n", method, error.message);
        abort();
    }
    return reply;
}

static void check_validity(const struct evoron_value *polygon)
{
    struct multipolygon shape = {0};
    for (size_t i = 0; i < evoron_value_count(polygon); i++) {
        const struct evoron_value *piece = evoron_value_at(polygon, i);
        for (size_t j = 0; j < evoron_value_count(piece); j++) {
            const struct evoron_value *ring = evoron_value_at(piece, j);
            multipolygon_begin_ring(&shape, j > 0);
            for (size_t k = 0; k < evoron_value_count(ring); k++) {
                const struct evoron_value *pair = evoron_value_at(ring, k);
                multipolygon_add(
                    &shape, (struct evoron_point){evoron_value_number(evoron_value_at(pair, 0)),
                                                  evoron_value_number(evoron_value_at(pair, 1))});
            }
        }
    }
    struct geos geos;
    struct error error;
    GEOSGeometry *geometry = geos_open(&geos, &error) ? geos_from_shape(&geos, &shape) : NULL;
    if (!geometry || GEOSisValid_r(geos.handle, geometry) != 1) {
        fprintf(stderr, "%s\n",
                geometry ? GEOSisValidReason_r(geos.handle, geometry) : geos.complaint);
        abort();
    }
    geos_destroy(&geos, geometry);
    geos_close(&geos);
    multipolygon_free(&shape);
}

static double size_of_water(struct view *view)
{
    struct evoron_point centroid;
    if (view_settings(view)->area)
        return multipolygon_measure(area_shape(view_settings(view)->area), &centroid);
    struct evoron_box box = scene_box(view_engine(view)->scene);
    return (box.max.east - box.min.east) * (box.max.north - box.min.north);
}

static void check_partition(struct view *view)
{
    struct evoron_message *reply = ask(view, "partition");
    const struct evoron_value *cells = evoron_value_get(evoron_message_value(reply), "cells");
    double sum = 0;
    for (size_t i = 0; i < evoron_value_count(cells); i++) {
        check_validity(evoron_value_get(evoron_value_at(cells, i), "polygon"));
        sum += evoron_value_number(evoron_value_get(evoron_value_at(cells, i), "area"));
    }
    evoron_message_destroy(reply);
    double water = size_of_water(view);
    if (!(fabs(sum - water) <= 1e-4 * water + 0.01)) {
        fprintf(stderr, "the cells cover %.12g m2 of %.12g\n", sum, water);
        abort();
    }
}

static void check_bounds(struct view *view)
{
    struct evoron_message *reply = ask(view, "bounds");
    if (reply) {
        check_validity(evoron_value_get(evoron_message_value(reply), "inner"));
        check_validity(evoron_value_get(evoron_message_value(reply), "outer"));
    }
    evoron_message_destroy(reply);
}

/* With $SHOW_SCENE set, a finding can be taken to `evoronctl --fleet`. */
static void show_scene(const struct view *view)
{
    const struct view_settings *settings = view_settings(view);
    const struct roster *roster = &view_engine(view)->scene->roster;
    printf("# --flow %.12g@%.12g --metric %s --cruise-speed %.12g, %s\nid,east,north\n",
           settings->flow.speed, settings->flow.toward, settings_metric_name(settings->metric),
           settings->cruise_speed, settings->area ? "with an area" : "in the box");
    for (size_t i = 0; i < roster->count; i++) {
        const struct view_vehicle *vehicle = roster_at(roster, i);
        struct evoron_point point = evoron_position_to_point(vehicle->position);
        printf("%s,%.3f,%.3f\n", vehicle->id, point.east, point.north);
    }
    fflush(stdout);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const struct evoron_geographic ORIGINS[] = {{0, 0}, {54, 10}, {-17, 180}, {87, -120}};
    static const double STEPS[] = {1e-4, 0.001, 0.1, 1};
    struct dice dice = {data, size};
    struct evoron_geographic origin = PICK(&dice, ORIGINS);
    struct plane plane = {{.kind = PLACE_GEOGRAPHIC, .lat = origin.lat, .lon = origin.lon}};
    struct view_settings settings = choose_settings(&dice);
    settings.area = load_area(&dice, &plane, PICK(&dice, STEPS));

    struct error error;
    struct view *view = view_create("a", "evoron", &plane, &settings, &error);
    put_vehicles(view, &dice);
    if (getenv("SHOW_SCENE"))
        show_scene(view);
    check_partition(view);
    evoron_message_destroy(ask(view, "neighbours"));
    evoron_message_destroy(ask(view, "graph"));
    check_bounds(view);
    view_destroy(view);
    area_release(settings.area);
    return 0;
}
