#include "daemon/evoronctl/command.h"
#include "daemon/render/reply/tree.h"
#include "daemon/render/text/listing.h"
#include "daemon/render/text/units.h"

static double polygon_area(const struct evoron_value *polygon)
{
    double area = 0;
    TREE_EACH (piece, polygon)
        TREE_EACH (ring, piece.value)
            area += tree_ring_area(ring.value);
    return area;
}

static void add_set(struct listing *listing, const char *label, const struct evoron_value *ids)
{
    listing_add(listing, "  %s\t", label);
    listing_add_ids(listing, ids);
}

static bool print_bounds(struct session *session, const struct evoron_value *bounds)
{
    struct listing listing;
    listing_begin_fields(&listing);
    listing_add(&listing, "Bounds of %s\n", tree_id(bounds));
    add_set(&listing, "lower (N_D)", tree_get(bounds, "lower"));
    add_set(&listing, "lower, augmented", tree_get(bounds, "lower_augmented"));
    add_set(&listing, "neighbours", tree_get(bounds, "neighbours"));
    add_set(&listing, "upper (N_G)", tree_get(bounds, "upper"));
    listing_add(&listing, "  disk radius\t%s\n",
                units_length(tree_number(bounds, "disk_radius")).text);
    listing_add(&listing, "  inner water\t%s\n",
                units_area(polygon_area(tree_get(bounds, "inner"))).text);
    listing_add(&listing, "  outer water\t%s\n",
                units_area(polygon_area(tree_get(bounds, "outer"))).text);
    return listing_end(&listing, &session->error);
}

bool bounds_run(struct session *session)
{
    return session_add_id(session) && session_show(session, "bounds", print_bounds);
}
