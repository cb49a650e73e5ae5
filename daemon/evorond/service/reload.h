/* SIGHUP. The files are read on another thread, since an area can take seconds. */
#ifndef EVORON_DAEMON_EVOROND_SERVICE_RELOAD_H
#define EVORON_DAEMON_EVOROND_SERVICE_RELOAD_H

#include <uv.h>

#include "daemon/evorond/service/log.h"
#include "daemon/evorond/service/notifier.h"
#include "daemon/evorond/service/setup.h"

/* Puts `next` in force, and leaves the old setup in its place. A failure changes nothing. */
typedef bool reload_apply_fn(void *context, struct setup *next, struct error *error);

/* Set the first eight members, and zero the rest. */
struct reload {
    uv_loop_t *loop;
    struct log *log;
    struct notifier *notifier;
    const struct setup *setup; /* the one in force */
    const char *path;
    const char *id; /* from the command line, or NULL */
    reload_apply_fn *apply;
    void *context;

    bool running;
    bool again;            /* a signal came while the files were being read */
    atomic_bool abandoned; /* the daemon is stopping */
    struct error failure;  /* of the last reload; ERROR_NONE if it worked */

    /* The other thread's, while `running`. */
    uv_work_t work;
    bool loaded;
    struct setup next;
    struct error error;
};

void reload_start(struct reload *reload);

/* Whatever is being read will not be applied. */
void reload_abandon(struct reload *reload);

void reload_list_warnings(const struct reload *reload, const struct reporter *reporter);

#endif
