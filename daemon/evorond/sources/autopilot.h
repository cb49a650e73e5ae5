/*
 * Follows one autopilot among all who share a MAVLink link, decides which of its positions count,
 * and asks it for the messages that it does not send. No I/O.
 */
#ifndef EVORON_DAEMON_EVOROND_SOURCES_AUTOPILOT_H
#define EVORON_DAEMON_EVOROND_SOURCES_AUTOPILOT_H

#include "daemon/evorond/sources/driver.h"
#include "daemon/evorond/sources/mavlink_frame.h"

/* What has not been heard for this long is gone. Heartbeats come once a second. */
enum { AUTOPILOT_LATELY_MS = 5000 };

/* What Evoron needs to be sent, in the order in which it asks. */
enum autopilot_topic {
    AUTOPILOT_POSITION,
    AUTOPILOT_GPS,
    AUTOPILOT_FILTER,
    AUTOPILOT_DATE,
    AUTOPILOT_TOPICS,
};

enum autopilot_state {
    AUTOPILOT_UNHEARD,
    AUTOPILOT_SILENT,        /* it was heard, but not lately */
    AUTOPILOT_NOT_STREAMING, /* it sends no positions */
    AUTOPILOT_UNSURE,        /* they do not count */
    AUTOPILOT_SURE,
};

/* A time "until" is the end of "lately" for something heard, and 0 for what never was. */
struct autopilot_feed {
    int64_t heard_until;
    int64_t vouches_until; /* for the position */
    int64_t ask_at, ask_pause;
};

/* Starts zeroed, but for the first two members. */
struct autopilot {
    struct source_sink sink;
    uint8_t wanted_system; /* 0 for the first that is heard */

    bool is_chosen;
    struct mavlink_sender chosen;
    bool speaks_version_1;
    enum mavlink_id filter_id;
    int64_t heard_until;
    uint32_t uptime;
    bool is_sure; /* its last position counted */
    struct autopilot_feed feeds[AUTOPILOT_TOPICS];

    struct mavlink_sender other; /* an autopilot that is not followed */
    int64_t other_until;
    uint8_t sequence;
};

/* Returns whether the frame came from the autopilot that is followed. */
bool autopilot_hear(struct autopilot *autopilot, const struct mavlink_frame *frame,
                    struct arrival arrival);

/* Call once a second. It gives `send` a heartbeat, and at most one request. */
void autopilot_speak(struct autopilot *autopilot, int64_t now, mavlink_frame_fn *send,
                     void *context);

enum autopilot_state autopilot_state(const struct autopilot *autopilot, int64_t now);

#endif
