/*
 * What the entries of the store say about jobs. Each is a letter and a MessagePack array, which
 * docs/protocol.md specifies. None is ever changed: one that no longer holds is forgotten.
 */
#ifndef EVORON_DAEMON_EVOROND_JOBS_JOB_ENTRY_H
#define EVORON_DAEMON_EVOROND_JOBS_JOB_ENTRY_H

#include "daemon/common/values/job.h"
#include "daemon/common/values/plane.h"
#include "proto/gossip/store/store.h"

enum job_entry_kind {
    ENTRY_NONE, /* the entry is of another kind, or breaks a rule */
    ENTRY_JOB = 'j',
    ENTRY_CLAIM = 'c',     /* a vehicle took a job */
    ENTRY_DROP = 'd',      /* and gave it up again */
    ENTRY_END = 'e',       /* a job is done or cancelled */
    ENTRY_LEAD = 'l',      /* a member plans for all */
    ENTRY_FOLLOW = 'f',    /* a member takes offers from that leader alone */
    ENTRY_ABSENT = 'a',    /* a vehicle's mission software does not ask for jobs */
    ENTRY_TOUR = 't',      /* stops of a vehicle's tour that are new or changed */
    ENTRY_UNPLANNED = 'u', /* jobs that are planned for nobody, for one reason */
    ENTRY_OFFER = 'o',     /* a vehicle may take a job */
};

enum drop_cause { DROP_LAPSED, DROP_RELEASED, DROP_REPEATED };

enum { ENTRY_STOPS_MAX = 256 };

/*
 * A job in a tour. The trip to it is priced for each metre of the straight line, so the figures
 * follow the vehicle as it sails, with nothing written anew.
 */
struct job_entry_stop {
    uint64_t job;
    uint16_t turn; /* orders the tour, with room between, so that a change touches few stops */
    float seconds, energy;
    double hurry;
    bool is_late;
};

struct job_entry {
    uint64_t author;
    uint32_t number;
    int64_t written_at;
    enum job_entry_kind kind;
    uint64_t job;             /* its key, a hash of 48 bits of what was said of it; or 0 */
    char name[WORDS_ID_SIZE]; /* the id of a job that is added, and otherwise of the vehicle */
    uint32_t term;            /* of the lead, for that and for an offer */
    union {
        struct {
            bool is_on_plane; /* a place in degrees may not be */
            struct evoron_position position;
            double within, duration;
        } added;
        struct {
            uint64_t rank; /* of the offer that was taken */
            enum drop_cause cause;
        } claim; /* and its drop */
        struct {
            uint64_t lead;
            uint64_t author; /* the leader must have this one's entries up to the number, */
            uint32_t number, finished; /* and know of so many finished jobs */
        } follow;
        struct {
            const uint8_t *bytes; /* within the entry; see job_entry_stop_at() */
            size_t count;
            double charge_left;
            bool wants_charge;
            enum job_reason reason;
        } stops;
        int64_t life; /* of an offer; 0 is for ever */
    };
    /* The table's: another of the same job, and another of the same kind. */
    const struct job_entry *next, *sibling;
};

struct job_entry_bytes {
    uint8_t data[STORE_MAX_ENTRY_SIZE];
    size_t size;
};

/* What is read only on demand, as it is seldom needed. */
struct job_entry_texts {
    struct job job; /* of ENTRY_JOB; `within` counts from when it was written */
    char result[JOB_TEXT_SIZE];
};

/* Fills in all but the first three members. `texts` may be NULL. Fails only for want of memory. */
bool job_entry_read(const uint8_t *bytes, size_t size, const struct plane *plane,
                    struct job_entry *entry, struct job_entry_texts *texts);

/* Of ENTRY_TOUR. Of ENTRY_UNPLANNED it gives only the job. */
struct job_entry_stop job_entry_stop_at(const struct job_entry *entry, size_t index);

void job_entry_write_job(struct job_entry_bytes *out, const struct job *job,
                         const struct plane *plane);

/* A NULL vehicle cancels the job. */
void job_entry_write_end(struct job_entry_bytes *out, uint64_t job, const char *vehicle,
                         const char *result);

/* ENTRY_TOUR or ENTRY_UNPLANNED, with `entry->stops.count` of them, up to ENTRY_STOPS_MAX. */
void job_entry_write_stops(struct job_entry_bytes *out, const struct job_entry *entry,
                           const struct job_entry_stop *stops);

/* Any other kind. */
void job_entry_write(struct job_entry_bytes *out, const struct job_entry *entry);

/* Of two claims on a job, the one with the later offer stands. */
static inline uint64_t job_entry_offer_rank(const struct job_entry *offer)
{
    return (uint64_t)offer->term << 32 | offer->number;
}

/* It stays the same when a lead is written anew. */
static inline uint64_t job_entry_lead_id(const struct job_entry *lead)
{
    return lead->author + lead->term;
}

#endif
