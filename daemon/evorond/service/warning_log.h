/*
 * What an operator should know. Warnings are not stored: they are read off the daemon's state, so
 * each lasts exactly as long as its cause. docs/operating.md explains them all.
 */
#ifndef EVORON_DAEMON_EVOROND_WARNINGS_H
#define EVORON_DAEMON_EVOROND_WARNINGS_H

#include <stddef.h>
#include <stdint.h>

#include "daemon/values/reporter.h"

struct daemon;

enum { WARNINGS_MAX_LOGGED = 32 };

/* What the warnings were about that were in force at the last report. */
struct warnings_logged {
    uint32_t topics[WARNINGS_MAX_LOGGED];
    size_t count;
};

/* Gives the reporter each warning in force. The view has warnings of its own. */
void warnings_list(const struct daemon *daemon, const struct reporter *reporter);

/* Logs the warnings that are new since the last call, and updates systemd's status line. */
void warnings_report(struct daemon *daemon);

#endif
