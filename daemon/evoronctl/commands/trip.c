/* `trip`, and `owner`, whose reply is the best of all trips. */
#include "daemon/evoronctl/commands/commands.h"

bool trip_run(struct invocation *invocation)
{
    invocation_add_place(invocation, &invocation->options.place);
    return invocation_add_id(invocation) && invocation_show(invocation, "trip", report_trip);
}

bool trip_run_owner(struct invocation *invocation)
{
    invocation_add_place(invocation, &invocation->options.place);
    return invocation_show(invocation, "owner", report_owner);
}
