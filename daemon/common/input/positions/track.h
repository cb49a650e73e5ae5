/* One vehicle's fixes from a CSV file of positions, in time order. */
#ifndef EVORON_DAEMON_COMMON_INPUT_POSITIONS_TRACK_H
#define EVORON_DAEMON_COMMON_INPUT_POSITIONS_TRACK_H

#include "daemon/common/input/csv/columns.h"
#include "daemon/common/values/fleet.h"
#include "daemon/common/values/reporter.h"
#include "lib/base/error.h"

struct track;

struct track_span {
    double first, last; /* the times of this vehicle's fixes */
    double file_first;  /* the earliest fix of any vehicle, which keeps several replays in step */
};

/*
 * Reads and checks the whole file, so a bad row is reported before any fix is given. A long track
 * is sorted through a temporary file. A file without an id column is taken as the track of `id`.
 * Returns NULL on failure, as when `id` has no fix (ERROR_UNKNOWN_VEHICLE).
 */
struct track *track_open(const char *path, const char *id, const struct columns *columns,
                         const struct reporter *reporter, struct error *error);

struct track_span track_span(const struct track *track);

/* Each fix is later than the one before: of rows with one time, the file's last is given. */
enum read_status track_next(struct track *track, struct track_fix *fix, struct error *error);

/* Accepts NULL. */
void track_close(struct track *track);

#endif
