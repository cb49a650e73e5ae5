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

struct fleet_reader {
    struct place_rows rows;
    double at, earliest, latest;
    ARRAY(struct candidate *) candidates; /* sorted by id */
};

static struct candidate *add_candidate(struct fleet_reader *reader, size_t index, const char *id,
                                       struct error *error)
{
    if (reader->candidates.count == FLEET_VEHICLES_MAX) {
        error_format(error, ERROR_TOO_LARGE, "there are more vehicles than the limit of 10,000");
        return NULL;
    }
    if (!words_check_id(id, strlen(id), error))
        return NULL;
    /* NOLINTNEXTLINE(bugprone-sizeof-expression): the items are pointers */
    bool has_room = ARRAY_RESERVE(&reader->candidates, 1);
    struct candidate *candidate = has_room ? calloc(1, sizeof *candidate) : NULL;
    if (!candidate) {
        (void)error_no_memory(error);
        return NULL;
    }
    memcpy(candidate->id, id, strlen(id) + 1);
    struct candidate **slot = reader->candidates.items + index;
    memmove(slot + 1, slot, (reader->candidates.count++ - index) * sizeof(void *));
    return *slot = candidate;
}

static struct candidate *find_or_add(struct fleet_reader *reader, const char *id,
                                     struct error *error)
{
    struct candidate **candidates = reader->candidates.items;
    size_t low = 0, high = reader->candidates.count;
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
    return add_candidate(reader, low, id, error);
}

static bool take_row(struct fleet_reader *reader, const struct place_row *row, struct error *error)
{
    const struct csv_file *file = &reader->rows.file;
    struct candidate *candidate = find_or_add(reader, row->id, error);
    if (!candidate)
        return csv_file_blame(file, COLUMN_ID, error);
    reader->earliest = fmin(reader->earliest, row->time);
    reader->latest = fmax(reader->latest, row->time);

    struct timed_place *fix = row->at_zero ? &candidate->last_at_zero : &candidate->last;
    bool seen = fix->place.kind != PLACE_NONE;
    bool tied = seen && row->time == fix->time;
    if (row->time > reader->at || (seen && row->time < fix->time) ||
        (tied && place_equal(&row->place, &fix->place)))
        return true;
    if (tied && !reader->rows.timed) {
        error_format(error, ERROR_BAD_FILE,
                     "%s is at another place on line %" PRIu64 "; remove one of the rows, or "
                     "add a time column (--columns time=HEADING names one)",
                     words_quote(row->id).text, fix->line);
        return csv_file_blame(file, COLUMN_ID, error);
    }
    *fix = (struct timed_place){row->place, row->time, row->line, tied ? fix->line : 0};
    return true;
}

static bool read_rows(struct fleet_reader *reader, struct error *error)
{
    const struct csv_file *file = &reader->rows.file;
    if (!csv_file_has(file, COLUMN_ID)) {
        error_format(error, ERROR_BAD_FILE,
                     "the header has no id column; add one, or name it with --columns id=HEADING");
        return csv_file_blame_line(file, file->header.line, error);
    }
    if (!reader->rows.timed)
        reader->at = INFINITY;
    struct place_row row;
    enum read_status status;
    while ((status = place_rows_next(&reader->rows, &row, error)) == READ_ITEM)
        if (!take_row(reader, &row, error))
            return false;
    if (status == READ_END && isfinite(reader->at) && reader->at > YEAR &&
        reader->candidates.count > 0 && reader->latest < YEAR)
        return error_set(error, ERROR_BAD_FILE,
                         "%s: --at is a date, but the times are small numbers; give --at in their "
                         "seconds, or if a spreadsheet counts days there, save them as dates",
                         file->path);
    return status == READ_END;
}

static const struct timed_place *last_fix(const struct fleet_reader *reader,
                                          const struct candidate *candidate)
{
    const struct timed_place *fix = &candidate->last, *zero = &candidate->last_at_zero;
    if (place_rows_trust_zero(&reader->rows) && zero->place.kind != PLACE_NONE &&
        (fix->place.kind == PLACE_NONE || zero->time > fix->time))
        fix = zero;
    return fix->place.kind != PLACE_NONE ? fix : NULL;
}

static bool refuse_empty(const struct fleet_reader *reader, struct error *error)
{
    const char *path = reader->rows.file.path;
    if (reader->earliest <= reader->at || reader->candidates.count == 0)
        return error_set(error, ERROR_BAD_FILE, "%s: no row holds a vehicle's position", path);
    return error_set(error, ERROR_BAD_FILE, "%s: no vehicle has a fix by %s; the first is at %s",
                     path, date_format(reader->at).text, date_format(reader->earliest).text);
}

static bool fill_fleet(const struct fleet_reader *reader, struct fleet *fleet, struct error *error)
{
    struct candidate *const *candidates = reader->candidates.items;
    double latest = -INFINITY;
    size_t count = 0;
    for (size_t i = 0; i < reader->candidates.count; i++) {
        const struct timed_place *fix = last_fix(reader, candidates[i]);
        count += fix != NULL;
        latest = fix ? fmax(latest, fix->time) : latest;
    }
    if (count == 0)
        return refuse_empty(reader, error);
    double moment = isfinite(reader->at) ? reader->at : latest;
    fleet->last_fix = reader->rows.timed ? latest : NAN;
    fleet->vehicles = calloc(count, sizeof *fleet->vehicles);
    if (!fleet->vehicles)
        return error_no_memory(error);

    struct skipped_rows rivals = {0};
    for (size_t i = 0; i < reader->candidates.count; i++) {
        const struct timed_place *fix = last_fix(reader, candidates[i]);
        if (!fix)
            continue;
        struct fleet_vehicle *vehicle = &fleet->vehicles[fleet->count++];
        *vehicle = (struct fleet_vehicle){"", fix->place, moment - fix->time, fix->line};
        memcpy(vehicle->id, candidates[i]->id, sizeof vehicle->id);
        if (fix->rival_line != 0)
            skipped_rows_add(&rivals, fix->rival_line);
    }
    csv_file_warn_skipped(&reader->rows.file, &rivals, PLACE_ROWS_WHY_OVERRULED);
    return true;
}

bool fleet_read(struct fleet *fleet, const char *path, const struct columns *columns, double at,
                const struct reporter *reporter, struct error *error)
{
    *fleet = (struct fleet){0};
    struct fleet_reader reader = {.at = at, .earliest = INFINITY};
    bool done = place_rows_open(&reader.rows, path, columns, true, reporter, error) &&
                read_rows(&reader, error) && fill_fleet(&reader, fleet, error);
    for (size_t i = 0; i < reader.candidates.count; i++)
        free(reader.candidates.items[i]);
    free(reader.candidates.items);
    place_rows_close(&reader.rows);
    return done;
}
