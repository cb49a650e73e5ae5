/* What the vehicles are, where, and in what current. */
#include "daemon/common/render/reports/report.h"
#include "daemon/common/render/text/listing.h"
#include "daemon/common/render/text/units.h"
#include "daemon/common/render/tree.h"
#include "daemon/common/values/description.h"

/* A plain swarm in which all are in service needs no columns for it. */
static bool any_has_condition(const struct evoron_value *peers)
{
    TREE_EACH (peer, peers)
        if (units_condition(peer.value).text[0] || tree_flag(peer.value, "observer"))
            return true;
    return false;
}

bool report_peers(struct styled_stream out, const struct evoron_value *reply, struct error *error)
{
    const struct evoron_value *peers = tree_get(reply, "peers");
    if (evoron_value_count(peers) == 0) {
        fputs("No peers: this vehicle is alone.\n", out.file);
        return true;
    }
    struct listing listing;
    bool has_conditions = any_has_condition(peers);
    listing_begin(&listing, out,
                  has_conditions ? "PEER\tSTATE\tADDRESS\tPOSITION\tAGE\tCHARGE\tSERVICE"
                                 : "PEER\tSTATE\tADDRESS\tPOSITION\tAGE",
                  has_conditions ? "<<<<>><" : "<<<<>");
    TREE_EACH (peer, peers) {
        const char *address = tree_text(peer.value, "address");
        listing_add(&listing, "%s\t%s\t%s\t%s\t%s", tree_id(peer.value),
                    tree_text(peer.value, "state"), *address ? address : "-",
                    units_place(tree_get(peer.value, "position")).text,
                    units_duration(tree_number(peer.value, "age")).text);
        if (has_conditions)
            listing_add(&listing, "\t%s\t%s", units_percent(tree_number(peer.value, "charge")).text,
                        tree_flag(peer.value, "observer") ? "observer"
                                                          : tree_text(peer.value, "service"));
        listing_add(&listing, "\n");
    }
    return listing_end(&listing, error);
}

/* A reply has only the numbers that were given, and people want the defaults too. */
static bool read_numbers(const struct evoron_value *vehicle, struct description *description)
{
    struct error ignored;
    for (enum description_key key = 0; key < DESCRIPTION_NUMBERS; key++)
        if (tree_get(vehicle, description_key_name(key)))
            (void)description_set(description, key, tree_number(vehicle, description_key_name(key)),
                                  &ignored);
    return description_is_whole(description) &&
           description_settle(description, &(enum description_key){0}, &ignored);
}

static void add_description(struct listing *listing, const struct description *description)
{
    const struct evoron_vehicle *vehicle = &description->vehicle;
    double power = evoron_vehicle_power(vehicle, vehicle->top_speed);
    struct phrase most = units_phrase(power < 100 ? "%.3g" : "%.0f", power);
    listing_add(listing, "  power\t%.6g W at %s, and %.6g W at rest\n", vehicle->power,
                units_speed(vehicle->speed).text, vehicle->hotel_load);
    listing_add(listing, "  top speed\t%s, at %s W\n", units_speed(vehicle->top_speed).text,
                most.text);
    listing_add(listing, "  exponent\t%d\n", vehicle->exponent);
    if (description->battery > 0)
        listing_add(listing, "  battery\t%.10g Wh, with a reserve of %.4g %%\n",
                    description->battery, description->reserve);
}

bool report_vehicle(struct styled_stream out, const struct evoron_value *vehicle,
                    struct error *error)
{
    struct description description = {0};
    struct listing listing;
    listing_begin_fields(&listing, out);
    if (tree_flag(vehicle, "observer")) {
        listing_add(&listing, "%s is an observer, and no vehicle.\n", tree_id(vehicle));
        return listing_end(&listing, error);
    }
    bool is_described = read_numbers(vehicle, &description);
    listing_add(&listing, "%s%s\n", tree_id(vehicle),
                is_described ? "" : ", which is not described");
    listing_add(&listing, "  service\t%s\n", tree_text(vehicle, "service"));
    listing_add(&listing, "  charge\t%s\n",
                tree_get(vehicle, "charge") ? units_percent(tree_number(vehicle, "charge")).text
                                            : "not known");
    if (is_described)
        add_description(&listing, &description);
    if (tree_get(vehicle, "home"))
        listing_add(&listing, "  home\t%s\n", units_point(tree_get(vehicle, "home")).text);
    if (tree_get(vehicle, "abilities")) {
        listing_add(&listing, "  abilities\t");
        listing_add_ids(&listing, tree_get(vehicle, "abilities"));
    }
    return listing_end(&listing, error);
}

