#include "daemon/evorond/daemon.h"

#include <signal.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/evorond/service/clock.h"
#include "proto/gossip/warning.h"

enum {
    START_GRACE_MS = 1500, /* for the disk to be read */
    STOP_GRACE_MS = 2000,  /* for other threads to finish */
};

static void on_fix(void *context, struct position_fix fix)
{
    struct gossiper *gossiper = context;
    position_offer(&gossiper->fixes, fix);
    gossiper_step(gossiper);
}

static void on_disk_open(void *context, const struct records *found)
{
    struct daemon *daemon = context;
    if (found) {
        lost_store_merge(&daemon->lost_store, found);
        condition_merge(&daemon->condition, found);
    }
    entry_store_merge(&daemon->entry_store, found);
    daemon->has_tried_disk = true;
}

static void list_warnings_of_parts(const struct daemon *daemon, const struct reporter *reporter)
{
    reload_list_warnings(&daemon->reload, reporter);
    setup_list_warnings(&daemon->setup, reporter);
    gossiper_list_warnings(&daemon->gossiper, reporter);
    water_list_warnings(&daemon->water, reporter);
    condition_list_warnings(&daemon->condition, reporter);
    server_list_warnings(&daemon->server, reporter);
    disk_list_warnings(&daemon->disk, reporter);
    job_runner_list_warnings(&daemon->job_runner, zones_count(daemon->zoning.zones) > 0, reporter);
    sources_list_warnings(&daemon->sources, reporter);
}

static void list_warnings(void *context, const struct reporter *reporter)
{
    const struct daemon *daemon = context;
    list_warnings_of_parts(daemon, reporter);
    upkeep_warn_of_date(view_settings(daemon->gossiper.bridge.view), reporter);
    size_t cursor = 0;
    struct gossip_warning warning;
    char text[GOSSIP_WARNING_TEXT_SIZE];
    while (gossip_next_warning(daemon->gossiper.bridge.gossip, clock_now(), &cursor, &warning))
        reporter_warn(reporter, "%s", gossip_warning_format(&warning, text));
}

/* Those that name no vehicle quote the latest address, and are no news when only that changes. */
static void log_gossip_warnings(const struct gossip *gossip, struct warning_log *warnings)
{
    size_t cursor = 0;
    struct gossip_warning warning;
    char text[GOSSIP_WARNING_TEXT_SIZE];
    while (gossip_next_warning(gossip, clock_now(), &cursor, &warning)) {
        gossip_warning_format(&warning, text);
        if (!warning_log_add_topic(warnings, warning.id ? log_hash(text) : warning.kind, text))
            break;
    }
}

/* It quotes the minute, and is no news until its remedy, after the last semicolon, changes. */
static void log_date_warning(void *warnings, const char *message)
{
    const char *remedy = strrchr(message, ';');
    warning_log_add_topic(warnings, log_hash(remedy ? remedy : message), message);
}

/* Logs the warnings that are new, and updates systemd's status line. */
static void report_state(struct daemon *daemon)
{
    const struct bridge *bridge = &daemon->gossiper.bridge;
    struct warning_log *warnings = &daemon->warning_log;
    warning_log_begin_round(warnings);
    list_warnings_of_parts(daemon,
                           &(struct reporter){.warn = warning_log_add, .context = warnings});
    upkeep_warn_of_date(view_settings(bridge->view),
                        &(struct reporter){.warn = log_date_warning, .context = warnings});
    log_gossip_warnings(bridge->gossip, warnings);

    char status[NOTIFIER_STATUS_SIZE];
    size_t members = gossip_status(bridge->gossip).alive;
    snprintf(status, sizeof status, "%s: %zu member%s%s%s%s", daemon->setup.config.id, members,
             members == 1 ? "" : "s",
             bridge->own.has_position || bridge->own.is_observer ? "" : ", no position",
             warnings->first[0] != '\0' ? "; " : "", warnings->first);
    notifier_status(&daemon->notifier, status);
}

static bool apply_setup(void *context, struct setup *next, struct error *error)
{
    struct daemon *daemon = context;
    if (!gossiper_set_peers(&daemon->gossiper, &next->config.peers, error))
        return false;
    struct setup old = daemon->setup;
    daemon->setup = *next;
    *next = old;
    water_reconfigure(&daemon->water);
    sources_reconfigure(&daemon->sources, &old.config);
    condition_update(&daemon->condition);
    report_state(daemon);
    return true;
}

/* Everything that is retried or watched shares this one wake-up. */
static void on_tick(uv_timer_t *tick)
{
    struct daemon *daemon = tick->data;
    gossiper_tick(&daemon->gossiper);
    sources_tick(&daemon->sources);
    upkeep_tick(&daemon->upkeep);
    water_tick(&daemon->water);
    condition_update(&daemon->condition);
    disk_tick(&daemon->disk);
    if (clock_now() >= daemon->serve_by)
        server_tick(&daemon->server);
    report_state(daemon);
}

static void on_before_sleep(uv_prepare_t *prepare)
{
    struct daemon *daemon = prepare->data;
    const struct store *store = gossip_store(daemon->gossiper.bridge.gossip);
    job_runner_step(&daemon->job_runner);
    if (daemon->told_edition != store->edition)
        gossiper_step(&daemon->gossiper);
    daemon->told_edition = store->edition;
    if (zoning_update(&daemon->zoning, clock_now()))
        water_set_zones(&daemon->water, daemon->zoning.zones);
    water_update(&daemon->water);
    /* No route is given before the saved zones are in force. */
    if (daemon->serve_by != 0 && daemon->has_tried_disk && !water_is_changing(&daemon->water)) {
        daemon->serve_by = 0;
        server_serve(&daemon->server);
    }
    methods_serve_waiting(&daemon->methods);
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
        reload_start(&daemon->reload);
        return;
    }
    daemon->stopping = true;
    reload_abandon(&daemon->reload);
    log_info(&daemon->log, "leaving the swarm");
    notifier_stopping(&daemon->notifier);
    gossip_leave(daemon->gossiper.bridge.gossip, clock_now());
    gossiper_step(&daemon->gossiper);
}

