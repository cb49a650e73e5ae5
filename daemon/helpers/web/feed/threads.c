#include "daemon/helpers/web/feed/threads.h"

#include <math.h>
#include <string.h>
#include <time.h>

#include "daemon/common/invocation/terminal.h"

static struct timespec to_timespec(double seconds)
{
    return (struct timespec){.tv_sec = (time_t)seconds, .tv_nsec = (long)(fmod(seconds, 1) * 1e9)};
}

bool threads_start(void *(*run)(void *context), void *context, struct error *error)
{
    pthread_t thread;
    int failure = pthread_create(&thread, NULL, run, context);
    if (failure)
        return error_set(error, ERROR_SYSTEM, "cannot start a thread: %s", strerror(failure));
    pthread_detach(thread);
    return true;
}

void threads_sleep(double seconds)
{
    struct timespec span = to_timespec(fmax(seconds, 0));
    nanosleep(&span, NULL);
}

void monitor_init(struct monitor *monitor)
{
    pthread_condattr_t attributes;
    pthread_condattr_init(&attributes);
    pthread_condattr_setclock(&attributes, CLOCK_MONOTONIC);
    pthread_cond_init(&monitor->changed, &attributes);
    pthread_condattr_destroy(&attributes);
    pthread_mutex_init(&monitor->lock, NULL);
}

void monitor_enter(struct monitor *monitor)
{
    pthread_mutex_lock(&monitor->lock);
}

void monitor_leave(struct monitor *monitor)
{
    pthread_mutex_unlock(&monitor->lock);
}

void monitor_announce(struct monitor *monitor)
{
    pthread_cond_broadcast(&monitor->changed);
}

void monitor_wait(struct monitor *monitor, double seconds)
{
    if (isinf(seconds)) {
        pthread_cond_wait(&monitor->changed, &monitor->lock);
        return;
    }
    struct timespec until = to_timespec(terminal_now() + seconds);
    pthread_cond_timedwait(&monitor->changed, &monitor->lock, &until);
}
