#include "daemon/helpers/forecast/model/turning.h"

#include <math.h>
#include <string.h>

#include "daemon/common/values/words.h"
#include "daemon/helpers/forecast/run/caller.h"
#include "daemon/helpers/forecast/run/pool.h"
#include "lib/angle.h"

#define EASTWARD_STEP_DEGREES 1e-4

/* Where the first component points, by the best account that the file gives. */
struct axis_guide {
    const double *angles;                   /* to the left of east, at each site, in radians */
    const struct evoron_geographic *nudged; /* each node, moved along a projection's x */
    ptrdiff_t step;                         /* to the next node along a curved grid's x, or 0 */
};

static const struct variable *find_angle(const struct layout *layout, const struct dataset *dataset)
{
    DATASET_EACH (variable, dataset)
        if ((words_include("angle angle_rho", variable->name) ||
             strcmp(variable->standard_name.text, "angle_of_rotation_from_east_to_x") == 0) &&
            selection_is_spanned(&layout->sites, variable, NULL))
            return variable;
    return NULL;
}

static bool read_angles(struct axis_guide *guide, const struct layout *layout,
                        const struct variable *variable, struct error *error)
{
    size_t count = selection_size(&layout->sites);
    double *angles = pool_take(count, sizeof *angles);
    if (!selection_read(&layout->sites, variable, NULL, angles, error))
        return false;
    bool is_in_degrees = strncasecmp(variable->units.text, "deg", 3) == 0;
    for (size_t i = 0; i < count; i++)
        is_in_degrees |= fabs(angles[i]) > 4 * M_PI;
    for (size_t i = 0; is_in_degrees && i < count; i++)
        angles[i] *= RADIANS_PER_DEGREE;
    guide->angles = angles;
    return true;
}

static bool is_x(const struct dataset *dataset, int dimension)
{
    const struct variable *axis = dataset_axis(dataset, dimension);
    return words_include("x xi xi_rho i rlon nx",
                         dataset_dimension_name(dataset, dimension).text) ||
           (axis &&
            (variable_says(axis, "axis", "X") ||
             words_include("projection_x_coordinate grid_longitude", axis->standard_name.text)));
}

/* x runs along the columns unless the file says otherwise, and toward its higher values. */
static bool find_step(struct axis_guide *guide, const struct layout *layout,
                      const struct dataset *dataset, struct error *error)
{
    const struct selection *sites = &layout->sites;
    bool is_transposed = is_x(dataset, sites->rows.dimension);
    int dimension = is_transposed ? sites->rows.dimension : sites->columns.dimension;
    const struct variable *axis = dataset_axis(dataset, dimension);
    struct selection first_two = selection_along(dimension, 0, 2);
    double x[2] = {0, 1};
    if (axis && axis->rank == 1 && !selection_read(&first_two, axis, NULL, x, error))
        return false;
    guide->step = (is_transposed ? (ptrdiff_t)sites->columns.count : 1) * (x[1] < x[0] ? -1 : 1);
    return true;
}

static bool lies_along_grid(const struct layout *layout, const struct velocity_pair *pair,
                            bool has_angle)
{
    if (pair->axes == AXES_UNSAID)
        return layout->is_staggered || has_angle;
    /* Some servers label the raw components of ROMS as eastward and northward. */
    return pair->axes == AXES_OF_GRID ||
           (layout->is_staggered &&
            strstr(variable_text(pair->variables[0], "long_name").text, "u-momentum"));
}

static bool find_guide(struct axis_guide *guide, const struct layout *layout,
                       const struct layout_source *source, struct error *error)
{
    const struct variable *angle = find_angle(layout, source->dataset);
    if (!lies_along_grid(layout, &source->pair, angle != NULL))
        return true;
    if (angle && !read_angles(guide, layout, angle, error))
        return false;
    if (layout->coordinates.is_projected) {
        guide->nudged = coordinates_read(&layout->coordinates, &layout->nodes, true, error);
        return guide->nudged != NULL;
    }
    return !layout->is_grid || coordinates_are_axes(&layout->coordinates) ||
           find_step(guide, layout, source->dataset, error);
}

static double direction(const struct layout_source *source, struct evoron_geographic from,
                        struct evoron_geographic to)
{
    struct evoron_point start = {NAN, NAN}, end = {NAN, NAN};
    evoron_project(source->window.origin, from, &start);
    evoron_project(source->window.origin, to, &end);
    return atan2(end.north - start.north, end.east - start.east);
}

/* The neighbour of a node along the grid, or the node itself where it has none. */
static struct evoron_geographic beside(const struct layout *layout, size_t node, ptrdiff_t step)
{
    const struct model_mesh *mesh = &layout->mesh;
    size_t other = node + (size_t)step, columns = layout->sites.columns.count;
    bool is_there = other < mesh->node_count && !isnan(mesh->places[other].lat) &&
                    (other / columns == node / columns || other % columns == node % columns);
    return mesh->places[is_there ? other : node];
}

static double axis_at(const struct axis_guide *guide, const struct layout *layout,
                      const struct layout_source *source, size_t site)
{
    const struct model_mesh *mesh = &layout->mesh;
    size_t node = mesh->has_sites_on_faces ? mesh_face(mesh, site).corners[0] : site;
    struct evoron_geographic place = mesh->places[node];
    bool has_angle = guide->angles && !isnan(guide->angles[site]);
    if (!has_angle && guide->nudged)
        return direction(source, place, guide->nudged[node]);
    if (!has_angle && guide->step)
        return direction(source, beside(layout, node, -guide->step),
                         beside(layout, node, guide->step));
    struct evoron_geographic eastward = {place.lat, place.lon + EASTWARD_STEP_DEGREES};
    return direction(source, place, eastward) + (has_angle ? guide->angles[site] : 0);
}

struct evoron_velocity *turning_find(const struct layout *layout,
                                     const struct layout_source *source, struct error *error)
{
    struct axis_guide guide = {0};
    if (!find_guide(&guide, layout, source, error))
        return NULL;
    size_t count = mesh_site_count(&layout->mesh);
    struct evoron_velocity *axes = pool_take(count, sizeof *axes);
    for (size_t i = 0; i < count; i++) {
        double angle = axis_at(&guide, layout, source, i);
        axes[i] = (struct evoron_velocity){(float)cos(angle), (float)sin(angle)};
        caller_pulse_at(i);
    }
    return axes;
}

void turning_apply(const struct evoron_velocity *axes, struct evoron_velocity *velocities,
                   size_t count)
{
    for (size_t i = 0; i < count; i++) {
        struct evoron_velocity axis = axes[i], along = velocities[i];
        velocities[i].east = along.east * axis.east - along.north * axis.north;
        velocities[i].north = along.east * axis.north + along.north * axis.east;
    }
}