bool report_position(struct styled_stream out, const struct evoron_value *reply,
                     struct error *error)
{
    const struct evoron_value *position = tree_get(reply, "position");
    if (!position) {
        fputs("No position: this vehicle takes no part in the partition.\n", out.file);
        return true;
    }
    struct listing listing;
    listing_begin_fields(&listing, out);
    listing_add(&listing, "%s\n", units_point(position).text);
    if (tree_get(reply, "source"))
        listing_add(&listing, "  source\t%s\n", tree_text(reply, "source"));
    listing_add(&listing, "  age\t%s\n", units_duration(tree_number(reply, "age")).text);
    return listing_end(&listing, error);
}

bool report_positions(struct styled_stream out, const struct evoron_value *reply,
                      struct error *error)
{
    const struct evoron_value *vehicles = tree_get(reply, "vehicles");
    bool has_origin = tree_get(reply, "origin") != NULL;
    struct listing listing;
    listing_begin(&listing, out,
                  has_origin ? "VEHICLE\tEAST\tNORTH\tPOSITION" : "VEHICLE\tEAST\tNORTH\t", "<>><");
    TREE_EACH (vehicle, vehicles) {
        const struct evoron_value *position = tree_get(vehicle.value, "position");
        listing_add(&listing, "%s\t%.1f m\t%.1f m\t%s\n", tree_id(vehicle.value),
                    tree_number(position, "east"), tree_number(position, "north"),
                    has_origin ? units_place(position).text : "");
    }
    return listing_end(&listing, error);
}

static bool any_has_latitude(const struct evoron_value *vehicles)
{
    TREE_EACH (vehicle, vehicles)
        if (tree_get(tree_get(vehicle.value, "position"), "lat"))
            return true;
    return false;
}

bool report_lost(struct styled_stream out, const struct evoron_value *reply, struct error *error)
{
    const struct evoron_value *vehicles = tree_get(reply, "vehicles");
    if (evoron_value_count(vehicles) == 0) {
        fputs("No vehicle is lost.\n", out.file);
        return true;
    }
    bool has_degrees = any_has_latitude(vehicles);
    struct listing listing;
    listing_begin(&listing, out,
                  has_degrees ? "VEHICLE\tSTATE\tAGE\tLAST POSITION\tIN DEGREES AND MINUTES"
                              : "VEHICLE\tSTATE\tAGE\tEAST\tNORTH",
                  has_degrees ? "<<><<" : "<<>>>");
    TREE_EACH (vehicle, vehicles) {
        const struct evoron_value *position = tree_get(vehicle.value, "position");
        listing_add(&listing, "%s\t%s\t%s\t", tree_id(vehicle.value),
                    tree_text(vehicle.value, "state"),
                    units_duration(tree_number(vehicle.value, "age")).text);
        if (!position)
            listing_add(&listing, "unknown\n");
        else if (has_degrees)
            listing_add(&listing, "%s\t%s\n", units_place(position).text,
                        units_place_in_minutes(position).text);
        else
            listing_add(&listing, "%.1f m\t%.1f m\n", tree_number(position, "east"),
                        tree_number(position, "north"));
    }
    return listing_end(&listing, error);
}

bool report_flow(struct styled_stream out, const struct evoron_value *flow, struct error *error)
{
    struct listing listing;
    listing_begin_fields(&listing, out);
    if (tree_flag(flow, "gap"))
        listing_add(&listing, "The forecast has no value there, so the configured flow applies:\n");
    listing_add(&listing, "%s\n", units_flow(flow).text);
    if (tree_get(flow, "set_by"))
        listing_add(&listing, "  source\tset by %s, %s ago\n", tree_text(flow, "set_by"),
                    units_duration(tree_number(flow, "age")).text);
    else
        listing_add(&listing, "  source\t%s\n", tree_text(flow, "source"));
    return listing_end(&listing, error);
}
