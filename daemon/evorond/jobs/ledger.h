/*
 * The state of every job, as it follows from the facts in the store and from who is a member. It is
 * worked out afresh after each change, so the order in which facts arrive cannot matter, and
 * vehicles that agree on both agree on the jobs.
 */
#ifndef EVORON_DAEMON_EVOROND_JOBS_LEDGER_H
#define EVORON_DAEMON_EVOROND_JOBS_LEDGER_H

#include "daemon/evorond/jobs/facts.h"
#include "daemon/evorond/membership/bridge.h"

struct ledger_job {
    uint64_t key;
    enum job_state state;
    const struct fact *added; /* NULL until it has come, and such a job is shown to nobody */
    const struct fact *end;   /* one that says done counts before one that says cancelled */
    const struct fact *claim; /* the one that stands, while it is taken */
    const struct fact *facts; /* all that name it */
    /* The latest tour or list of the unplanned that has it, and what it says; NULL if that is void.
     */
    const struct fact *planned;
    struct fact_stop stop;

    bool is_renamed;  /* another has its id; see ledger_id() */
    bool is_repeated; /* two vehicles have worked on it */
    bool is_news;     /* it is new, or its state or holder is; for the owner to clear */
    bool is_revived;  /* its end has been forgotten before the rest of it */
    uint64_t holder;  /* a hash of the id, to notice a change by */
};

struct ledger_facts {
    struct fact **items;
    size_t count, capacity;
};

/* Open addressing, by key and then again by id. A slot holds a job's index plus 1. */
struct ledger_table {
    struct ledger_job *items;
    size_t count;
    uint32_t *slots;
    size_t mask;
};

/* Set the first member, and zero the rest. Pointers into it last until it is next updated. */
struct ledger {
    const struct bridge *bridge;

    uint64_t edition;                    /* of the store */
    struct ledger_facts facts;           /* one for each lasting entry, in the store's order */
    const struct fact *notes['z' - 'a']; /* by kind: the last of a chain in the reverse order */
    struct ledger_table jobs;
    const struct fact *lead;          /* the highest of a live member, or NULL */
    size_t counts[JOB_CANCELLED + 1]; /* by state */
    size_t off_plane;  /* unfinished jobs that have no place here, and do not count */
    uint64_t repeated; /* only grows */
};

void ledger_free(struct ledger *ledger);

/* After a failure, which is a want of memory, use nothing of it before an update has worked. */
bool ledger_update(struct ledger *ledger);

static inline bool ledger_is_shown(const struct ledger_job *job)
{
    return job->added && job->added->added.is_on_plane && !job->is_revived;
}

static inline bool ledger_is_unfinished(const struct ledger_job *job)
{
    return ledger_is_shown(job) && !job->end;
}

static inline size_t ledger_count_unfinished(const struct ledger *ledger)
{
    return ledger->counts[JOB_OPEN] + ledger->counts[JOB_TAKEN];
}

static inline size_t ledger_count_finished(const struct ledger *ledger)
{
    return ledger->counts[JOB_DONE] + ledger->counts[JOB_CANCELLED];
}

#define LEDGER_EACH(job, ledger)                           \
    for (struct ledger_job * (job) = (ledger)->jobs.items; \
         (job) && (job) < (ledger)->jobs.items + (ledger)->jobs.count; (job)++)

/* Whether some open job is in no tour, and no reason is given. */
bool ledger_lacks_plan(const struct ledger *ledger);

/* NULL unless it is shown. */
struct ledger_job *ledger_find(const struct ledger *ledger, uint64_t key);

/* By the id that ledger_id() gives. */
struct ledger_job *ledger_find_id(const struct ledger *ledger, const char *id);

struct ledger_id {
    char text[WORDS_ID_SIZE];
};

/* Two sides of a split may give one id to different jobs. One then has its key appended. */
struct ledger_id ledger_id(const struct ledger_job *job);

/* Reads what the entries say besides, with `within` counted from now. */
bool ledger_read(const struct ledger *ledger, const struct ledger_job *job, int64_t now,
                 struct fact_texts *texts);

/* The seconds that are left until its deadline; INFINITY without one. */
double ledger_within(const struct ledger_job *job, int64_t now);

/* Who has it or did it, or for whom it is planned; or NULL. */
const char *ledger_vehicle(const struct ledger_job *job);

/* Whether the vehicle has given up its claim of that rank. */
bool ledger_is_dropped(const struct ledger_job *job, const char *vehicle, uint64_t rank);

/* Whether the vehicle has handed it back. */
bool ledger_is_released(const struct ledger_job *job, const char *vehicle);

/* Whether it is a member that has not failed. The own vehicle is. */
bool ledger_is_alive(const struct ledger *ledger, const char *vehicle);

/* The first from that note on that is about the vehicle, or NULL. A NULL vehicle is any. */
const struct fact *ledger_match(const struct fact *note, const char *vehicle);

static inline const struct fact *ledger_notes(const struct ledger *ledger, enum fact_kind kind,
                                              const char *vehicle)
{
    return ledger_match(ledger->notes[kind - 'a'], vehicle);
}

#define LEDGER_EACH_NOTE(note, ledger, kind, vehicle)                           \
    for (const struct fact *(note) = ledger_notes(ledger, kind, vehicle); note; \
         (note) = ledger_match((note)->sibling, vehicle))

/* The vehicle's latest tour, the leader's before any other; or NULL. */
const struct fact *ledger_find_tour(const struct ledger *ledger, const char *vehicle);

/* Whether the offer was made under the lead in force. */
bool ledger_is_current(const struct ledger *ledger, const struct fact *offer);

#endif
