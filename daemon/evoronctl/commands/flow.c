#include "daemon/evoronctl/command.h"
#include "daemon/render/reply/tree.h"
#include "daemon/render/text/listing.h"
#include "daemon/render/text/units.h"

static bool print_flow(struct session *session, const struct evoron_value *flow)
{
    struct listing listing;
    listing_begin_fields(&listing);
    listing_add(&listing, "%s\n", units_flow(flow).text);
    if (tree_get(flow, "set_by"))
        listing_add(&listing, "  source\tset by %s, %s ago\n", tree_text(flow, "set_by"),
                    units_duration(tree_number(flow, "age")).text);
    else
        listing_add(&listing, "  source\t%s\n", tree_text(flow, "source"));
    return listing_end(&listing, &session->error);
}

bool flow_run(struct session *session)
{
    return session_show(session, "flow", print_flow);
}

bool flow_run_set(struct session *session)
{
    struct config_flow flow;
    if (!config_parse_flow(session->operands[0], &flow, &session->error))
        return false;
    session_doubt_flow(session, flow);
    evoron_params_number(session->params, "speed", flow.speed);
    evoron_params_number(session->params, "toward", flow.toward);
    return session_show(session, "set_flow", print_flow);
}

bool flow_run_reset(struct session *session)
{
    return session_show(session, "reset_flow", print_flow);
}
