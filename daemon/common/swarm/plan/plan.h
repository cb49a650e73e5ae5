/* A plan as plain data: who does which jobs, in what order. Threads may share a finished one. */
#ifndef EVORON_DAEMON_COMMON_SWARM_PLAN_PLAN_H
#define EVORON_DAEMON_COMMON_SWARM_PLAN_PLAN_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>

#include "daemon/common/values/job.h"

/* Times are seconds from when the plan was made. Where no route is known, they are INFINITY. */
struct plan_stop {
    char job[WORDS_ID_SIZE];
    struct evoron_position position;
    double departure, arrival; /* of the trip to it */
    double price_offset;       /* from that departure to the one for which it was priced */
    double duration;           /* of the stay */
    double energy;             /* of that trip */
    double hurry;              /* from 0, the cheapest pace, to 1, the fastest */
    bool is_late;
};

struct plan_tour {
    char vehicle[WORDS_ID_SIZE];
    struct plan_stop *stops; /* among the plan's; a taken job is the first */
    size_t stop_count;
    double energy;      /* of the trips to the jobs */
    double time;        /* when the last job is done */
    double charge_left; /* percent after the jobs and the way home, or NAN */
    bool wants_charge;  /* it has no job, and with a full battery it could do an unplanned one */
};

struct plan_omission {
    char job[WORDS_ID_SIZE];
    struct evoron_position position;
    enum job_reason reason;
};

struct plan {
    atomic_size_t references;
    struct plan_tour *tours; /* of each vehicle that is in service or holds a job, in order of id */
    size_t tour_count;
    struct plan_stop *stops;
    size_t stop_count;
    struct plan_omission *unplanned;
    size_t unplanned_count;
};

/* With zeroed room for that many tours and jobs, and counts of 0. NULL when out of memory. */
struct plan *plan_create(size_t tours, size_t jobs);

/* Both accept NULL. The last release frees the plan. */
struct plan *plan_retain(struct plan *plan);
void plan_release(struct plan *plan);

/* NULL if the vehicle has none, or if `plan` is NULL. */
const struct plan_tour *plan_find_tour(const struct plan *plan, const char *vehicle);

#endif
