#include "daemon/common/swarm/area/zones.h"

#include <math.h>

#include "daemon/common/swarm/area/geos.h"

struct zones *zones_create(void)
{
    struct zones *zones = calloc(1, sizeof *zones);
    if (zones)
        atomic_init(&zones->references, 1);
    return zones;
}

struct zones *zones_retain(struct zones *zones)
{
    if (zones)
        atomic_fetch_add(&zones->references, 1);
    return zones;
}

void zones_release(struct zones *zones)
{
    if (!zones || atomic_fetch_sub(&zones->references, 1) != 1)
        return;
    for (size_t i = 0; i < zones->list.count; i++)
        multipolygon_free(&zones->list.items[i].shape);
    free(zones->list.items);
    free(zones);
}

size_t zones_count(const struct zones *zones)
{
    return zones ? zones->list.count : 0;
}

const struct zone *zones_find(const struct zones *zones, const char *id)
{
    for (size_t i = 0; i < zones_count(zones); i++)
        if (strcmp(zones->list.items[i].id, id) == 0)
            return &zones->list.items[i];
    return NULL;
}

struct area *zones_cut(const struct zones *zones, const struct area *area, struct error *error)
{
    struct multipolygon closed = {0};
    for (size_t i = 0; i < zones->list.count; i++)
        multipolygon_copy(&closed, &zones->list.items[i].shape);
    struct area *rest = area_subtract(area, &closed, error);
    multipolygon_free(&closed);
    return rest;
}

static bool refuse_form(struct error *error)
{
    return error_set(error, ERROR_BAD_REQUEST,
                     "polygon must be a list of pieces, each a list of rings, each a list of three "
                     "or more points [east, north]");
}

static bool is_list(const struct evoron_value *value, size_t least)
{
    return evoron_value_kind(value) == EVORON_VALUE_LIST && evoron_value_count(value) >= least;
}

static bool read_point(const struct evoron_value *pair, double unit, struct evoron_point *point,
                       struct error *error)
{
    struct place place = {PLACE_PLANE, .east = evoron_value_number(evoron_value_at(pair, 0)) * unit,
                          .north = evoron_value_number(evoron_value_at(pair, 1)) * unit};
    struct evoron_position position;
    if (!is_list(pair, 2) || evoron_value_count(pair) > 2 || !isfinite(place.east + place.north))
        return refuse_form(error);
    if (!plane_locate(&(struct plane){0}, &place, &position, error))
        return error_prefix(error, "polygon: ");
    *point = evoron_position_to_point(position);
    return true;
}

static bool read_ring(const struct evoron_value *ring, bool is_hole, double unit,
                      struct multipolygon *shape, struct error *error)
{
    size_t earlier = shape->ring_count;
    if (!is_list(ring, 3))
        return refuse_form(error);
    multipolygon_begin_ring(shape, is_hole);
    for (size_t i = 0; i < evoron_value_count(ring); i++) {
        struct evoron_point point;
        if (!read_point(evoron_value_at(ring, i), unit, &point, error))
            return false;
        multipolygon_add(shape, point);
    }
    multipolygon_end_ring(shape);
    if (shape->failed)
        return error_no_memory(error);
    return shape->ring_count > earlier || refuse_form(error);
}

bool zone_check_size(const struct multipolygon *shape, struct error *error)
{
    size_t count = shape->point_count - shape->ring_count;
    return count <= ZONE_POINTS_MAX ||
           error_set(error, ERROR_TOO_LARGE,
                     "the zone has %zu points, which is beyond the limit of %d; simplify it", count,
                     ZONE_POINTS_MAX);
}

static bool check_validity(const struct multipolygon *shape, struct error *error)
{
    struct geos geos;
    if (!geos_open(&geos, error))
        return false;
    GEOSGeometry *geometry = geos_from_shape(&geos, shape);
    char *reason = geometry ? GEOSisValidReason_r(geos.handle, geometry) : NULL;
    bool is_valid = reason ? GEOSisValid_r(geos.handle, geometry) == 1 ||
                                 error_set(error, ERROR_BAD_REQUEST,
                                           "the polygon crosses itself, or has no area: %s", reason)
                           : geos_fail(&geos, error);
    GEOSFree_r(geos.handle, reason);
    geos_destroy(&geos, geometry);
    geos_close(&geos);
    return is_valid;
}

bool zone_read_shape(const struct evoron_value *polygon, double unit, struct multipolygon *shape,
                     struct error *error)
{
    if (!is_list(polygon, 1))
        return refuse_form(error);
    for (size_t i = 0; i < evoron_value_count(polygon); i++) {
        const struct evoron_value *piece = evoron_value_at(polygon, i);
        if (!is_list(piece, 1))
            return refuse_form(error);
        for (size_t j = 0; j < evoron_value_count(piece); j++)
            if (!read_ring(evoron_value_at(piece, j), j > 0, unit, shape, error))
                return false;
    }
    return zone_check_size(shape, error);
}

/* The second test is for a zone with a hole, which may be meant to leave just that open. */
static bool covers(const struct multipolygon *zone, const struct multipolygon *water)
{
    for (size_t i = 0; i < water->point_count; i++)
        if (!multipolygon_contains(zone, water->points[i]))
            return false;
    for (size_t i = 0; i < zone->point_count; i++)
        if (multipolygon_contains(water, zone->points[i]))
            return false;
    return true;
}

bool zone_check_shape(const struct multipolygon *shape, const struct area *area,
                      struct error *error)
{
    return check_validity(shape, error) &&
           (!covers(shape, area_shape(area)) ||
            error_set(error, ERROR_BAD_REQUEST, "the zone covers all of the water"));
}
