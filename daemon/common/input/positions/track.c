#include "daemon/common/input/positions/track.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/common/input/positions/fix_sorter.h"
#include "daemon/common/input/positions/place_rows.h"
#include "daemon/common/values/lookalike.h"
#include "daemon/common/values/words.h"

struct track {
    struct fix_sorter sorter;
    struct track_span span;
    bool skips_zero;
    struct track_fix ahead; /* the next to be given; at no place after the last */
    struct skipped_rows overruled;
    struct suggestion suggestion; /* for when no row has the id */
    char nearest_id[WORDS_ID_SIZE];
};

static void note_other_id(struct track *track, const char *id)
{
    if (track->sorter.batch.count > 0 || strlen(id) > WORDS_ID_MAX)
        return;
    words_suggest(&track->suggestion, id);
    if (lookalike_matches(track->suggestion.typed, id))
        track->suggestion = (struct suggestion){.typed = track->suggestion.typed, .nearest = id};
    if (track->suggestion.nearest == id)
        track->suggestion.nearest = memcpy(track->nearest_id, id, strlen(id) + 1);
}

static bool refuse_unknown(const struct track *track, const char *path, struct error *error)
{
    const char *meant = words_suggested(&track->suggestion);
    struct quoted id = words_quote(track->suggestion.typed);
    if (meant && lookalike_matches(track->suggestion.typed, meant)) {
        lookalike_refuse(track->suggestion.typed, meant, error);
        return error_prefix(error, "%s: ", path);
    }
    if (meant)
        return error_set(error, ERROR_UNKNOWN_VEHICLE,
                         "%s: no row has a fix for the id %s; did you mean %s?", path, id.text,
                         words_quote(meant).text);
    return error_set(error, ERROR_UNKNOWN_VEHICLE, "%s: no row has a fix for the id %s", path,
                     id.text);
}

static bool gather(struct track *track, struct place_rows *rows, const char *id,
                   struct error *error)
{
    const struct csv_file *file = &rows->file;
    if (!rows->timed) {
        error_format(
            error, ERROR_BAD_FILE,
            "a track needs a time column; add one, or name it with --columns time=HEADING");
        return csv_file_blame_line(file, file->header.line, error);
    }
    /* Where the id is all that was guessed, it may number messages. A row with ours settles it. */
    bool doubts_ids = file->header.roles.hinted == ROLE(ID);
    bool has_ids = csv_file_has(file, COLUMN_ID) && !doubts_ids;
    double first = INFINITY, first_at_zero = INFINITY;
    struct place_row row;
    enum read_status status;
    while ((status = place_rows_next(rows, &row, error)) == READ_ITEM) {
        double *earliest = row.at_zero ? &first_at_zero : &first;
        *earliest = fmin(*earliest, row.time);
        if (doubts_ids && !has_ids && strcmp(row.id, id) == 0) {
            has_ids = true;
            fix_sorter_free(&track->sorter);
            track->sorter = (struct fix_sorter){0};
        }
        if (has_ids && !*row.id && !words_check_id(row.id, 0, error))
            return csv_file_blame(file, COLUMN_ID, error);
        struct track_fix fix = {row.time, row.place, row.line};
        if (has_ids && strcmp(row.id, id) != 0)
            note_other_id(track, row.id);
        else if (!fix_sorter_add(&track->sorter, &fix, error))
            return false;
    }
    if (!has_ids && status == READ_END)
        reporter_warn(file->reporter, "%s: there is no id column%s, so every row is taken as %s's",
                      file->path, doubts_ids ? " that holds this id" : "", id);
    track->skips_zero = !place_rows_trust_zero(rows);
    track->span.file_first = track->skips_zero ? first : fmin(first, first_at_zero);
    return status == READ_END;
}

static bool look_ahead(struct track *track, struct error *error)
{
    const struct place zero = {.kind = PLACE_GEOGRAPHIC};
    enum read_status status;
    do
        status = fix_sorter_take(&track->sorter, &track->ahead, error);
    while (status == READ_ITEM && track->skips_zero && place_equal(&track->ahead.place, &zero));
    if (status != READ_ITEM)
        track->ahead.place.kind = PLACE_NONE;
    return status != READ_FAILED;
}

static bool rewind_track(struct track *track, struct error *error)
{
    return fix_sorter_rewind(&track->sorter, error) && look_ahead(track, error);
}

enum read_status track_next(struct track *track, struct track_fix *fix, struct error *error)
{
    if (track->ahead.place.kind == PLACE_NONE)
        return READ_END;
    for (;;) {
        *fix = track->ahead;
        if (!look_ahead(track, error))
            return READ_FAILED;
        if (track->ahead.place.kind == PLACE_NONE || track->ahead.time != fix->time)
            return READ_ITEM;
        if (!place_equal(&track->ahead.place, &fix->place))
            skipped_rows_add(&track->overruled, fix->line);
    }
}

/* A dry run finds the span, and lets every warning come before the replay starts. */
static bool find_span(struct track *track, const struct csv_file *file, struct error *error)
{
    if (!rewind_track(track, error))
        return false;
    if (track->ahead.place.kind == PLACE_NONE)
        return refuse_unknown(track, file->path, error);
    track->span.first = track->ahead.time;
    struct track_fix fix;
    enum read_status status;
    while ((status = track_next(track, &fix, error)) == READ_ITEM)
        track->span.last = fix.time;
    csv_file_warn_skipped(file, &track->overruled, PLACE_ROWS_WHY_OVERRULED);
    return status == READ_END && rewind_track(track, error);
}

struct track *track_open(const char *path, const char *id, const struct columns *columns,
                         const struct reporter *reporter, struct error *error)
{
    struct track *track = calloc(1, sizeof *track);
    if (!track) {
        (void)error_no_memory(error);
        return NULL;
    }
    track->suggestion.typed = id;
    struct place_rows rows;
    bool done = place_rows_open(&rows, path, columns, true, reporter, error) &&
                gather(track, &rows, id, error) && find_span(track, &rows.file, error);
    place_rows_close(&rows);
    if (done)
        return track;
    track_close(track);
    return NULL;
}

struct track_span track_span(const struct track *track)
{
    return track->span;
}

void track_close(struct track *track)
{
    if (track)
        fix_sorter_free(&track->sorter);
    free(track);
}
