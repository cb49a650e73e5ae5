#include "daemon/evorond/sources/autopilot.h"

#include <math.h>

#include "daemon/evorond/sources/mavlink_message.h"

enum {
    /* Evoron speaks as the vehicle's third onboard computer: the first two ids are often taken. */
    OWN_COMPONENT = 193,
    DEFAULT_SYSTEM = 1,

    ASK_FIRST_MS = 1500,   /* what is streamed anyway has come by then */
    ASK_MISSED_MS = 3000,  /* before its last report stops counting */
    MIN_BACKOFF_MS = 5000, /* between requests for one message. It doubles each time. */
    MAX_BACKOFF_MS = 30000,
    POSITION_INTERVAL_MS = 250,
    REPORT_INTERVAL_MS = 1000,

    REORDERING_MS = 1000, /* an uptime this far behind came late; more is a reboot */

    /* A battery this far behind the others is gone. ArduPilot reports on them in turn. */
    BATTERY_SILENCE_MS = 30000,
};

static bool is_same_sender(struct mavlink_sender a, struct mavlink_sender b)
{
    return a.system == b.system && a.component == b.component;
}

/* An autopilot that has just started knows nothing of what it said or was asked before. */
static void reset_streams(struct autopilot *autopilot, int64_t now)
{
    autopilot->has_fix = false;
    autopilot->uptime = 0;
    for (size_t kind = 0; kind < AUTOPILOT_STREAMS; kind++)
        autopilot->streams[kind] =
            (struct autopilot_stream){.ask_at = now + ASK_FIRST_MS, .backoff = MIN_BACKOFF_MS};
}

static void hear_heartbeat(struct autopilot *autopilot, const struct mavlink_frame *frame,
                           int64_t now)
{
    if (!mavlink_message_is_autopilot(frame))
        return;
    bool is_wanted = !autopilot->wanted_system || frame->sender.system == autopilot->wanted_system;
    if (!autopilot->is_chosen && is_wanted) {
        autopilot->is_chosen = true;
        autopilot->chosen = frame->sender;
    }
    if (autopilot->is_chosen && is_same_sender(frame->sender, autopilot->chosen)) {
        autopilot->filter_id = mavlink_message_filter_id(frame);
        autopilot->speaks_version_1 = frame->is_version_1;
    } else if (now >= autopilot->other_until || is_same_sender(frame->sender, autopilot->other)) {
        autopilot->other = frame->sender;
        autopilot->other_until = now + AUTOPILOT_SILENCE_MS;
    }
}

static struct autopilot_stream *renew_stream(struct autopilot *autopilot,
                                             enum autopilot_stream_kind kind, int64_t now)
{
    struct autopilot_stream *stream = &autopilot->streams[kind];
    stream->heard_until = now + AUTOPILOT_SILENCE_MS;
    stream->ask_at = now + ASK_MISSED_MS;
    stream->backoff = MIN_BACKOFF_MS;
    return stream;
}

static void hear_report(struct autopilot *autopilot, enum autopilot_stream_kind kind,
                        const struct mavlink_frame *frame, int64_t now)
{
    struct autopilot_stream *stream = renew_stream(autopilot, kind, now);
    stream->fix_until = mavlink_message_has_fix(frame) ? stream->heard_until : 0;
}

/* A position does not say whether it is valid. Under water, only the filter can tell. */
static void hear_position(struct autopilot *autopilot, const struct mavlink_frame *frame,
                          struct arrival arrival)
{
    int64_t now = arrival.earliest;
    struct mavlink_position position = mavlink_message_position(frame);
    int64_t behind = (int64_t)autopilot->uptime - position.uptime;
    if (behind > REORDERING_MS)
        reset_streams(autopilot, now);
    else if (behind > 0)
        return;
    autopilot->uptime = position.uptime;
    renew_stream(autopilot, AUTOPILOT_POSITION, now);

    bool is_place = (position.lat != 0 || position.lon != 0) && fabs(position.lat) <= 90 &&
                    fabs(position.lon) <= 180;
    autopilot->has_fix = is_place && (now < autopilot->streams[AUTOPILOT_GPS].fix_until ||
                                      now < autopilot->streams[AUTOPILOT_FILTER].fix_until);
    struct source_fix fix = {
        .lat = position.lat,
        .lon = position.lon,
        .arrival = arrival,
        .stamp = position.uptime > 0 ? position.uptime / 1000.0 : (double)NAN,
    };
    if (autopilot->has_fix)
        autopilot->sink.take_fix(autopilot->sink.context, &fix);
}

static void hear_date(struct autopilot *autopilot, const struct mavlink_frame *frame, int64_t now)
{
    double date = mavlink_message_date(frame);
    renew_stream(autopilot, AUTOPILOT_DATE, now);
    if (!isnan(date))
        autopilot->sink.take_date(autopilot->sink.context, date, now);
}

static void hear_battery(struct autopilot *autopilot, const struct mavlink_frame *frame,
                         int64_t now)
{
    struct autopilot_battery *battery = &autopilot->summary;
    renew_stream(autopilot, AUTOPILOT_SUMMARY, now);
    if (frame->id == MAVLINK_BATTERY_STATUS) {
        battery = &autopilot->batteries[mavlink_message_battery_id(frame)];
        renew_stream(autopilot, AUTOPILOT_BATTERIES, now);
    }
    double percent = mavlink_message_charge(frame);
    *battery =
        (struct autopilot_battery){!isnan(percent), isnan(percent) ? 0 : (uint8_t)percent, now};
    autopilot->battery_heard_at = now;
}

