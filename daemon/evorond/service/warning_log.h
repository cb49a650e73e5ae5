/*
 * Logs each warning once, when it begins. Warnings are not stored: the daemon reads them off its
 * parts in every round, so each lasts exactly as long as its cause. docs/operating.md has them all.
 */
#ifndef EVORON_DAEMON_EVOROND_SERVICE_WARNING_LOG_H
#define EVORON_DAEMON_EVOROND_SERVICE_WARNING_LOG_H

#include "daemon/evorond/service/log.h"

enum {
    WARNING_LOG_MAX = 32, /* in one round; the rest wait until some have ended */
    WARNING_LOG_FIRST_SIZE = 400,
};

struct warning_round {
    uint64_t topics[WARNING_LOG_MAX];
    size_t count;
};

/* Set `log`, and zero the rest. */
struct warning_log {
    struct log *log;
    struct warning_round last, current;
    char first[WARNING_LOG_FIRST_SIZE]; /* of the current round; empty if it has none */
};

void warning_log_begin_round(struct warning_log *warnings);

/* For a warning whose words change while its cause stays. Returns false once the round is full. */
bool warning_log_add_topic(struct warning_log *warnings, uint64_t topic, const char *message);

/* Any other warning is its own topic. This fits a reporter, with a warning log as its context. */
void warning_log_add(void *warnings, const char *message);

#endif
