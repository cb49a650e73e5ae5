#include "daemon/common/input/positions/fleet_file.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/common/input/positions/place_rows.h"
#include "daemon/common/values/date.h"
#include "lib/base/array.h"

static const double YEAR = 365 * 86400;

struct timed_place {
    struct place place; /* none until the vehicle has a fix */
    double time;
    uint64_t line;
    uint64_t rival_line; /* of another place at the same time, or 0 */
};

struct candidate {
    char id[WORDS_ID_SIZE];
    struct timed_place last;
    struct timed_place last_at_zero; /* kept apart until the file has shown whether it is a fix */
};

struct roll {
    struct place_rows rows;
    double at, earliest, latest;
    ARRAY(struct candidate *) candidates; /* sorted by id */
};

static struct candidate *enrol(struct roll *roll, size_t index, const char *id, struct error *error)
{
    if (roll->candidates.count == FLEET_VEHICLES_MAX) {
        error_format(error, ERROR_TOO_LARGE, "there are more vehicles than the limit of 10,000");
        return NULL;
    }
    if (!words_check_id(id, strlen(id), error))
        return NULL;
    struct candidate *candidate =
        ARRAY_RESERVE(&roll->candidates, 1) ? calloc(1, sizeof *candidate) : NULL;
    if (!candidate) {
        (void)error_no_memory(error);
        return NULL;
    }
    memcpy(candidate->id, id, strlen(id) + 1);
    struct candidate **slot = roll->candidates.items + index;
    memmove(slot + 1, slot, (roll->candidates.count++ - index) * sizeof(void *));
    return *slot = candidate;
}

static struct candidate *find_or_enrol(struct roll *roll, const char *id, struct error *error)
{
    struct candidate **candidates = roll->candidates.items;
    size_t low = 0, high = roll->candidates.count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        int order = strcmp(id, candidates[middle]->id);
        if (order == 0)
            return candidates[middle];
        if (order < 0)
            high = middle;
        else
            low = middle + 1;
    }
    return enrol(roll, low, id, error);
}

static bool take_row(struct roll *roll, const struct place_row *row, struct error *error)
{
    const struct csv_file *file = &roll->rows.file;
    struct candidate *candidate = find_or_enrol(roll, row->id, error);
    if (!candidate)
        return csv_file_blame(file, COLUMN_ID, error);
    roll->earliest = fmin(roll->earliest, row->time);
    roll->latest = fmax(roll->latest, row->time);

    struct timed_place *fix = row->at_zero ? &candidate->last_at_zero : &candidate->last;
    bool seen = fix->place.kind != PLACE_NONE;
    bool tied = seen && row->time == fix->time;
    if (row->time > roll->at || (seen && row->time < fix->time) ||
        (tied && place_equal(&row->place, &fix->place)))
        return true;
    if (tied && !roll->rows.timed) {
        error_format(error, ERROR_BAD_FILE,
                     "%s is at another place on line %" PRIu64 "; remove one of the rows, or "
                     "add a time column (--columns time=HEADING names one)",
                     words_quote(row->id).text, fix->line);
        return csv_file_blame(file, COLUMN_ID, error);
    }
    *fix = (struct timed_place){row->place, row->time, row->line, tied ? fix->line : 0};
    return true;
}

static bool read_roll(struct roll *roll, struct error *error)
{
    const struct csv_file *file = &roll->rows.file;
    if (!csv_file_has(file, COLUMN_ID)) {
        error_format(error, ERROR_BAD_FILE,
                     "the header has no id column; add one, or name it with --columns id=HEADING");
        return csv_file_blame_line(file, file->header.line, error);
    }
    if (!roll->rows.timed)
        roll->at = INFINITY;
    struct place_row row;
    enum read_status status;
    while ((status = place_rows_next(&roll->rows, &row, error)) == READ_ITEM)
        if (!take_row(roll, &row, error))
            return false;
    if (status == READ_END && isfinite(roll->at) && roll->at > YEAR && roll->candidates.count > 0 &&
        roll->latest < YEAR)
        return error_set(error, ERROR_BAD_FILE,
                         "%s: --at is a date, but the times are small numbers; give --at in their "
                         "seconds, or if a spreadsheet counts days there, save them as dates",
                         file->path);
    return status == READ_END;
}

static const struct timed_place *last_fix(const struct roll *roll,
                                          const struct candidate *candidate)
{
    const struct timed_place *fix = &candidate->last, *zero = &candidate->last_at_zero;
    if (place_rows_trust_zero(&roll->rows) && zero->place.kind != PLACE_NONE &&
        (fix->place.kind == PLACE_NONE || zero->time > fix->time))
        fix = zero;
    return fix->place.kind != PLACE_NONE ? fix : NULL;
}

static bool refuse_empty(const struct roll *roll, struct error *error)
{
    const char *path = roll->rows.file.path;
    if (roll->earliest <= roll->at || roll->candidates.count == 0)
        return error_set(error, ERROR_BAD_FILE, "%s: no row holds a vehicle's position", path);
    return error_set(error, ERROR_BAD_FILE, "%s: no vehicle has a fix by %s; the first is at %s",
                     path, date_format(roll->at).text, date_format(roll->earliest).text);
}

static bool muster(const struct roll *roll, struct fleet *fleet, struct error *error)
{
    struct candidate *const *candidates = roll->candidates.items;
    double latest = -INFINITY;
    size_t count = 0;
    for (size_t i = 0; i < roll->candidates.count; i++) {
        const struct timed_place *fix = last_fix(roll, candidates[i]);
        count += fix != NULL;
        latest = fix ? fmax(latest, fix->time) : latest;
    }
    if (count == 0)
        return refuse_empty(roll, error);
    double moment = isfinite(roll->at) ? roll->at : latest;
    fleet->last_fix = roll->rows.timed ? latest : NAN;
    fleet->vehicles = calloc(count, sizeof *fleet->vehicles);
    if (!fleet->vehicles)
        return error_no_memory(error);

    struct skipped_rows rivals = {0};
    for (size_t i = 0; i < roll->candidates.count; i++) {
        const struct timed_place *fix = last_fix(roll, candidates[i]);
        if (!fix)
            continue;
        struct fleet_vehicle *vehicle = &fleet->vehicles[fleet->count++];
        *vehicle = (struct fleet_vehicle){"", fix->place, moment - fix->time, fix->line};
        memcpy(vehicle->id, candidates[i]->id, sizeof vehicle->id);
        if (fix->rival_line != 0)
            skipped_rows_add(&rivals, fix->rival_line);
    }
    csv_file_warn_skipped(&roll->rows.file, &rivals, PLACE_ROWS_WHY_OVERRULED);
    return true;
}

bool fleet_read(struct fleet *fleet, const char *path, const struct columns *columns, double at,
                const struct reporter *reporter, struct error *error)
{
    *fleet = (struct fleet){0};
    struct roll roll = {.at = at, .earliest = INFINITY};
    bool done = place_rows_open(&roll.rows, path, columns, true, reporter, error) &&
                read_roll(&roll, error) && muster(&roll, fleet, error);
    for (size_t i = 0; i < roll.candidates.count; i++)
        free(roll.candidates.items[i]);
    free(roll.candidates.items);
    place_rows_close(&roll.rows);
    return done;
}
