#include "daemon/evorond/service/signals.h"

#include <errno.h>
#include <signal.h>
#include <sys/signalfd.h>
#include <unistd.h>

void signals_prepare(void)
{
    sigset_t hang_up;
    sigemptyset(&hang_up);
    sigaddset(&hang_up, SIGHUP);
    pthread_sigmask(SIG_BLOCK, &hang_up, NULL);
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN); /* a limit on the size of files is then like a full disk */
}

static void on_readable(uv_poll_t *poll, int status, int events)
{
    (void)status;
    (void)events;
    struct signals *signals = poll->data;
    struct signalfd_siginfo received;
    if (read(signals->fd, &received, sizeof received) == sizeof received)
        signals->on_signal(signals->context, (int)received.ssi_signo);
}

bool signals_open(struct signals *signals, uv_loop_t *loop, struct error *error)
{
    sigset_t watched;
    sigemptyset(&watched);
    sigaddset(&watched, SIGTERM);
    sigaddset(&watched, SIGINT);
    sigaddset(&watched, SIGHUP);
    pthread_sigmask(SIG_BLOCK, &watched, NULL);
    signals->fd = signalfd(-1, &watched, SFD_CLOEXEC | SFD_NONBLOCK);
    int status = signals->fd < 0 ? -errno : uv_poll_init(loop, &signals->poll, signals->fd);
    if (status != 0)
        return error_set(error, ERROR_SYSTEM, "cannot watch for signals: %s", uv_strerror(status));
    signals->poll.data = signals;
    uv_poll_start(&signals->poll, UV_READABLE, on_readable);
    return true;
}

void signals_close(struct signals *signals)
{
    if (signals->poll.data)
        uv_poll_stop(&signals->poll);
    if (signals->fd >= 0)
        close(signals->fd);
}
