/* The fields of the few MAVLink messages that Evoron reads, and of the two that it sends. */
#ifndef EVORON_DAEMON_EVOROND_SOURCES_MAVLINK_MESSAGE_H
#define EVORON_DAEMON_EVOROND_SOURCES_MAVLINK_MESSAGE_H

#include "daemon/evorond/sources/mavlink_frame.h"

struct mavlink_position {
    double lat, lon;
    uint32_t uptime; /* milliseconds */
};

/* Of a HEARTBEAT. */
bool mavlink_message_is_autopilot(const struct mavlink_frame *frame);

/* Of a HEARTBEAT: the message in which that make of autopilot reports on its filter. */
enum mavlink_id mavlink_message_filter_id(const struct mavlink_frame *frame);

/* Of a GPS_RAW_INT, whether it has a 3D fix. Of a filter's report, whether it knows the place. */
bool mavlink_message_has_fix(const struct mavlink_frame *frame);

/* Of a GLOBAL_POSITION_INT. */
struct mavlink_position mavlink_message_position(const struct mavlink_frame *frame);

/* Of a BATTERY_STATUS. */
uint8_t mavlink_message_battery_id(const struct mavlink_frame *frame);

/*
 * Of a BATTERY_STATUS or a SYS_STATUS: the percent that is left. It is NAN if that is unknown or
 * absurd, or if the battery does not drive the vehicle.
 */
double mavlink_message_charge(const struct mavlink_frame *frame);

/* Of a SYSTEM_TIME: Unix seconds, or NAN. */
double mavlink_message_date(const struct mavlink_frame *frame);

/* These leave the version, the sequence and the sender to the caller. */
struct mavlink_frame mavlink_message_heartbeat(void);
struct mavlink_frame mavlink_message_request(struct mavlink_sender autopilot, enum mavlink_id id,
                                             int64_t interval_ms);

#endif
