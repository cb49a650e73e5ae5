#include "daemon/helpers/forecast/conventions/coordinates.h"

#include <math.h>
#include <string.h>

#include "daemon/common/values/words.h"
#include "daemon/helpers/forecast/conventions/units.h"
#include "daemon/helpers/forecast/run/caller.h"
#include "daemon/helpers/forecast/run/pool.h"

/* RTOFS runs from 74° to 434°, and has numbers above 500 in a row that is not in use. */
#define LONGITUDE_MAX 500
/* About 6 m on the Earth, in the units of a projection's formulas. */
#define NUDGE 1e-6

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
    {"projection_x_coordinate grid_longitude", "", "x rlon easting"},
    {"projection_y_coordinate grid_latitude", "", "y rlat northing"},
};

static bool is_of_kind(const struct variable *variable, const struct coordinate_kind *kind)
{
    const char *standard_name = variable->standard_name.text;
    if (words_include("grid_longitude grid_latitude", standard_name))
        return words_include(kind->standard_names, standard_name);
    return words_include(kind->standard_names, standard_name) ||
           words_include(kind->units, variable->units.text) ||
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
        if (variable->dimensions[i] == search->time || (variable->lengths[i] == 1 && !is_searched))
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
        if (dimension != search->time && dimension != found[1] &&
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

static const struct variable *find_mapping(const struct dataset *dataset,
                                           const struct variable *velocity)
{
    struct attribute name = variable_text(velocity, "grid_mapping");
    name.text[strcspn(name.text, ": ")] = '\0';
    const struct variable *named = dataset_find(dataset, name.text);
    DATASET_EACH (variable, dataset)
        if (!named && *variable_text(variable, "grid_mapping_name").text)
            named = variable;
    return named;
}

bool coordinates_find(struct site_coordinates *coordinates, const struct dataset *dataset,
                      const struct coordinate_search *search, struct error *error)
{
    *coordinates = (struct site_coordinates){0};
    if (find_pair(coordinates, dataset, search, GEOGRAPHIC))
        return true;
    const struct variable *mapping = find_mapping(dataset, search->velocity);
    if (!mapping || !find_pair(coordinates, dataset, search, PROJECTED) ||
        variable_says(mapping, "grid_mapping_name", "latitude_longitude"))
        return true;
    coordinates->is_projected = true;
    if (!projection_read(&coordinates->projection, mapping, error))
        return false;
    /* CF gives the false origin in the units of the coordinates. */
    double metres = units_metres(coordinates->x->units.text);
    coordinates->projection.false_easting *= metres > 0 ? metres : 1;
    coordinates->projection.false_northing *= metres > 0 ? metres : 1;
    return true;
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
                                           const struct selection *selection, bool is_nudged,
                                           struct error *error)
{
    size_t count = selection_size(selection);
    double *x = pool_take(2 * count, sizeof *x), *y = x + count;
    if (!selection_read(selection, coordinates->x, NULL, x, error) ||
        !selection_read(selection, coordinates->y, NULL, y, error))
        return NULL;

    const struct projection *projection = &coordinates->projection;
    double metres = units_metres(coordinates->x->units.text);
    double unit = metres > 0 ? metres : 1, nudge = is_nudged ? NUDGE * fabs(projection->scale) : 0;
    struct evoron_geographic *places = pool_take(count, sizeof *places);
    for (size_t i = 0; i < count; i++) {
        struct evoron_geographic place = {y[i], x[i]};
        if (coordinates->is_projected)
            place = projection_invert(projection, x[i] * unit + nudge, y[i] * unit);
        places[i] = checked(place, coordinates->x->rank > 1);
        caller_pulse_at(i);
    }
    pool_give_back(x);
    return places;
}