bool autopilot_hear(struct autopilot *autopilot, const struct mavlink_frame *frame,
                    struct arrival arrival)
{
    int64_t now = arrival.earliest;
    if (frame->id == MAVLINK_HEARTBEAT)
        hear_heartbeat(autopilot, frame, now);
    if (!autopilot->is_chosen || !is_same_sender(frame->sender, autopilot->chosen))
        return false;
    if (now >= autopilot->heard_until)
        reset_streams(autopilot, now);
    autopilot->heard_until = now + AUTOPILOT_SILENCE_MS;

    if (frame->id == MAVLINK_GLOBAL_POSITION_INT)
        hear_position(autopilot, frame, arrival);
    else if (frame->id == MAVLINK_GPS_RAW_INT)
        hear_report(autopilot, AUTOPILOT_GPS, frame, now);
    else if (frame->id == MAVLINK_EKF_STATUS_REPORT || frame->id == MAVLINK_ESTIMATOR_STATUS)
        hear_report(autopilot, AUTOPILOT_FILTER, frame, now);
    else if (frame->id == MAVLINK_SYSTEM_TIME)
        hear_date(autopilot, frame, now);
    else if (frame->id == MAVLINK_BATTERY_STATUS || frame->id == MAVLINK_SYS_STATUS)
        hear_battery(autopilot, frame, now);
    return true;
}

static void send_as_own(struct autopilot *autopilot, struct mavlink_frame frame,
                        mavlink_frame_fn *send, void *context)
{
    uint8_t system = autopilot->is_chosen ? autopilot->chosen.system : autopilot->wanted_system;
    frame.sender = (struct mavlink_sender){system ? system : DEFAULT_SYSTEM, OWN_COMPONENT};
    frame.is_version_1 = autopilot->speaks_version_1;
    frame.sequence = autopilot->sequence++;
    send(context, &frame);
}

void autopilot_speak(struct autopilot *autopilot, int64_t now, mavlink_frame_fn *send,
                     void *context)
{
    const enum mavlink_id ids[AUTOPILOT_STREAMS] = {
        [AUTOPILOT_POSITION] = MAVLINK_GLOBAL_POSITION_INT,
        [AUTOPILOT_GPS] = MAVLINK_GPS_RAW_INT,
        [AUTOPILOT_FILTER] = autopilot->filter_id,
        [AUTOPILOT_DATE] = MAVLINK_SYSTEM_TIME,
        [AUTOPILOT_BATTERIES] = MAVLINK_BATTERY_STATUS,
        [AUTOPILOT_SUMMARY] = MAVLINK_SYS_STATUS,
    };
    size_t wanted = autopilot->wants_charge ? AUTOPILOT_STREAMS : AUTOPILOT_BATTERIES;
    send_as_own(autopilot, mavlink_message_heartbeat(), send, context);
    for (size_t kind = 0; kind < wanted && now < autopilot->heard_until; kind++) {
        struct autopilot_stream *stream = &autopilot->streams[kind];
        if (now < stream->ask_at)
            continue;
        stream->ask_at = now + stream->backoff;
        stream->backoff =
            stream->backoff < MAX_BACKOFF_MS / 2 ? 2 * stream->backoff : MAX_BACKOFF_MS;
        int64_t interval = kind == AUTOPILOT_POSITION ? POSITION_INTERVAL_MS : REPORT_INTERVAL_MS;
        send_as_own(autopilot, mavlink_message_request(autopilot->chosen, ids[kind], interval),
                    send, context);
        return;
    }
}

enum autopilot_state autopilot_state(const struct autopilot *autopilot, int64_t now)
{
    if (now >= autopilot->heard_until)
        return autopilot->is_chosen ? AUTOPILOT_SILENT : AUTOPILOT_UNHEARD;
    if (now >= autopilot->streams[AUTOPILOT_POSITION].heard_until)
        return AUTOPILOT_NOT_STREAMING;
    return autopilot->has_fix ? AUTOPILOT_HAS_FIX : AUTOPILOT_NO_FIX;
}

static struct source_charge emptiest_of(const struct autopilot_battery *batteries, size_t count,
                                        int64_t heard_since)
{
    struct source_charge charge = {.percent = NAN};
    for (const struct autopilot_battery *battery = batteries; battery < batteries + count;
         battery++)
        if (battery->is_known && battery->heard_at >= heard_since &&
            (isnan(charge.percent) || battery->percent < charge.percent))
            charge = (struct source_charge){battery->percent, battery->heard_at};
    return charge;
}

struct source_charge autopilot_charge(const struct autopilot *autopilot)
{
    int64_t since = autopilot->battery_heard_at - BATTERY_SILENCE_MS;
    struct source_charge charge = emptiest_of(autopilot->batteries, UINT8_MAX + 1, since);
    return isnan(charge.percent) ? emptiest_of(&autopilot->summary, 1, since) : charge;
}
