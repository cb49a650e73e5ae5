#include "daemon/evorond/service/reload.h"

static void load_off_loop(uv_work_t *work)
{
    struct reload *reload = work->data;
    reload->loaded =
        setup_load(&reload->next, reload->path, reload->id, &reload->abandoned, &reload->error);
}

static void conclude(struct reload *reload)
{
    if (reload->loaded && reload->apply(reload->context, &reload->next, &reload->error)) {
        reload->failure.code = ERROR_NONE;
        log_info(reload->log, "reloaded %s", reload->path);
    } else {
        reload->failure = reload->error;
        log_error(reload->log, "keeping the running configuration: %s", reload->error.message);
    }
    notifier_ready(reload->notifier);
}

static void on_loaded(uv_work_t *work, int status)
{
    (void)status;
    struct reload *reload = work->data;
    reload->running = false;
    /* Files that changed while they were read may have been read half written. */
    if (!reload->abandoned && !reload->again)
        conclude(reload);
    setup_free(&reload->next);
    if (!reload->abandoned && reload->again)
        reload_start(reload);
}

void reload_start(struct reload *reload)
{
    reload->again = reload->running;
    if (reload->running)
        return;
    reload->running = true;
    reload->work.data = reload;
    notifier_reloading(reload->notifier);
    uv_queue_work(reload->loop, &reload->work, load_off_loop, on_loaded);
}

void reload_abandon(struct reload *reload)
{
    reload->abandoned = true;
}

void reload_list_warnings(const struct reload *reload, const struct reporter *reporter)
{
    if (reload->failure.code != ERROR_NONE)
        reporter_warn(reporter, "the last reload failed: %s", reload->failure.message);
}
