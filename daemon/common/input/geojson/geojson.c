#include "daemon/common/input/geojson/geojson.h"

#include <jansson.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/common/input/geojson/coordinates.h"
#include "daemon/common/input/text/text.h"
#include "daemon/common/values/words.h"
#include "lib/base/array.h"

#define HOW_TO_REPROJECT "export it as WGS 84 (EPSG:4326), or run ogr2ogr -t_srs EPSG:4326"

struct reader {
    const char *path;
    struct coordinates coordinates;
    struct chart_ring *rings; /* one for each of the extracted rings */
    ARRAY(struct chart_polygon) polygons;
    size_t feature;
    size_t not_polygons, open_rings, first_open_line;
    struct error *error;
};

/* Only coordinates have a line: jansson's tree keeps none. */
static bool blame(const struct reader *reader, size_t line)
{
    if (reader->feature > 0)
        error_prepend(reader->error, "feature %zu: ", reader->feature);
    return line > 0 ? error_prefix(reader->error, "%s:%zu: ", reader->path, line)
                    : error_prefix(reader->error, "%s: ", reader->path);
}

/* A web map repeats the world, and gives a ring that is drawn on a copy the longitudes of that
 * copy. */
static void bring_back_from_copy(struct chart_point *points, size_t count)
{
    enum { COPIES_MAX = 10 }; /* further out, the numbers are likelier to be metres */
    double west = INFINITY, east = -INFINITY;
    for (size_t i = 0; i < count; i++) {
        west = fmin(west, points[i].lon);
        east = fmax(east, points[i].lon);
        if (fabs(points[i].lat) > 90)
            return;
    }
    double turns = round((west + east) / 2 / 360);
    if ((west >= -360 && east <= 360) || east - west > 360 || fabs(turns) > COPIES_MAX)
        return;
    for (size_t i = 0; i < count; i++)
        points[i].lon -= 360 * turns;
}

static bool check_points(const struct chart_point *points, size_t count, struct error *error)
{
    if (count < 4)
        return error_set(error, ERROR_BAD_FILE, "a ring needs at least three corners");
    for (const struct chart_point *point = points; point < points + count; point++) {
        if (fabs(point->lat) > 90 && fabs(point->lat) <= 180 && fabs(point->lon) <= 90)
            return error_set(
                error, ERROR_BAD_FILE,
                "[%.10g, %.10g] has a latitude beyond 90: it is projected, or swapped; "
                "GeoJSON takes [longitude, latitude] in degrees",
                point->lon, point->lat);
        if (fabs(point->lat) > 90 || fabs(point->lon) > 360)
            return error_set(error, ERROR_BAD_FILE,
                             "[%.10g, %.10g] is not a longitude and latitude; the file seems to be "
                             "in projected coordinates: " HOW_TO_REPROJECT,
                             point->lon, point->lat);
    }
    return true;
}

static bool add_polygon(struct reader *reader, struct extracted_range range, size_t part)
{
    struct chart_ring *rings = reader->rings + range.first;
    struct chart_polygon polygon = {rings, range.count, reader->feature, part};
    for (size_t i = 0; i < range.count; i++) {
        const struct extracted_ring *ring = reader->coordinates.rings.items + range.first + i;
        struct chart_point *points = reader->coordinates.points.items;
        points += ring->points.first;
        rings[i] = (struct chart_ring){points, ring->points.count, ring->line};
        bring_back_from_copy(points, ring->points.count);
        char where[CHART_WHERE_SIZE];
        if (!check_points(points, ring->points.count, reader->error))
            return error_prefix(reader->error, "%s:%s: ", reader->path,
                                chart_where(&polygon, i, where));
        if (ring->was_open && reader->open_rings++ == 0)
            reader->first_open_line = ring->line;
    }
    return ARRAY_PUSH(&reader->polygons, polygon) || error_no_memory(reader->error);
}

