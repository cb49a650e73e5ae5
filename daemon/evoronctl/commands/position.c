#include "daemon/evoronctl/commands/commands.h"

bool position_run(struct invocation *invocation)
{
    return invocation_add_id(invocation) &&
           invocation_show(invocation, "position", report_position);
}

bool position_run_set(struct invocation *invocation)
{
    invocation_add_place(invocation, &invocation->options.place);
    if (options_have(&invocation->options, OPTION_TTL))
        evoron_params_number(invocation->params, "ttl", invocation->options.ttl);
    return invocation_show(invocation, "set_position", report_position);
}

bool position_run_clear(struct invocation *invocation)
{
    return invocation_show(invocation, "clear_position", report_position);
}
