#include "daemon/evorond/service/alarm.h"

#include <errno.h>
#include <sys/timerfd.h>
#include <unistd.h>

/* Setting the timer again silences it, which spares a read in nearly every case. */
static void on_readable(uv_poll_t *poll, int status, int events)
{
    (void)status;
    (void)events;
    struct alarm *alarm = poll->data;
    alarm->deadline = 0;
    alarm->on_ring(alarm->context);
    if (alarm->deadline == 0)
        timerfd_settime(alarm->fd, 0, &(struct itimerspec){0}, NULL);
}

bool alarm_open(struct alarm *alarm, uv_loop_t *loop, struct error *error)
{
    alarm->fd = timerfd_create(CLOCK_BOOTTIME, TFD_CLOEXEC | TFD_NONBLOCK);
    int status = alarm->fd < 0 ? -errno : uv_poll_init(loop, &alarm->poll, alarm->fd);
    if (status != 0) {
        if (alarm->fd >= 0)
            close(alarm->fd);
        return error_set(error, ERROR_SYSTEM, "cannot make a timer: %s", uv_strerror(status));
    }
    alarm->poll.data = alarm;
    uv_poll_start(&alarm->poll, UV_READABLE, on_readable);
    return true;
}

void alarm_close(struct alarm *alarm)
{
    if (!alarm->poll.data)
        return;
    uv_poll_stop(&alarm->poll);
    close(alarm->fd);
    alarm->fd = -1;
    alarm->poll.data = NULL;
}

void alarm_set(struct alarm *alarm, int64_t deadline)
{
    if (deadline < 1)
        deadline = 1; /* 0 would disarm it */
    if (deadline == alarm->deadline)
        return;
    alarm->deadline = deadline;
    struct itimerspec setting = {.it_value = {.tv_sec = (time_t)(deadline / 1000),
                                              .tv_nsec = (long)(deadline % 1000) * 1000000}};
    timerfd_settime(alarm->fd, TFD_TIMER_ABSTIME, &setting, NULL);
}
