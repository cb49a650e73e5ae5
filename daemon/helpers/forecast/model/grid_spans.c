#include "daemon/helpers/forecast/model/grid_spans.h"

#include <math.h>

#include "daemon/helpers/forecast/run/caller.h"
#include "daemon/helpers/forecast/run/pool.h"
#include "lib/angle.h"

enum {
    BAND_POINTS = 1 << 18,
    /* Searching takes some seconds for these. The finest global models have a quarter as many. */
    SEARCHED_POINTS_MAX = 250000000,
    AXIS_LENGTH_MAX = 10000000,
    RING_POINTS_MIN = 4,
};

struct grid_search {
    const struct site_coordinates *coordinates;
    const struct window *window;
    struct error *error;
    size_t lengths[2];
    bool *is_needed[2];
    size_t crossing[2]; /* a row and a column that meet in the window */
    struct evoron_geographic known;
};

static struct span span_along(const struct grid_search *search, int axis, size_t start,
                              size_t count)
{
    return (struct span){search->coordinates->dimensions[axis], (int64_t)start, .count = count};
}

static struct evoron_geographic *read_line(const struct grid_search *search, int axis)
{
    struct span spans[2];
    spans[axis] = span_along(search, axis, 0, search->lengths[axis]);
    spans[!axis] = span_along(search, !axis, search->crossing[!axis], 1);
    struct selection line = {spans[0], spans[1], NULL};
    return coordinates_read(search->coordinates, &line, search->error);
}

/* Widens a cell to reach a neighbour, if its place is known. */
static void add_step(struct evoron_geographic *cell, struct evoron_geographic from,
                     struct evoron_geographic to)
{
    if (!isnan(to.lat)) {
        cell->lat += fabs(to.lat - from.lat);
        cell->lon += fabs(coordinates_wrap(to.lon - from.lon));
    }
}

static bool mark_axis(struct grid_search *search, int axis)
{
    struct evoron_geographic *line = read_line(search, axis);
    if (!line)
        return false;
    bool is_lon = variable_length(search->coordinates->x, search->coordinates->dimensions[axis]);
    for (size_t i = 0; i < search->lengths[axis]; i++) {
        struct evoron_geographic cell = {0, 0};
        add_step(&cell, line[i], line[i > 0 ? i - 1 : 1]);
        search->is_needed[axis][i] =
            is_lon ? window_needs_longitude(search->window, line[i].lon, cell.lon)
                   : window_needs_latitude(search->window, line[i].lat, cell.lat);
    }
    search->known = line[search->lengths[axis] / 2];
    pool_give_back(line);
    return true;
}

/* `band` has at least two rows. */
static void mark_band(struct grid_search *search, const struct evoron_geographic *band,
                      size_t first_row, size_t rows)
{
    size_t width = search->lengths[1];
    for (size_t row = 0; row < rows; row++) {
        for (size_t column = 0; column < width; column++) {
            struct evoron_geographic place = band[row * width + column], cell = {0, 0};
            if (isnan(place.lat))
                continue;
            search->known = place;
            add_step(&cell, place, band[row * width + (column > 0 ? column - 1 : 1)]);
            add_step(&cell, place, band[(row > 0 ? row - 1 : 1) * width + column]);
            if (!window_needs_latitude(search->window, place.lat, cell.lat) ||
                !window_needs_longitude(search->window, place.lon, cell.lon))
                continue;
            search->is_needed[0][first_row + row] = search->is_needed[1][column] = true;
            search->crossing[0] = first_row + row;
            search->crossing[1] = column;
        }
    }
}

static bool mark_points(struct grid_search *search)
{
    size_t height = search->lengths[0], width = search->lengths[1];
    size_t band_height = 2 + BAND_POINTS / width;
    for (size_t first = 0; first + 1 < height; first += band_height - 1) {
        size_t rows = height - first < band_height ? height - first : band_height;
        struct selection selection = {span_along(search, 0, first, rows),
                                      span_along(search, 1, 0, width), NULL};
        struct evoron_geographic *band =
            coordinates_read(search->coordinates, &selection, search->error);
        if (!band)
            return false;
        mark_band(search, band, first, rows);
        pool_give_back(band);
    }
    return true;
}

