#include "daemon/common/input/currents/answer.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "lib/base/array.h"
#include "lib/base/utf8.h"

enum { RING_POINTS_MIN = 4 };

/* Turning a current at the limit to the plane's axes may round it a little above. */
#define SPEED_SLACK 1.001

struct answer_reader {
    struct forecast_answer *answer;
    struct answer_source source;
    const char *path;
    const struct reporter *reporter;
    struct error *error;
    size_t slice_count;
    ARRAY(struct chart_point) points;
    /* The pointers in these two are set once the items have stopped moving. */
    ARRAY(struct chart_ring) rings;
    ARRAY(struct chart_polygon) polygons;
};

static bool garbled(struct answer_reader *reader, const char *part)
{
    return error_set(reader->error, ERROR_BAD_FILE,
                     FORECAST_HELPER " gave back a garbled %s; the file may be damaged", part);
}

static bool take(struct answer_reader *reader, void *data, size_t size)
{
    return reader->source.read(reader->source.context, data, size, reader->error);
}

static bool take_whole(struct answer_reader *reader, size_t sent, void *data, size_t size)
{
    return sent == size ? take(reader, data, size) : garbled(reader, "frame");
}

static bool take_progress(struct answer_reader *reader, size_t size)
{
    struct forecast_progress progress;
    if (!take_whole(reader, size, &progress, sizeof progress))
        return false;
    reporter_progress(reader->reporter, progress.bytes, progress.total);
    return true;
}

static bool take_warning(struct answer_reader *reader, size_t size)
{
    char text[ERROR_MESSAGE_SIZE] = "";
    if (size >= sizeof text)
        return garbled(reader, "warning");
    if (!take(reader, text, size))
        return false;
    reporter_warn(reader->reporter, "%s: %s", reader->path, text);
    return true;
}

static bool take_failure(struct answer_reader *reader, size_t size)
{
    struct error failure;
    if (!take_whole(reader, size, &failure, sizeof failure))
        return false;
    bool is_about_size = failure.code == ERROR_TOO_LARGE || failure.code == ERROR_NO_MEMORY;
    return error_set(reader->error, is_about_size ? failure.code : ERROR_BAD_FILE, "%.*s",
                     (int)sizeof failure.message - 1, failure.message);
}

/* A classic file may have any bytes in a name, and a reply only UTF-8. */
static bool take_variables(struct answer_reader *reader, size_t size)
{
    struct currents_variables *variables = &reader->answer->variables;
    if (!take_whole(reader, size, variables, sizeof *variables))
        return false;
    for (size_t i = 0; i < 2; i++)
        variables->names[i][utf8_valid_length(variables->names[i], SEA_VARIABLE_SIZE - 1)] = '\0';
    return true;
}

static size_t node_count(const struct forecast_grid *grid)
{
    return (size_t)grid->columns * grid->rows;
}

static bool is_sound(const struct forecast_grid *grid)
{
    double count = (double)grid->columns * grid->rows * (double)grid->time_count;
    return count >= 1 && count <= FORECAST_VELOCITIES_MAX && grid->spacing >= 1e-3 &&
           grid->spacing <= 4 * EVORON_RANGE && fabs(grid->corner.east) <= 8 * EVORON_RANGE &&
           fabs(grid->corner.north) <= 8 * EVORON_RANGE;
}

static bool take_grid(struct answer_reader *reader, size_t size)
{
    struct forecast_answer *answer = reader->answer;
    if (answer->velocities)
        return garbled(reader, "grid");
    if (!take_whole(reader, size, &answer->grid, sizeof answer->grid))
        return false;
    if (!is_sound(&answer->grid))
        return garbled(reader, "grid");
    size_t count = node_count(&answer->grid) * (size_t)answer->grid.time_count;
    answer->velocities = calloc(count, sizeof *answer->velocities);
    return answer->velocities || error_no_memory(reader->error);
}

static bool take_times(struct answer_reader *reader, size_t size)
{
    struct forecast_answer *answer = reader->answer;
    size_t count = (size_t)answer->grid.time_count;
    if (!answer->velocities || answer->times)
        return garbled(reader, "list of times");
    answer->times = calloc(count, sizeof *answer->times);
    if (!answer->times)
        return error_no_memory(reader->error);
    if (!take_whole(reader, size, answer->times, count * sizeof *answer->times))
        return false;
    for (size_t i = 0; i < count; i++)
        if (!(answer->times[i] > (i ? answer->times[i - 1] : FORECAST_TIME_MIN)) ||
            answer->times[i] > FORECAST_TIME_MAX)
            return garbled(reader, "list of times");
    return true;
}

