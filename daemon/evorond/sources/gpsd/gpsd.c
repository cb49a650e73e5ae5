#include "daemon/evorond/sources/gpsd/gpsd.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/evorond/service/clock.h"
#include "daemon/evorond/service/lookup.h"
#include "daemon/evorond/sources/gpsd/gpsd_stream.h"

/* A gpsd without a receiver is as silent as one that hangs, but answers a question. */
enum {
    PROBE_AFTER_MS = 2000,
    GIVE_UP_AFTER_MS = 6000,
};

struct gpsd {
    uv_loop_t *loop;
    const struct config_gpsd *config;
    struct source_sink sink;

    struct lookup *lookup;
    struct gpsd_link *link; /* NULL between attempts */
    unsigned attempts;      /* picks among a name's addresses */
    int trouble;            /* libuv's code for why the last attempt ended; 0 once gpsd speaks */
};

struct gpsd_link {
    uv_tcp_t tcp;
    uv_connect_t connect;
    struct gpsd *gpsd;
    bool connected;
    uint64_t heard_at;
    struct gpsd_stream stream;
    char buffer[4096];
};

static void on_closed(uv_handle_t *tcp)
{
    free(tcp->data);
}

static void hang_up(struct gpsd *gpsd, int trouble)
{
    lookup_abandon(gpsd->lookup);
    if (gpsd->link)
        uv_close((uv_handle_t *)&gpsd->link->tcp, on_closed);
    gpsd->lookup = NULL;
    gpsd->link = NULL;
    gpsd->trouble = trouble;
}

static bool on_fix(void *context, double lat, double lon)
{
    struct gpsd *gpsd = context;
    struct source_fix fix = {lat, lon, clock_now(), NAN};
    return gpsd->sink.take(gpsd->sink.context, &fix);
}

/* Commands are short and rare. A socket that cannot take one at once belongs to a dead gpsd. */
static void send_command(struct gpsd_link *link, const char *command)
{
    uv_buf_t buffer = {.base = (char *)command, .len = strlen(command)};
    int sent = uv_try_write((uv_stream_t *)&link->tcp, &buffer, 1);
    if (sent != (int)buffer.len)
        hang_up(link->gpsd, sent < 0 ? sent : UV_ETIMEDOUT);
}

static void on_allocate(uv_handle_t *tcp, size_t suggested, uv_buf_t *buffer)
{
    (void)suggested;
    struct gpsd_link *link = tcp->data;
    *buffer = uv_buf_init(link->buffer, sizeof link->buffer);
}

static void on_read(uv_stream_t *tcp, ssize_t size, const uv_buf_t *buffer)
{
    struct gpsd_link *link = tcp->data;
    if (size < 0) {
        hang_up(link->gpsd, size == UV_EOF ? UV_ECONNRESET : (int)size);
        return;
    }
    gpsd_stream_feed(&link->stream, buffer->base, (size_t)size, uv_now(tcp->loop));
    if (size > 0 && link->stream.greeted) {
        link->heard_at = uv_now(tcp->loop);
        link->gpsd->trouble = 0;
    }
}

/* All devices are watched, and the stream picks: gpsd refuses to watch one not yet plugged in. */
static void on_connected(uv_connect_t *connect, int status)
{
    if (status == UV_ECANCELED)
        return;
    struct gpsd_link *link = connect->handle->data;
    if (status == 0)
        status = uv_read_start(connect->handle, on_allocate, on_read);
    if (status != 0) {
        hang_up(link->gpsd, status);
        return;
    }
    link->connected = true;
    send_command(link, "?WATCH={\"enable\":true,\"json\":true};\n");
}

static void dial(struct gpsd *gpsd, const struct sockaddr *address)
{
    struct gpsd_link *link = calloc(1, sizeof *link);
    if (!link) {
        gpsd->trouble = UV_ENOMEM;
        return;
    }
    uv_tcp_init(gpsd->loop, &link->tcp);
    link->tcp.data = link;
    link->gpsd = gpsd;
    link->heard_at = uv_now(gpsd->loop);
    link->stream.on_fix = on_fix;
    link->stream.context = gpsd;
    link->stream.wanted_device = gpsd->config->device;
    /* A spare receiver takes over before the last fix expires. */
    link->stream.handover_ms = (uint64_t)fmin(GPSD_HANDOVER_MS, gpsd->config->timeout * 1000 / 2);
    gpsd->link = link;
    int status = uv_tcp_connect(&link->connect, &link->tcp, address, on_connected);
    if (status != 0)
        hang_up(gpsd, status);
}

static void on_looked_up(void *context, int status, const struct addrinfo *found)
{
    struct gpsd *gpsd = context;
    gpsd->lookup = NULL;
    if (!found) {
        gpsd->trouble = status;
        return;
    }
    unsigned count = 1;
    for (const struct addrinfo *other = found->ai_next; other; other = other->ai_next)
        count++;
    for (unsigned skip = gpsd->attempts++ % count; skip > 0 && found->ai_next; skip--)
        found = found->ai_next;
    dial(gpsd, found->ai_addr);
}

static void try_again(struct gpsd *gpsd)
{
    const struct endpoint *endpoint = &gpsd->config->address;
    struct sockaddr_storage address;
    if (endpoint_to_sockaddr(endpoint, &address))
        dial(gpsd, (const struct sockaddr *)&address);
    else
        gpsd->lookup = lookup_start(gpsd->loop, endpoint, AF_UNSPEC, on_looked_up, gpsd);
}

static void gpsd_tick(void *state)
{
    struct gpsd *gpsd = state;
    if (gpsd->lookup)
        return;
    if (!gpsd->link) {
        try_again(gpsd);
        return;
    }
    uint64_t silence = uv_now(gpsd->loop) - gpsd->link->heard_at;
    if (silence >= GIVE_UP_AFTER_MS)
        hang_up(gpsd, UV_ETIMEDOUT);
    else if (silence >= PROBE_AFTER_MS && gpsd->link->connected)
        send_command(gpsd->link, "?VERSION;\n");
}

static double gpsd_timeout(const struct config *config)
{
    return config->gpsd.enabled ? config->gpsd.timeout : 0;
}

static void *gpsd_open(const struct source_host *host)
{
    struct gpsd *gpsd = malloc(sizeof *gpsd);
    if (gpsd)
        *gpsd =
            (struct gpsd){.loop = host->loop, .config = &host->config->gpsd, .sink = host->sink};
    return gpsd;
}

static void gpsd_warn(const void *state, bool delivers, const struct reporter *reporter)
{
    const struct gpsd *gpsd = state;
    const struct config_gpsd *config = gpsd->config;
    char text[ENDPOINT_TEXT_SIZE];
    if (gpsd->trouble != 0)
        reporter_warn(reporter, "cannot reach gpsd at %s: %s; still trying",
                      endpoint_format(&config->address, text), uv_strerror(gpsd->trouble));
    else if (!delivers)
        reporter_warn(reporter, "gpsd has no fix%s%s", config->device ? " from " : "",
                      config->device ? words_quote(config->device).text : "");
}

static void gpsd_close(void *state)
{
    hang_up(state, 0);
    free(state);
}

const struct source_driver GPSD_DRIVER = {
    .name = "gpsd",
    .timeout = gpsd_timeout,
    .open = gpsd_open,
    .tick = gpsd_tick,
    .warn = gpsd_warn,
    .close = gpsd_close,
};
