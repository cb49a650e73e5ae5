/*
 * On a staggered grid, as in ROMS, NEMO or MOM, each component lies on the sides of the cells that
 * it crosses. The sites are then the cells' centres. Files that were cut down keep a side before
 * the first centre, after the last, both or neither, so the coordinates say which where they can.
 */
#include "daemon/helpers/forecast/model/grid.h"

#include <math.h>
#include <string.h>

#include "daemon/helpers/forecast/model/grid_mesh.h"
#include "daemon/helpers/forecast/model/grid_spans.h"

enum { SHIFT_HALVES_MAX = 9 };

static bool find_own(struct site_coordinates *own, const struct layout_source *source,
                     int component, struct error *error)
{
    const struct variable *velocity = source->pair.variables[component];
    struct attribute named = variable_text(velocity, "coordinates");
    struct coordinate_search search = {velocity->dimensions, velocity->rank, source->time.dimension,
                                       named.text, velocity};
    if (!coordinates_find(own, source->dataset, &search, error))
        return false;
    if (own->x ? own->dimensions[0] == NO_DIMENSION : velocity->rank < 2)
        return error_set(
            error, ERROR_BAD_FILE,
            "%s lies on neither a grid nor a mesh of triangles that the file describes",
            velocity->name);
    if (!own->x)
        memcpy(own->dimensions, velocity->dimensions + velocity->rank - 2, sizeof own->dimensions);
    return true;
}

static bool find_on(struct site_coordinates *found, const struct layout_source *source, int rows,
                    int columns, struct error *error)
{
    int dimensions[] = {rows, columns};
    struct coordinate_search search = {dimensions, 2, source->time.dimension, "",
                                       source->pair.variables[0]};
    bool is_read = coordinates_find(found, source->dataset, &search, error);
    found->x = found->dimensions[0] != NO_DIMENSION ? found->x : NULL;
    return is_read;
}

static bool find_centres(struct site_coordinates *centres, const struct layout_source *source,
                         const struct site_coordinates own[2], struct error *error)
{
    const int *u = own[0].dimensions, *v = own[1].dimensions;
    *centres = (struct site_coordinates){0};
    if (u[0] != v[0] && u[1] != v[1] && u[0] != v[1]) {
        const struct variable *rho = dataset_find(source->dataset, "lon_rho");
        bool has_rho = rho && rho->rank == 2;
        if (!find_on(centres, source, has_rho ? rho->dimensions[0] : u[0],
                     has_rho ? rho->dimensions[1] : v[1], error))
            return false;
    }
    if (!centres->x)
        *centres = own[0];
    return centres->x ||
           error_set(error, ERROR_BAD_FILE,
                     "it gives no longitudes and latitudes for %s; if they are in a separate "
                     "grid file, ncks -A adds them",
                     source->pair.variables[0]->name);
}

/* In halves of a cell: how far a component's point lies past the centre with the same indices. */
static bool measure_shift(const struct layout *layout, const struct site_coordinates *own,
                          int shift[2], struct error *error)
{
    struct selection block = layout->sites;
    block.rows.start += (int64_t)(block.rows.count / 2) - 1;
    block.columns.start += (int64_t)(block.columns.count / 2) - 1;
    block.rows.count = block.columns.count = 2;
    const struct evoron_geographic *centres =
        coordinates_read(&layout->coordinates, &block, false, error);
    block.rows.dimension = own->dimensions[0];
    block.columns.dimension = own->dimensions[1];
    const struct evoron_geographic *point = coordinates_read(own, &block, false, error);
    if (!centres || !point)
        return false;

    struct evoron_geographic steps[] = {centres[2], centres[1], *point};
    for (size_t i = 0; i < 3; i++)
        steps[i] = (struct evoron_geographic){steps[i].lat - centres->lat,
                                              coordinates_wrap(steps[i].lon - centres->lon)};
    double area = steps[0].lat * steps[1].lon - steps[0].lon * steps[1].lat;
    double halves[] = {2 * (steps[2].lat * steps[1].lon - steps[2].lon * steps[1].lat) / area,
                       2 * (steps[0].lat * steps[2].lon - steps[0].lon * steps[2].lat) / area};
    if (fabs(halves[0]) < SHIFT_HALVES_MAX && fabs(halves[1]) < SHIFT_HALVES_MAX)
        for (int axis = 0; axis < 2; axis++)
            shift[axis] = (int)lround(halves[axis]);
    return true;
}

static int guess_shift(const struct layout *layout, const struct variable *velocity, int dimension,
                       int axis, bool is_crossed)
{
    const struct site_coordinates *centres = &layout->coordinates;
    int theirs = centres->dimensions[axis];
    size_t length = variable_length(velocity, dimension);
    size_t centre_count = variable_length(centres->x, theirs);
    centre_count = centre_count ? centre_count : variable_length(centres->y, theirs);
    if (length == centre_count)
        return is_crossed && dimension != theirs;
    return length < centre_count ? 1 : -1;
}

static struct span shifted(struct span span, int dimension, int halves)
{
    span.dimension = dimension;
    span.start += (int64_t)floor(-halves / 2.0);
    span.count += halves % 2 != 0;
    return span;
}

static bool place_component(struct layout *layout, const struct layout_source *source,
                            const struct site_coordinates *own, int component, struct error *error)
{
    const struct variable *velocity = source->pair.variables[component];
    layout->components[component] = layout->sites;
    if (own->x == layout->coordinates.x && own->y == layout->coordinates.y)
        return true;
    int shift[2];
    for (int axis = 0; axis < 2; axis++)
        shift[axis] = guess_shift(layout, velocity, own->dimensions[axis], axis, axis != component);
    if (own->x && !measure_shift(layout, own, shift, error))
        return false;
    layout->components[component] =
        (struct selection){shifted(layout->sites.rows, own->dimensions[0], shift[0]),
                           shifted(layout->sites.columns, own->dimensions[1], shift[1]), NULL};
    layout->is_staggered |= shift[0] % 2 != 0 || shift[1] % 2 != 0;
    return true;
}

bool grid_lay_out(struct layout *layout, const struct layout_source *source, struct error *error)
{
    *layout = (struct layout){.is_grid = true};
    struct site_coordinates own[2];
    struct selection *sites = &layout->sites;
    if (!find_own(&own[0], source, 0, error) || !find_own(&own[1], source, 1, error) ||
        !find_centres(&layout->coordinates, source, own, error) ||
        !grid_spans_find(sites, &layout->coordinates, &source->window, error))
        return false;
    /* The outermost rows and columns are only there to give the others whole cells. */
    double points = ((double)sites->rows.count - 2) * ((double)sites->columns.count - 2);
    if (!window_check_size(&source->window, points, source->time.length, error) ||
        !place_component(layout, source, &own[0], 0, error) ||
        !place_component(layout, source, &own[1], 1, error))
        return false;
    struct evoron_geographic *places = coordinates_read(&layout->coordinates, sites, false, error);
    if (!places)
        return false;
    layout->nodes = *sites;
    layout->mesh = grid_mesh_make(places, sites->rows.count, sites->columns.count);
    return true;
}
