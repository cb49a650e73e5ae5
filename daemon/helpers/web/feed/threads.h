/* Threads that last as long as the program, and waits on the steady clock. */
#ifndef EVORON_DAEMON_HELPERS_WEB_FEED_THREADS_H
#define EVORON_DAEMON_HELPERS_WEB_FEED_THREADS_H

#include <pthread.h>
#include <stdbool.h>

#include "lib/base/error.h"

bool threads_start(void *(*run)(void *context), void *context, struct error *error);

void threads_sleep(double seconds);

/* A lock, and a condition that tells of any change to what it guards. */
struct monitor {
    pthread_mutex_t lock;
    pthread_cond_t changed;
};

void monitor_init(struct monitor *monitor);
void monitor_enter(struct monitor *monitor);
void monitor_leave(struct monitor *monitor);

/* These two are called from inside. A wait may end early for no reason. */
void monitor_announce(struct monitor *monitor);
void monitor_wait(struct monitor *monitor, double seconds);

#endif
