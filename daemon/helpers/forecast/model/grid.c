/*
 * On a staggered grid, as in ROMS, NEMO or MOM, each component lies on the sides of the cells that
 * it crosses. The sites are then the cells' centres. Files that were cut down keep a side before
 * the first centre, after the last, both or neither, so the coordinates say which where they can.
 */
#include "daemon/helpers/forecast/model/grid.h"

#include <math.h>
#include <string.h>

#include "daemon/helpers/forecast/conventions/georeference.h"
#include "daemon/helpers/forecast/file/attributes.h"
#include "daemon/helpers/forecast/model/grid_mesh.h"
#include "daemon/helpers/forecast/model/grid_spans.h"

enum { SHIFT_HALVES_MAX = 9 };

static bool find_own(struct site_coordinates *own, const struct layout_source *source,
                     int component, struct error *error)
{
    const struct variable *velocity = source->pair.variables[component];
    struct coordinate_search search = {velocity->dimensions, velocity->rank,
                                       variable_text(velocity, "coordinates"), source->mapping};
    *own = coordinates_find(source->dataset, &search);
    if (own->x ? own->dimensions[0] == NO_DIMENSION : velocity->rank < 2)
        return error_set(
            error, ERROR_BAD_FILE,
            "%s lies on neither a grid nor a mesh of triangles that the file describes",
            velocity->name);
    if (!own->x)
        memcpy(own->dimensions, velocity->dimensions + velocity->rank - 2, sizeof own->dimensions);
    return true;
}

static struct site_coordinates find_on(const struct layout_source *source, int rows, int columns)
{
    int dimensions[] = {rows, columns};
    struct coordinate_search search = {dimensions, 2, "", source->mapping};
    struct site_coordinates found = coordinates_find(source->dataset, &search);
    found.x = found.dimensions[0] != NO_DIMENSION ? found.x : NULL;
    return found;
}

static bool find_centres(struct layout *layout, const struct layout_source *source,
                         const struct site_coordinates own[2], struct error *error)
{
    const int *u = own[0].dimensions, *v = own[1].dimensions;
    struct site_coordinates *centres = &layout->coordinates;
    const struct variable *rho = dataset_find(source->dataset, "lon_rho");
    if (u[0] != v[0] && u[1] != v[1] && u[0] != v[1]) {
        /* Delft3D has x first, and calls the sides that u crosses MC. */
        layout->is_transposed = strcmp(dataset_dimension_name(source->dataset, u[0]), "MC") == 0 ||
                                (!find_on(source, u[0], v[1]).x && find_on(source, v[0], u[1]).x);
        *centres = rho && rho->rank == 2   ? find_on(source, rho->dimensions[0], rho->dimensions[1])
                   : layout->is_transposed ? find_on(source, v[0], u[1])
                                           : find_on(source, u[0], v[1]);
    }
    if (!centres->x)
        *centres = own[0];
    return centres->x || error_set(error, ERROR_BAD_FILE,
                                   "it gives no longitudes and latitudes for %s, nor x and y with "
                                   "a projection; if they are in a separate "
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
    const struct evoron_geographic *centres = coordinates_read(&layout->coordinates, &block, error);
    block.rows.dimension = own->dimensions[0];
    block.columns.dimension = own->dimensions[1];
    const struct evoron_geographic *point = coordinates_read(own, &block, error);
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
    size_t centre_count = coordinates_length(centres, axis);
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
                            struct site_coordinates *own, int component, struct error *error)
{
    const struct variable *velocity = source->pair.variables[component];
    if (own->x && !georeference_settle(own, source->dataset, error))
        return false;
    int shift[2];
    for (int axis = 0; axis < 2; axis++)
        shift[axis] = guess_shift(layout, velocity, own->dimensions[axis], axis,
                                  (axis != component) != layout->is_transposed);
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
        !find_centres(layout, source, own, error))
        return false;
    bool is_at_centres[2];
    for (int i = 0; i < 2; i++)
        is_at_centres[i] = own[i].x == layout->coordinates.x && own[i].y == layout->coordinates.y;
    if (!georeference_settle(&layout->coordinates, source->dataset, error) ||
        !grid_spans_find(sites, &layout->coordinates, &source->window, error))
        return false;
    /* The outermost rows and columns are only there to give the others whole cells. */
    double points = ((double)sites->rows.count - 2) * ((double)sites->columns.count - 2);
    if (!window_check_size(&source->window, points, source->time.length, error))
        return false;
    for (int i = 0; i < 2; i++) {
        layout->components[i] = *sites;
        if (!is_at_centres[i] && !place_component(layout, source, &own[i], i, error))
            return false;
    }
    struct evoron_geographic *places = coordinates_read(&layout->coordinates, sites, error);
    if (!places)
        return false;
    layout->nodes = *sites;
    layout->mesh = grid_mesh_make(places, sites->rows.count, sites->columns.count);
    return true;
}
