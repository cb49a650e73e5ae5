/* The daemon's log: one line a message, on standard error. For the loop's thread only. */
#ifndef EVORON_DAEMON_EVOROND_SERVICE_LOG_H
#define EVORON_DAEMON_EVOROND_SERVICE_LOG_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <uv.h>

/* The values are syslog's priorities. */
enum log_level {
    LOG_LEVEL_ERROR = 3,
    LOG_LEVEL_WARNING = 4,
    LOG_LEVEL_INFO = 6,
};

enum {
    LOG_REPEAT_MS = 60000, /* a warning is not said again within this time */
    LOG_BURST = 200,       /* lines of one level in that time; the rest are only counted */
};

struct log {
    FILE *stream;
    bool journal;          /* lines start with their priority, as the journal reads it */
    const uv_loop_t *loop; /* for its clock */

    uint64_t period_start;
    unsigned suppressed;
    unsigned info_count;
    unsigned warning_count;
    uint64_t warnings[LOG_BURST]; /* hashes of those said in this period */
};

void log_init(struct log *log, FILE *stream, const uv_loop_t *loop);

/* Control characters in the message are replaced, so it is always one line. Errors are left
 * out only when the stream takes no more. */
void log_write(struct log *log, enum log_level level, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Tells lines apart without keeping them. */
uint64_t log_hash(const char *line);

#define log_error(log, ...) log_write(log, LOG_LEVEL_ERROR, __VA_ARGS__)
#define log_warning(log, ...) log_write(log, LOG_LEVEL_WARNING, __VA_ARGS__)
#define log_info(log, ...) log_write(log, LOG_LEVEL_INFO, __VA_ARGS__)

enum {
    WARNING_LOG_MAX = 32, /* in one round; the rest wait until some have ended */
    WARNING_LOG_FIRST_SIZE = 400,
};

struct warning_round {
    uint64_t topics[WARNING_LOG_MAX];
    size_t count;
};

/*
 * Logs each warning once, when it begins. Warnings are not stored: the daemon reads them off its
 * parts in every round, so each lasts exactly as long as its cause. docs/warnings.md explains them.
 * Set `log`, and zero the rest.
 */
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
