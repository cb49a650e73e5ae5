#include "daemon/evoronctl/commands/commands.h"

bool flow_run(struct invocation *invocation)
{
    if (invocation->options.place.kind != PLACE_NONE)
        invocation_add_place(invocation, &invocation->options.place);
    return invocation_show(invocation, "flow", report_flow);
}

bool flow_run_set(struct invocation *invocation)
{
    struct steady_flow flow;
    if (!settings_parse_flow(invocation->operands[0], &flow, &invocation->error))
        return false;
    invocation_doubt_flow(invocation, flow);
    evoron_params_number(invocation->params, "speed", flow.speed);
    evoron_params_number(invocation->params, "toward", flow.toward);
    return invocation_show(invocation, "set_flow", report_flow);
}

bool flow_run_reset(struct invocation *invocation)
{
    return invocation_show(invocation, "reset_flow", report_flow);
}
