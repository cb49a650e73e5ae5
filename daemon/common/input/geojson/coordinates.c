#include "daemon/common/input/geojson/coordinates.h"

#include <locale.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct extractor {
    struct coordinates *coordinates;
    const char *at;
    size_t line;
    const char *copied; /* the skeleton holds the text up to here */
    locale_t c_locale;
    bool in_crs; /* whose properties name the system of coordinates, and must stay */
    bool out_of_memory;
    struct error *error;
};

static void add_text(struct extractor *extractor, const char *text, size_t length)
{
    extractor->out_of_memory |= !ARRAY_APPEND(&extractor->coordinates->text, text, length);
}

static char peek(struct extractor *extractor)
{
    for (; *extractor->at == ' ' || *extractor->at == '\t' || *extractor->at == '\n';
         extractor->at++)
        extractor->line += *extractor->at == '\n';
    return *extractor->at;
}

static bool take(struct extractor *extractor, char wanted)
{
    if (peek(extractor) != wanted)
        return false;
    extractor->at++;
    return true;
}

/* A string that is not closed ends with its line. */
static void skip_string(struct extractor *extractor)
{
    const char *at = extractor->at + 1;
    while (*(at += strcspn(at, "\"\\\n")) == '\\')
        at += at[1] && at[1] != '\n' ? 2 : 1;
    extractor->at = at + (*at == '"');
}

static bool skip_brackets(struct extractor *extractor)
{
    size_t depth = 0;
    do {
        char next = peek(extractor);
        if (!next)
            return false;
        depth += next == '[' || next == '{';
        depth -= next == ']' || next == '}';
        if (next == '"')
            skip_string(extractor);
        else
            extractor->at++;
    } while (depth > 0);
    return true;
}

/* Some exporters put numbers in quotes. */
static bool take_number(struct extractor *extractor, double *number)
{
    bool quoted = peek(extractor) == '"';
    const char *start = extractor->at + quoted;
    size_t length = strspn(start, "0123456789+-.eE");
    if (length == 0)
        return false;
    char *end;
    *number = strtod_l(start, &end, extractor->c_locale);
    if (end != start + length || !isfinite(*number) || (quoted && *end != '"'))
        return false;
    extractor->at = end + quoted;
    return true;
}

static bool take_position(struct extractor *extractor)
{
    struct chart_point point;
    if (!take_number(extractor, &point.lon) || !take(extractor, ',') ||
        !take_number(extractor, &point.lat))
        return false;
    for (double altitude; take(extractor, ',');) {
        if (peek(extractor) == 'n' && strncmp(extractor->at, "null", strlen("null")) == 0)
            extractor->at += strlen("null");
        else if (!take_number(extractor, &altitude))
            return false;
    }
    extractor->out_of_memory |= !ARRAY_PUSH(&extractor->coordinates->points, point);
    return take(extractor, ']') && !extractor->out_of_memory;
}

static void add_ring(struct extractor *extractor, size_t first, size_t line)
{
    struct coordinates *coordinates = extractor->coordinates;
    struct chart_point start = coordinates->points.items[first];
    struct chart_point end = coordinates->points.items[coordinates->points.count - 1];
    bool open = start.lon != end.lon || start.lat != end.lat;
    if (open)
        extractor->out_of_memory |= !ARRAY_PUSH(&coordinates->points, start);
    struct extracted_ring ring = {{first, coordinates->points.count - first}, line, open};
    extractor->out_of_memory |= !ARRAY_PUSH(&coordinates->rings, ring);
}

/* Reads an array that is at most `room` deep. Empty arrays within it count for nothing. */
static enum extracted_depth take_array(struct extractor *extractor, int room)
{
    if (room == 0 || !take(extractor, '['))
        return DEPTH_FAULTY;
    struct coordinates *coordinates = extractor->coordinates;
    size_t line = extractor->line, first_point = coordinates->points.count,
           first_ring = coordinates->rings.count;
    if (take(extractor, ']'))
        return DEPTH_EMPTY;
    if (peek(extractor) != '[')
        return take_position(extractor) ? DEPTH_POINT : DEPTH_FAULTY;

    enum extracted_depth inner = DEPTH_EMPTY;
    do {
        enum extracted_depth depth = take_array(extractor, room - 1);
        if (depth == DEPTH_FAULTY ||
            (depth != DEPTH_EMPTY && inner != DEPTH_EMPTY && depth != inner))
            return DEPTH_FAULTY;
        inner = depth != DEPTH_EMPTY ? depth : inner;
    } while (take(extractor, ','));
    if (!take(extractor, ']'))
        return DEPTH_FAULTY;

