#include "daemon/core/plane.h"

#include <math.h>

static struct evoron_geographic origin_of(const struct plane *plane)
{
    return (struct evoron_geographic){plane->origin.lat, plane->origin.lon};
}

bool plane_locate(const struct plane *plane, const struct place *place,
                  struct evoron_position *position, struct error *error)
{
    struct evoron_point point = {place->east, place->north};
    enum evoron_status status = EVORON_OK;
    if (place->kind == PLACE_GEOGRAPHIC) {
        if (plane->origin.kind == PLACE_NONE)
            return error_set(error, ERROR_BAD_REQUEST,
                             "a latitude and longitude need an origin: set one, or give east and "
                             "north");
        status = evoron_project(origin_of(plane),
                                (struct evoron_geographic){place->lat, place->lon}, &point);
    }
    if (status == EVORON_OK)
        status = evoron_position_from_point(point, position);
    if (status == EVORON_TOO_FAR)
        return error_set(error, ERROR_TOO_LARGE,
                         "the place is %.6g km from the origin, beyond the limit of 500 km",
                         hypot(point.east / 1000, point.north / 1000));
    return status == EVORON_OK ||
           error_set(error, ERROR_BAD_REQUEST, "the place is not a finite position on the Earth");
}

struct evoron_point plane_project(const struct plane *plane, double lat, double lon)
{
    struct evoron_point point = {0};
    /* The point is written for a place out of range too. */
    (void)evoron_project(origin_of(plane), (struct evoron_geographic){lat, lon}, &point);
    return point;
}

struct place plane_unproject(const struct plane *plane, struct evoron_point point)
{
    struct evoron_geographic place;
    if (evoron_unproject(origin_of(plane), point, &place) != EVORON_OK)
        return (struct place){.kind = PLACE_NONE};
    return (struct place){.kind = PLACE_GEOGRAPHIC, .lat = place.lat, .lon = place.lon};
}
