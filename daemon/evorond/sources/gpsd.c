/* Fixes from gpsd, however late it starts and however often it dies or hangs. */
#include <stdlib.h>
#include <string.h>

#include "daemon/evorond/service/channel.h"
#include "daemon/evorond/service/clock.h"
#include "daemon/evorond/sources/driver.h"
#include "daemon/evorond/sources/gpsd_stream.h"

/* A gpsd without a receiver is as silent as one that hangs, but answers a question. */
enum {
    PROBE_AFTER_MS = 2000,
    RECONNECT_AFTER_MS = 6000,
};

/* All devices are watched, and the stream picks: gpsd refuses to watch one not yet plugged in. */
static const char WATCH[] = "?WATCH={\"enable\":true,\"json\":true};\n";

struct gpsd {
    const struct source_host *host;
    struct channel channel;
    struct gpsd_stream stream;
};

static void send_command(struct gpsd *gpsd, const char *command)
{
    channel_send(&gpsd->channel, command, strlen(command));
}

static void on_open(void *context)
{
    struct gpsd *gpsd = context;
    gpsd->stream = (struct gpsd_stream){.sink = gpsd->host->sink};
    send_command(gpsd, WATCH);
}

static void on_bytes(void *context, const uint8_t *bytes, size_t size, struct arrival arrival)
{
    struct gpsd *gpsd = context;
    const struct config_gpsd *config = &gpsd->host->config->gpsd;
    gpsd->stream.wanted_device = config->device;
    /* A spare receiver takes over before the last fix expires. */
    gpsd->stream.handover_ms = (int64_t)fmin(GPSD_HANDOVER_MS, config->timeout * 1000 / 2);
    gpsd_stream_feed(&gpsd->stream, (const char *)bytes, size, arrival);
    if (gpsd->stream.is_gpsd)
        channel_confirm(&gpsd->channel);
}

static double gpsd_timeout(const struct config *config)
{
    return config->gpsd.enabled ? config->gpsd.timeout : 0;
}

static bool gpsd_is_same(const struct config *a, const struct config *b)
{
    return endpoint_equal(&a->gpsd.address, &b->gpsd.address) &&
           strcmp(a->gpsd.device ? a->gpsd.device : "", b->gpsd.device ? b->gpsd.device : "") == 0;
}

static void *gpsd_open(const struct source_host *host)
{
    struct gpsd *gpsd = calloc(1, sizeof *gpsd);
    if (!gpsd)
        return NULL;
    gpsd->host = host;
    gpsd->channel = (struct channel){
        .loop = host->loop,
        .address = {.kind = CHANNEL_TCP, .endpoint = host->config->gpsd.address},
        .timeout = RECONNECT_AFTER_MS,
        .on_open = on_open,
        .on_bytes = on_bytes,
        .context = gpsd,
    };
    return gpsd;
}

/* gpsd announces a receiver that is plugged in, but may not open it until it is asked to watch. */
static void gpsd_tick(void *state)
{
    struct gpsd *gpsd = state;
    struct gpsd_stream *stream = &gpsd->stream;
    channel_tick(&gpsd->channel);
    bool is_silent = clock_now() - gpsd->channel.confirmed_at >= PROBE_AFTER_MS;
    if (stream->device_added || (is_silent && stream->lacks_receiver))
        send_command(gpsd, WATCH);
    else if (stream->device_removed)
        send_command(gpsd, "?DEVICES;\n");
    else if (is_silent)
        send_command(gpsd, "?VERSION;\n");
    stream->device_added = stream->device_removed = false;
}

static void gpsd_warn(const void *state, bool delivers, const struct reporter *reporter)
{
    const struct gpsd *gpsd = state;
    const struct config_gpsd *config = &gpsd->host->config->gpsd;
    const char *device = config->device;
    char text[ENDPOINT_TEXT_SIZE];
    if (gpsd->channel.error != 0)
        reporter_warn(reporter, "cannot reach gpsd at %s: %s; still trying",
                      endpoint_format(&config->address, text), uv_strerror(gpsd->channel.error));
    else if (gpsd->stream.lacks_receiver)
        reporter_warn(reporter,
                      "gpsd has no receiver%s%s, and so no fix; plug it in, or name it with "
                      "`gpsdctl add`",
                      device ? " at " : "", device ? words_quote(device).text : "");
    else if (!delivers)
        reporter_warn(reporter, "gpsd has no fix%s%s", device ? " from " : "",
                      device ? words_quote(device).text : "");
    if (delivers && gpsd->stream.datum[0] != '\0')
        reporter_warn(reporter,
                      "gpsd's fixes are in the datum %s, and may be hundreds of metres off; set "
                      "the receiver to WGS 84",
                      words_quote(gpsd->stream.datum).text);
}

static void gpsd_close(void *state)
{
    struct gpsd *gpsd = state;
    channel_close(&gpsd->channel);
    free(gpsd);
}

const struct source_driver GPSD_DRIVER = {
    .name = "gpsd",
    .timeout = gpsd_timeout,
    .is_same = gpsd_is_same,
    .open = gpsd_open,
    .tick = gpsd_tick,
    .warn = gpsd_warn,
    .close = gpsd_close,
};
