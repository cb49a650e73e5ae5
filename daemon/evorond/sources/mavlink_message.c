#include "daemon/evorond/sources/mavlink_message.h"

#include <math.h>
#include <string.h>

/* Where fields lie in their payloads. */
enum {
    HEARTBEAT_TYPE = 4,
    HEARTBEAT_AUTOPILOT = 5,
    HEARTBEAT_STATUS = 7,
    HEARTBEAT_VERSION = 8,
    GPS_FIX_TYPE = 28,
    EKF_FLAGS = 20,
    ESTIMATOR_FLAGS = 40,
    POSITION_UPTIME = 0,
    POSITION_LAT = 4,
    POSITION_LON = 8,
    SYS_VOLTAGE = 14,
    SYS_REMAINING = 30,
    BATTERY_VOLTAGES = 10,
    BATTERY_ID = 32,
    BATTERY_FUNCTION = 33,
    BATTERY_REMAINING = 35,
    COMMAND_PARAM_1 = 0,
    COMMAND_PARAM_2 = 4,
    COMMAND_NUMBER = 28,
    COMMAND_SYSTEM = 30,
    COMMAND_COMPONENT = 31,
};

enum {
    AUTOPILOT_ARDUPILOT = 3,
    AUTOPILOT_NONE = 8,
    TYPE_ONBOARD_CONTROLLER = 18,
    STATUS_ACTIVE = 4,
    DIALECT_VERSION = 3,
    FIX_3D = 3, /* the types above it are better still */
    FLAG_RELATIVE_POSITION = 8,
    FLAG_ABSOLUTE_POSITION = 16,
    FLAG_CONSTANT_POSITION = 128,
    FUNCTION_AVIONICS = 3,
    FUNCTION_PAYLOAD = 4,
    /* A sensor with no battery on it reads less. ArduPilot gives a fuel tank exactly this. */
    LEAST_MILLIVOLTS = 1000,
    SET_MESSAGE_INTERVAL = 511,
};

/* 2000-01-01. An autopilot that has no date sends 0, or counts from 1970 since it booted. */
static const double EARLIEST_DATE = 946684800;

/* These may name an autopilot all the same: an antenna tracker runs ArduPilot. */
static bool is_equipment(uint8_t type)
{
    enum { TRACKER = 5, GROUND_STATION = 6, GIMBAL = 26, ADSB = 27, CAMERA = 30 };
    return type == TRACKER || type == GROUND_STATION || type == TYPE_ONBOARD_CONTROLLER ||
           type == GIMBAL || type == ADSB || type == CAMERA;
}

bool mavlink_message_is_autopilot(const struct mavlink_frame *frame)
{
    return frame->payload[HEARTBEAT_AUTOPILOT] != AUTOPILOT_NONE &&
           !is_equipment(frame->payload[HEARTBEAT_TYPE]);
}

enum mavlink_id mavlink_message_filter_id(const struct mavlink_frame *frame)
{
    return frame->payload[HEARTBEAT_AUTOPILOT] == AUTOPILOT_ARDUPILOT ? MAVLINK_EKF_STATUS_REPORT
                                                                      : MAVLINK_ESTIMATOR_STATUS;
}

bool mavlink_message_has_fix(const struct mavlink_frame *frame)
{
    if (frame->id == MAVLINK_GPS_RAW_INT)
        return frame->payload[GPS_FIX_TYPE] >= FIX_3D;
    if (frame->id == MAVLINK_ESTIMATOR_STATUS)
        return frame->payload[ESTIMATOR_FLAGS] & FLAG_ABSOLUTE_POSITION;
    /* ArduPilot calls a position relative while it reckons from its origin by a Doppler log. */
    uint8_t flags = frame->payload[EKF_FLAGS];
    return flags & FLAG_ABSOLUTE_POSITION ||
           (flags & FLAG_RELATIVE_POSITION && !(flags & FLAG_CONSTANT_POSITION));
}

static double degrees_at(const struct mavlink_frame *frame, size_t offset)
{
    return (int32_t)mavlink_frame_number(frame->payload + offset, 4) / 1e7;
}

struct mavlink_position mavlink_message_position(const struct mavlink_frame *frame)
{
    return (struct mavlink_position){
        .lat = degrees_at(frame, POSITION_LAT),
        .lon = degrees_at(frame, POSITION_LON),
        .uptime = (uint32_t)mavlink_frame_number(frame->payload + POSITION_UPTIME, 4),
    };
}

uint8_t mavlink_message_battery_id(const struct mavlink_frame *frame)
{
    return frame->payload[BATTERY_ID];
}

/* The first voltage is that of one cell or of them all. Unknown, it is the highest number. */
double mavlink_message_charge(const struct mavlink_frame *frame)
{
    const uint8_t *payload = frame->payload;
    bool is_summary = frame->id == MAVLINK_SYS_STATUS;
    uint8_t percent = payload[is_summary ? SYS_REMAINING : BATTERY_REMAINING]; /* unknown is -1 */
    uint64_t millivolts =
        mavlink_frame_number(payload + (is_summary ? SYS_VOLTAGE : BATTERY_VOLTAGES), 2);
    bool drives = is_summary || (payload[BATTERY_FUNCTION] != FUNCTION_AVIONICS &&
                                 payload[BATTERY_FUNCTION] != FUNCTION_PAYLOAD);
    return drives && percent <= 100 && millivolts >= LEAST_MILLIVOLTS ? percent : (double)NAN;
}

double mavlink_message_date(const struct mavlink_frame *frame)
{
    double date = (double)mavlink_frame_number(frame->payload, 8) / 1e6;
    return date >= EARLIEST_DATE ? date : (double)NAN;
}

/* Not a ground station's, which would keep the autopilot from noticing the loss of the real one. */
struct mavlink_frame mavlink_message_heartbeat(void)
{
    return (struct mavlink_frame){
        .id = MAVLINK_HEARTBEAT,
        .payload = {[HEARTBEAT_TYPE] = TYPE_ONBOARD_CONTROLLER,
                    [HEARTBEAT_AUTOPILOT] = AUTOPILOT_NONE,
                    [HEARTBEAT_STATUS] = STATUS_ACTIVE,
                    [HEARTBEAT_VERSION] = DIALECT_VERSION},
    };
}

static void put_number(uint8_t *bytes, size_t size, uint32_t number)
{
    for (size_t i = 0; i < size; i++)
        bytes[i] = (uint8_t)(number >> 8 * i);
}

static void put_float(uint8_t *bytes, float number)
{
    uint32_t bits;
    memcpy(&bits, &number, sizeof bits);
    put_number(bytes, sizeof bits, bits);
}

struct mavlink_frame mavlink_message_request(struct mavlink_sender autopilot, enum mavlink_id id,
                                             int64_t interval_ms)
{
    struct mavlink_frame frame = {
        .id = MAVLINK_COMMAND_LONG,
        .payload = {[COMMAND_SYSTEM] = autopilot.system, [COMMAND_COMPONENT] = autopilot.component},
    };
    put_number(frame.payload + COMMAND_NUMBER, 2, SET_MESSAGE_INTERVAL);
    put_float(frame.payload + COMMAND_PARAM_1, (float)id);
    put_float(frame.payload + COMMAND_PARAM_2, (float)(interval_ms * 1000));
    return frame;
}
