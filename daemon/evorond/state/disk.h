/*
 * What must outlast the daemon is written to state.db, on another thread and in the order of
 * asking.
 *
 * After any failure the file is closed, a warning says why, and writes are refused. The disk then
 * tries to open it again. Each time that it has, the owners of records are shown what it holds, and
 * write whatever it lacks.
 */
#ifndef EVORON_DAEMON_EVOROND_STATE_DISK_H
#define EVORON_DAEMON_EVOROND_STATE_DISK_H

#include <sys/queue.h>
#include <uv.h>

#include "daemon/common/values/reporter.h"
#include "daemon/evorond/state/database.h"

/* Set the first three members, and zero the rest. */
struct disk_write {
    struct records changes; /* the disk takes them over, and leaves none */
    /* With a NULL `failure`, all the changes are durable. It may write again, and may be NULL. */
    void (*done)(void *context, const struct error *failure);
    void *context;

    bool is_pending;
    TAILQ_ENTRY(disk_write) link;
};

/* Set the first three members, and zero the rest. */
struct disk {
    uv_loop_t *loop;
    /* After each try at opening the file. `found` lasts for the call, and is NULL after a failure.
     */
    void (*on_open)(void *context, const struct records *found);
    void *context;

    char *folder; /* NULL if nothing is to be stored */
    bool is_open, is_closing;
    struct error failure; /* ERROR_NONE again once a write has worked */
    int64_t worked_at;    /* when the last work ended */
    TAILQ_HEAD(, disk_write) writes;
    struct disk_write empty_write; /* for the sake of the file's clock */

    /* While `is_working`, the rest is the other thread's. */
    bool is_working;
    uv_work_t work;
    struct disk_write *write;
    struct database *database;
    struct records found;
    struct error error;
};

/* Begins to open the file in that folder. NULL is none. Fails only for want of memory. */
bool disk_open(struct disk *disk, const char *folder, struct error *error);

/* Finishes the writes, which keeps the loop alive. Free it after the loop has ended. */
void disk_close(struct disk *disk);
void disk_free(struct disk *disk);

/* Writes all the changes or none. The write is not pending. If refused here, `done` is not called.
 */
bool disk_write(struct disk *disk, struct disk_write *write, struct error *error);

/* Call at every tick. */
void disk_tick(struct disk *disk);

void disk_list_warnings(const struct disk *disk, const struct reporter *reporter);

#endif
