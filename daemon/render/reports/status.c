/* How a daemon is doing. */
#include "daemon/render/reply/tree.h"
#include "daemon/render/reports/report.h"
#include "daemon/render/text/listing.h"
#include "daemon/render/text/units.h"

static void add_daemon(struct listing *listing, const struct evoron_value *status)
{
    const struct evoron_value *counters = tree_get(status, "counters");
    listing_add(listing, "  timeout\t%s\n", units_duration(tree_number(status, "timeout")).text);
    listing_add(listing, "  packets\t%.0f sent (%s), %.0f received, %.0f rejected\n",
                tree_number(counters, "packets_sent"),
                units_bytes(tree_number(counters, "bytes_sent")).text,
                tree_number(counters, "packets_received"),
                tree_number(counters, "packets_rejected"));
    listing_add(listing, "  graph\t%s, %s, %s\n",
                units_count(tree_number(counters, "graph_insertions"), "insertion").text,
                units_count(tree_number(counters, "graph_deletions"), "deletion").text,
                units_count(tree_number(counters, "cell_updates"), "cell update").text);
    listing_add(listing, "  version\t%s\n", tree_text(status, "version"));
}

bool report_status(struct styled_stream out, const struct evoron_value *status, struct error *error)
{
    const struct evoron_value *origin = tree_get(status, "origin");
    const struct evoron_value *position = tree_get(status, "position");
    const struct evoron_value *warnings = tree_get(status, "warnings");
    struct listing listing;
    listing_begin_fields(&listing, out);
    if (tree_get(status, "id")) {
        listing_add(&listing, "%s of swarm %s\n", tree_id(status), tree_text(status, "swarm"));
        listing_add(&listing, "  position\t%s\n", position ? units_point(position).text : "none");
    } else {
        listing_add(&listing, "The whole fleet\n");
    }
    listing_add(&listing, "  members\t%.0f\n", tree_number(status, "members"));
    listing_add(&listing, "  flow\t%s\n", units_flow(tree_get(status, "flow")).text);
    listing_add(&listing, "  metric\t%s\n", units_metric(status).text);
    listing_add(&listing, "  origin\t%s\n", origin ? units_place(origin).text : "none");
    listing_add(&listing, "  digest\t%s\n", tree_text(status, "digest"));
    if (tree_get(status, "timeout")) /* A fleet file has none. */
        add_daemon(&listing, status);
    if (!listing_end(&listing, error))
        return false;

    TREE_EACH (warning, warnings) {
        styled_print(out, STYLE_YELLOW, "warning: ");
        styled_print(out, STYLE_PLAIN, tree_id(warning.value));
        putc('\n', out.file);
    }
    return true;
}
