#include "daemon/common/input/positions/targets.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/common/input/positions/place_rows.h"

struct targets {
    struct place_rows rows;
    uint64_t count;
    char number[sizeof "18446744073709551615"];
};

enum { IDS_COMPARED = 16, ID_BYTES_COMPARED = 128 };

struct first_ids {
    char ids[IDS_COMPARED][ID_BYTES_COMPARED];
    size_t count;
};

/* "Waypoint ID" names each target, but "Mission ID" is the same for many. */
static bool is_new_id(const struct csv_file *file, void *context)
{
    struct first_ids *first = context;
    const char *id = csv_file_cell(file, COLUMN_ID);
    for (size_t i = 0; i < first->count; i++)
        if (*id && strcmp(first->ids[i], id) == 0)
            return false;
    if (first->count < IDS_COMPARED)
        snprintf(first->ids[first->count++], ID_BYTES_COMPARED, "%s", id);
    return strlen(id) <= TARGET_ID_MAX;
}

struct targets *targets_open(const char *path, const struct columns *columns,
                             const struct reporter *reporter, struct error *error)
{
    struct targets *targets = calloc(1, sizeof *targets);
    if (!targets) {
        (void)error_no_memory(error);
        return NULL;
    }
    if (place_rows_open(&targets->rows, path, columns, false, reporter, error) &&
        csv_file_vet_hint(&targets->rows.file, COLUMN_ID, is_new_id, &(struct first_ids){0}, error))
        return targets;
    targets_close(targets);
    return NULL;
}

enum read_status targets_next(struct targets *targets, struct target *target, struct error *error)
{
    struct place_row row;
    enum read_status status = place_rows_next(&targets->rows, &row, error);
    if (status != READ_ITEM)
        return status;
    if (strlen(row.id) > TARGET_ID_MAX) {
        error_format(error, ERROR_TOO_LARGE, "a target's id is longer than the limit of %d bytes",
                     TARGET_ID_MAX);
        csv_file_blame(&targets->rows.file, COLUMN_ID, error);
        return READ_FAILED;
    }
    targets->count++;
    if (!*row.id)
        snprintf(targets->number, sizeof targets->number, "%" PRIu64, targets->count);
    *target = (struct target){*row.id ? row.id : targets->number, row.place, row.line};
    return READ_ITEM;
}

void targets_close(struct targets *targets)
{
    if (targets)
        place_rows_close(&targets->rows);
    free(targets);
}
