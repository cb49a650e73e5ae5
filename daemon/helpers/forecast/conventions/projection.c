#include "daemon/helpers/forecast/conventions/projection.h"

#include <math.h>
#include <proj.h>
#include <proj_experimental.h>
#include <string.h>

#include "daemon/common/values/words.h"
#include "daemon/helpers/forecast/run/caller.h"
#include "daemon/helpers/forecast/run/pool.h"

/* PROJ knows no way to a datum without a name, so it leaves latitudes and longitudes as they are.
 */
#define NO_DATUM "+proj=longlat +ellps=GRS80 +type=crs"
#define WGS84_RADIUS 6378137.0
/* Modern datums, such as NAD83 and ETRS89, lie within the error of a fix from WGS 84. */
#define SHIFT_METRES_MIN 5
#define STEP_METRES 5
#define STEP_DEGREES 5e-5

struct projection {
    PJ *system;
    PJ *transformation; /* to longitude and latitude */
    double unit;        /* of the system's in one of the file's */
    double step;
};

static PJ_CONTEXT *context;

static void destroy(void *object)
{
    proj_destroy(*(PJ **)object);
}

/* Until the pool is emptied. */
static PJ *kept(PJ *object)
{
    PJ **copy = pool_take(1, sizeof(PJ *));
    pool_close_with(copy, destroy);
    caller_pulse();
    return *copy = object;
}

/* Its lines would land in the daemon's log. */
static void say_nothing(void *data, int level, const char *message)
{
    (void)data, (void)level, (void)message;
}

static void start(void)
{
    context = proj_context_create();
    if (!context)
        pool_give_up();
    proj_context_set_enable_network(context, false);
    proj_context_use_proj4_init_rules(context, true);
    proj_log_func(context, NULL, say_nothing);
}

/* Without its heights, and without the way to WGS 84 that may be bound to it. */
static PJ *horizontal_part(PJ *system)
{
    if (system && proj_get_type(system) == PJ_TYPE_COMPOUND_CRS)
        return horizontal_part(kept(proj_crs_get_sub_crs(context, system, 0)));
    if (system && proj_get_type(system) == PJ_TYPE_BOUND_CRS)
        return horizontal_part(kept(proj_get_source_crs(context, system)));
    return system;
}

/* East comes first, whatever order the system gives its axes. */
static PJ *east_first(PJ *transformation)
{
    return transformation ? kept(proj_normalize_for_visualization(context, transformation)) : NULL;
}

bool projection_is_map(const struct projection *projection)
{
    return proj_get_type(horizontal_part(projection->system)) == PJ_TYPE_PROJECTED_CRS;
}

bool projection_is_geographic(const struct projection *projection)
{
    return !proj_crs_is_derived(context, horizontal_part(projection->system));
}

struct projection *projection_open(const char *definition, double metres, struct error *error)
{
    if (!context)
        start();
    struct projection *projection = pool_take(1, sizeof *projection);
    projection->system = kept(proj_create(context, definition));
    PJ *plain = horizontal_part(projection->system), *target = kept(proj_create(context, NO_DATUM));
    if (plain && proj_is_crs(plain))
        projection->transformation =
            east_first(kept(proj_create_crs_to_crs_from_pj(context, plain, target, NULL, NULL)));
    double own = 0;
    if (!projection->transformation ||
        !proj_cs_get_axis_info(context, kept(proj_crs_get_coordinate_system(context, plain)), 0,
                               NULL, NULL, NULL, &own, NULL, NULL, NULL)) {
        error_format(error, ERROR_BAD_FILE, "PROJ cannot use the system of coordinates %s%s",
                     words_quote(definition).text,
                     proj_context_get_database_path(context) ? "" : "; install proj-data");
        return NULL;
    }
    bool is_map = projection_is_map(projection);
    projection->unit = is_map && metres > 0 ? metres / own : 1;
    projection->step = is_map ? STEP_METRES / own : STEP_DEGREES;
    return projection;
}

static struct evoron_geographic transform(PJ *transformation, PJ_COORD point)
{
    PJ_COORD place =
        proj_trans(transformation, PJ_FWD, proj_coord(point.xy.x, point.xy.y, 0, HUGE_VAL));
    return (struct evoron_geographic){place.xy.y, place.xy.x};
}

static PJ_COORD project(const struct projection *projection, struct evoron_geographic place)
{
    return proj_trans(projection->transformation, PJ_INV,
                      proj_coord(place.lon, place.lat, 0, HUGE_VAL));
}

struct evoron_geographic projection_invert(const struct projection *projection, double x, double y)
{
    return transform(projection->transformation,
                     proj_coord(x * projection->unit, y * projection->unit, 0, 0));
}

