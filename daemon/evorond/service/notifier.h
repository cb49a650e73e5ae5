/*
 * Tells systemd how the service is doing, by the datagrams that sd_notify(3) documents. Linking
 * libsystemd for this would load it and its compression libraries on every vehicle. Outside
 * systemd, every call does nothing.
 */
#ifndef EVORON_DAEMON_EVOROND_SERVICE_NOTIFIER_H
#define EVORON_DAEMON_EVOROND_SERVICE_NOTIFIER_H

#include <stdbool.h>
#include <stdint.h>
#include <sys/socket.h>
#include <sys/un.h>

enum { NOTIFIER_STATUS_SIZE = 512 };

struct notifier {
    int fd; /* kept open, so that the watchdog is fed when descriptors run out; else -1 */
    struct sockaddr_un address;
    socklen_t address_size;
    uint64_t watchdog_ms; /* the watchdog's deadline, or 0 without one */
    bool owes_ready;      /* systemd's queue was full, as it can be during a boot */
    char status[NOTIFIER_STATUS_SIZE];
};

void notifier_open(struct notifier *notifier);
void notifier_close(struct notifier *notifier);

/* Ends a start or a reload. */
void notifier_ready(struct notifier *notifier);
void notifier_reloading(struct notifier *notifier);
void notifier_stopping(const struct notifier *notifier);
void notifier_feed_watchdog(const struct notifier *notifier);

/* The line that `systemctl status` shows. Call at every tick: only a change is sent, along
 * with whatever could not be sent before. */
void notifier_status(struct notifier *notifier, const char *status);

#endif
