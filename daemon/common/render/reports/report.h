/* Replies as tables and sentences for people. Each is named after the method that it shows. */
#ifndef EVORON_DAEMON_COMMON_RENDER_REPORTS_REPORT_H
#define EVORON_DAEMON_COMMON_RENDER_REPORTS_REPORT_H

#include <stdbool.h>
#include <time.h>

#include <evoron/client.h>

#include "daemon/common/render/text/styled.h"
#include "daemon/common/values/reporter.h"
#include "lib/base/error.h"

/* It fails only for lack of memory. The caller checks the stream for errors. */
typedef bool report_printer(struct styled_stream out, const struct evoron_value *reply,
                            struct error *error);

/* status.c */
report_printer report_status;

/* vehicles.c */
report_printer report_peers, report_vehicle, report_position, report_positions, report_lost,
    report_flow;

/* cells.c */
report_printer report_cell, report_cell_and_edges, report_neighbours, report_partition,
    report_station;

/* trips.c */
report_printer report_trip, report_owner;
/* Gives as warnings what the two above say against a trip, for when its route goes to a file. */
void report_trip_cautions(const struct evoron_value *trip, const struct reporter *reporter);

/* jobs.c */
report_printer report_jobs, report_added_jobs, report_job, report_taken_job;

/* plans.c */
report_printer report_plan, report_vehicle_plan;

/* dominance.c */
report_printer report_graph, report_bounds;

/* zones.c */
report_printer report_zones;

/* events.c */
void report_event(struct styled_stream out, const struct evoron_message *event, time_t when);

#endif
