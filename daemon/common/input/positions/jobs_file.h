/* A CSV file of jobs. docs/files.md describes it. */
#ifndef EVORON_DAEMON_COMMON_INPUT_POSITIONS_JOBS_FILE_H
#define EVORON_DAEMON_COMMON_INPUT_POSITIONS_JOBS_FILE_H

#include <stdint.h>

#include "daemon/common/input/csv/columns.h"
#include "daemon/common/values/job.h"
#include "daemon/common/values/place.h"
#include "daemon/common/values/reporter.h"
#include "lib/base/array.h"

struct job_row {
    struct job job; /* without its position */
    struct place place;
    uint64_t line;
};

/* In the file's order. */
struct jobs_file {
    ARRAY(struct job_row) rows;
};

/*
 * Reads all of it or nothing. Deadlines count from `now`, in Unix seconds. Their column may be
 * named as the `time`. The caller frees `rows.items`, whatever the outcome.
 */
bool jobs_file_read(struct jobs_file *jobs, const char *path, const struct columns *named,
                    double now, const struct reporter *reporter, struct error *error);

#endif