    struct extracted_range rings = {first_ring, coordinates->rings.count - first_ring};
    if (inner == DEPTH_POINT)
        add_ring(extractor, first_point, line);
    if (inner == DEPTH_RING)
        extractor->out_of_memory |= !ARRAY_PUSH(&coordinates->polygons, rings);
    return inner == DEPTH_EMPTY ? DEPTH_EMPTY : inner + 1;
}

/* Moves past the value at hand, and writes what stands for it into `stand_in`. */
static bool extract_coordinates(struct extractor *extractor, char *stand_in, size_t size)
{
    struct coordinates *coordinates = extractor->coordinates;
    const char *start = extractor->at;
    size_t line = extractor->line;
    struct extracted_array array = {.polygons.first = coordinates->polygons.count, .line = line};
    array.depth = take_array(extractor, DEPTH_MULTIPOLYGON);
    array.polygons.count = coordinates->polygons.count - array.polygons.first;
    if (array.depth == DEPTH_FAULTY) {
        /* No error yet: this may be some foreign member that nobody will ask for. */
        array.fault = extractor->at;
        array.line = extractor->line;
        extractor->at = start;
        extractor->line = line;
    }
    snprintf(stand_in, size, "[%zu]", coordinates->arrays.count);
    extractor->out_of_memory |= !ARRAY_PUSH(&coordinates->arrays, array);
    return array.depth != DEPTH_FAULTY || skip_brackets(extractor);
}

static bool is_key(const char *text, const char *quoted_key)
{
    return strncmp(text, quoted_key, strlen(quoted_key)) == 0;
}

/* Moves past a string and, if it is the key of something bulky, past that too. */
static bool extract_member(struct extractor *extractor)
{
    const char *key = extractor->at;
    skip_string(extractor);
    if (!take(extractor, ':'))
        return true;
    bool coordinates = is_key(key, "\"coordinates\"") && peek(extractor) == '[';
    bool properties = is_key(key, "\"properties\"") && peek(extractor) == '{' && !extractor->in_crs;
    extractor->in_crs = is_key(key, "\"crs\"") ? peek(extractor) == '{' : extractor->in_crs;
    if (!coordinates && !properties)
        return true;

    add_text(extractor, extractor->copied, (size_t)(extractor->at - extractor->copied));
    size_t line = extractor->line;
    char stand_in[32] = "null";
    if (coordinates ? !extract_coordinates(extractor, stand_in, sizeof stand_in)
                    : !skip_brackets(extractor)) {
        extractor->line = line;
        return error_set(extractor->error, ERROR_BAD_FILE,
                         "a bracket that opens here is not closed; is the file cut short?");
    }
    add_text(extractor, stand_in, strlen(stand_in));
    for (; line < extractor->line; line++)
        add_text(extractor, "\n", 1);
    extractor->copied = extractor->at;
    return true;
}

static bool extract_all(struct extractor *extractor)
{
    size_t depth = 0, values = 0;
    for (char next; (next = peek(extractor)) && !extractor->out_of_memory;) {
        if (next != '"')
            extractor->at++;
        else if (!extract_member(extractor))
            return false;
        depth += next == '[' || next == '{';
        depth -= depth > 0 && (next == ']' || next == '}');
        extractor->in_crs &= next != '}';
        values += next == '[' || next == '{' || next == ',' || next == '"';
        if (depth > COORDINATES_DEPTH_MAX)
            return error_set(extractor->error, ERROR_TOO_LARGE,
                             "the nesting is deeper than the limit of %d", COORDINATES_DEPTH_MAX);
        if (values > COORDINATES_VALUES_MAX)
            return error_set(extractor->error, ERROR_TOO_LARGE,
                             "besides coordinates and properties there are more items than the "
                             "limit of 2,000,000; merge the features into a MultiPolygon");
    }
    add_text(extractor, extractor->copied, (size_t)(extractor->at - extractor->copied));
    return !extractor->out_of_memory || error_no_memory(extractor->error);
}

bool coordinates_extract(struct coordinates *coordinates, const char *text, const char *path,
                         struct error *error)
{
    *coordinates = (struct coordinates){0};
    struct extractor extractor = {
        .coordinates = coordinates, .at = text, .line = 1, .copied = text, .error = error};
    extractor.c_locale = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!extractor.c_locale)
        return error_no_memory(error);
    bool done = extract_all(&extractor) || error_prefix(error, "%s:%zu: ", path, extractor.line);
    freelocale(extractor.c_locale);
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