static double degrees_between(struct evoron_geographic a, struct evoron_geographic b)
{
    return hypot(a.lat - b.lat, coordinates_wrap(a.lon - b.lon) * cos(RADIANS_PER_DEGREE * a.lat));
}

/* After how many points a line is back at its start, or 0. Some grids repeat their first ones. */
static size_t find_period(const struct evoron_geographic *line, size_t length)
{
    if (length < RING_POINTS_MIN)
        return 0;
    double step = degrees_between(line[0], line[1]);
    for (size_t i = RING_POINTS_MIN; i < length; i++) {
        if (degrees_between(line[0], line[i]) < step / 4)
            return i;
        caller_pulse_at(i);
    }
    return degrees_between(line[0], line[length - 1]) < 1.5 * step ? length : 0;
}

/* The shortest span over all that is needed, with one more index on each side; or an empty one. */
static struct span cover(struct span span, bool *is_needed, size_t length)
{
    size_t turn = span.period ? span.period : length;
    for (size_t i = turn; i < length; i++)
        is_needed[i % turn] |= is_needed[i];
    size_t first = turn, last = 0, widest_gap = 0, after_gap = 0;
    for (size_t i = 0; i < turn; i++) {
        if (!is_needed[i])
            continue;
        if (first < turn && i - last > widest_gap) {
            widest_gap = i - last;
            after_gap = i;
        }
        first = first < turn ? first : i;
        last = i;
    }
    if (first == turn)
        return span;
    bool crosses_seam = span.period && widest_gap > first + turn - last;
    span.start = (int64_t)(crosses_seam ? after_gap : first) - 1;
    span.count = (crosses_seam ? turn - widest_gap : last - first) + 3;
    if (span.period && span.count > turn)
        span.count = turn + 1;
    return span;
}

static bool check_lengths(const struct grid_search *search)
{
    const size_t *lengths = search->lengths;
    if (lengths[0] < 2 || lengths[1] < 2)
        return error_set(search->error, ERROR_BAD_FILE,
                         "its grid has %zu by %zu points, and needs at least 2 by 2; for one "
                         "place, use a tide table",
                         lengths[0], lengths[1]);
    bool is_searchable = coordinates_are_axes(search->coordinates) ||
                         (double)lengths[0] * (double)lengths[1] <= SEARCHED_POINTS_MAX;
    return (is_searchable && lengths[0] <= AXIS_LENGTH_MAX && lengths[1] <= AXIS_LENGTH_MAX) ||
           error_set(search->error, ERROR_TOO_LARGE,
                     "its grid has %zu by %zu points, and the limit is 10,000,000 along a side, "
                     "and 250,000,000 in all if it is curved; cut the file down",
                     lengths[0], lengths[1]);
}

bool grid_spans_find(struct selection *selection, const struct site_coordinates *coordinates,
                     const struct window *window, struct error *error)
{
    struct grid_search search = {coordinates, window, error, .known = {NAN, NAN}};
    for (int axis = 0; axis < 2; axis++) {
        search.lengths[axis] = coordinates_length(coordinates, axis);
        search.crossing[axis] = search.lengths[axis] / 2;
    }
    if (!check_lengths(&search))
        return false;
    for (int axis = 0; axis < 2; axis++)
        search.is_needed[axis] = pool_take(search.lengths[axis], sizeof(bool));
    if (!(coordinates_are_axes(coordinates) ? mark_axis(&search, 0) && mark_axis(&search, 1)
                                            : mark_points(&search)))
        return false;

    struct span spans[2];
    for (int axis = 0; axis < 2; axis++) {
        struct evoron_geographic *line = read_line(&search, axis);
        if (!line)
            return false;
        spans[axis] = span_along(&search, axis, 0, 0);
        spans[axis].period = find_period(line, search.lengths[axis]);
        spans[axis] = cover(spans[axis], search.is_needed[axis], search.lengths[axis]);
        pool_give_back(line);
    }
    *selection = (struct selection){spans[0], spans[1], NULL};
    return (spans[0].count > 0 && spans[1].count > 0) ||
           window_refuse_as_outside(window, search.known, error);
}
