#include "daemon/common/values/plane.h"

#include <math.h>

static struct evoron_geographic origin_of(const struct plane *plane)
{
    return (struct evoron_geographic){plane->origin.lat, plane->origin.lon};
}

static bool is_in_reach(struct evoron_geographic origin, struct evoron_geographic place)
{
    return evoron_project(origin, place, &(struct evoron_point){0}) == EVORON_OK;
}

static bool refuse_far(const struct plane *plane, const struct place *place,
                       struct evoron_point point, struct error *error)
{
    const struct place *origin = &plane->origin;
    /* Just past the limit, it must not print as the limit itself. */
    double distance = fmax(hypot(point.east / 1000, point.north / 1000), 500.001);
    if (place->kind != PLACE_GEOGRAPHIC)
        return error_set(error, ERROR_TOO_LARGE,
                         "the place is %.6g km from the origin, beyond the limit of 500 km",
                         distance);
    bool seems_swapped =
        is_in_reach(origin_of(plane), (struct evoron_geographic){place->lon, place->lat}) ||
        is_in_reach((struct evoron_geographic){origin->lon, origin->lat},
                    (struct evoron_geographic){place->lat, place->lon});
    return error_set(
        error, ERROR_TOO_LARGE,
        "the place is %.6g km from the origin (lat %.6g, lon %.6g), beyond the limit of 500 km%s",
        distance, origin->lat, origin->lon,
        seems_swapped ? "; are latitude and longitude swapped?" : "");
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
        return refuse_far(plane, place, point, error);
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

double plane_distance(struct evoron_point a, struct evoron_point b)
{
    double east = b.east - a.east, north = b.north - a.north;
    return sqrt(east * east + north * north);
}

double plane_position_distance(struct evoron_position a, struct evoron_position b)
{
    return plane_distance(evoron_position_to_point(a), evoron_position_to_point(b));
}