static bool add_coordinates(struct reader *reader, const json_t *geometry,
                            enum extracted_depth depth)
{
    const json_t *index = json_array_get(json_object_get(geometry, "coordinates"), 0);
    if (!json_is_integer(index) ||
        (uint64_t)json_integer_value(index) >= reader->coordinates.arrays.count) {
        error_format(reader->error, ERROR_BAD_FILE, "a polygon has no \"coordinates\" array");
        return blame(reader, 0);
    }
    struct extracted_array *array = reader->coordinates.arrays.items + json_integer_value(index);
    if (array->depth == DEPTH_FAULTY) {
        char found[24];
        snprintf(found, sizeof found, "%.*s", (int)strcspn(array->fault, "\n"), array->fault);
        error_format(reader->error, ERROR_BAD_FILE,
                     "expected rings of [longitude, latitude] as finite numbers, near %s",
                     words_quote(found).text);
        return blame(reader, array->line);
    }
    if (array->depth != depth && array->depth != DEPTH_EMPTY) {
        error_format(reader->error, ERROR_BAD_FILE,
                     "a %s's coordinates are %d arrays deep, and these are %d",
                     depth == DEPTH_POLYGON ? "Polygon" : "MultiPolygon", depth, array->depth);
        return blame(reader, array->line);
    }
    const struct extracted_range *polygons = reader->coordinates.polygons.items;
    for (size_t i = 0; i < array->polygons.count; i++)
        if (!add_polygon(reader, polygons[array->polygons.first + i],
                         depth == DEPTH_MULTIPOLYGON ? i + 1 : 0))
            return false;
    array->polygons.count = 0; /* a key spelt with escapes could name it again */
    return true;
}

static bool add_object(struct reader *reader, const json_t *object);

static bool add_members(struct reader *reader, const json_t *array, bool features)
{
    if (!json_is_array(array)) {
        error_format(reader->error, ERROR_BAD_FILE, "a collection has no \"%s\" array",
                     features ? "features" : "geometries");
        return blame(reader, 0);
    }
    for (size_t i = 0; i < json_array_size(array); i++) {
        reader->feature += features;
        if (!add_object(reader, json_array_get(array, i)))
            return false;
    }
    return true;
}

static bool add_object(struct reader *reader, const json_t *object)
{
    const char *type = json_string_value(json_object_get(object, "type"));
    if (!type) {
        error_format(reader->error, ERROR_BAD_FILE,
                     "this is not GeoJSON: expected an object with a \"type\", such as Polygon");
        return blame(reader, 0);
    }
    const json_t *geometry = json_object_get(object, "geometry");
    if (words_include("Feature", type))
        return !geometry || json_is_null(geometry) || add_object(reader, geometry);
    if (words_include("FeatureCollection", type))
        return add_members(reader, json_object_get(object, "features"), true);
    if (words_include("GeometryCollection", type))
        return add_members(reader, json_object_get(object, "geometries"), false);
    if (words_include("Polygon", type))
        return add_coordinates(reader, object, DEPTH_POLYGON);
    if (words_include("MultiPolygon", type))
        return add_coordinates(reader, object, DEPTH_MULTIPOLYGON);
    if (words_include("Point MultiPoint LineString MultiLineString", type)) {
        reader->not_polygons++;
        return true;
    }
    error_format(reader->error, ERROR_BAD_FILE, "%s is not a type of GeoJSON, such as Polygon",
                 words_quote(type).text);
    return blame(reader, 0);
}

/* GeoJSON once let a file name its system, and GIS programs still do. */
static bool check_system(const struct reader *reader, const json_t *root)
{
    const json_t *properties = json_object_get(json_object_get(root, "crs"), "properties");
    const char *name = json_string_value(json_object_get(properties, "name"));
    const char *colon = name && strcasestr(name, "EPSG") ? strrchr(name, ':') : NULL;
    long code = colon ? strtol(colon + 1, NULL, 10) : 0;
    bool projected = (code >= 2000 && code < 4000) || (code >= 20000 && code < 33000);
    return !projected ||
           error_set(reader->error, ERROR_BAD_FILE,
                     "%s: its \"crs\" is %s, in projected coordinates, not longitude and "
                     "latitude; " HOW_TO_REPROJECT,
                     reader->path, words_quote(name).text);
}

