/* Who does which jobs, and when. */
#include <math.h>
#include <string.h>

#include "daemon/common/render/reports/report.h"
#include "daemon/common/render/text/listing.h"
#include "daemon/common/render/text/units.h"
#include "daemon/common/render/tree.h"
#include "daemon/common/values/job.h"

enum { IDS_SHOWN = 6 };

static bool list_stops(struct styled_stream out, const struct evoron_value *reply,
                       const struct evoron_value *stops, struct error *error)
{
    struct listing listing;
    listing_begin(&listing, out, "JOB\tARRIVAL\tENERGY\tPLACE", "<>><<");
    TREE_EACH (stop, stops)
        listing_add(&listing, "%s\t%s\t%s\t%s%s%s\n", tree_text(stop.value, "job"),
                    units_duration(tree_number(stop.value, "arrival")).text,
                    units_energy(tree_number(stop.value, "energy"), reply).text,
                    units_place(tree_get(stop.value, "position")).text,
                    tree_flag(stop.value, "hurried") ? ", in a hurry" : "",
                    tree_flag(stop.value, "late") ? ", late" : "");
    return listing_end(&listing, error);
}

static bool list_tours(struct styled_stream out, const struct evoron_value *reply,
                       struct error *error)
{
    const struct evoron_value *plans = tree_get(reply, "plans");
    struct listing listing;
    listing_begin(&listing, out, "VEHICLE\tJOBS\tENERGY\tDONE IN\tCHARGE LEFT\tIN ORDER", "<>>>><");
    TREE_EACH (plan, plans) {
        const struct evoron_value *stops = tree_get(plan.value, "stops");
        size_t count = evoron_value_count(stops);
        listing_add(&listing, "%s\t%zu\t%s\t%s\t%s\t", tree_id(plan.value), count,
                    units_energy(count ? tree_number(plan.value, "energy") : NAN, reply).text,
                    units_duration(count ? tree_number(plan.value, "time") : NAN).text,
                    units_percent(tree_number(plan.value, "charge_left")).text);
        TREE_EACH (stop, stops)
            if (stop.index < IDS_SHOWN)
                listing_add(&listing, "%s%s", stop.index > 0 ? ", " : "",
                            tree_text(stop.value, "job"));
        listing_add(&listing, count > IDS_SHOWN ? ", ...\n" : "\n");
    }
    return listing_end(&listing, error);
}

static void add_late(struct listing *listing, const struct evoron_value *plans)
{
    size_t count = 0;
    TREE_EACH (plan, plans) {
        const struct evoron_value *stops = tree_get(plan.value, "stops");
        TREE_EACH (stop, stops)
            if (tree_flag(stop.value, "late") && count++ < IDS_SHOWN)
                listing_add(listing, "%s%s",
                            count > 1 ? ", " : "Late: ", tree_text(stop.value, "job"));
    }
    if (count > IDS_SHOWN)
        listing_add(listing, " and %zu more", count - IDS_SHOWN);
    if (count > 0)
        listing_add(listing, ".\n");
}

static void add_unplanned(struct listing *listing, const struct evoron_value *unplanned,
                          enum job_reason reason)
{
    const char *name = reason == JOB_REASON_NONE ? "" : job_reason_name(reason);
    size_t count = 0;
    TREE_EACH (job, unplanned)
        if (strcmp(tree_text(job.value, "reason"), name) == 0 && count++ < IDS_SHOWN)
            listing_add(listing, "%s%s",
                        count > 1 ? ", " : "Left out: ", tree_text(job.value, "job"));
    if (count > IDS_SHOWN)
        listing_add(listing, " and %zu more", count - IDS_SHOWN);
    if (count > 0)
        listing_add(listing, " (%s).\n", units_reason(name));
}

static void add_summary(struct listing *listing, const struct evoron_value *reply)
{
    const struct evoron_value *plans = tree_get(reply, "plans"), *busiest = NULL;
    size_t jobs = 0, most = 0;
    double time = NAN;
    TREE_EACH (plan, plans) {
        size_t count = evoron_value_count(tree_get(plan.value, "stops"));
        jobs += count;
        time = count > 0 ? fmax(time, tree_number(plan.value, "time")) : time;
        busiest = count > most ? plan.value : busiest;
        most = count > most ? count : most;
    }
    if (jobs == 0)
        listing_add(listing, "No job is planned");
    else
        listing_add(listing, "\n%s for %s", units_count((double)jobs, "job").text,
                    units_energy(tree_number(reply, "energy"), reply).text);
    if (!isnan(time))
        listing_add(listing, "; the last is done in %s", units_duration(time).text);
    listing_add(listing, ".\n");
    add_late(listing, plans);
    for (enum job_reason reason = JOB_REASON_NONE; reason <= JOB_REASON_NO_VEHICLE; reason++)
        add_unplanned(listing, tree_get(reply, "unplanned"), reason);
    if (tree_flag(reply, "beyond_forecast"))
        listing_add(listing, "The plan outlasts the forecast of the currents, so its costs are "
                             "partly a guess.\n");
    /* Of two vehicles, one nearly always has more than half. */
    size_t vehicles = evoron_value_count(plans);
    bool is_lopsided =
        vehicles > 1 && most > 2 && (vehicles > 2 ? 2 * most > jobs : 3 * most > 2 * jobs);
    if (is_lopsided && strcmp(tree_text(reply, "goal"), goal_name(GOAL_CHEAPEST)) == 0)
        listing_add(listing,
                    "%s has most of the work. To spread it, use --goal soonest, which is "
                    "jobs.goal in a daemon.\n",
                    tree_id(busiest));
}

static bool report_either_plan(struct styled_stream out, const struct evoron_value *reply,
                               bool lists_stops, struct error *error)
{
    const struct evoron_value *plans = tree_get(reply, "plans");
    const struct evoron_value *stops = tree_get(evoron_value_at(plans, 0), "stops");
    bool has_jobs = false;
    TREE_EACH (plan, plans)
        has_jobs |= evoron_value_count(tree_get(plan.value, "stops")) > 0;
    if (has_jobs &&
        !(lists_stops ? list_stops(out, reply, stops, error) : list_tours(out, reply, error)))
        return false;
    struct listing listing;
    listing_begin(&listing, out, NULL, "<");
    add_summary(&listing, reply);
    double charge_left = tree_number(evoron_value_at(plans, 0), "charge_left");
    if (lists_stops && !isnan(charge_left))
        listing_add(&listing, "Charge left, counting the way home if any: %s.\n",
                    units_percent(charge_left).text);
    return listing_end(&listing, error);
}

bool report_plan(struct styled_stream out, const struct evoron_value *reply, struct error *error)
{
    return report_either_plan(out, reply, false, error);
}

bool report_vehicle_plan(struct styled_stream out, const struct evoron_value *reply,
                         struct error *error)
{
    return report_either_plan(out, reply, true, error);
}
