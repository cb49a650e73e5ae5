/* How a daemon is doing. */
#include <math.h>

#include "daemon/common/render/reports/report.h"
#include "daemon/common/render/text/listing.h"
#include "daemon/common/render/text/units.h"
#include "daemon/common/render/tree.h"
#include "daemon/common/values/date.h"

static const double NOTABLE_DELAY = 0.1; /* seconds; a busy computer causes less */

/* The links that are short or slow are named in the warnings. */
static void add_links(struct listing *listing, const struct evoron_value *status)
{
    const struct evoron_value *links = tree_get(status, "links");
    size_t direct = 0;
    double longest_delay = 0;
    if (evoron_value_count(links) == 0)
        return;
    TREE_EACH (link, links) {
        direct += tree_flag(link.value, "direct");
        longest_delay = fmax(longest_delay, tree_number(link.value, "delay"));
    }
    listing_add(listing, "  links\t%zu direct, %zu relayed", direct,
                evoron_value_count(links) - direct);
    if (tree_number(status, "links_omitted") > 0)
        listing_add(listing, ", %.0f more", tree_number(status, "links_omitted"));
    if (longest_delay >= NOTABLE_DELAY)
        listing_add(listing, "; queues of up to %s", units_duration(longest_delay).text);
    listing_add(listing, "\n");
}

static void add_radio(struct listing *listing, const struct evoron_value *radio)
{
    if (evoron_value_count(radio) == 0)
        return;
    listing_add(listing,
                "  radio\t%.0f frames sent, %.0f received, %.0f rejected; a position every %s, on "
                "the air %.1f %% of the time\n",
                tree_number(radio, "frames_sent"), tree_number(radio, "frames_received"),
                tree_number(radio, "frames_rejected"),
                units_duration(tree_number(radio, "interval")).text,
                100 * tree_number(radio, "air_share"));
}

static void add_daemon(struct listing *listing, const struct evoron_value *status)
{
    const struct evoron_value *counters = tree_get(status, "counters");
    double timeout = tree_number(status, "timeout");
    double neighbour_timeout = tree_number(status, "neighbour_timeout");
    if (neighbour_timeout < timeout)
        listing_add(listing, "  timeout\t%s, and %s for a neighbour\n",
                    units_duration(timeout).text, units_duration(neighbour_timeout).text);
    else
        listing_add(listing, "  timeout\t%s\n", units_duration(timeout).text);
    add_links(listing, status);
    listing_add(listing, "  packets\t%.0f sent (%s), %.0f received, %.0f rejected\n",
                tree_number(counters, "packets_sent"),
                units_bytes(tree_number(counters, "bytes_sent")).text,
                tree_number(counters, "packets_received"),
                tree_number(counters, "packets_rejected"));
    add_radio(listing, tree_get(status, "radio"));
    listing_add(listing, "  graph\t%s, %s, %s\n",
                units_count(tree_number(counters, "graph_insertions"), "insertion").text,
                units_count(tree_number(counters, "graph_deletions"), "deletion").text,
                units_count(tree_number(counters, "cell_updates"), "cell update").text);
    listing_add(listing, "  version\t%s\n", tree_text(status, "version"));
}

static void add_sea(struct listing *listing, const struct evoron_value *status)
{
    const struct evoron_value *currents = tree_get(status, "currents");
    double from = tree_number(currents, "from"), to = tree_number(currents, "to");
    if (currents)
        listing_add(listing, "  date\t%s\n", date_format(tree_number(currents, "date")).text);
    if (from < to)
        listing_add(listing, "  currents\tfrom %s to %s\n", date_format(from).text,
                    date_format(to).text);
    else if (currents)
        listing_add(listing, "  currents\tthe same at any date\n");
    if (tree_get(currents, "variables")) {
        listing_add(listing, "  variables\t");
        listing_add_ids(listing, tree_get(currents, "variables"));
    }
    if (tree_get(status, "resolution"))
        listing_add(listing, "  engine\t%s, round land, with nodes %s apart\n",
                    tree_text(status, "engine"),
                    units_length(tree_number(status, "resolution")).text);
    else if (currents)
        listing_add(listing, "  engine\t%s, in straight lines\n", tree_text(status, "engine"));
    if (tree_number(status, "clearance") > 0)
        listing_add(listing, "  clearance\t%s\n",
                    units_length(tree_number(status, "clearance")).text);
}

bool report_status(struct styled_stream out, const struct evoron_value *status, struct error *error)
{
    const struct evoron_value *origin = tree_get(status, "origin");
    const struct evoron_value *position = tree_get(status, "position");
    const struct evoron_value *flow = tree_get(status, "flow");
    const struct evoron_value *warnings = tree_get(status, "warnings");
    struct listing listing;
    listing_begin_fields(&listing, out);
    if (tree_flag(status, "observer")) {
        listing_add(&listing, "%s, an observer of swarm %s\n", tree_id(status),
                    tree_text(status, "swarm"));
    } else if (tree_get(status, "id")) {
        listing_add(&listing, "%s of swarm %s\n", tree_id(status), tree_text(status, "swarm"));
        listing_add(&listing, "  position\t%s\n", position ? units_point(position).text : "none");
    } else {
        listing_add(&listing, "The whole fleet\n");
    }
    listing_add(&listing, "  members\t%.0f\n", tree_number(status, "members"));
    listing_add(&listing, "  flow\t%s%s\n", units_flow(flow).text,
                tree_flag(flow, "gap") ? ", as configured: the forecast has no value here" : "");
    add_sea(&listing, status);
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
