/* A merge sort in two steps: sorted batches go to a temporary file, and their heads compete. */
#include "daemon/core/files/sorter.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

struct run {
    struct track_fix head;
    size_t taken; /* the run is spent at SORTER_BATCH */
};

static int compare_fixes(const void *left, const void *right)
{
    const struct track_fix *a = left, *b = right;
    if (a->time != b->time)
        return a->time < b->time ? -1 : 1;
    return (a->line > b->line) - (a->line < b->line);
}

static void sort_batch(struct sorter *sorter)
{
    if (sorter->batch.count > 0)
        qsort(sorter->batch.items, sorter->batch.count, sizeof(struct track_fix), compare_fixes);
}

static bool fail_spilling(struct error *error)
{
    return error_set(error, ERROR_SYSTEM, "cannot sort a long track in a temporary file: %s",
                     strerror(errno));
}

static bool spill_batch(struct sorter *sorter, struct error *error)
{
    sort_batch(sorter);
    if (!sorter->spill)
        sorter->spill = tmpfile();
    if (!sorter->spill ||
        fwrite(sorter->batch.items, sizeof(struct track_fix), SORTER_BATCH, sorter->spill) !=
            SORTER_BATCH ||
        fflush(sorter->spill) != 0)
        return fail_spilling(error);
    sorter->batch.count = 0;
    return list_append(&sorter->runs, &(struct run){0}, 1, sizeof(struct run), error);
}

bool sorter_add(struct sorter *sorter, const struct track_fix *fix, struct error *error)
{
    return (sorter->batch.count < SORTER_BATCH || spill_batch(sorter, error)) &&
           list_append(&sorter->batch, fix, 1, sizeof *fix, error);
}

static bool load_head(struct sorter *sorter, struct run *run, struct error *error)
{
    off_t index =
        (off_t)(run - (struct run *)sorter->runs.items) * SORTER_BATCH + (off_t)run->taken;
    const ssize_t size = sizeof run->head;
    return run->taken == SORTER_BATCH ||
           pread(fileno(sorter->spill), &run->head, sizeof run->head, index * size) == size ||
           fail_spilling(error);
}

bool sorter_rewind(struct sorter *sorter, struct error *error)
{
    sort_batch(sorter);
    sorter->batch_taken = 0;
    struct run *runs = sorter->runs.items;
    for (size_t i = 0; i < sorter->runs.count; i++) {
        runs[i].taken = 0;
        if (!load_head(sorter, &runs[i], error))
            return false;
    }
    return true;
}

enum read_status sorter_take(struct sorter *sorter, struct track_fix *fix, struct error *error)
{
    const struct track_fix *batch = sorter->batch.items, *first = NULL;
    if (sorter->batch_taken < sorter->batch.count)
        first = &batch[sorter->batch_taken];
    struct run *runs = sorter->runs.items, *winner = NULL;
    for (size_t i = 0; i < sorter->runs.count; i++) {
        if (runs[i].taken < SORTER_BATCH && (!first || compare_fixes(&runs[i].head, first) < 0)) {
            winner = &runs[i];
            first = &winner->head;
        }
    }
    if (!first)
        return READ_END;
    *fix = *first;
    if (!winner) {
        sorter->batch_taken++;
        return READ_ITEM;
    }
    winner->taken++;
    return load_head(sorter, winner, error) ? READ_ITEM : READ_FAILED;
}

void sorter_free(struct sorter *sorter)
{
    if (sorter->spill)
        fclose(sorter->spill);
    free(sorter->batch.items);
    free(sorter->runs.items);
}
