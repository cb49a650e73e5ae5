/* A CSV file that describes vehicles, one in each row. docs/files.md has its columns. */
#ifndef EVORON_DAEMON_COMMON_INPUT_POSITIONS_VEHICLES_FILE_H
#define EVORON_DAEMON_COMMON_INPUT_POSITIONS_VEHICLES_FILE_H

#include <stdint.h>

#include "daemon/common/values/description.h"
#include "daemon/common/values/reporter.h"
#include "daemon/common/values/words.h"
#include "lib/base/array.h"
#include "lib/base/error.h"

struct vehicle_row {
    char id[WORDS_ID_SIZE];
    struct description description; /* settled, and perhaps empty */
    double charge;                  /* percent, or NAN */
    uint64_t line;
};

struct vehicles_file {
    ARRAY(struct vehicle_row) rows; /* at least 1; sorted by id, bytewise, and without repeats */
};

/* The path "-" is standard input. After a failure there is nothing to free. */
bool vehicles_file_read(struct vehicles_file *vehicles, const char *path,
                        const struct reporter *reporter, struct error *error);

/* NULL if the file has no such vehicle. */
const struct vehicle_row *vehicles_file_find(const struct vehicles_file *vehicles, const char *id);

/* Also accepts a zeroed struct. */
void vehicles_file_free(struct vehicles_file *vehicles);

#endif
