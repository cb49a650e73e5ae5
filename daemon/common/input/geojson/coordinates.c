#include "daemon/common/input/geojson/coordinates.h"

#include <locale.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct lifter {
    struct coordinates *coordinates;
    const char *at;
    size_t line;
    const char *copied; /* the skeleton holds the text up to here */
    locale_t c_locale;
    bool in_crs; /* whose properties name the system of coordinates, and must stay */
    bool out_of_memory;
    struct error *error;
};

static void add_text(struct lifter *lifter, const char *text, size_t length)
{
    lifter->out_of_memory |= !ARRAY_APPEND(&lifter->coordinates->text, text, length);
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
    struct chart_point point;
    if (!take_number(lifter, &point.lon) || !take(lifter, ',') || !take_number(lifter, &point.lat))
        return false;
    for (double altitude; take(lifter, ',');) {
        if (peek(lifter) == 'n' && strncmp(lifter->at, "null", strlen("null")) == 0)
            lifter->at += strlen("null");
        else if (!take_number(lifter, &altitude))
            return false;
    }
    lifter->out_of_memory |= !ARRAY_PUSH(&lifter->coordinates->points, point);
    return take(lifter, ']') && !lifter->out_of_memory;
}

static void add_ring(struct lifter *lifter, size_t first, size_t line)
{
    struct coordinates *coordinates = lifter->coordinates;
    struct chart_point start = coordinates->points.items[first];
    struct chart_point end = coordinates->points.items[coordinates->points.count - 1];
    bool open = start.lon != end.lon || start.lat != end.lat;
    if (open)
        lifter->out_of_memory |= !ARRAY_PUSH(&coordinates->points, start);
    struct lifted_ring ring = {{first, coordinates->points.count - first}, line, open};
    lifter->out_of_memory |= !ARRAY_PUSH(&coordinates->rings, ring);
}

/* Reads an array that is at most `room` deep. Empty arrays within it count for nothing. */
static enum lifted_depth take_array(struct lifter *lifter, int room)
{
    if (room == 0 || !take(lifter, '['))
        return DEPTH_FAULTY;
    struct coordinates *coordinates = lifter->coordinates;
    size_t line = lifter->line, first_point = coordinates->points.count,
           first_ring = coordinates->rings.count;
    if (take(lifter, ']'))
        return DEPTH_EMPTY;
    if (peek(lifter) != '[')
        return take_position(lifter) ? DEPTH_POINT : DEPTH_FAULTY;

    enum lifted_depth inner = DEPTH_EMPTY;
    do {
        enum lifted_depth depth = take_array(lifter, room - 1);
        if (depth == DEPTH_FAULTY ||
            (depth != DEPTH_EMPTY && inner != DEPTH_EMPTY && depth != inner))
            return DEPTH_FAULTY;
        inner = depth != DEPTH_EMPTY ? depth : inner;
    } while (take(lifter, ','));
    if (!take(lifter, ']'))
        return DEPTH_FAULTY;

    struct lifted_range rings = {first_ring, coordinates->rings.count - first_ring};
    if (inner == DEPTH_POINT)
        add_ring(lifter, first_point, line);
    if (inner == DEPTH_RING)
        lifter->out_of_memory |= !ARRAY_PUSH(&coordinates->polygons, rings);
    return inner == DEPTH_EMPTY ? DEPTH_EMPTY : inner + 1;
}

/* Moves past the value at hand, and writes what stands for it into `stand_in`. */
static bool lift_coordinates(struct lifter *lifter, char *stand_in, size_t size)
{
    struct coordinates *coordinates = lifter->coordinates;
    const char *start = lifter->at;
    size_t line = lifter->line;
    struct lifted_array array = {.polygons.first = coordinates->polygons.count, .line = line};
    array.depth = take_array(lifter, DEPTH_MULTIPOLYGON);
    array.polygons.count = coordinates->polygons.count - array.polygons.first;
    if (array.depth == DEPTH_FAULTY) {
        /* No error yet: this may be some foreign member that nobody will ask for. */
        array.fault = lifter->at;
        array.line = lifter->line;
        lifter->at = start;
        lifter->line = line;
    }
    snprintf(stand_in, size, "[%zu]", coordinates->arrays.count);
    lifter->out_of_memory |= !ARRAY_PUSH(&coordinates->arrays, array);
    return array.depth != DEPTH_FAULTY || skip_brackets(lifter);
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

    add_text(lifter, lifter->copied, (size_t)(lifter->at - lifter->copied));
    size_t line = lifter->line;
    char stand_in[32] = "null";
    if (coordinates ? !lift_coordinates(lifter, stand_in, sizeof stand_in)
                    : !skip_brackets(lifter)) {
        lifter->line = line;
        return error_set(lifter->error, ERROR_BAD_FILE,
                         "a bracket that opens here is not closed; is the file cut short?");
    }
    add_text(lifter, stand_in, strlen(stand_in));
    for (; line < lifter->line; line++)
        add_text(lifter, "\n", 1);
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
        if (depth > COORDINATES_DEPTH_MAX)
            return error_set(lifter->error, ERROR_TOO_LARGE,
                             "the nesting is deeper than the limit of %d", COORDINATES_DEPTH_MAX);
        if (values > COORDINATES_VALUES_MAX)
            return error_set(lifter->error, ERROR_TOO_LARGE,
                             "besides coordinates and properties there are more items than the "
                             "limit of 2,000,000; merge the features into a MultiPolygon");
    }
    add_text(lifter, lifter->copied, (size_t)(lifter->at - lifter->copied));
    return !lifter->out_of_memory || error_no_memory(lifter->error);
}

bool coordinates_lift(struct coordinates *coordinates, const char *text, const char *path,
                      struct error *error)
{
    *coordinates = (struct coordinates){0};
    struct lifter lifter = {
        .coordinates = coordinates, .at = text, .line = 1, .copied = text, .error = error};
    lifter.c_locale = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!lifter.c_locale)
        return error_no_memory(error);
    bool done = lift_all(&lifter) || error_prefix(error, "%s:%zu: ", path, lifter.line);
    freelocale(lifter.c_locale);
    return done;
}

void coordinates_free(struct coordinates *coordinates)
{
    free(coordinates->text.items);
    free(coordinates->arrays.items);
    free(coordinates->polygons.items);
    free(coordinates->rings.items);
    free(coordinates->points.items);
}
