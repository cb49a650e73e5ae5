#include "daemon/evorond/service/notifier.h"

#include <inttypes.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

static uint64_t watchdog_ms(void)
{
    const char *microseconds = getenv("WATCHDOG_USEC");
    const char *pid = getenv("WATCHDOG_PID");
    if (!microseconds || (pid && strtol(pid, NULL, 10) != getpid()))
        return 0;
    return strtoull(microseconds, NULL, 10) / 1000;
}

void notifier_open(struct notifier *notifier)
{
    *notifier = (struct notifier){.fd = -1, .address.sun_family = AF_UNIX};
    const char *path = getenv("NOTIFY_SOCKET");
    if (!path || (path[0] != '/' && path[0] != '@'))
        return;
    size_t length = strlen(path);
    if (length >= sizeof notifier->address.sun_path)
        return;

    memcpy(notifier->address.sun_path, path, length);
    if (path[0] == '@') /* the abstract namespace */
        notifier->address.sun_path[0] = '\0';
    notifier->address_size = (socklen_t)(offsetof(struct sockaddr_un, sun_path) + length);
    notifier->fd = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    notifier->watchdog_ms = watchdog_ms();
}

void notifier_close(struct notifier *notifier)
{
    if (notifier->fd >= 0)
        close(notifier->fd);
    notifier->fd = -1;
}

static bool notify(const struct notifier *notifier, const char *message)
{
    return notifier->fd >= 0 &&
           sendto(notifier->fd, message, strlen(message), MSG_NOSIGNAL,
                  (const struct sockaddr *)&notifier->address, notifier->address_size) >= 0;
}

void notifier_ready(struct notifier *notifier)
{
    notifier->owes_ready = !notify(notifier, "READY=1");
}

void notifier_reloading(struct notifier *notifier)
{
    notifier->owes_ready = false;
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    char message[64];
    snprintf(message, sizeof message, "RELOADING=1\nMONOTONIC_USEC=%" PRIu64,
             (uint64_t)now.tv_sec * 1000000 + (uint64_t)now.tv_nsec / 1000);
    notify(notifier, message);
}

void notifier_stopping(const struct notifier *notifier)
{
    notify(notifier, "STOPPING=1");
}

void notifier_feed_watchdog(const struct notifier *notifier)
{
    notify(notifier, "WATCHDOG=1");
}

void notifier_status(struct notifier *notifier, const char *status)
{
    if (notifier->owes_ready)
        notifier_ready(notifier);
    if (strcmp(status, notifier->status) == 0)
        return;
    char message[sizeof "STATUS=" + NOTIFIER_STATUS_SIZE];
    snprintf(message, sizeof message, "STATUS=%s", status);
    message[strcspn(message, "\n")] = '\0'; /* a second line would be read as a command */
    if (notify(notifier, message))
        snprintf(notifier->status, sizeof notifier->status, "%s", status);
}
