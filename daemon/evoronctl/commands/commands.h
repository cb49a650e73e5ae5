/* What each command does. A function is in the file that its name starts with. */
#ifndef EVORON_DAEMON_EVORONCTL_COMMANDS_COMMANDS_H
#define EVORON_DAEMON_EVORONCTL_COMMANDS_COMMANDS_H

#include <stdbool.h>

#include "daemon/common/invocation/invocation.h"

bool assign_run(struct invocation *invocation);
bool call_run_bounds(struct invocation *invocation);
bool call_run_cell(struct invocation *invocation);
bool call_run_flow(struct invocation *invocation);
bool call_run_flow_reset(struct invocation *invocation);
bool call_run_flow_set(struct invocation *invocation);
bool call_run_graph(struct invocation *invocation);
bool call_run_lost(struct invocation *invocation);
bool call_run_neighbours(struct invocation *invocation);
bool call_run_owner(struct invocation *invocation);
bool call_run_partition(struct invocation *invocation);
bool call_run_peers(struct invocation *invocation);
bool call_run_position(struct invocation *invocation);
bool call_run_position_clear(struct invocation *invocation);
bool call_run_position_set(struct invocation *invocation);
bool call_run_station(struct invocation *invocation);
bool call_run_status(struct invocation *invocation);
bool call_run_trip(struct invocation *invocation);
bool call_run_vehicle(struct invocation *invocation);
bool call_run_vehicle_set(struct invocation *invocation);
bool jobs_run_add(struct invocation *invocation);
bool jobs_run_cancel(struct invocation *invocation);
bool jobs_run_done(struct invocation *invocation);
bool jobs_run_list(struct invocation *invocation);
bool jobs_run_plan(struct invocation *invocation);
bool jobs_run_release(struct invocation *invocation);
bool jobs_run_take(struct invocation *invocation);
bool plot_run(struct invocation *invocation);
bool positions_run(struct invocation *invocation);
bool replay_run(struct invocation *invocation);
bool sail_run(struct invocation *invocation);
bool scatter_run(struct invocation *invocation);
bool serve_run(struct invocation *invocation);
bool setup_run_keygen(struct invocation *invocation);
bool setup_run_shore(struct invocation *invocation);
bool watch_run(struct invocation *invocation);
bool zone_run_add(struct invocation *invocation);
bool zone_run_list(struct invocation *invocation);
bool zone_run_remove(struct invocation *invocation);

/* The plan for --jobs, or else the one in force. The caller frees it; NULL is a failure. */
struct evoron_message *jobs_ask_plan(struct invocation *invocation, bool wants_routes);

#endif
