/* SIGHUP. The files are read on another thread, since an area can take seconds. */
#ifndef EVORON_DAEMON_EVOROND_RELOAD_H
#define EVORON_DAEMON_EVOROND_RELOAD_H

#include <uv.h>

#include "daemon/evorond/service/setup.h"

struct daemon;

/* Starts zeroed. */
struct reload {
    bool running;
    bool again;           /* a signal came while the files were being read */
    struct error failure; /* of the last reload; ERROR_NONE if it worked */

    /* The other thread's, while `running`. */
    uv_work_t work;
    bool loaded;
    struct setup next;
    struct error error;
};

void reload_start(struct daemon *daemon);

#endif