static void repeat(struct daemon *daemon, uv_timer_t *timer, uv_timer_cb callback, uint64_t period)
{
    uv_timer_init(&daemon->loop, timer);
    timer->data = daemon;
    uv_timer_start(timer, callback, 0, period);
}

static void connect_parts(struct daemon *daemon)
{
    struct gossiper *gossiper = &daemon->gossiper;
    struct client_pool *pool = &daemon->server.pool;
    gossiper->log = pool->log = daemon->warning_log.log = &daemon->log;
    gossiper->loop = &daemon->loop;
    gossiper->events = &daemon->events;
    gossiper->setup = &daemon->setup;
    pool->on_request = methods_answer;
    pool->context = &daemon->methods;
    daemon->methods = (struct methods){.gossiper = gossiper,
                                       .events = &daemon->events,
                                       .workers = &daemon->workers,
                                       .condition = &daemon->condition,
                                       .job_runner = &daemon->job_runner,
                                       .zoning = &daemon->zoning,
                                       .water = &daemon->water,
                                       .list_warnings = list_warnings,
                                       .context = daemon};
    daemon->reload = (struct reload){.loop = &daemon->loop,
                                     .log = &daemon->log,
                                     .notifier = &daemon->notifier,
                                     .setup = &daemon->setup,
                                     .path = daemon->config_path,
                                     .id = daemon->id_option,
                                     .apply = apply_setup,
                                     .context = daemon};
    daemon->disk = (struct disk){.loop = &daemon->loop, .on_open = on_disk_open, .context = daemon};
    daemon->zoning =
        (struct zoning){&daemon->entry_store.saver, &daemon->setup, .log = &daemon->log};
    daemon->signals = (struct signals){.on_signal = on_signal, .context = daemon};
    daemon->sources = (struct sources){.loop = &daemon->loop,
                                       .log = &daemon->log,
                                       .setup = &daemon->setup,
                                       .on_fix = on_fix,
                                       .context = gossiper};
}

static bool start(struct daemon *daemon, struct error *error)
{
    const struct config *config = &daemon->setup.config;
    connect_parts(daemon);
    if (!signals_open(&daemon->signals, &daemon->loop, error) ||
        !server_open(&daemon->server, &daemon->loop, config->socket, error) ||
        !gossiper_open(&daemon->gossiper, error))
        return false;
    struct view *view = daemon->gossiper.bridge.view;
    workers_init(&daemon->workers, &daemon->loop, &daemon->log, view);
    events_init(&daemon->events, &daemon->server.pool, &daemon->workers, view);
    upkeep_init(&daemon->upkeep, &daemon->gossiper, &daemon->sources, &daemon->workers);
    water_init(&daemon->water, &daemon->gossiper, &daemon->workers);
    condition_init(&daemon->condition, &daemon->gossiper, &daemon->sources, &daemon->workers,
                   &daemon->disk);
    lost_store_init(&daemon->lost_store, &daemon->disk, &daemon->gossiper.bridge);
    if (!gossiper_set_peers(&daemon->gossiper, &config->peers, error) ||
        !entry_store_init(&daemon->entry_store, daemon->gossiper.bridge.gossip,
                          config->state_dir ? &daemon->disk : NULL, error) ||
        !disk_open(&daemon->disk, config->state_dir, error))
        return false;
    job_runner_init(&daemon->job_runner, &daemon->gossiper, &daemon->workers,
                    &daemon->entry_store.saver);
    daemon->serve_by = config->state_dir ? clock_now() + START_GRACE_MS : 0;
    gossiper_step(&daemon->gossiper);

    uv_prepare_init(&daemon->loop, &daemon->before_sleep);
    daemon->before_sleep.data = daemon;
    uv_prepare_start(&daemon->before_sleep, on_before_sleep);
    repeat(daemon, &daemon->tick, on_tick, DAEMON_TICK_MS);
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
    signals_close(&daemon->signals);
    server_close(&daemon->server);
    events_close(&daemon->events);
    upkeep_close(&daemon->upkeep);
    water_close(&daemon->water);
    condition_close(&daemon->condition);
    job_runner_close(&daemon->job_runner);
    lost_store_close(&daemon->lost_store);
    disk_close(&daemon->disk);
    sources_close(&daemon->sources);
    gossiper_close(&daemon->gossiper);
    uv_walk(&daemon->loop, close_handle, NULL);
}

/* Not all that a thread does can be cancelled, and exit() would wait for it. */
static void await_threads(uv_loop_t *loop)
{
    int64_t deadline = clock_now() + STOP_GRACE_MS;
    while (uv_run(loop, UV_RUN_NOWAIT) != 0) {
        if (clock_now() > deadline)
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
    lost_store_free(&daemon->lost_store);
    saver_free(&daemon->entry_store.saver);
    job_runner_free(&daemon->job_runner);
    disk_free(&daemon->disk);
    gossiper_free(&daemon->gossiper);
    water_free(&daemon->water);
    zoning_free(&daemon->zoning);
    methods_free(&daemon->methods);
    notifier_close(&daemon->notifier);
    return started;
}
