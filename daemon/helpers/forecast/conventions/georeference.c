#include "daemon/helpers/forecast/conventions/georeference.h"

#include <math.h>

#include "daemon/common/values/words.h"
#include "daemon/helpers/forecast/conventions/mapping.h"
#include "daemon/helpers/forecast/conventions/units.h"
#include "daemon/helpers/forecast/file/attributes.h"
#include "daemon/helpers/forecast/run/caller.h"

/* Two accounts of one map may round their parameters differently. */
#define SAME_PLACE_METRES 10

/* The x and y of the point in the middle. */
static bool read_middle(const struct site_coordinates *coordinates, double middle[2],
                        struct error *error)
{
    struct span spans[2];
    for (int i = 0; i < 2; i++)
        spans[i] = (struct span){coordinates->dimensions[i],
                                 (int64_t)(coordinates_length(coordinates, i) / 2), .count = 1};
    struct selection one = {spans[0], spans[1], NULL};
    return selection_read(&one, coordinates->x, NULL, &middle[0], error) &&
           selection_read(&one, coordinates->y, NULL, &middle[1], error);
}

/*
 * A statement says more than CF's parameters do, so it counts unless they contradict it at the
 * point. Without a point, `xy` is NULL.
 */
static struct projection *open_mapping(const struct variable *mapping, double metres,
                                       const double *xy, struct error *error)
{
    const char *statement = mapping_stated(mapping);
    const char *description = mapping_described(mapping, metres > 0 ? metres : 1, error);
    struct projection *described = description ? projection_open(description, metres, error) : NULL;
    struct projection *stated = statement ? projection_open(statement, metres, error) : NULL;
    if (statement && !stated && described)
        caller_warn("%s, so the parameters of %s count", error->message, mapping->name);
    if (described && variable_has(mapping, "towgs84"))
        return described;
    if (!stated || !described || !xy)
        return stated ? stated : described;
    struct evoron_geographic place = projection_invert(described, xy[0], xy[1]);
    if (!isfinite(place.lat) ||
        projection_distance(place, projection_invert(stated, xy[0], xy[1])) <= SAME_PLACE_METRES)
        return stated;
    caller_warn("the parameters of %s contradict its %s, which is ignored", mapping->name,
                words_quote(statement).text);
    return described;
}

static bool settle_projected(struct site_coordinates *coordinates, struct error *error)
{
    const struct variable *x = coordinates->x, *y = coordinates->y, *mapping = coordinates->mapping;
    double metres = units_metres(x->units), middle[2];
    if (!read_middle(coordinates, middle, error))
        return false;
    struct projection *projection = open_mapping(mapping, metres, middle, error);
    if (!projection)
        return false;
    bool is_map = projection_is_map(projection);
    for (int i = 0; i < 2; i++) {
        const struct variable *axis = i == 0 ? x : y;
        if (*axis->units &&
            (is_map ? units_metres(axis->units) == 0 : units_metres(axis->units) > 0))
            return error_set(error, ERROR_BAD_FILE, "%s is in %s, and %s needs %s", axis->name,
                             words_quote(axis->units).text, mapping->name,
                             is_map ? "a unit of length" : "degrees");
    }
    if (metres > 0 && *y->units)
        coordinates->scales[1] = units_metres(y->units) / metres;
    coordinates->projection = projection;
    projection_shift_datum(
        projection, mapping_datum_name(mapping),
        projection_invert(projection, middle[0], middle[1] * coordinates->scales[1]));
    return true;
}

/* Beside a map on another datum, writers give longitudes and latitudes on that one or on WGS 84. */
static bool settle_datum(struct site_coordinates *coordinates, const struct dataset *dataset,
                         struct error *error)
{
    double middle[2], xy[2];
    struct projection *projection = open_mapping(coordinates->mapping, 0, NULL, error);
    if (!projection || !read_middle(coordinates, middle, error))
        return false;
    struct evoron_geographic place = {middle[1], coordinates_wrap(middle[0])};
    if (projection_is_geographic(projection)) {
        /* This also counts the longitudes from Greenwich. */
        projection_shift_datum(projection, mapping_datum_name(coordinates->mapping),
                               projection_invert(projection, place.lon, place.lat));
        if (!(projection_distance(place, projection_invert(projection, place.lon, place.lat)) < 1))
            coordinates->projection = projection;
        return true;
    }
    if (!projection_shift_datum(projection, mapping_datum_name(coordinates->mapping), place))
        return true;
    struct site_coordinates on_map;
    if (!coordinates_find_on_map(&on_map, coordinates, dataset))
        return error_set(error, ERROR_BAD_FILE, "%s is on another datum",
                         coordinates->mapping->name);
    if (!settle_projected(&on_map, error) || !read_middle(&on_map, xy, error))
        return false;
    if (projection_distance(place, projection_invert(on_map.projection, xy[0],
                                                     xy[1] * on_map.scales[1])) > SAME_PLACE_METRES)
        *coordinates = on_map;
    return true;
}

bool georeference_settle(struct site_coordinates *coordinates, const struct dataset *dataset,
                         struct error *error)
{
    if (coordinates->is_projected)
        return settle_projected(coordinates, error);
    for (int i = 0; i < 2; i++) {
        double degrees = units_degrees((i == 0 ? coordinates->x : coordinates->y)->units);
        coordinates->scales[i] = degrees != 0 ? degrees : 1;
    }
    struct error doubt;
    if (coordinates->mapping && mapping_may_have_other_datum(coordinates->mapping) &&
        !settle_datum(coordinates, dataset, &doubt))
        caller_warn("its longitudes and latitudes are taken to be on WGS 84, but %s",
                    doubt.message);
    return true;
}

const struct projection *georeference_map(const struct site_coordinates *coordinates,
                                          struct error *error)
{
    if (coordinates->projection)
        return coordinates->projection;
    if (coordinates->mapping)
        return open_mapping(coordinates->mapping, 0, NULL, error);
    error_format(error, ERROR_BAD_FILE, "it names no projection");
    return NULL;
}
