#include <math.h>
#include <string.h>

#include "daemon/common/render/reports/report.h"
#include "daemon/common/render/text/listing.h"
#include "daemon/common/render/text/units.h"
#include "daemon/common/render/tree.h"

static struct phrase cost_of(const struct evoron_value *reply, const char *field)
{
    double cost = tree_number(reply, field);
    return strcmp(tree_text(reply, "metric"), "time") == 0 ? units_duration(cost)
                                                           : units_energy(cost);
}

bool report_station(struct styled_stream out, const struct evoron_value *reply, struct error *error)
{
    const struct evoron_value *station = tree_get(reply, "station");
    struct listing listing;
    listing_begin_fields(&listing, out);
    if (!station) {
        listing_add(&listing, "%s has no water, and so no station\n", tree_id(reply));
        return listing_end(&listing, error);
    }
    struct evoron_point from = tree_point(tree_get(reply, "position")), to = tree_point(station);
    listing_add(&listing, "Station of %s\n", tree_id(reply));
    listing_add(&listing, "  place\t%s\n", units_point(station).text);
    listing_add(&listing, "  distance\t%s\n",
                units_length(hypot(to.east - from.east, to.north - from.north)).text);
    listing_add(&listing, "  mean cost\t%s from there, and %s from where it is\n",
                cost_of(reply, "cost_there").text, cost_of(reply, "cost").text);
    return listing_end(&listing, error);
}
