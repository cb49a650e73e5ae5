/* The water that is closed. */
#include "daemon/common/render/reports/report.h"
#include "daemon/common/render/text/listing.h"
#include "daemon/common/render/text/units.h"
#include "daemon/common/render/tree.h"

bool report_zones(struct styled_stream out, const struct evoron_value *reply, struct error *error)
{
    const struct evoron_value *zones = tree_get(reply, "zones");
    if (evoron_value_count(zones) == 0) {
        fputs("No zones: all the water is open.\n", out.file);
        return true;
    }
    struct listing listing;
    listing_begin(&listing, out, "ZONE\tAREA\tOPENS", "<><");
    TREE_EACH (zone, zones) {
        listing_add(&listing, "%s\t%s\t", tree_id(zone.value),
                    units_area(tree_polygon_area(tree_get(zone.value, "polygon"))).text);
        if (tree_get(zone.value, "ttl"))
            listing_add(&listing, "in %s\n", units_duration(tree_number(zone.value, "ttl")).text);
        else
            listing_add(&listing, "when it is removed\n");
    }
    return listing_end(&listing, error);
}
