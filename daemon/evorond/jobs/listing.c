#include "daemon/evorond/jobs/listing.h"

#include <math.h>

#include "daemon/common/swarm/query/reply.h"

bool job_listing_open(struct job_listing *listing, const struct job_table *table, int64_t now,
                      struct error *error)
{
    *listing = (struct job_listing){
        table, now, .stops = calloc(table->jobs.count + 1, sizeof(const struct plan_stop *))};
    if (!tours_read(&listing->tours, table, now) || !listing->stops)
        return error_no_memory(error);
    for (size_t i = 0; i < listing->tours.plan->stop_count; i++)
        listing->stops[listing->tours.jobs[i] - table->jobs.items] = &listing->tours.plan->stops[i];
    return true;
}

void job_listing_close(struct job_listing *listing)
{
    tours_free(&listing->tours);
    free(listing->stops);
}

const struct plan_stop *job_listing_stop(const struct job_listing *listing,
                                         const struct known_job *job)
{
    return listing->stops[job - listing->table->jobs.items];
}

/* Nobody says when a vehicle arrives, so that is taken to be the stay before it was done. */
static bool is_late(const struct job_listing *listing, const struct known_job *job)
{
    if (job->end)
        return job->state == JOB_DONE &&
               known_job_within(job, job->end->written_at) + job->added->added.duration < 0;
    const struct plan_stop *stop = job_listing_stop(listing, job);
    return stop ? stop->is_late : known_job_within(job, listing->now) < 0;
}

static const char *or_null(const char *text)
{
    return text[0] != '\0' ? text : NULL;
}

void job_listing_write(const struct job_listing *listing, const struct known_job *job,
                       const char *field, struct writer *writer)
{
    struct job_entry_texts texts;
    if (!job || !job_table_read(listing->table, job, listing->now, &texts)) {
        writer_null(writer, field);
        writer->failed |= job != NULL;
        return;
    }
    struct engine *engine = view_engine(listing->table->bridge->view);
    const struct reply reply = {engine, engine->scene, .writer = writer};
    const struct plan_stop *stop = job_listing_stop(listing, job);
    bool has_reason = job->state == JOB_OPEN && job->planned;
    writer_begin_map(writer, field);
    writer_text(writer, "id", texts.job.id);
    writer_text(writer, "state", job_state_name(job->state));
    writer_text(writer, "vehicle", known_job_vehicle(job));
    reply_write_point(&reply, "position", evoron_position_to_point(texts.job.position));
    reply_write_number(&reply, "within", texts.job.within);
    reply_write_number(&reply, "eta", stop ? stop->arrival : NAN);
    writer_bool(writer, "late", is_late(listing, job));
    writer_text(writer, "reason", has_reason ? job_reason_name(job->planned->stops.reason) : NULL);
    writer_number(writer, "duration", texts.job.duration);
    writer_begin_list(writer, "needs");
    for (size_t i = 0; i < texts.job.needs.count; i++)
        writer_text(writer, NULL, texts.job.needs.words[i]);
    writer_end(writer);
    writer_text(writer, "only", or_null(texts.job.only));
    writer_text(writer, "note", or_null(texts.job.note));
    writer_text(writer, "result", or_null(texts.result));
    writer_number(writer, "age", fmax((double)(listing->now - job->added->written_at) / 1000, 0));
    writer_end(writer);
}

static int compare_ages(const void *left, const void *right)
{
    const struct job_entry *a = (*(const struct known_job *const *)left)->added;
    const struct job_entry *b = (*(const struct known_job *const *)right)->added;
    if (a->written_at != b->written_at)
        return a->written_at < b->written_at ? -1 : 1;
    if (a->author != b->author)
        return a->author < b->author ? -1 : 1;
    return (a->number > b->number) - (a->number < b->number);
}

/* The unfinished come first, and then those that ended last. */
static int compare_ends(const void *left, const void *right)
{
    const struct job_entry *a = (*(const struct known_job *const *)left)->end;
    const struct job_entry *b = (*(const struct known_job *const *)right)->end;
    int64_t a_at = a ? a->written_at : INT64_MAX, b_at = b ? b->written_at : INT64_MAX;
    return (a_at < b_at) - (a_at > b_at);
}

bool job_listing_visit(const struct job_listing *listing,
                       bool (*is_wanted)(const struct known_job *job), size_t finished_max,
                       void (*visit)(void *context, const struct job_listing *listing,
                                     const struct known_job *job),
                       void *context)
{
    size_t count = 0, finished = 0, size = sizeof(const struct known_job *);
    const struct known_job **jobs = array_resize(NULL, listing->table->jobs.count, size);
    if (!jobs)
        return false;
    JOB_TABLE_EACH (job, listing->table)
        if (known_job_is_shown(job) && is_wanted(job)) {
            jobs[count++] = job;
            finished += job->end != NULL;
        }
    if (finished > finished_max) {
        qsort(jobs, count, size, compare_ends);
        count -= finished - finished_max;
    }
    qsort(jobs, count, size, compare_ages);
    for (size_t i = 0; i < count; i++)
        visit(context, listing, jobs[i]);
    free(jobs);
    return true;
}
