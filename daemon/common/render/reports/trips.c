/* A vehicle's best trip, and the owner's, which is the best of all. */
#include <math.h>

#include "daemon/common/render/reports/report.h"
#include "daemon/common/render/text/listing.h"
#include "daemon/common/render/text/units.h"
#include "daemon/common/render/tree.h"
#include "daemon/common/values/plane.h"

static const char ON_LAND[] = "That place is on land, outside the area or in a zone.";

/* A runner-up has only `held` of these. */
static void caution(const struct evoron_value *trip, const struct reporter *reporter)
{
    if (tree_flag(trip, "held"))
        reporter_warn(reporter, "%s has failed and is held: it keeps its water, but may not go.",
                      tree_text(trip, tree_get(trip, "owner") ? "owner" : "id"));
    if (tree_flag(trip, "beyond_forecast"))
        reporter_warn(reporter, "The trip outlasts the forecast of the currents, so its cost is "
                                "partly a guess.");
    if (tree_flag(trip, "breaks_clearance") && !tree_flag(trip, "crosses_land"))
        reporter_warn(reporter, "The route comes nearer to the shore than the clearance.");
    if (tree_flag(trip, "below_reserve"))
        reporter_warn(reporter,
                      tree_get(trip, "charge_left")
                          ? "%s would fall below the reserve of its battery."
                          : "%s would find no way home from there.",
                      tree_id(trip));
}

void report_trip_cautions(const struct evoron_value *trip, const struct reporter *reporter)
{
    if (tree_ends_on_land(trip))
        reporter_warn(reporter, "%s", ON_LAND);
    if (tree_number(trip, "departure") > 0)
        reporter_warn(reporter, "Start on this route in %s, and not now.",
                      units_duration(tree_number(trip, "departure")).text);
    caution(trip, reporter);
}

static void add_sentence(void *listing, const char *sentence)
{
    listing_add(listing, "%s\n", sentence);
}

static bool end_with_cautions(struct listing *listing, const struct evoron_value *trip,
                              struct error *error)
{
    const struct reporter reporter = {.warn = add_sentence, .context = listing};
    caution(trip, &reporter);
    caution(tree_get(trip, "runner_up"), &reporter);
    return listing_end(listing, error);
}

/* One straight leg that stays on the water goes without saying. */
static void add_route(struct listing *listing, const struct evoron_value *trip)
{
    const struct evoron_value *route = tree_get(trip, "route");
    bool crosses_land = tree_flag(trip, "crosses_land");
    size_t legs = 0;
    double length = 0;
    for (; legs + 1 < evoron_value_count(route); legs++) {
        struct evoron_point from = tree_point(evoron_value_at(route, legs));
        struct evoron_point to = tree_point(evoron_value_at(route, legs + 1));
        length += plane_distance(from, to);
    }
    if (legs > 1 || crosses_land)
        listing_add(listing, "  route\t%s in %s%s\n", units_length(length).text,
                    units_count((double)legs, "leg").text, crosses_land ? ", crossing land" : "");
}

static void add_trip(struct listing *listing, const struct evoron_value *trip)
{
    double speed = tree_number(trip, "speed");
    struct phrase heading = units_bearing(tree_number(trip, "heading"));
    listing_add(listing, "  energy\t%s\n", units_energy(tree_number(trip, "energy"), trip).text);
    if (tree_get(trip, "charge_left"))
        listing_add(listing, "  charge left\t%s, counting the way home if any\n",
                    units_percent(tree_number(trip, "charge_left")).text);
    if (tree_number(trip, "departure") > 0)
        listing_add(
            listing, "  leave\tin %s, to arrive in %s\n",
            units_duration(tree_number(trip, "departure")).text,
            units_duration(tree_number(trip, "departure") + tree_number(trip, "time")).text);
    else if (tree_get(trip, "within"))
        listing_add(listing, "  leave\tnow\n");
    if (!tree_get(trip, "time")) {
        listing_add(listing, "  time\tany: in slack water, slower is always cheaper\n");
        listing_add(listing, "  steer\t%s\n", heading.text);
        return;
    }
    listing_add(listing, "  time\t%s\n", units_duration(tree_number(trip, "time")).text);
    const char *when = evoron_value_count(tree_get(trip, "route")) > 2 ? ", at first" : "";
    if (speed > 0)
        listing_add(listing, "  steer\t%s at %s through the water%s\n", heading.text,
                    units_speed(speed).text, when);
    else
        listing_add(listing, "  steer\tno need: drift%s\n", when);
}

bool report_trip(struct styled_stream out, const struct evoron_value *trip, struct error *error)
{
    struct listing listing;
    listing_begin_fields(&listing, out);
    if (tree_ends_on_land(trip))
        add_sentence(&listing, ON_LAND);
    listing_add(&listing, "Best trip of %s\n", tree_id(trip));
    add_trip(&listing, trip);
    add_route(&listing, trip);
    return end_with_cautions(&listing, trip, error);
}

static void add_runner_up(struct listing *listing, const struct evoron_value *reply)
{
    const struct evoron_value *runner_up = tree_get(reply, "runner_up");
    if (!runner_up)
        return;
    listing_add(listing, "  runner-up\t%s, with %s", tree_id(runner_up),
                units_energy(tree_number(runner_up, "energy"), reply).text);
    if (tree_get(runner_up, "time"))
        listing_add(listing, " in %s", units_duration(tree_number(runner_up, "time")).text);
    listing_add(listing, "\n");
}

bool report_owner(struct styled_stream out, const struct evoron_value *reply, struct error *error)
{
    const char *owner = tree_text(reply, "owner");
    struct listing listing;
    listing_begin_fields(&listing, out);
    if (tree_ends_on_land(reply))
        listing_add(&listing, "%s\n%s has the best trip toward it\n", ON_LAND, owner);
    else
        listing_add(&listing, "%s owns that place%s\n", owner,
                    tree_flag(reply, "inside") ? "" : ", outside the shared water");
    add_trip(&listing, reply);
    add_route(&listing, reply);
    add_runner_up(&listing, reply);
    if (evoron_value_count(tree_get(reply, "passed_over")) > 0) {
        listing_add(&listing, "  passed over\tcheaper, but short of charge: ");
        listing_add_ids(&listing, tree_get(reply, "passed_over"));
    }
    return end_with_cautions(&listing, reply, error);
}
