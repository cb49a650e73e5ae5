#include <stdio.h>

#include "daemon/evoronctl/command.h"
#include "daemon/render/reply/tree.h"
#include "daemon/render/text/listing.h"
#include "daemon/render/text/units.h"

static bool print_position(struct session *session, const struct evoron_value *reply)
{
    const struct evoron_value *position = tree_get(reply, "position");
    if (!position) {
        puts("No position: this vehicle takes no part in the partition.");
        return true;
    }
    struct listing listing;
    listing_begin_fields(&listing);
    listing_add(&listing, "%s\n", units_point(position).text);
    if (tree_get(reply, "source"))
        listing_add(&listing, "  source\t%s\n", tree_text(reply, "source"));
    listing_add(&listing, "  age\t%s\n", units_duration(tree_number(reply, "age")).text);
    return listing_end(&listing, &session->error);
}

bool position_run(struct session *session)
{
    return session_add_id(session) && session_show(session, "position", print_position);
}

bool position_run_set(struct session *session)
{
    session_add_place(session, &session->options.place);
    if (options_have(&session->options, OPTION_TTL))
        evoron_params_number(session->params, "ttl", session->options.ttl);
    return session_show(session, "set_position", print_position);
}

bool position_run_clear(struct session *session)
{
    return session_show(session, "clear_position", print_position);
}
