#include "daemon/evorond/service/reload.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/common/input/config/config_file.h"
#include "daemon/common/input/config/config_radio.h"

static bool is_same_place(const struct place *a, const struct place *b)
{
    if (a->kind != b->kind || a->kind == PLACE_NONE)
        return a->kind == b->kind;
    return a->kind == PLACE_PLANE ? a->east == b->east && a->north == b->north
                                  : a->lat == b->lat && a->lon == b->lon;
}

static bool is_same_text(const char *a, const char *b)
{
    return a && b ? strcmp(a, b) == 0 : a == b;
}

static void note_changes(struct setup *next, const struct config *old)
{
    const struct config *new = &next->config;
    const struct {
        const char *key;
        bool same;
    } fixed[] = {
        {"id", strcmp(new->id, old->id) == 0},
        {"swarm", strcmp(new->swarm, old->swarm) == 0},
        {"listen", endpoint_equal(&new->listen, &old->listen)},
        {"multicast", endpoint_equal(&new->multicast, &old->multicast)},
        {"radio", config_radio_equal(&new->radio, &old->radio)},
        {"socket", strcmp(new->socket, old->socket) == 0},
        {"state_dir", is_same_text(new->state_dir, old->state_dir)},
        {"origin", is_same_place(&new->origin, &old->origin)},
        {"position", is_same_place(&new->position, &old->position)},
    };
    char *list = next->awaiting_restart;
    for (size_t i = 0; i < sizeof fixed / sizeof fixed[0]; i++) {
        size_t used = strlen(list);
        if (!fixed[i].same)
            snprintf(list + used, sizeof next->awaiting_restart - used, "%s%s", used ? ", " : "",
                     fixed[i].key);
    }
}

/* The new area and currents lie on the new origin's plane, so the running ones stay. */
static bool keep_water(struct setup *next, const struct setup *running, struct error *error)
{
    struct view_settings kept = running->settings;
    kept.flow = next->settings.flow;
    kept.metric = next->settings.metric;
    kept.goal = next->settings.goal;
    kept.cruise_speed = next->settings.cruise_speed;
    kept.is_described = next->settings.is_described;
    kept.is_observer = next->settings.is_observer;
    if (!view_check_settings(&kept, error))
        return config_blame(&next->config, "origin", error);
    view_settings_retain(&kept);
    view_settings_release(&next->settings);
    next->settings = kept;
    return true;
}

/*
 * Gives a freshly loaded setup the running values of whatever cannot change without a restart,
 * and notes which those are. Fails if the mixture would be unsafe.
 */
static bool inherit(struct setup *next, const struct setup *running, struct error *error)
{
    const struct config *old = &running->config;
    struct config *new = &next->config;
    bool is_exposed = endpoint_classify(&old->listen) != ENDPOINT_LOOPBACK ||
                      old->multicast.port != 0 || old->radio.address.kind != CHANNEL_NONE;
    if (is_exposed && !new->key_file && !new->insecure && old->key_file)
        return error_set(error, ERROR_BAD_FILE,
                         "%s: without key_file the daemon would be open on its present address; "
                         "restart it instead",
                         new->path);
    if (!is_same_place(&new->origin, &old->origin) && !keep_water(next, running, error))
        return false;
    char *socket = strdup(old->socket);
    char *state_dir = old->state_dir ? strdup(old->state_dir) : NULL;
    if (!socket || (old->state_dir && !state_dir)) {
        free(socket);
        free(state_dir);
        return error_no_memory(error);
    }
    note_changes(next, old);

    memcpy(new->id, old->id, sizeof new->id);
    memcpy(new->swarm, old->swarm, sizeof new->swarm);
    new->listen = old->listen;
    new->multicast = old->multicast;
    new->radio = old->radio;
    free(new->socket);
    new->socket = socket;
    free(new->state_dir);
    new->state_dir = state_dir;
    new->origin = old->origin;
    new->position = old->position;
    next->plane = running->plane;
    return true;
}

static void load_off_loop(uv_work_t *work)
{
    struct reload *reload = work->data;
    reload->loaded =
        setup_load(&reload->next, reload->path, reload->id, &reload->abandoned, &reload->error);
}

static void conclude(struct reload *reload)
{
    if (reload->loaded && inherit(&reload->next, reload->setup, &reload->error) &&
        reload->apply(reload->context, &reload->next, &reload->error)) {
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