static bool take_slice(struct answer_reader *reader, size_t size)
{
    const struct forecast_answer *answer = reader->answer;
    if (!answer->times || reader->slice_count == answer->grid.time_count)
        return garbled(reader, "current");
    size_t count = node_count(&answer->grid);
    struct evoron_velocity *slice = answer->velocities + reader->slice_count++ * count;
    if (!take_whole(reader, size, slice, count * sizeof *slice))
        return false;
    double most = CURRENTS_SPEED_MAX * SPEED_SLACK;
    for (size_t i = 0; i < count; i++) {
        double east = slice[i].east, north = slice[i].north;
        if (!isnan(east) && !(east * east + north * north <= most * most))
            return garbled(reader, "current");
    }
    return true;
}

static bool is_ring(const struct chart_point *points, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (!(fabs(points[i].lon) <= 180 && fabs(points[i].lat) <= 90))
            return false;
    return points[0].lon == points[count - 1].lon && points[0].lat == points[count - 1].lat;
}

static bool take_ring(struct answer_reader *reader, size_t size, bool is_island)
{
    struct chart_ring ring = {.count = size / sizeof(struct chart_point), .line = 1};
    if (ring.count < RING_POINTS_MIN ||
        ring.count > FORECAST_SHORE_POINTS_MAX - reader->points.count ||
        (is_island && reader->polygons.count == 0))
        return garbled(reader, "shore");
    if (!ARRAY_RESERVE(&reader->points, ring.count))
        return error_no_memory(reader->error);
    struct chart_point *points = reader->points.items + reader->points.count;
    if (!take_whole(reader, size, points, ring.count * sizeof *points))
        return false;
    if (!is_ring(points, ring.count))
        return garbled(reader, "shore");
    reader->points.count += ring.count;

    struct chart_polygon polygon = {.part = reader->polygons.count + 1};
    if (!is_island && !ARRAY_PUSH(&reader->polygons, polygon))
        return error_no_memory(reader->error);
    reader->polygons.items[reader->polygons.count - 1].ring_count++;
    return ARRAY_PUSH(&reader->rings, ring) || error_no_memory(reader->error);
}

static bool take_frame(struct answer_reader *reader, struct forecast_frame frame)
{
    switch (frame.kind) {
    case FRAME_PROGRESS:
        return take_progress(reader, frame.size);
    case FRAME_WARNING:
        return take_warning(reader, frame.size);
    case FRAME_FAILURE:
        return take_failure(reader, frame.size);
    case FRAME_VARIABLES:
        return take_variables(reader, frame.size);
    case FRAME_GRID:
        return take_grid(reader, frame.size);
    case FRAME_TIMES:
        return take_times(reader, frame.size);
    case FRAME_SLICE:
        return take_slice(reader, frame.size);
    case FRAME_SHORE:
    case FRAME_ISLAND:
        return take_ring(reader, frame.size, frame.kind == FRAME_ISLAND);
    default:
        return garbled(reader, "frame");
    }
}

static bool take_frames(struct answer_reader *reader, const struct forecast_order *order)
{
    for (;;) {
        struct forecast_frame frame;
        if (!take(reader, &frame, sizeof frame))
            return false;
        if (frame.kind == FRAME_END)
            break;
        if (!take_frame(reader, frame))
            return false;
    }
    const struct forecast_answer *answer = reader->answer;
    bool has_field = answer->times && reader->slice_count == answer->grid.time_count;
    return (has_field == order->wants_field && has_field == (answer->velocities != NULL) &&
            (reader->polygons.count > 0) == order->wants_shore) ||
           garbled(reader, "answer");
}

static bool make_chart(struct answer_reader *reader)
{
    struct chart *chart = reader->answer->shore = calloc(1, sizeof *chart);
    if (!chart)
        return error_no_memory(reader->error);
    chart->polygon_count = reader->polygons.count;
    chart->polygons = reader->polygons.items;
    chart->rings = reader->rings.items;
    chart->points = reader->points.items;
    reader->polygons.items = NULL;
    reader->rings.items = NULL;
    reader->points.items = NULL;

    struct chart_ring *ring = chart->rings;
    const struct chart_point *points = chart->points;
    for (size_t i = 0; i < chart->polygon_count; i++) {
        chart->polygons[i].rings = ring;
        for (size_t j = 0; j < chart->polygons[i].ring_count; j++, ring++) {
            ring->points = points;
            points += ring->count;
        }
    }
    chart->path = strdup(reader->path);
    return chart->path || error_no_memory(reader->error);
}

bool answer_read(struct forecast_answer *answer, struct answer_source source,
                 const struct forecast_order *order, const char *path,
                 const struct reporter *reporter, struct error *error)
{
    *answer = (struct forecast_answer){0};
    struct answer_reader reader = {
        .answer = answer, .source = source, .path = path, .reporter = reporter, .error = error};
    bool done = take_frames(&reader, order) && (!order->wants_shore || make_chart(&reader));
    free(reader.points.items);
    free(reader.rings.items);
    free(reader.polygons.items);
    if (!done)
        answer_free(answer);
    return done;
}

void answer_free(struct forecast_answer *answer)
{
    free(answer->times);
    free(answer->velocities);
    chart_destroy(answer->shore);
    *answer = (struct forecast_answer){0};
}
