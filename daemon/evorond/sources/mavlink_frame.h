/*
 * MAVLink's frames, in versions 1 and 2. No I/O.
 *
 *   FE length                   sequence system component id     payload checksum:2
 *   FD length flags other_flags sequence system component id:3   payload checksum:2 [signature:13]
 *
 * Numbers are little-endian. The checksum covers all but the start byte, and then one more byte
 * that each message defines. Version 2 leaves off the zeros at the end of a payload.
 */
#ifndef EVORON_DAEMON_EVOROND_SOURCES_MAVLINK_FRAME_H
#define EVORON_DAEMON_EVOROND_SOURCES_MAVLINK_FRAME_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    MAVLINK_PAYLOAD_SIZE = 42,     /* as much as is read of any message */
    MAVLINK_FRAME_SIZE = 255 + 12, /* without a signature */
};

enum mavlink_id {
    MAVLINK_HEARTBEAT = 0,
    MAVLINK_SYS_STATUS = 1,
    MAVLINK_SYSTEM_TIME = 2,
    MAVLINK_GPS_RAW_INT = 24,
    MAVLINK_GLOBAL_POSITION_INT = 33,
    MAVLINK_COMMAND_LONG = 76,
    MAVLINK_BATTERY_STATUS = 147,
    MAVLINK_EKF_STATUS_REPORT = 193,
    MAVLINK_ESTIMATOR_STATUS = 230,
};

struct mavlink_sender {
    uint8_t system, component;
};

struct mavlink_frame {
    bool is_version_1;
    uint8_t sequence;
    struct mavlink_sender sender;
    enum mavlink_id id;
    uint8_t payload[MAVLINK_PAYLOAD_SIZE]; /* filled up with zeros */
};

typedef void mavlink_frame_fn(void *context, const struct mavlink_frame *frame);

/* Starts zeroed. */
struct mavlink_reader {
    size_t length;
    uint8_t bytes[4 * MAVLINK_FRAME_SIZE]; /* at most one frame's worth stays between calls */
};

/* Takes any piece of a stream, and calls `on_frame` for each good frame with an id from above. */
void mavlink_frame_read(struct mavlink_reader *reader, const uint8_t *bytes, size_t size,
                        mavlink_frame_fn *on_frame, void *context);

/* Returns the length. */
size_t mavlink_frame_write(const struct mavlink_frame *frame, uint8_t bytes[MAVLINK_FRAME_SIZE]);

/* A little-endian number of up to 8 bytes. */
uint64_t mavlink_frame_number(const uint8_t *bytes, size_t size);

#endif
