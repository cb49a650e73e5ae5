/* A CSV file of targets, streamed in the file's order and in constant memory. */
#ifndef EVORON_DAEMON_COMMON_INPUT_POSITIONS_TARGETS_H
#define EVORON_DAEMON_COMMON_INPUT_POSITIONS_TARGETS_H

#include <stdint.h>

#include "daemon/common/input/csv/columns.h"
#include "daemon/common/values/place.h"
#include "daemon/common/values/reporter.h"
#include "lib/base/error.h"

enum { TARGET_ID_MAX = 1024 };

struct targets;

struct target {
    /*
     * UTF-8 of 1 to TARGET_ID_MAX bytes, which may hold control characters other than NUL. Where
     * the file gives none it is the target's number, from 1. It lasts until the next call.
     */
    const char *id;
    struct place place;
    uint64_t line;
};

/* Reads the header. `path` and `reporter` must outlive the result, which is NULL on failure. */
struct targets *targets_open(const char *path, const struct columns *columns,
                             const struct reporter *reporter, struct error *error);

/* A target without a place is an error: none is dropped. */
enum read_status targets_next(struct targets *targets, struct target *target, struct error *error);

/* Accepts NULL. */
void targets_close(struct targets *targets);

#endif
