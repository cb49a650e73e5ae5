#include "daemon/common/settings_load.h"

#include "daemon/common/input/currents/load.h"
#include "daemon/common/input/geojson/geojson.h"
#include "daemon/common/swarm/view.h"

static bool load_area(struct view_settings *settings, const struct settings_request *request,
                      struct error *error)
{
    struct chart *chart = geojson_read(request->area, request->reporter, error);
    settings->area = area_create(chart, request->plane, request->reporter, error);
    return settings->area;
}

/* Without an area, the water is where a forecast has values. */
static bool load_currents(struct view_settings *settings, const struct settings_request *request,
                          struct error *error)
{
    struct currents_request wanted = {
        .settings = &request->sea->currents,
        .plane = *request->plane,
        .water = settings->area ? area_shape(settings->area) : NULL,
        .flow = view_flow_velocity(&settings->flow),
        .cancel = request->cancel,
    };
    struct chart *shore;
    settings->depth = wanted.settings->depth;
    settings->offset = wanted.settings->offset;
    settings->currents = currents_load(&wanted, &shore, request->reporter, error);
    if (!shore)
        return settings->currents;
    settings->is_area_implicit = true;
    settings->area = area_create(shore, request->plane, request->reporter, error);
    return settings->area;
}

static bool keep_clear(struct view_settings *settings, double clearance, struct error *error)
{
    if (!settings->area)
        return error_set(error, ERROR_BAD_REQUEST,
                         "a clearance needs an area or a forecast, to tell where the shore is");
    settings->area = area_shrink(settings->area, clearance, error);
    return settings->area;
}

static const char *key_to_blame(const struct view_settings *settings, const struct error *error)
{
    if (view_check_settings(settings, &(struct error){0}) && error->code != ERROR_NO_MEMORY)
        return "resolution";
    if (settings->routes == ROUTES_AROUND_LAND)
        return "routes";
    return settings->currents ? "cruise_speed" : "flow";
}

bool settings_load(struct view_settings *settings, const struct settings_request *request,
                   const char **key, struct error *error)
{
    settings->routes = request->sea->routes;
    settings->resolution = request->sea->resolution;
    if (request->area && !load_area(settings, request, error))
        *key = "area";
    else if (request->sea->currents.file && !load_currents(settings, request, error))
        *key = "currents";
    else if (request->sea->clearance > 0 && !keep_clear(settings, request->sea->clearance, error))
        *key = "clearance";
    else if (!view_prepare_settings(settings, error))
        *key = key_to_blame(settings, error);
    else
        return true;
    return false;
}
