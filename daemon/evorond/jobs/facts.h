/*
 * What the entries of the store say about jobs. Each is a letter and a MessagePack array, which
 * docs/protocol.md specifies. None is ever changed: one that no longer holds is forgotten.
 */
#ifndef EVORON_DAEMON_EVOROND_JOBS_FACTS_H
#define EVORON_DAEMON_EVOROND_JOBS_FACTS_H

#include "daemon/common/values/job.h"
#include "daemon/common/values/plane.h"
#include "proto/gossip/store/store.h"

enum fact_kind {
    FACT_NONE, /* the entry is of another kind, or breaks a rule */
    FACT_JOB = 'j',
    FACT_CLAIM = 'c',     /* a vehicle took a job */
    FACT_DROP = 'd',      /* and gave it up again */
    FACT_END = 'e',       /* a job is done or cancelled */
    FACT_LEAD = 'l',      /* a member plans for all */
    FACT_FOLLOW = 'f',    /* a member takes offers from that leader alone */
    FACT_ABSENT = 'a',    /* a vehicle's mission software does not ask for jobs */
    FACT_TOUR = 't',      /* stops of a vehicle's tour that are new or changed */
    FACT_UNPLANNED = 'u', /* jobs that are planned for nobody, for one reason */
    FACT_OFFER = 'o',     /* a vehicle may take a job */
};

enum drop_cause { DROP_LAPSED, DROP_RELEASED, DROP_REPEATED };

enum { FACT_STOPS_MAX = 256 };

/*
 * A job in a tour. The trip to it is priced for each metre of the straight line, so the figures
 * follow the vehicle as it sails, with nothing written anew.
 */
struct fact_stop {
    uint64_t job;
    uint16_t turn; /* orders the tour, with room between, so that a change touches few stops */
    float seconds, energy;
    double hurry;
    bool is_late;
};

struct fact {
    uint64_t author;
    uint32_t number;
    int64_t written_at;
    enum fact_kind kind;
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
            const uint8_t *bytes; /* within the entry; see fact_stop_at() */
            size_t count;
            double charge_left;
            bool wants_charge;
            enum job_reason reason;
        } stops;
        int64_t life; /* of an offer; 0 is for ever */
    };
    const struct fact *next, *sibling; /* the ledger's: another of the same job, and of the kind */
};

struct fact_bytes {
    uint8_t data[STORE_MAX_ENTRY_SIZE];
    size_t size;
};

/* What a fact leaves in its entry, as it is seldom needed. */
struct fact_texts {
    struct job job; /* of FACT_JOB; `within` counts from when it was written */
    char result[JOB_TEXT_SIZE];
};

/* Fills in all but the first three members. `texts` may be NULL. Fails only for want of memory. */
bool fact_read(const uint8_t *bytes, size_t size, const struct plane *plane, struct fact *fact,
               struct fact_texts *texts);

/* Of FACT_TOUR. Of FACT_UNPLANNED it gives only the job. */
struct fact_stop fact_stop_at(const struct fact *fact, size_t index);

void fact_write_job(struct fact_bytes *out, const struct job *job, const struct plane *plane);

/* A NULL vehicle cancels the job. */
void fact_write_end(struct fact_bytes *out, uint64_t job, const char *vehicle, const char *result);

/* FACT_TOUR or FACT_UNPLANNED, with `fact->stops.count` of them, up to FACT_STOPS_MAX. */
void fact_write_stops(struct fact_bytes *out, const struct fact *fact,
                      const struct fact_stop *stops);

/* Any other kind. */
void fact_write(struct fact_bytes *out, const struct fact *fact);

/* Of two claims on a job, the one with the later offer stands. */
static inline uint64_t fact_offer_rank(const struct fact *offer)
{
    return (uint64_t)offer->term << 32 | offer->number;
}

/* It stays the same when a lead is written anew. */
static inline uint64_t fact_lead_id(const struct fact *lead)
{
    return lead->author + lead->term;
}

#endif
