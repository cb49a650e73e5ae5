#include "daemon/helpers/forecast/model/turning.h"

#include <math.h>
#include <string.h>

#include "daemon/common/values/words.h"
#include "daemon/helpers/forecast/conventions/georeference.h"
#include "daemon/helpers/forecast/file/attributes.h"
#include "daemon/helpers/forecast/run/caller.h"
#include "daemon/helpers/forecast/run/pool.h"
#include "lib/angle.h"

#define EASTWARD_STEP_DEGREES 1e-4
/* An axis that is nearer to east, in radians, is as good as east. */
#define TURN_MIN (2 * RADIANS_PER_DEGREE)
/* A model's angle may differ by some degrees from the line between a point's neighbours. */
#define ANGLE_SLACK (5 * RADIANS_PER_DEGREE)

enum { SAMPLES = 256 }; /* of the sites, which are enough to judge a grid by */

/* Where the first component points, by the best account that the file gives. */
struct axis_guide {
    const double *angles;         /* to the left of east, at each site, in radians */
    bool are_angles_on_map;       /* they are to the left of the map's x instead */
    const struct projection *map; /* it points along x, or is NULL */
    ptrdiff_t step;               /* to the next node along a curved grid's x, or 0 */
};

static const struct variable *find_angle(const struct layout *layout, const struct dataset *dataset)
{
    DATASET_EACH (variable, dataset)
        if ((words_include("angle angle_rho alfas", variable->name) ||
             strcmp(variable->standard_name, "angle_of_rotation_from_east_to_x") == 0) &&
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
    bool is_in_degrees = text_mentions(variable->units, "deg");
    for (size_t i = 0; i < count; i++)
        is_in_degrees |= fabs(angles[i]) > 4 * M_PI;
    for (size_t i = 0; is_in_degrees && i < count; i++)
        angles[i] *= RADIANS_PER_DEGREE;
    guide->angles = angles;
    guide->are_angles_on_map = words_include("alfas", variable->name);
    return true;
}

static bool is_x(const struct dataset *dataset, int dimension)
{
    const struct variable *axis = dataset_axis(dataset, dimension);
    return words_include("x xi xi_rho i rlon nx", dataset_dimension_name(dataset, dimension)) ||
           (axis && (variable_says(axis, "axis", "X") ||
                     words_include("projection_x_coordinate grid_longitude", axis->standard_name)));
}

/* x runs along the columns unless the file says otherwise, and toward its higher values. */
static bool find_step(struct axis_guide *guide, const struct layout *layout,
                      const struct dataset *dataset, struct error *error)
{
    const struct selection *sites = &layout->sites;
    bool is_transposed = layout->is_transposed || is_x(dataset, sites->rows.dimension);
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
    return pair->axes != AXES_EAST_AND_NORTH ||
           (layout->is_staggered &&
            strstr(variable_text(pair->variables[0], "long_name"), "u-momentum"));
}

static bool find_guide(struct axis_guide *guide, const struct layout *layout,
                       const struct layout_source *source, const struct variable *angle,
                       struct error *error)
{
    if (angle && !read_angles(guide, layout, angle, error))
        return false;
    const struct site_coordinates *coordinates = &layout->coordinates;
    /* Staggered components follow their grid, however that curves across the map. */
    bool follows_map =
        coordinates->is_projected && (angle || !layout->is_staggered || coordinates->x->rank == 1);
    if (layout->is_grid && !follows_map)
        return coordinates_are_axes(coordinates) ||
               find_step(guide, layout, source->dataset, error);
    /* A mesh has no x of its own. If it has been on no map, that is east. */
    struct site_coordinates on_map;
    bool has_been_on_map =
        coordinates->mapping
            ? !variable_says(coordinates->mapping, "grid_mapping_name", "latitude_longitude")
            : coordinates_find_on_map(&on_map, coordinates, source->dataset);
    struct error doubt;
    guide->map = has_been_on_map ? georeference_map(coordinates, &doubt) : NULL;
    if (has_been_on_map && !guide->map && !angle)
        caller_warn("%s may point along the x of a map, and is read as eastward, since %s",
                    source->pair.variables[0]->name, doubt.message);
    return true;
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
    if (guide->map && (!has_angle || guide->are_angles_on_map))
        return direction(source, place, projection_step(guide->map, place)) +
               (has_angle ? guide->angles[site] : 0);
    if (!has_angle && guide->step)
        return direction(source, beside(layout, node, -guide->step),
                         beside(layout, node, guide->step));
    struct evoron_geographic eastward = {place.lat, place.lon + EASTWARD_STEP_DEGREES};
    return direction(source, place, eastward) + (has_angle ? guide->angles[site] : 0);
}

/* Whether the guide anywhere leads away from east. */
static bool is_turned(const struct axis_guide *guide, const struct layout *layout,
                      const struct layout_source *source)
{
    size_t count = mesh_site_count(&layout->mesh);
    for (size_t i = 0; i < count; i += 1 + count / SAMPLES) {
        double east = axis_at(&(struct axis_guide){0}, layout, source, i);
        if (fabs(remainder(axis_at(guide, layout, source, i) - east, 2 * M_PI)) > TURN_MIN)
            return true;
    }
    return false;
}

/* Whichever of the grid's sides its x follows, the angle must lie along one at most sites. */
static bool is_angle_astray(const struct axis_guide *guide, const struct layout *layout,
                            const struct layout_source *source)
{
    const struct axis_guide by_sides = {.step = guide->step};
    size_t count = mesh_site_count(&layout->mesh);
    int balance = 0;
    for (size_t i = 0; guide->angles && guide->step && i < count; i += 1 + count / SAMPLES) {
        double miss = fabs(remainder(
            axis_at(guide, layout, source, i) - axis_at(&by_sides, layout, source, i), M_PI_2));
        balance += (miss > ANGLE_SLACK) - (miss <= ANGLE_SLACK);
    }
    return balance > 0;
}

bool turning_find(struct turning *turning, const struct layout *layout,
                  const struct layout_source *source, struct error *error)
{
    const struct velocity_pair *pair = &source->pair;
    const struct variable *angle = find_angle(layout, source->dataset);
    bool is_along_grid = lies_along_grid(layout, pair, angle != NULL);
    bool is_in_doubt = (pair->axes == AXES_UNSAID && !is_along_grid) ||
                       (!pair->is_polar && rating_disputes_axes(pair->variables[0]));
    struct axis_guide guide = {0};
    if ((is_along_grid || is_in_doubt) && !find_guide(&guide, layout, source, angle, error))
        return false;
    bool turns = is_turned(&guide, layout, source);
    if (turns && is_in_doubt)
        caller_warn(
            "%s leaves in doubt whether it points east or along the model's own x, which is "
            "turned, and is read as %s; a standard_name and a long_name that agree settle that",
            pair->variables[0]->name, is_along_grid ? "along x" : "eastward");
    guide = is_along_grid ? guide : (struct axis_guide){0};
    if (angle && is_angle_astray(&guide, layout, source))
        caller_warn("%s does not fit the lines of the grid, but the current is turned by it; "
                    "without that variable, the lines would count",
                    angle->name);
    bool is_by_hint = pair->axes == AXES_OF_GRID_BY_HINT && !layout->is_staggered;
    bool is_by_other_map = guide.map && !layout->coordinates.is_projected;
    turning->is_new = turns && is_along_grid && !angle && (is_by_hint || is_by_other_map);

    size_t count = mesh_site_count(&layout->mesh);
    turning->axes = pool_take(count, sizeof *turning->axes);
    for (size_t i = 0; i < count; i++) {
        double axis = axis_at(&guide, layout, source, i);
        turning->axes[i] = (struct evoron_velocity){(float)cos(axis), (float)sin(axis)};
        caller_pulse_at(i);
    }
    return true;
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
