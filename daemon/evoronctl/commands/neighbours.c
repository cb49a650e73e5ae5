#include <stdio.h>

#include "daemon/evoronctl/command.h"
#include "daemon/render/formats/tsv.h"
#include "daemon/render/reply/tree.h"
#include "daemon/render/text/listing.h"
#include "daemon/render/text/units.h"

static bool print_neighbours(struct session *session, const struct evoron_value *reply)
{
    const struct evoron_value *neighbours = tree_get(reply, "neighbours");
    if (options_have(&session->options, OPTION_TSV)) {
        tsv_print_neighbours(reply);
        return true;
    }
    if (evoron_value_count(neighbours) == 0) {
        terminal_print(stdout, STYLE_PLAIN, tree_id(reply));
        puts(" has no neighbours.");
        return true;
    }
    struct listing listing;
    listing_begin(&listing, "NEIGHBOUR\tBORDER\tPOSITION\tAGE", "<><>");
    TREE_EACH (neighbour, neighbours)
        listing_add(&listing, "%s\t%s\t%s\t%s\n", tree_id(neighbour.value),
                    units_length(tree_number(neighbour.value, "border")).text,
                    units_place(tree_get(neighbour.value, "position")).text,
                    units_duration(tree_number(neighbour.value, "age")).text);
    return listing_end(&listing, &session->error);
}

bool neighbours_run(struct session *session)
{
    return session_add_id(session) && session_show(session, "neighbours", print_neighbours);
}
