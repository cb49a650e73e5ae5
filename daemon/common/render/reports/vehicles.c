/* Where the vehicles are, and in what current. */
#include "daemon/common/render/reports/report.h"
#include "daemon/common/render/text/listing.h"
#include "daemon/common/render/text/units.h"
#include "daemon/common/render/tree.h"

bool report_peers(struct styled_stream out, const struct evoron_value *reply, struct error *error)
{
    const struct evoron_value *peers = tree_get(reply, "peers");
    if (evoron_value_count(peers) == 0) {
        fputs("No peers: this vehicle is alone.\n", out.file);
        return true;
    }
    struct listing listing;
    listing_begin(&listing, out, "PEER\tSTATE\tADDRESS\tPOSITION\tAGE", "<<<<>");
    TREE_EACH (peer, peers) {
        const char *address = tree_text(peer.value, "address");
        listing_add(&listing, "%s\t%s\t%s\t%s\t%s\n", tree_id(peer.value),
                    tree_text(peer.value, "state"), *address ? address : "-",
                    units_place(tree_get(peer.value, "position")).text,
                    units_duration(tree_number(peer.value, "age")).text);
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
