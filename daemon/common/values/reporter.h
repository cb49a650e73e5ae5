/* How a reader tells its caller about things that are not errors. Readers print nothing. */
#ifndef EVORON_DAEMON_COMMON_VALUES_REPORTER_H
#define EVORON_DAEMON_COMMON_VALUES_REPORTER_H

#include <stdint.h>

/* Wherever a reporter is taken it may be NULL, and so may either function. */
struct reporter {
    /* `message` is one line without a line end. It names the file, and lasts for the call. */
    void (*warn)(void *context, const char *message);
    /* Called for each block read. `total` is 0 when the size is unknown, as for a pipe. */
    void (*progress)(void *context, uint64_t bytes, uint64_t total);
    void *context;
};

/* The outcome of asking a streamed file for its next item. */
enum read_status {
    READ_ITEM,
    READ_END,
    READ_FAILED,
};

void reporter_warn(const struct reporter *reporter, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

void reporter_progress(const struct reporter *reporter, uint64_t bytes, uint64_t total);

#endif
