/*
 * The state of every job, as it follows from the entries in the store and from who is a member. It
 * is worked out afresh after each change, so the order in which entries arrive cannot matter, and
 * vehicles that agree on both agree on the jobs.
 */
#ifndef EVORON_DAEMON_EVOROND_JOBS_JOB_TABLE_H
#define EVORON_DAEMON_EVOROND_JOBS_JOB_TABLE_H

#include "daemon/evorond/jobs/job_entry.h"
#include "daemon/evorond/membership/bridge.h"

struct known_job {
    uint64_t key;
    enum job_state state;
    const struct job_entry *added;   /* NULL until it has come, and such a job is shown to nobody */
    const struct job_entry *end;     /* one that says done counts before one that says cancelled */
    const struct job_entry *claim;   /* the one that stands, while it is taken */
    const struct job_entry *entries; /* all that name it */
    /* The latest tour or list of the unplanned that has it, and what it says; NULL if that is void.
     */
    const struct job_entry *planned;
    struct job_entry_stop stop;

    bool is_renamed;  /* another has its id; see known_job_id() */
    bool is_repeated; /* two vehicles have worked on it */
    bool is_news;     /* it is new, or its state or holder is; for the owner to clear */
    bool is_revived;  /* its end has been forgotten before the rest of it */
    uint64_t holder;  /* a hash of the id, to notice a change by */
};

struct job_entries {
    struct job_entry **items;
    size_t count, capacity;
};

/* Open addressing, by key and then again by id. A slot holds a job's index plus 1. */
struct job_index {
    struct known_job *items;
    size_t count;
    uint32_t *slots;
    size_t mask;
};

/* Set the first member, and zero the rest. Pointers into it last until it is next updated. */
struct job_table {
    const struct bridge *bridge;

    uint64_t edition;                           /* of the store */
    struct job_entries entries;                 /* the lasting ones, in the store's order */
    const struct job_entry *by_kind['z' - 'a']; /* the last of each; see `sibling` */
    struct job_index jobs;
    const struct job_entry *lead;     /* the highest of a live member, or NULL */
    size_t counts[JOB_CANCELLED + 1]; /* by state */
    size_t off_plane;  /* unfinished jobs that have no place here, and do not count */
    uint64_t repeated; /* only grows */
};

void job_table_free(struct job_table *table);

/* After a failure, which is a want of memory, use nothing of it before an update has worked. */
bool job_table_update(struct job_table *table);

static inline bool known_job_is_shown(const struct known_job *job)
{
    return job->added && job->added->added.is_on_plane && !job->is_revived;
}

static inline bool known_job_is_unfinished(const struct known_job *job)
{
    return known_job_is_shown(job) && !job->end;
}

static inline size_t job_table_count_unfinished(const struct job_table *table)
{
    return table->counts[JOB_OPEN] + table->counts[JOB_TAKEN];
}

static inline size_t job_table_count_finished(const struct job_table *table)
{
    return table->counts[JOB_DONE] + table->counts[JOB_CANCELLED];
}

#define JOB_TABLE_EACH(job, table)                       \
    for (struct known_job * (job) = (table)->jobs.items; \
         (job) && (job) < (table)->jobs.items + (table)->jobs.count; (job)++)

/* Whether some open job is in no tour, and no reason is given. */
bool job_table_lacks_plan(const struct job_table *table);

/* NULL unless it is shown. */
struct known_job *job_table_find(const struct job_table *table, uint64_t key);

/* By the id that known_job_id() gives. */
struct known_job *job_table_find_id(const struct job_table *table, const char *id);

struct known_job_id {
    char text[WORDS_ID_SIZE];
};

/* Two sides of a split may give one id to different jobs. One then has its key appended. */
struct known_job_id known_job_id(const struct known_job *job);

/* Reads what the entries say besides, with `within` counted from now. */
bool job_table_read(const struct job_table *table, const struct known_job *job, int64_t now,
                    struct job_entry_texts *texts);

/* The seconds that are left until its deadline; INFINITY without one. */
double known_job_within(const struct known_job *job, int64_t now);

/* Who has it or did it, or for whom it is planned; or NULL. */
const char *known_job_vehicle(const struct known_job *job);

/* Whether the vehicle has given up its claim of that rank. */
bool known_job_is_dropped(const struct known_job *job, const char *vehicle, uint64_t rank);

/* Whether the vehicle has handed it back. */
bool known_job_is_released(const struct known_job *job, const char *vehicle);

/* Whether it is a member that has not failed. The own vehicle is. */
bool job_table_is_alive(const struct job_table *table, const char *vehicle);

/* The first from that entry on that is about the vehicle, or NULL. A NULL vehicle is any. */
const struct job_entry *job_table_match(const struct job_entry *entry, const char *vehicle);

static inline const struct job_entry *
job_table_first_about(const struct job_table *table, enum job_entry_kind kind, const char *vehicle)
{
    return job_table_match(table->by_kind[kind - 'a'], vehicle);
}

#define JOB_TABLE_EACH_ENTRY(entry, table, kind, vehicle)                                      \
    for (const struct job_entry *(entry) = job_table_first_about(table, kind, vehicle); entry; \
         (entry) = job_table_match((entry)->sibling, vehicle))

/* The vehicle's latest tour, the leader's before any other; or NULL. */
const struct job_entry *job_table_find_tour(const struct job_table *table, const char *vehicle);

/* Whether the offer was made under the lead in force. */
bool job_table_is_current(const struct job_table *table, const struct job_entry *offer);

#endif
