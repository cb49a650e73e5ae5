#include "daemon/helpers/forecast/model/window.h"

#include <math.h>

#include "daemon/helpers/forecast/conventions/coordinates.h"

/* A gap is filled from two cells away, and the third allows for cells that differ. */
#define MARGIN_CELLS 3

enum { STEPS_PER_SIDE = 32 };

static void take_in(struct window *window, struct evoron_point point, double *west, double *east)
{
    struct evoron_geographic place;
    if (evoron_unproject(window->origin, point, &place) != EVORON_OK)
        return;
    window->south = fmin(window->south, place.lat);
    window->north = fmax(window->north, place.lat);
    double lon = remainder(place.lon - window->middle, 360);
    *west = fmin(*west, lon);
    *east = fmax(*east, lon);
}

static bool holds_pole(const struct forecast_order *order, double lat)
{
    struct evoron_point pole;
    struct evoron_box box = order->window;
    evoron_project(order->origin, (struct evoron_geographic){lat, 0}, &pole);
    return pole.east >= box.min.east && pole.east <= box.max.east && pole.north >= box.min.north &&
           pole.north <= box.max.north;
}

struct window window_of(const struct forecast_order *order)
{
    if (!order->has_window)
        return (struct window){-90, 90, 0, 180, .is_whole_file = true};
    struct evoron_box box = order->window;
    struct evoron_geographic centre = order->origin;
    evoron_unproject(order->origin,
                     (struct evoron_point){(box.min.east + box.max.east) / 2,
                                           (box.min.north + box.max.north) / 2},
                     &centre);
    struct window window = {centre.lat, centre.lat, centre.lon, .origin = order->origin};
    double west = 0, east = 0;
    for (int i = 0; i <= STEPS_PER_SIDE; i++) {
        double x = box.min.east + (box.max.east - box.min.east) * i / STEPS_PER_SIDE;
        double y = box.min.north + (box.max.north - box.min.north) * i / STEPS_PER_SIDE;
        take_in(&window, (struct evoron_point){x, box.min.north}, &west, &east);
        take_in(&window, (struct evoron_point){x, box.max.north}, &west, &east);
        take_in(&window, (struct evoron_point){box.min.east, y}, &west, &east);
        take_in(&window, (struct evoron_point){box.max.east, y}, &west, &east);
    }
    window.middle = remainder(window.middle + (west + east) / 2, 360);
    window.north = holds_pole(order, 90) ? 90 : window.north;
    window.south = holds_pole(order, -90) ? -90 : window.south;
    window.half_width = window.north == 90 || window.south == -90 ? 180 : (east - west) / 2;
    return window;
}

bool window_needs_latitude(const struct window *window, double lat, double cell)
{
    return lat >= window->south - MARGIN_CELLS * cell && lat <= window->north + MARGIN_CELLS * cell;
}

bool window_needs_longitude(const struct window *window, double lon, double cell)
{
    return fabs(coordinates_wrap(lon - window->middle)) <= window->half_width + MARGIN_CELLS * cell;
}

bool window_check_size(const struct window *window, double points, size_t time_count,
                       struct error *error)
{
    double values = 2 * fmax(points, WINDOW_POINTS_MIN) * (double)time_count;
    return values <= FORECAST_VALUES_MAX ||
           error_set(error, ERROR_TOO_LARGE,
                     "%s holds at least %.0f values over its %zu times, and the limit is "
                     "100,000,000; %s, or cut the file down",
                     window->is_whole_file ? "it" : "the window round the water", values,
                     time_count, window->is_whole_file ? "give an origin" : "set a smaller area");
}

bool window_refuse_as_outside(const struct window *window, struct evoron_geographic known,
                              struct error *error)
{
    if (isnan(known.lat))
        return error_set(error, ERROR_BAD_FILE, "its longitudes and latitudes are all missing");
    return error_set(error, ERROR_BAD_FILE,
                     "the forecast does not cover the water round the origin at %.4f,%.4f; one of "
                     "its points is at %.4f,%.4f",
                     window->origin.lat, window->origin.lon, known.lat, known.lon);
}