/* The usual slips, which jansson describes in its own terms. */
static const char *explain(const json_error_t *fault, const char *bytes, size_t count)
{
    size_t end = (size_t)fault->position;
    if (end == 0 || end > count)
        return fault->text;
    char last = bytes[--end];
    while (end > 0 && strchr(" \t\n", bytes[end - 1]))
        end--;
    if (last == '/' || last == '#')
        return "JSON has no comments; remove this one";
    if (last == '`')
        return "the line is a Markdown fence; remove it";
    if (end > 0 && bytes[end - 1] == ',' && (last == '}' || last == ']'))
        return "a comma comes before a closing bracket; remove it";
    if (last == '<')
        return "it is XML or HTML; ogr2ogr -f GeoJSON converts KML and GML";
    if (last == '{' && json_error_code(fault) == json_error_end_of_input_expected)
        return "a second object starts here; ogr2ogr -f GeoJSON puts them in one collection";
    return fault->text;
}

static bool read_objects(struct reader *reader)
{
    const struct coordinates *coordinates = &reader->coordinates;
    reader->rings = calloc(coordinates->rings.count + 1, sizeof *reader->rings);
    if (!reader->rings)
        return error_no_memory(reader->error);
    json_error_t fault;
    json_t *root = json_loadb(coordinates->text.items, coordinates->text.count,
                              JSON_REJECT_DUPLICATES | JSON_ALLOW_NUL, &fault);
    if (!root)
        return error_set(reader->error, ERROR_BAD_FILE, "%s:%d: not valid JSON, so not GeoJSON: %s",
                         reader->path, fault.line,
                         explain(&fault, coordinates->text.items, coordinates->text.count));
    bool done =
        (json_is_array(root) ? add_members(reader, root, true) : add_object(reader, root)) &&
        check_system(reader, root);
    json_decref(root);
    return done && (reader->polygons.count > 0 ||
                    error_set(reader->error, ERROR_BAD_FILE,
                              "%s: there is no Polygon or MultiPolygon%s", reader->path,
                              reader->not_polygons > 0
                                  ? ", only points or lines; draw the water as a polygon"
                                  : " with coordinates"));
}

static bool check_not_empty(const char *text, const char *path, struct error *error)
{
    return text[strspn(text, " \t\n")] ||
           error_set(error, ERROR_BAD_FILE, "%s: the file is empty", path);
}

static void warn(const struct reader *reader, const struct reporter *reporter)
{
    if (reader->not_polygons > 0)
        reporter_warn(reporter, "%s: skipped %zu %s: points and lines hold no water", reader->path,
                      reader->not_polygons, reader->not_polygons == 1 ? "geometry" : "geometries");
    if (reader->open_rings > 0)
        reporter_warn(reporter, "%s:%zu: closed %zu %s whose last position was not the first",
                      reader->path, reader->first_open_line, reader->open_rings,
                      reader->open_rings == 1 ? "ring" : "rings");
}

/* Hands the reader's arrays over to a chart. */
static struct chart *take_chart(struct reader *reader)
{
    struct chart *chart = malloc(sizeof *chart);
    char *path = chart ? strdup(reader->path) : NULL;
    if (!path) {
        free(chart);
        error_no_memory(reader->error);
        return NULL;
    }
    *chart = (struct chart){path, reader->polygons.items, reader->polygons.count, reader->rings,
                            reader->coordinates.points.items};
    reader->polygons.items = NULL;
    reader->coordinates.points.items = NULL;
    reader->rings = NULL;
    return chart;
}

struct chart *geojson_read(const char *path, const struct reporter *reporter, struct error *error)
{
    struct reader reader = {.path = path, .error = error};
    char *text = text_read_file(path, GEOJSON_BYTES_MAX, reporter, error);
    bool done = text && check_not_empty(text, path, error) &&
                coordinates_extract(&reader.coordinates, text, path, error) &&
                read_objects(&reader);
    struct chart *chart = done ? take_chart(&reader) : NULL;
    if (chart)
        warn(&reader, reporter);
    coordinates_free(&reader.coordinates);
    free(reader.polygons.items);
    free(reader.rings);
    free(text);
    return chart;
}
