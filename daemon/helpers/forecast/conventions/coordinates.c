#include "daemon/helpers/forecast/conventions/coordinates.h"

#include <math.h>

#include "daemon/common/values/words.h"
#include "daemon/helpers/forecast/file/attributes.h"
#include "daemon/helpers/forecast/run/caller.h"
#include "daemon/helpers/forecast/run/pool.h"

/* RTOFS runs from 74° to 434°, and has numbers above 500 in a row that is not in use. */
#define LONGITUDE_MAX 500

struct coordinate_kind {
    const char *standard_names, *units, *names;
};

static const struct coordinate_kind GEOGRAPHIC[2] = {
    {"longitude", "degrees_east degree_east degrees_e degree_e degreese degreee",
     "lon longitude long nav_lon lon_rho lon_u lon_v geolon"},
    {"latitude", "degrees_north degree_north degrees_n degree_n degreesn degreen",
     "lat latitude nav_lat lat_rho lat_u lat_v geolat"},
};
static const struct coordinate_kind PROJECTED[2] = {
    {"projection_x_coordinate grid_longitude", "", "x rlon easting xz"},
    {"projection_y_coordinate grid_latitude", "", "y rlat northing yz"},
};

static bool is_of_kind(const struct variable *variable, const struct coordinate_kind *kind)
{
    const char *standard_name = variable->standard_name;
    if (words_include("grid_longitude grid_latitude", standard_name))
        return words_include(kind->standard_names, standard_name);
    return words_include(kind->standard_names, standard_name) ||
           words_include(kind->units, variable->units) ||
           words_include(kind->names, variable->name);
}

/* How many of the searched dimensions the variable runs along, or 0 if it also has others. */
static int count_dimensions(const struct variable *variable, const struct coordinate_search *search)
{
    int count = 0;
    for (int i = 0; i < variable->rank; i++) {
        bool is_searched = false;
        for (int j = 0; j < search->count; j++)
            is_searched |= search->dimensions[j] == variable->dimensions[i];
        if (variable->lengths[i] == 1 && !is_searched)
            continue;
        if (!is_searched)
            return 0;
        count++;
    }
    return variable_is_numeric(variable) && count <= 2 ? count : 0;
}

/* MOM and others give nominal axes beside the true, two-dimensional coordinates. */
static const struct variable *find_best(const struct dataset *dataset,
                                        const struct coordinate_search *search,
                                        const struct coordinate_kind *kind)
{
    const struct variable *best = NULL;
    int best_rating = 0;
    DATASET_EACH (variable, dataset) {
        int count = count_dimensions(variable, search);
        if (count == 0 || !is_of_kind(variable, kind))
            continue;
        int rating = 4 * words_include(search->preferred, variable->name) + count;
        if (rating > best_rating) {
            best = variable;
            best_rating = rating;
        }
    }
    return best;
}

static bool find_pair(struct site_coordinates *coordinates, const struct dataset *dataset,
                      const struct coordinate_search *search, const struct coordinate_kind kinds[2])
{
    const struct variable *x = find_best(dataset, search, &kinds[0]);
    const struct variable *y = find_best(dataset, search, &kinds[1]);
    int *found = coordinates->dimensions, count = 0;
    found[0] = found[1] = NO_DIMENSION;
    for (int i = 0; x && y && i < search->count; i++) {
        int dimension = search->dimensions[i];
        if (dimension != found[1] &&
            (variable_length(x, dimension) || variable_length(y, dimension))) {
            found[0] = found[1];
            found[1] = dimension;
            count++;
        }
    }
    coordinates->x = count == 1 || count == 2 ? x : NULL;
    coordinates->y = y;
    return coordinates->x != NULL;
}

struct site_coordinates coordinates_find(const struct dataset *dataset,
                                         const struct coordinate_search *search)
{
    struct site_coordinates coordinates = {.mapping = search->mapping, .scales = {1, 1}};
    if (!find_pair(&coordinates, dataset, search, GEOGRAPHIC) && search->mapping &&
        find_pair(&coordinates, dataset, search, PROJECTED))
        coordinates.is_projected =
            !variable_says(search->mapping, "grid_mapping_name", "latitude_longitude");
    return coordinates;
}

bool coordinates_find_on_map(struct site_coordinates *on_map,
                             const struct site_coordinates *coordinates,
                             const struct dataset *dataset)
{
    struct coordinate_search search = {coordinates->dimensions, 2, "", coordinates->mapping};
    *on_map = (struct site_coordinates){
        .is_projected = true, .mapping = search.mapping, .scales = {1, 1}};
    return find_pair(on_map, dataset, &search, PROJECTED) && on_map->x != coordinates->x &&
           on_map->dimensions[0] == coordinates->dimensions[0];
}

size_t coordinates_length(const struct site_coordinates *coordinates, int axis)
{
    size_t length = variable_length(coordinates->x, coordinates->dimensions[axis]);
    return length ? length : variable_length(coordinates->y, coordinates->dimensions[axis]);
}

bool coordinates_are_axes(const struct site_coordinates *coordinates)
{
    return !coordinates->is_projected && coordinates->x->rank == 1 && coordinates->y->rank == 1 &&
           coordinates->x->dimensions[0] != coordinates->y->dimensions[0];
}

static struct evoron_geographic checked(struct evoron_geographic place, bool may_be_blanked)
{
    /* NEMO leaves 0 or -1 in both, on the parts of the land that no processor works on. */
    bool is_blank = may_be_blanked && place.lat == place.lon && (place.lat == 0 || place.lat == -1);
    if (is_blank || !(fabs(place.lat) <= 90 && fabs(place.lon) <= LONGITUDE_MAX))
        return (struct evoron_geographic){NAN, NAN};
    return (struct evoron_geographic){place.lat, coordinates_wrap(place.lon)};
}

struct evoron_geographic *coordinates_read(const struct site_coordinates *coordinates,
                                           const struct selection *selection, struct error *error)
{
    size_t count = selection_size(selection);
    double *x = pool_take(2 * count, sizeof *x), *y = x + count;
    if (!selection_read(selection, coordinates->x, NULL, x, error) ||
        !selection_read(selection, coordinates->y, NULL, y, error))
        return NULL;

    struct evoron_geographic *places = pool_take(count, sizeof *places);
    for (size_t i = 0; i < count; i++) {
        struct evoron_geographic place = {y[i] * coordinates->scales[1],
                                          x[i] * coordinates->scales[0]};
        bool may_be_blanked = coordinates->x->rank > 1;
        if (!coordinates->is_projected)
            place = checked(place, may_be_blanked);
        if (coordinates->projection)
            place =
                checked(projection_invert(coordinates->projection, place.lon, place.lat), false);
        places[i] = place;
        caller_pulse_at(i);
    }
    pool_give_back(x);
    return places;
}
