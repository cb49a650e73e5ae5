#include "daemon/evorond/state/disk.h"

#include <stdlib.h>
#include <string.h>

#include "daemon/evorond/service/clock.h"

enum {
    RETRY_MS = 3000,
    /* After a power cut and with a wrong date, ages miss at most this much of the last run. */
    CLOCK_PERIOD_MS = 10 * 60 * 1000,
};

static void start_next(struct disk *disk);

static void start(struct disk *disk, uv_work_cb run, uv_after_work_cb after)
{
    disk->is_working = true;
    disk->work.data = disk;
    uv_queue_work(disk->loop, &disk->work, run, after);
}

static void end_work(struct disk *disk)
{
    disk->is_working = false;
    disk->worked_at = clock_now();
    start_next(disk);
}

static void note_state(struct disk *disk)
{
    disk->is_open = disk->database != NULL;
    if (!disk->is_open)
        disk->failure = disk->error;
}

static void write_clock(struct disk *disk)
{
    if (!disk->empty_write.is_pending)
        (void)disk_write(disk, &disk->empty_write, &(struct error){0});
}

static void open_off_loop(uv_work_t *work)
{
    struct disk *disk = work->data;
    disk->database = database_open(disk->folder, &disk->found, &disk->error);
}

static void on_opened(uv_work_t *work, int status)
{
    (void)status;
    struct disk *disk = work->data;
    note_state(disk);
    disk->on_open(disk->context, disk->is_open ? &disk->found : NULL);
    records_free(&disk->found);
    write_clock(disk);
    end_work(disk);
}

static void close_off_loop(uv_work_t *work)
{
    struct disk *disk = work->data;
    database_close(disk->database);
    disk->database = NULL;
}

static void write_off_loop(uv_work_t *work)
{
    struct disk *disk = work->data;
    if (disk->database && !database_write(disk->database, &disk->write->changes, &disk->error))
        close_off_loop(work);
}

static void on_written(uv_work_t *work, int status)
{
    (void)status;
    struct disk *disk = work->data;
    struct disk_write *write = disk->write;
    disk->failure.code = ERROR_NONE;
    note_state(disk);
    records_free(&write->changes);
    write->is_pending = false;
    if (write->done)
        write->done(write->context, disk->is_open ? NULL : &disk->failure);
    end_work(disk);
}

static void start_next(struct disk *disk)
{
    if (disk->is_working)
        return;
    disk->write = TAILQ_FIRST(&disk->writes);
    if (disk->write) {
        TAILQ_REMOVE(&disk->writes, disk->write, link);
        start(disk, write_off_loop, on_written);
    } else if (disk->is_closing && disk->is_open) {
        disk->is_open = false;
        start(disk, close_off_loop, NULL);
    }
}

bool disk_open(struct disk *disk, const char *folder, struct error *error)
{
    TAILQ_INIT(&disk->writes);
    if (!folder)
        return true;
    disk->folder = strdup(folder);
    if (!disk->folder)
        return error_no_memory(error);
    start(disk, open_off_loop, on_opened);
    return true;
}

void disk_close(struct disk *disk)
{
    disk->is_closing = true;
    write_clock(disk);
}

void disk_free(struct disk *disk)
{
    free(disk->folder);
}

static bool can_write(const struct disk *disk, const struct records *changes, struct error *error)
{
    if (disk->is_open)
        return !changes->failed || error_no_memory(error);
    if (disk->failure.code == ERROR_NONE)
        return error_set(error, ERROR_SYSTEM, "state.db is not open");
    *error = disk->failure;
    return false;
}

bool disk_write(struct disk *disk, struct disk_write *write, struct error *error)
{
    if (!can_write(disk, &write->changes, error)) {
        records_free(&write->changes);
        return false;
    }
    write->is_pending = true;
    TAILQ_INSERT_TAIL(&disk->writes, write, link);
    start_next(disk);
    return true;
}

void disk_tick(struct disk *disk)
{
    if (!disk->folder || disk->is_working)
        return;
    int64_t idle = clock_now() - disk->worked_at;
    if (!disk->is_open && idle >= RETRY_MS)
        start(disk, open_off_loop, on_opened);
    else if (idle >= CLOCK_PERIOD_MS)
        write_clock(disk);
}

void disk_list_warnings(const struct disk *disk, const struct reporter *reporter)
{
    if (disk->failure.code != ERROR_NONE)
        reporter_warn(reporter, "the state is not being stored: %s", disk->failure.message);
}
