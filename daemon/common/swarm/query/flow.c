/* flow, and the arrows that show the currents on a map. */
#include <math.h>

#include "daemon/common/swarm/query/params.h"
#include "daemon/common/swarm/query/reply.h"

enum {
    ARROWS_WANTED = 400,
    ARROW_TRIALS_MAX = 40000, /* for thin water in a wide box, such as a river */
};

static bool is_forecast_in_force(const struct view_settings *settings)
{
    const struct currents *currents = view_settings_currents(settings);
    return currents && currents_kind(currents) == CURRENTS_FORECAST;
}

void reply_write_flow(const struct reply *reply, struct evoron_point point)
{
    const struct view_settings *settings = &reply->scene->settings;
    struct view_flow flow = view_settings_flow_at(settings, point);
    bool is_set = flow.set_by[0] != '\0';
    bool is_gap = view_settings_have_gap_at(settings, point);
    const char *unset_source = view_settings_currents(settings) && !is_gap ? "currents" : "config";
    reply_write_number(reply, "speed", flow.speed);
    reply_write_number(reply, "toward", flow.toward);
    writer_text(reply->writer, "source", is_set ? "set" : unset_source);
    writer_text(reply->writer, "set_by", is_set ? flow.set_by : NULL);
    reply_write_age(reply, is_set, flow.set_at);
    if (is_forecast_in_force(settings))
        writer_bool(reply->writer, "gap", is_gap);
}

bool reply_flow(const struct reply *reply)
{
    const struct evoron_value *params = reply->query->params;
    uint32_t key;
    if (!reply_find_optional(reply, &key))
        return false;
    struct evoron_point point = scene_point_or_origin(reply->scene, key);
    if (params_have_place(params)) {
        struct evoron_position position;
        if (!params_position(params, &reply->scene->plane, &position, reply->error))
            return false;
        point = evoron_position_to_point(position);
    }
    reply_write_flow(reply, point);
    return true;
}

static bool write_arrow_if_wet(const struct reply *reply, struct evoron_point point)
{
    struct clipper *clipper = scene_clipper(reply->scene, reply->error);
    bool is_wet;
    if (!clipper || !clipper_holds(clipper, point, &is_wet, reply->error))
        return false;
    if (is_wet) {
        struct view_flow flow = view_settings_flow_at(&reply->scene->settings, point);
        writer_begin_map(reply->writer, NULL);
        reply_write_coordinates(reply, point);
        reply_write_number(reply, "speed", flow.speed);
        reply_write_number(reply, "toward", flow.toward);
        writer_bool(reply->writer, "gap",
                    view_settings_have_gap_at(&reply->scene->settings, point));
        writer_end(reply->writer);
    }
    return true;
}

bool reply_write_arrows(const struct reply *reply)
{
    const struct view_settings *settings = &reply->scene->settings;
    if (!is_forecast_in_force(settings)) {
        writer_null(reply->writer, "arrows");
        return true;
    }
    struct evoron_point centroid;
    struct evoron_box box = multipolygon_box(area_shape(settings->area));
    double width = box.max.east - box.min.east, height = box.max.north - box.min.north;
    double spacing =
        sqrt(fmax(multipolygon_measure(area_shape(settings->area), &centroid) / ARROWS_WANTED,
                  width * height / ARROW_TRIALS_MAX));
    spacing = fmax(spacing, fmax(width, height) / ARROWS_WANTED);
    long columns = lround(fmax(width / spacing, 1)), rows = lround(fmax(height / spacing, 1));
    struct evoron_point first = {box.min.east + (width - (double)(columns - 1) * spacing) / 2,
                                 box.min.north + (height - (double)(rows - 1) * spacing) / 2};

    writer_begin_map(reply->writer, "arrows");
    reply_write_number(reply, "spacing", spacing);
    writer_begin_list(reply->writer, "points");
    for (long row = 0; row < rows; row++) {
        for (long column = 0; column < columns; column++) {
            struct evoron_point point = {first.east + (double)column * spacing,
                                         first.north + (double)row * spacing};
            if (!write_arrow_if_wet(reply, point))
                return false;
        }
    }
    writer_end(reply->writer);
    writer_end(reply->writer);
    return true;
}
