#include "daemon/evorond/daemon.h"

#include <signal.h>
#include <stdlib.h>

#include "daemon/evorond/methods.h"
#include "daemon/evorond/service/clock.h"

enum {
    TICK_MS = 1000,
    STOP_GRACE_MS = 2000, /* for other threads to finish */
};

static bool on_fix(void *context, double lat, double lon)
{
    struct daemon *daemon = context;
    struct place place = {.kind = PLACE_GEOGRAPHIC, .lat = lat, .lon = remainder(lon, 360)};
    struct evoron_position position;
    struct error error;
    daemon->gpsd_too_far = !plane_locate(&daemon->setup.plane, &place, &position, &error);
    if (daemon->gpsd_too_far)
        return false;
    position_offer(&daemon->member.sources,
                   fix_make(VIEW_SOURCE_GPSD, position, clock_now(&daemon->loop),
                            daemon->setup.config.gpsd.timeout));
    member_step(&daemon->member);
    return true;
}

/* Everything that is retried or watched shares this one wake-up. */
static void on_tick(uv_timer_t *tick)
{
    struct daemon *daemon = tick->data;
    member_tick(&daemon->member);
    seeds_tick(&daemon->seeds);
    gpsd_tick(&daemon->gpsd);
    server_tick(&daemon->server);
    warnings_report(daemon);
}

static void on_watchdog(uv_timer_t *watchdog)
{
    struct daemon *daemon = watchdog->data;
    notifier_feed_watchdog(&daemon->notifier);
}

static void on_signal(void *context, int number)
{
    struct daemon *daemon = context;
    if (daemon->stopping)
        return;
    if (number == SIGHUP) {
        reload_start(daemon);
        return;
    }
    daemon->stopping = true;
    log_info(&daemon->log, "leaving the swarm");
    notifier_stopping(&daemon->notifier);
    gossip_leave(daemon->member.gossip, clock_now(&daemon->loop));
    member_step(&daemon->member);
}

static void repeat(struct daemon *daemon, uv_timer_t *timer, uv_timer_cb callback, uint64_t period)
{
    uv_timer_init(&daemon->loop, timer);
    timer->data = daemon;
    uv_timer_start(timer, callback, 0, period);
}

static void connect_parts(struct daemon *daemon)
{
    daemon->member.log = daemon->server.log = &daemon->log;
    daemon->member.events = &daemon->events;
    daemon->member.setup = &daemon->setup;
    daemon->seeds.member = &daemon->member;
    daemon->server.on_request = methods_answer;
    daemon->server.context = daemon;
    daemon->signals = (struct signals){.on_signal = on_signal, .context = daemon};
    daemon->gpsd = (struct gpsd){.loop = &daemon->loop,
                                 .config = &daemon->setup.config.gpsd,
                                 .on_fix = on_fix,
                                 .context = daemon};
}

static bool start(struct daemon *daemon, struct error *error)
{
    const struct config *config = &daemon->setup.config;
    connect_parts(daemon);
    if (!signals_open(&daemon->signals, &daemon->loop, error) ||
        !server_open(&daemon->server, &daemon->loop, config->socket, error) ||
        !member_open(&daemon->member, &daemon->loop, error))
        return false;
    events_init(&daemon->events, &daemon->loop, &daemon->server, daemon->member.view);
    daemon->survey_worker = daemon->quick_worker = (struct worker){
        .loop = &daemon->loop, .server = &daemon->server, .view = daemon->member.view};
    if (!seeds_configure(&daemon->seeds, &config->peers, error))
        return false;
    member_step(&daemon->member);

    repeat(daemon, &daemon->tick, on_tick, TICK_MS);
    if (daemon->notifier.watchdog_ms > 0)
        repeat(daemon, &daemon->watchdog, on_watchdog, daemon->notifier.watchdog_ms / 3 + 1);
    char address[ENDPOINT_TEXT_SIZE];
    log_info(&daemon->log, "\"%s\" of swarm \"%s\" gossips on %s and answers on %s", config->id,
             config->swarm, endpoint_format(&config->listen, address), config->socket);
    notifier_ready(&daemon->notifier);
    return true;
}

static void close_handle(uv_handle_t *handle, void *context)
{
    (void)context;
    if (!uv_is_closing(handle))
        uv_close(handle, NULL);
}

/* The parts close the handles that they allocated. All others live in the daemon itself. */
static void close_handles(struct daemon *daemon)
{
    daemon->stopping = true;
    signals_close(&daemon->signals);
    server_close(&daemon->server);
    gpsd_disconnect(&daemon->gpsd);
    seeds_close(&daemon->seeds);
    udp_close(&daemon->member.udp);
    uv_walk(&daemon->loop, close_handle, NULL);
}

/* A thread inside getaddrinfo() cannot be interrupted, and exit() would wait for it. */
static void await_threads(uv_loop_t *loop)
{
    int64_t deadline = clock_now(loop) + STOP_GRACE_MS;
    while (uv_run(loop, UV_RUN_NOWAIT) != 0) {
        if (clock_now(loop) > deadline)
            _Exit(EXIT_SUCCESS);
        uv_sleep(1);
    }
}

bool daemon_run(struct daemon *daemon, struct error *error)
{
    uv_update_time(&daemon->loop);
    notifier_open(&daemon->notifier);
    bool started = start(daemon, error);
    if (started)
        uv_run(&daemon->loop, UV_RUN_DEFAULT);

    close_handles(daemon);
    await_threads(&daemon->loop);
    events_free(&daemon->events);
    member_free(&daemon->member);
    writer_free(&daemon->reply);
    notifier_close(&daemon->notifier);
    return started;
}
