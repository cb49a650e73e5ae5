#include "daemon/core/files/shapes.h"

#include <locale.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/core/files/geojson.h"

struct lifter {
    struct shapes *shapes;
    const char *at;
    size_t line;
    const char *copied; /* the skeleton holds the text up to here */
    locale_t c_locale;
    bool in_crs; /* whose properties name the system of coordinates, and must stay */
    bool out_of_memory;
    struct error *error;
};

static void append(struct lifter *lifter, struct list *list, const void *items, size_t count,
                   size_t item_size)
{
    lifter->out_of_memory |= !list_append(list, items, count, item_size, lifter->error);
}

static char peek(struct lifter *lifter)
{
    for (; *lifter->at == ' ' || *lifter->at == '\t' || *lifter->at == '\n'; lifter->at++)
        lifter->line += *lifter->at == '\n';
    return *lifter->at;
}

static bool take(struct lifter *lifter, char wanted)
{
    if (peek(lifter) != wanted)
        return false;
    lifter->at++;
    return true;
}

/* A string that is not closed ends with its line. */
static void skip_string(struct lifter *lifter)
{
    const char *at = lifter->at + 1;
    while (*(at += strcspn(at, "\"\\\n")) == '\\')
        at += at[1] && at[1] != '\n' ? 2 : 1;
    lifter->at = at + (*at == '"');
}

static bool skip_brackets(struct lifter *lifter)
{
    size_t depth = 0;
    do {
        char next = peek(lifter);
        if (!next)
            return false;
        depth += next == '[' || next == '{';
        depth -= next == ']' || next == '}';
        if (next == '"')
            skip_string(lifter);
        else
            lifter->at++;
    } while (depth > 0);
    return true;
}

/* Some exporters put numbers in quotes. */
static bool take_number(struct lifter *lifter, double *number)
{
    bool quoted = peek(lifter) == '"';
    const char *start = lifter->at + quoted;
    size_t length = strspn(start, "0123456789+-.eE");
    if (length == 0)
        return false;
    char *end;
    *number = strtod_l(start, &end, lifter->c_locale);
    if (end != start + length || !isfinite(*number) || (quoted && *end != '"'))
        return false;
    lifter->at = end + quoted;
    return true;
}

static bool take_position(struct lifter *lifter)
{
    struct geojson_point point;
    if (!take_number(lifter, &point.lon) || !take(lifter, ',') || !take_number(lifter, &point.lat))
        return false;
    for (double altitude; take(lifter, ',');) {
        if (peek(lifter) == 'n' && strncmp(lifter->at, "null", strlen("null")) == 0)
            lifter->at += strlen("null");
        else if (!take_number(lifter, &altitude))
            return false;
    }
    append(lifter, &lifter->shapes->points, &point, 1, sizeof point);
    return take(lifter, ']') && !lifter->out_of_memory;
}

static void add_ring(struct lifter *lifter, size_t first, size_t line)
{
    struct list *points = &lifter->shapes->points;
    struct geojson_point start = ((struct geojson_point *)points->items)[first];
    struct geojson_point end = ((struct geojson_point *)points->items)[points->count - 1];
    bool open = start.lon != end.lon || start.lat != end.lat;
    if (open)
        append(lifter, points, &start, 1, sizeof start);
    struct shape_ring ring = {{first, points->count - first}, line, open};
    append(lifter, &lifter->shapes->rings, &ring, 1, sizeof ring);
}

/* Reads an array that is at most `room` deep. Empty arrays within it count for nothing. */
static enum shape_depth take_array(struct lifter *lifter, int room)
{
    if (room == 0 || !take(lifter, '['))
        return SHAPE_FAULTY;
    struct shapes *shapes = lifter->shapes;
    size_t line = lifter->line, first_point = shapes->points.count,
           first_ring = shapes->rings.count;
    if (take(lifter, ']'))
        return SHAPE_EMPTY;
    if (peek(lifter) != '[')
        return take_position(lifter) ? SHAPE_POINT : SHAPE_FAULTY;

    enum shape_depth inner = SHAPE_EMPTY;
    do {
        enum shape_depth depth = take_array(lifter, room - 1);
        if (depth == SHAPE_FAULTY ||
            (depth != SHAPE_EMPTY && inner != SHAPE_EMPTY && depth != inner))
            return SHAPE_FAULTY;
        inner = depth != SHAPE_EMPTY ? depth : inner;
    } while (take(lifter, ','));
    if (!take(lifter, ']'))
        return SHAPE_FAULTY;

