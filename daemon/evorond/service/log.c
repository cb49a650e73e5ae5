#include "daemon/evorond/service/log.h"

#include <poll.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

enum {
    LINE_SIZE = 1024,
    ERROR_WAIT_MS = 250,
};

/* systemd names the journal's stream by device and inode, since children inherit the variable. */
static bool is_journal(FILE *stream)
{
    const char *journal = getenv("JOURNAL_STREAM");
    struct stat status;
    if (!journal || fstat(fileno(stream), &status) != 0)
        return false;
    char own[48];
    snprintf(own, sizeof own, "%ju:%ju", (uintmax_t)status.st_dev, (uintmax_t)status.st_ino);
    return strcmp(journal, own) == 0;
}

void log_init(struct log *log, FILE *stream, const uv_loop_t *loop)
{
    *log = (struct log){
        .stream = stream,
        .journal = is_journal(stream),
        .loop = loop,
        .period_start = uv_now(loop),
    };
}

/* A pipe that nobody reads, or a stopped terminal, must not stop the vehicle's gossip. */
static bool has_room(const struct log *log, enum log_level level)
{
    struct pollfd watch = {.fd = fileno(log->stream), .events = POLLOUT};
    return watch.fd < 0 || poll(&watch, 1, level == LOG_LEVEL_ERROR ? ERROR_WAIT_MS : 0) != 0;
}

static void print(struct log *log, enum log_level level, const char *line)
{
    if (!has_room(log, level))
        log->suppressed++;
    else if (log->journal)
        fprintf(log->stream, "<%d>%s\n", (int)level, line);
    else
        fprintf(log->stream, "evorond: %s%s\n", level == LOG_LEVEL_WARNING ? "warning: " : "",
                line);
}

static void start_period(struct log *log)
{
    if (log->suppressed > 0 && has_room(log, LOG_LEVEL_WARNING)) {
        char line[64];
        snprintf(line, sizeof line, "%u lines were left out of this log", log->suppressed);
        log->suppressed = 0;
        print(log, LOG_LEVEL_WARNING, line);
    }
    log->period_start = uv_now(log->loop);
    log->info_count = log->warning_count = 0;
}

/* FNV-1a. */
uint64_t log_hash(const char *line)
{
    uint64_t hash = 0xcbf29ce484222325;
    for (; *line; line++)
        hash = (hash ^ (unsigned char)*line) * 0x100000001b3;
    return hash;
}

static bool admit(struct log *log, enum log_level level, const char *line)
{
    if (uv_now(log->loop) - log->period_start >= LOG_REPEAT_MS)
        start_period(log);
    uint64_t hash = log_hash(line);
    for (unsigned i = 0; i < log->warning_count; i++)
        if (log->warnings[i] == hash)
            return false;
    bool is_warning = level == LOG_LEVEL_WARNING;
    if ((is_warning ? log->warning_count : log->info_count) == LOG_BURST) {
        log->suppressed++;
        return false;
    }
    if (is_warning)
        log->warnings[log->warning_count++] = hash;
    else
        log->info_count++;
    return true;
}

void log_write(struct log *log, enum log_level level, const char *format, ...)
{
    char line[LINE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);

    for (char *c = line; *c; c++)
        if ((unsigned char)*c < ' ' || *c == '\x7f')
            *c = '?';
    if (level == LOG_LEVEL_ERROR || admit(log, level, line))
        print(log, level, line);
}

static bool is_among(const struct warning_round *round, uint64_t topic)
{
    for (size_t i = 0; i < round->count; i++)
        if (round->topics[i] == topic)
            return true;
    return false;
}

void warning_log_begin_round(struct warning_log *warnings)
{
    warnings->last = warnings->current;
    warnings->current.count = 0;
    warnings->first[0] = '\0';
}

bool warning_log_add_topic(struct warning_log *warnings, uint64_t topic, const char *message)
{
    struct warning_round *round = &warnings->current;
    if (round->count == WARNING_LOG_MAX)
        return false;
    if (round->count == 0)
        snprintf(warnings->first, sizeof warnings->first, "%s", message);
    round->topics[round->count++] = topic;
    if (!is_among(&warnings->last, topic))
        log_warning(warnings->log, "%s", message);
    return true;
}

void warning_log_add(void *warnings, const char *message)
{
    warning_log_add_topic(warnings, log_hash(message), message);
}
