/* The commands that close water, open it again, and list what is closed. */
#include <math.h>
#include <string.h>

#include "daemon/common/input/geojson/geojson.h"
#include "daemon/common/swarm/area/zones.h"
#include "daemon/evoronctl/commands/commands.h"

static void add_polygon(struct evoron_params *params, const struct multipolygon *shape)
{
    evoron_params_begin_list(params, "polygon");
    for (size_t i = 0; i < shape->ring_count; i++) {
        const struct multipolygon_ring *ring = &shape->rings[i];
        if (!ring->is_hole)
            evoron_params_begin_list(params, NULL);
        evoron_params_begin_list(params, NULL);
        for (size_t j = ring->first; j < ring->first + ring->count; j++) {
            evoron_params_begin_list(params, NULL);
            evoron_params_number(params, NULL, shape->points[j].east);
            evoron_params_number(params, NULL, shape->points[j].north);
            evoron_params_end(params);
        }
        evoron_params_end(params);
        if (i + 1 == shape->ring_count || !ring[1].is_hole)
            evoron_params_end(params);
    }
    evoron_params_end(params);
}

static bool add_file(struct invocation *invocation, const char *path)
{
    struct error *error = &invocation->error;
    struct plane plane;
    if (!invocation_plane(invocation, &plane) ||
        !invocation_need_origin(invocation, &plane, "a zone"))
        return false;
    struct area *zone = area_create(geojson_read(path, &invocation->reporter, error), &plane,
                                    &invocation->reporter, error);
    bool fits =
        zone && (zone_check_size(area_shape(zone), error) || error_prefix(error, "%s: ", path));
    if (fits)
        add_polygon(invocation->params, area_shape(zone));
    area_release(zone);
    return fits;
}

static bool show(struct invocation *invocation, const char *method, report_printer *print)
{
    return invocation_show(invocation, method, print) ||
           invocation_blame_version(invocation, method, "1.2");
}

static bool add_name(struct invocation *invocation, const char *name)
{
    evoron_params_text(invocation->params, "id", name);
    return words_check_id(name, strlen(name), &invocation->error);
}

bool zone_run_add(struct invocation *invocation)
{
    const struct options *options = &invocation->options;
    if (!options->id)
        return error_set(&invocation->error, ERROR_BAD_REQUEST,
                         "zone add needs a name for the zone: --id NAME");
    if (options_have(options, OPTION_FOR))
        evoron_params_number(invocation->params, "ttl", options->ttl);
    return add_name(invocation, options->id) && add_file(invocation, invocation->operands[0]) &&
           show(invocation, "add_zone", report_zones);
}

bool zone_run_remove(struct invocation *invocation)
{
    return add_name(invocation, invocation->operands[0]) &&
           show(invocation, "remove_zone", report_zones);
}

bool zone_run_list(struct invocation *invocation)
{
    return show(invocation, "zones", report_zones);
}
