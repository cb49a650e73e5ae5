/* Fixes, the date and the charge from an autopilot, over MAVLink. It never steers. */
#include <stdlib.h>

#include "daemon/evorond/service/channel.h"
#include "daemon/evorond/service/clock.h"
#include "daemon/evorond/sources/autopilot.h"
#include "daemon/evorond/sources/driver.h"

enum { RECONNECT_AFTER_MS = 10000 }; /* longer than an autopilot takes to reboot behind a router */

struct mavlink {
    const struct config *config;
    struct channel channel;
    struct mavlink_reader reader;
    struct autopilot autopilot;
    struct arrival arrival;            /* of the bytes being read */
    int64_t bytes_until, frames_until; /* when the silence after the last of each counts */
};

static void on_open(void *context)
{
    struct mavlink *mavlink = context;
    mavlink->reader.length = 0;
}

static void on_frame(void *context, const struct mavlink_frame *frame)
{
    struct mavlink *mavlink = context;
    mavlink->frames_until = mavlink->bytes_until;
    channel_confirm(&mavlink->channel);
    bool is_autopilot = autopilot_hear(&mavlink->autopilot, frame, mavlink->arrival);
    if (is_autopilot || mavlink->arrival.read_at >= mavlink->autopilot.heard_until)
        channel_answer_sender(&mavlink->channel);
}

static void on_bytes(void *context, const uint8_t *bytes, size_t size, struct arrival arrival)
{
    struct mavlink *mavlink = context;
    mavlink->arrival = arrival;
    mavlink->bytes_until = arrival.read_at + AUTOPILOT_SILENCE_MS;
    mavlink_frame_read(&mavlink->reader, bytes, size, on_frame, mavlink);
}

static void send_frame(void *channel, const struct mavlink_frame *frame)
{
    uint8_t bytes[MAVLINK_FRAME_SIZE];
    channel_send(channel, bytes, mavlink_frame_write(frame, bytes));
}

static double mavlink_timeout(const struct config *config)
{
    return config->mavlink.address.kind != CHANNEL_NONE ? config->mavlink.timeout : 0;
}

static bool mavlink_is_same(const struct config *a, const struct config *b)
{
    return channel_address_equal(&a->mavlink.address, &b->mavlink.address) &&
           a->mavlink.system == b->mavlink.system;
}

/* A connection can die without a word, and a name can come to mean another address. */
static bool can_go_stale(const struct channel_address *address)
{
    return address->kind == CHANNEL_TCP || (address->kind == CHANNEL_UDP_OUT &&
                                            endpoint_classify(&address->endpoint) == ENDPOINT_NAME);
}

static void note_exposure(const struct channel_address *address, struct log *log)
{
    char text[CHANNEL_ADDRESS_TEXT_SIZE];
    if (address->kind == CHANNEL_UDP_IN &&
        endpoint_classify(&address->endpoint) != ENDPOINT_LOOPBACK)
        log_warning(log,
                    "mavlink listens on %s, beyond loopback; it has no authentication, so anyone "
                    "who can reach that port can forge this vehicle's position",
                    channel_address_format(address, text));
}

static void *mavlink_open(const struct source_host *host)
{
    const struct config_mavlink *config = &host->config->mavlink;
    struct mavlink *mavlink = calloc(1, sizeof *mavlink);
    if (!mavlink)
        return NULL;
    note_exposure(&config->address, host->log);
    mavlink->config = host->config;
    mavlink->autopilot =
        (struct autopilot){.sink = host->sink, .wanted_system = (uint8_t)config->system};
    mavlink->channel = (struct channel){
        .loop = host->loop,
        .address = config->address,
        .timeout = can_go_stale(&config->address) ? RECONNECT_AFTER_MS : 0,
        .on_open = on_open,
        .on_bytes = on_bytes,
        .context = mavlink,
    };
    return mavlink;
}

