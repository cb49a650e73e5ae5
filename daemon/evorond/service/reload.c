#include "daemon/evorond/service/reload.h"

#include "daemon/evorond/daemon.h"

static void load_off_loop(uv_work_t *work)
{
    struct daemon *daemon = work->data;
    struct reload *reload = &daemon->reload;
    reload->loaded =
        setup_load(&reload->next, daemon->config_path, daemon->id_option, &reload->error);
}

/* Leaves the setup that is no longer in force in `next`. */
static bool apply(struct daemon *daemon, struct setup *next, struct error *error)
{
    if (!setup_inherit(next, &daemon->setup, error) ||
        !seeds_configure(&daemon->seeds, &next->config.peers, error))
        return false;
    gpsd_disconnect(&daemon->gpsd);
    daemon->gpsd_too_far = false;
    struct setup old = daemon->setup;
    daemon->setup = *next;
    *next = old;
    member_reconfigure(&daemon->member);
    gpsd_tick(&daemon->gpsd);
    return true;
}

static void conclude(struct daemon *daemon)
{
    struct reload *reload = &daemon->reload;
    if (reload->loaded && apply(daemon, &reload->next, &reload->error)) {
        reload->failure.code = ERROR_NONE;
        log_info(&daemon->log, "reloaded %s", daemon->config_path);
    } else {
        reload->failure = reload->error;
        log_error(&daemon->log, "keeping the running configuration: %s", reload->error.message);
    }
    notifier_ready(&daemon->notifier);
    warnings_report(daemon);
}

static void on_loaded(uv_work_t *work, int status)
{
    (void)status;
    struct daemon *daemon = work->data;
    struct reload *reload = &daemon->reload;
    reload->running = false;
    /* Files that changed while they were read may have been read half written. */
    if (!daemon->stopping && !reload->again)
        conclude(daemon);
    setup_free(&reload->next);
    if (!daemon->stopping && reload->again)
        reload_start(daemon);
}

void reload_start(struct daemon *daemon)
{
    struct reload *reload = &daemon->reload;
    reload->again = reload->running;
    if (reload->running)
        return;
    reload->running = true;
    reload->work.data = daemon;
    notifier_reloading(&daemon->notifier);
    uv_queue_work(&daemon->loop, &reload->work, load_off_loop, on_loaded);
}
