/* Writes jobs as the socket's replies and events have them. */
#ifndef EVORON_DAEMON_EVOROND_JOBS_LISTING_H
#define EVORON_DAEMON_EVOROND_JOBS_LISTING_H

#include "daemon/evorond/jobs/tours.h"
#include "proto/tree/writer.h"

/* It lasts until the table is next updated. */
struct job_listing {
    const struct job_table *table;
    int64_t now;
    struct tours tours;
    const struct plan_stop **stops; /* for each of the table's jobs, or NULL */
};

/* Close it either way. */
bool job_listing_open(struct job_listing *listing, const struct job_table *table, int64_t now,
                      struct error *error);
void job_listing_close(struct job_listing *listing);

/* The job's place in the plan, or NULL. */
const struct plan_stop *job_listing_stop(const struct job_listing *listing,
                                         const struct known_job *job);

/* Null for NULL. Here and below, a want of memory fails the writer. */
void job_listing_write(const struct job_listing *listing, const struct known_job *job,
                       const char *field, struct writer *writer);

/*
 * Calls `visit` for each job that is wanted, the oldest first. Of the finished, it takes only the
 * `finished_max` that ended last. Fails only for want of memory.
 */
bool job_listing_visit(const struct job_listing *listing,
                       bool (*is_wanted)(const struct known_job *job), size_t finished_max,
                       void (*visit)(void *context, const struct job_listing *listing,
                                     const struct known_job *job),
                       void *context);

#endif