struct evoron_geographic projection_step(const struct projection *projection,
                                         struct evoron_geographic from)
{
    /* There and back may miss by a little, which a short step would show. */
    PJ_COORD point = project(projection, from);
    struct evoron_geographic here = transform(projection->transformation, point);
    point.xy.x += projection->step;
    struct evoron_geographic there = transform(projection->transformation, point);
    return (struct evoron_geographic){from.lat + there.lat - here.lat,
                                      from.lon + there.lon - here.lon};
}

static PJ *first_of(PJ_OBJ_LIST *list)
{
    PJ *first =
        list && proj_list_get_count(list) > 0 ? kept(proj_list_get(context, list, 0)) : NULL;
    proj_list_destroy(list);
    return first;
}

/* The name may be that of a datum, or of the longitudes and latitudes on it. */
static PJ *put_on_datum(PJ *system, const char *name)
{
    static const PJ_TYPE TYPES[] = {PJ_TYPE_GEOGRAPHIC_2D_CRS, PJ_TYPE_GEODETIC_REFERENCE_FRAME};
    char *spaced = pool_print(
        "%s", name + (strncmp(name, "D_", 2) == 0 ? 2 : 0)); /* as ESRI and GDAL spell it */
    for (char *at = spaced; (at = strchr(at, '_'));)
        *at = ' ';
    PJ *found = first_of(proj_create_from_name(context, "EPSG", spaced, TYPES, 2, false, 1, NULL));
    if (found && !proj_is_crs(found))
        found = first_of(proj_query_geodetic_crs_from_datum(
            context, "EPSG", "EPSG", proj_get_id_code(found, 0), "geographic 2D"));
    return found ? kept(proj_crs_alter_geodetic_crs(context, system, found)) : NULL;
}

/* One that needs a file of corrections is passed over, since each vehicle may have other files. */
static PJ *find_transformation(PJ *system, struct evoron_geographic near)
{
    PJ_OPERATION_FACTORY_CONTEXT *wishes = proj_create_operation_factory_context(context, NULL);
    if (!wishes)
        pool_give_up();
    /* The area needs some width, or PROJ takes it to go round the earth. */
    if (fabs(near.lat) <= 90 && fabs(near.lon) <= 180)
        proj_operation_factory_context_set_area_of_interest(
            context, wishes, fmax(near.lon - STEP_DEGREES, -180), near.lat,
            fmin(near.lon + STEP_DEGREES, 180), near.lat);
    proj_operation_factory_context_set_spatial_criterion(
        context, wishes, PROJ_SPATIAL_CRITERION_PARTIAL_INTERSECTION);
    proj_operation_factory_context_set_grid_availability_use(context, wishes,
                                                             PROJ_GRID_AVAILABILITY_IGNORED);
    proj_operation_factory_context_set_discard_superseded(context, wishes, false);
    PJ_OBJ_LIST *list =
        proj_create_operations(context, system, kept(proj_create(context, "EPSG:4326")), wishes);
    PJ *found = NULL;
    for (int i = 0; !found && list && i < proj_list_get_count(list); i++) {
        PJ *each = kept(proj_list_get(context, list, i));
        if (each && proj_coordoperation_get_grid_used_count(context, each) == 0 &&
            !proj_coordoperation_has_ballpark_transformation(context, each))
            found = east_first(each);
    }
    proj_list_destroy(list);
    proj_operation_factory_context_destroy(wishes);
    return found;
}

/* Ocean models put the latitudes of WGS 84 on a sphere. */
static bool has_other_ellipsoid(PJ *system)
{
    double major = WGS84_RADIUS, minor = major;
    PJ *ellipsoid = kept(proj_get_ellipsoid(context, horizontal_part(system)));
    if (ellipsoid)
        proj_ellipsoid_get_parameters(context, ellipsoid, &major, &minor, NULL, NULL);
    return major != minor && fabs(major - WGS84_RADIUS) > 1;
}

bool projection_shift_datum(struct projection *projection, const char *name,
                            struct evoron_geographic near)
{
    PJ *shifting = find_transformation(projection->system, near);
    PJ *named = !shifting && *name ? put_on_datum(projection->system, name) : NULL;
    shifting = named ? find_transformation(named, near) : shifting;
    if (!shifting && (*name || has_other_ellipsoid(projection->system)))
        caller_warn("no way is known from its datum%s%s to WGS 84 here, so its places may be off "
                    "by some hundred metres",
                    *name ? " " : "", *name ? words_quote(name).text : "");
    if (!shifting || projection_distance(near, transform(shifting, project(projection, near))) <
                         SHIFT_METRES_MIN)
        return false;
    projection->transformation = shifting;
    return true;
}