    struct shape_range rings = {first_ring, shapes->rings.count - first_ring};
    if (inner == SHAPE_POINT)
        add_ring(lifter, first_point, line);
    if (inner == SHAPE_RING)
        append(lifter, &shapes->polygons, &rings, 1, sizeof rings);
    return inner == SHAPE_EMPTY ? SHAPE_EMPTY : inner + 1;
}

/* Moves past the value at hand, and writes what stands for it into `stand_in`. */
static bool lift_coordinates(struct lifter *lifter, char *stand_in, size_t size)
{
    struct shapes *shapes = lifter->shapes;
    const char *start = lifter->at;
    size_t line = lifter->line;
    struct shape shape = {.polygons.first = shapes->polygons.count, .line = line};
    shape.depth = take_array(lifter, SHAPE_MULTIPOLYGON);
    shape.polygons.count = shapes->polygons.count - shape.polygons.first;
    if (shape.depth == SHAPE_FAULTY) {
        /* No error yet: this may be some foreign member that nobody will ask for. */
        shape.fault = lifter->at;
        shape.line = lifter->line;
        lifter->at = start;
        lifter->line = line;
    }
    snprintf(stand_in, size, "[%zu]", shapes->shapes.count);
    append(lifter, &shapes->shapes, &shape, 1, sizeof shape);
    return shape.depth != SHAPE_FAULTY || skip_brackets(lifter);
}

static bool is_key(const char *text, const char *quoted_key)
{
    return strncmp(text, quoted_key, strlen(quoted_key)) == 0;
}

/* Moves past a string and, if it is the key of something bulky, past that too. */
static bool lift_member(struct lifter *lifter)
{
    const char *key = lifter->at;
    skip_string(lifter);
    if (!take(lifter, ':'))
        return true;
    bool coordinates = is_key(key, "\"coordinates\"") && peek(lifter) == '[';
    bool properties = is_key(key, "\"properties\"") && peek(lifter) == '{' && !lifter->in_crs;
    lifter->in_crs = is_key(key, "\"crs\"") ? peek(lifter) == '{' : lifter->in_crs;
    if (!coordinates && !properties)
        return true;

    struct list *skeleton = &lifter->shapes->skeleton;
    append(lifter, skeleton, lifter->copied, (size_t)(lifter->at - lifter->copied), 1);
    size_t line = lifter->line;
    char stand_in[32] = "null";
    if (coordinates ? !lift_coordinates(lifter, stand_in, sizeof stand_in)
                    : !skip_brackets(lifter)) {
        lifter->line = line;
        return error_set(lifter->error, ERROR_BAD_FILE,
                         "a bracket that opens here is not closed; is the file cut short?");
    }
    append(lifter, skeleton, stand_in, strlen(stand_in), 1);
    for (; line < lifter->line; line++)
        append(lifter, skeleton, "\n", 1, 1);
    lifter->copied = lifter->at;
    return true;
}

static bool lift_all(struct lifter *lifter)
{
    size_t depth = 0, values = 0;
    for (char next; (next = peek(lifter)) && !lifter->out_of_memory;) {
        if (next != '"')
            lifter->at++;
        else if (!lift_member(lifter))
            return false;
        depth += next == '[' || next == '{';
        depth -= depth > 0 && (next == ']' || next == '}');
        lifter->in_crs &= next != '}';
        values += next == '[' || next == '{' || next == ',' || next == '"';
        if (depth > SHAPES_DEPTH_MAX)
            return error_set(lifter->error, ERROR_TOO_LARGE,
                             "the nesting is deeper than the limit of %d", SHAPES_DEPTH_MAX);
        if (values > SHAPES_SKELETON_VALUES_MAX)
            return error_set(lifter->error, ERROR_TOO_LARGE,
                             "besides coordinates and properties there are more items than the "
                             "limit of 2,000,000; merge the features into a MultiPolygon");
    }
    append(lifter, &lifter->shapes->skeleton, lifter->copied, (size_t)(lifter->at - lifter->copied),
           1);
    return !lifter->out_of_memory;
}

bool shapes_lift(struct shapes *shapes, const char *text, const char *path, struct error *error)
{
    *shapes = (struct shapes){0};
    struct lifter lifter = {
        .shapes = shapes, .at = text, .line = 1, .copied = text, .error = error};
    lifter.c_locale = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!lifter.c_locale)
        return error_no_memory(error);
    bool done = lift_all(&lifter) || error_prefix(error, "%s:%zu: ", path, lifter.line);
    freelocale(lifter.c_locale);
    return done;
}

void shapes_free(struct shapes *shapes)
{
    free(shapes->skeleton.items);
    free(shapes->shapes.items);
    free(shapes->polygons.items);
    free(shapes->rings.items);
    free(shapes->points.items);
}
