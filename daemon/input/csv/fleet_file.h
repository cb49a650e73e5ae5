/* A CSV file of positions, read as the fleet at one moment. */
#ifndef EVORON_DAEMON_INPUT_CSV_FLEET_FILE_H
#define EVORON_DAEMON_INPUT_CSV_FLEET_FILE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "daemon/input/csv/columns.h"
#include "daemon/values/place.h"
#include "daemon/values/reporter.h"
#include "daemon/values/words.h"
#include "lib/base/error.h"

enum { FLEET_VEHICLES_MAX = 10000 };

struct fleet_vehicle {
    char id[WORDS_ID_SIZE];
    struct place place; /* of the same kind throughout a fleet */
    double age;         /* seconds from this fix to the fleet's moment; 0 without a time column */
    uint64_t line;      /* where the fix stands in the file */
};

struct fleet {
    struct fleet_vehicle *vehicles; /* sorted by id, bytewise */
    size_t count;                   /* at least 1 */
};

/*
 * Puts each vehicle at its last fix up to `at`, in Unix seconds, and leaves out those that have
 * none by then. With INFINITY the fleet's moment is that of the file's last fix. Memory grows with
 * the vehicles, not the rows. The path "-" is standard input, here and for tracks and targets.
 * After a failure there is nothing to free.
 */
bool fleet_read(struct fleet *fleet, const char *path, const struct columns *columns, double at,
                const struct reporter *reporter, struct error *error);

void fleet_free(struct fleet *fleet);

#endif