static void mavlink_tick(void *state)
{
    struct mavlink *mavlink = state;
    mavlink->autopilot.wants_charge = description_is_whole(&mavlink->config->vehicle);
    channel_tick(&mavlink->channel);
    if (mavlink->channel.is_open)
        autopilot_speak(&mavlink->autopilot, clock_now(), send_frame, &mavlink->channel);
}

/* Returns whether there was anything to say. */
static bool warn_of_link(const struct mavlink *mavlink, const char *address,
                         const struct reporter *reporter)
{
    int error = mavlink->channel.error;
    bool is_serial = mavlink->channel.address.kind == CHANNEL_SERIAL;
    int64_t now = clock_now();
    if (error != 0)
        reporter_warn(reporter, "mavlink has no link on %s: %s; still trying", address,
                      channel_explain(&mavlink->channel, error));
    else if (now >= mavlink->bytes_until)
        reporter_warn(reporter, "mavlink has no link on %s: nothing arrives from an autopilot",
                      address);
    else if (now >= mavlink->frames_until)
        reporter_warn(reporter, "mavlink has no link on %s: what arrives is not MAVLink%s", address,
                      is_serial ? "; check the baud rate" : "");
    else
        return false;
    return true;
}

static void warn_of_absence(const struct autopilot *autopilot, const char *address,
                            const struct reporter *reporter)
{
    unsigned system = autopilot->is_chosen ? autopilot->chosen.system : autopilot->wanted_system;
    if (autopilot->is_chosen)
        reporter_warn(reporter, "mavlink hears no autopilot on %s: system %u has fallen silent",
                      address, system);
    else if (clock_now() < autopilot->other_until)
        reporter_warn(reporter,
                      "mavlink hears no autopilot with system id %u on %s, but there is one with "
                      "%u; check mavlink.system",
                      system, address, autopilot->other.system);
    else
        reporter_warn(reporter, "mavlink hears no autopilot on %s, only other devices", address);
}

static void warn_of_autopilot(const struct autopilot *autopilot, const char *address, bool delivers,
                              const struct reporter *reporter)
{
    enum autopilot_state state = autopilot_state(autopilot, clock_now());
    if (state == AUTOPILOT_UNHEARD || state == AUTOPILOT_SILENT)
        warn_of_absence(autopilot, address, reporter);
    else if (state != AUTOPILOT_HAS_FIX || !delivers)
        reporter_warn(reporter, "mavlink has no position: the autopilot (system %u) %s",
                      autopilot->chosen.system,
                      state == AUTOPILOT_NOT_STREAMING ? "sends none yet; asking for it"
                      : state == AUTOPILOT_NO_FIX      ? "has no fix"
                                                       : "has sent no fresh one");
}

static void mavlink_warn(const void *state, bool delivers, const struct reporter *reporter)
{
    const struct mavlink *mavlink = state;
    const struct autopilot *autopilot = &mavlink->autopilot;
    char address[CHANNEL_ADDRESS_TEXT_SIZE];
    channel_address_format(&mavlink->channel.address, address);
    if (!warn_of_link(mavlink, address, reporter))
        warn_of_autopilot(autopilot, address, delivers, reporter);
    if (!autopilot->wanted_system && clock_now() < autopilot->other_until)
        reporter_warn(reporter,
                      "mavlink hears a second autopilot (system %u, component %u), and keeps to "
                      "the first (system %u); set mavlink.system to this vehicle's",
                      autopilot->other.system, autopilot->other.component,
                      autopilot->chosen.system);
}

static struct source_charge mavlink_charge(const void *state)
{
    const struct mavlink *mavlink = state;
    return autopilot_charge(&mavlink->autopilot);
}

static void mavlink_close(void *state)
{
    struct mavlink *mavlink = state;
    channel_close(&mavlink->channel);
    free(mavlink);
}

const struct source_driver MAVLINK_DRIVER = {
    .name = "mavlink",
    .timeout = mavlink_timeout,
    .is_same = mavlink_is_same,
    .open = mavlink_open,
    .tick = mavlink_tick,
    .warn = mavlink_warn,
    .charge = mavlink_charge,
    .close = mavlink_close,
};
