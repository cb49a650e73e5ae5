/* Jobs and plans, for a GIS, a chart plotter or a ground station. */
#include "daemon/common/render/formats/chart_parts.h"
#include "daemon/common/render/formats/route.h"
#include "daemon/common/render/text/xml.h"
#include "daemon/common/render/tree.h"
#include "daemon/common/values/words.h"

static void copy_text(struct writer *writer, const struct evoron_value *map, const char *key)
{
    writer_text(writer, key, evoron_value_text(tree_get(map, key)));
}

static void write_job(struct writer *writer, const struct evoron_value *job)
{
    static const char *const TEXTS[] = {"id",   "state", "vehicle", "reason",
                                        "only", "note",  "result"};
    static const char *const FIGURES[] = {"within", "duration", "eta", "age"};
    const struct evoron_value *needs = tree_get(job, "needs");
    for (size_t i = 0; i < sizeof TEXTS / sizeof *TEXTS; i++)
        copy_text(writer, job, TEXTS[i]);
    for (size_t i = 0; i < sizeof FIGURES / sizeof *FIGURES; i++)
        chart_write_figure(writer, job, FIGURES[i]);
    writer_bool(writer, "late", tree_flag(job, "late"));
    writer_begin_list(writer, "needs");
    TREE_EACH (word, needs)
        writer_text(writer, NULL, evoron_value_text(word.value));
    writer_end(writer);
}

bool route_print_jobs_geojson(FILE *out, const struct evoron_value *reply, struct error *error)
{
    return chart_print_points(out, tree_get(reply, "jobs"), write_job, error);
}

static bool check_routes(const struct evoron_value *plans, struct error *error)
{
    TREE_EACH (plan, plans) {
        const struct evoron_value *stops = tree_get(plan.value, "stops");
        TREE_EACH (stop, stops) {
            if (!tree_get(stop.value, "route"))
                return error_set(error, ERROR_UNREACHABLE, "%s has no route to the job %s now",
                                 words_quote(tree_id(plan.value)).text,
                                 words_quote(tree_text(stop.value, "job")).text);
            if (!chart_check_route(tree_get(stop.value, "route"), error))
                return false;
        }
    }
    return true;
}

/* Leaves the feature open for its geometry. */
static void begin_stop(struct writer *writer, const struct evoron_value *reply,
                       const struct evoron_value *plan, struct tree_cursor stop)
{
    chart_begin_feature(writer);
    copy_text(writer, plan, "id");
    copy_text(writer, stop.value, "job");
    writer_integer(writer, "order", (int64_t)stop.index + 1);
    chart_write_figure(writer, stop.value, "arrival");
    chart_write_figure(writer, stop.value, "energy");
    copy_text(writer, reply, "energy_unit");
    writer_bool(writer, "late", tree_flag(stop.value, "late"));
    writer_end(writer);
}

bool route_print_plan_geojson(FILE *out, const struct evoron_value *reply, struct error *error)
{
    const struct evoron_value *plans = tree_get(reply, "plans");
    if (!check_routes(plans, error))
        return false;
    struct writer writer = {0};
    chart_begin_collection(&writer);
    TREE_EACH (plan, plans) {
        const struct evoron_value *stops = tree_get(plan.value, "stops");
        TREE_EACH (stop, stops) {
            begin_stop(&writer, reply, plan.value, stop);
            chart_write_line(&writer, tree_get(stop.value, "route"));
            writer_end(&writer);
            begin_stop(&writer, reply, plan.value, stop);
            chart_write_point(&writer, tree_get(stop.value, "position"));
            writer_end(&writer);
        }
    }
    writer_end(&writer);
    writer_end(&writer);
    return chart_print_and_free(out, &writer, error);
}

static void print_gpx_route(FILE *out, const char *id, const struct evoron_value *stops)
{
    fputs("  <rte>\n    <name>", out);
    xml_escape(out, id);
    fputs("</name>\n", out);
    size_t count = 0;
    TREE_EACH (stop, stops) {
        const struct evoron_value *route = tree_get(stop.value, "route");
        for (struct route_walk walk = {.route = route}; chart_walk_on(&walk);) {
            if (walk.count == 1 && count > 0)
                continue;
            chart_begin_gpx_point(out, "    <rtept", walk.place);
            if (walk.next == evoron_value_count(route))
                xml_escape(out, tree_text(stop.value, "job"));
            else
                fprintf(out, "WP%03zu", count);
            fputs("</name></rtept>\n", out);
            count++;
        }
    }
    fputs("  </rte>\n", out);
}

bool route_print_plan_gpx(FILE *out, const struct evoron_value *reply, struct error *error)
{
    const struct evoron_value *plans = tree_get(reply, "plans");
    if (!check_routes(plans, error))
        return false;
    chart_begin_gpx(out);
    TREE_EACH (plan, plans)
        if (evoron_value_count(tree_get(plan.value, "stops")) > 0)
            print_gpx_route(out, tree_id(plan.value), tree_get(plan.value, "stops"));
    fputs("</gpx>\n", out);
    return true;
}

bool route_print_plan_mission(FILE *out, const struct evoron_value *reply, struct error *error)
{
    const struct evoron_value *plans = tree_get(reply, "plans"), *plan = evoron_value_at(plans, 0);
    const struct evoron_value *stops = tree_get(plan, "stops");
    if (evoron_value_count(stops) == 0)
        return error_set(error, ERROR_UNSUPPORTED, "%s has no job, so there is no mission",
                         words_quote(tree_id(plan)).text);
    if (!check_routes(plans, error))
        return false;
    bool sets_speeds = tree_is_described(reply);
    TREE_EACH (stop, stops)
        sets_speeds |= tree_flag(stop.value, "hurried");
    size_t row = 0;
    TREE_EACH (stop, stops)
        chart_print_mission_rows(out, tree_get(stop.value, "route"), sets_speeds,
                                 tree_number(stop.value, "duration"), &row);
    return true;
}
