/*
 * Follows one autopilot among all who share a MAVLink link, decides which of its positions count,
 * and asks it for the messages that it does not send. No I/O.
 */
#ifndef EVORON_DAEMON_EVOROND_SOURCES_AUTOPILOT_H
#define EVORON_DAEMON_EVOROND_SOURCES_AUTOPILOT_H

#include "daemon/evorond/sources/driver.h"
#include "daemon/evorond/sources/mavlink_frame.h"

/* What has not been heard for this long is gone. Heartbeats come once a second. */
enum { AUTOPILOT_SILENCE_MS = 5000 };

/* The streams of messages that Evoron needs, in the order in which it asks. */
enum autopilot_stream_kind {
    AUTOPILOT_POSITION,
    AUTOPILOT_GPS,
    AUTOPILOT_FILTER,
    AUTOPILOT_DATE,
    AUTOPILOT_BATTERIES, /* this and the next are asked for only if the charge is wanted */
    AUTOPILOT_SUMMARY,   /* which gives one battery's charge, for want of the others */
    AUTOPILOT_STREAMS,
};

enum autopilot_state {
    AUTOPILOT_UNHEARD,
    AUTOPILOT_SILENT,        /* it was heard, but not lately */
    AUTOPILOT_NOT_STREAMING, /* it sends no positions */
    AUTOPILOT_NO_FIX,        /* they do not count */
    AUTOPILOT_HAS_FIX,
};

/* A time "until" is AUTOPILOT_SILENCE_MS after something was heard, and 0 for what never was. */
struct autopilot_stream {
    int64_t heard_until;
    int64_t fix_until; /* of a report that has a fix */
    int64_t ask_at, backoff;
};

struct autopilot_battery {
    bool is_known;
    uint8_t percent;
    int64_t heard_at;
};

/* Starts zeroed, but for the first three members. */
struct autopilot {
    struct source_sink sink;
    uint8_t wanted_system; /* 0 for the first that is heard */
    bool wants_charge;

    bool is_chosen;
    struct mavlink_sender chosen;
    bool speaks_version_1;
    enum mavlink_id filter_id;
    int64_t heard_until;
    uint32_t uptime;
    bool has_fix; /* its last position counted */
    struct autopilot_stream streams[AUTOPILOT_STREAMS];
    struct autopilot_battery batteries[UINT8_MAX + 1], summary; /* the first are by their ids */
    int64_t battery_heard_at;                                   /* the latest of those */

    struct mavlink_sender other; /* an autopilot that is not followed */
    int64_t other_until;
    uint8_t sequence;
};

/* Returns whether the frame came from the autopilot that is followed. */
bool autopilot_hear(struct autopilot *autopilot, const struct mavlink_frame *frame,
                    struct arrival arrival);

/* Call at every tick. It gives `send` a heartbeat, and at most one request. */
void autopilot_speak(struct autopilot *autopilot, int64_t now, mavlink_frame_fn *send,
                     void *context);

enum autopilot_state autopilot_state(const struct autopilot *autopilot, int64_t now);

/* That of the emptiest battery that drives the vehicle. */
struct source_charge autopilot_charge(const struct autopilot *autopilot);

#endif
