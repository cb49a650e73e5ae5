/* The five promises of docs/jobs.md, checked at every step of every vehicle. A breach aborts. */
#ifndef EVORON_TESTS_SIM_PROMISES_H
#define EVORON_TESTS_SIM_PROMISES_H

#include "tests/sim/mission.h"

enum { PROMISES_MAX_VEHICLES = 8, PROMISES_MAX_JOBS = 64 };

/* Times are the simulator's, and sets of jobs are bits. */
struct promises {
    struct mission *mission;
    struct promises_vehicle {
        uint64_t life; /* Its author, which is new at each start. */
        uint64_t members, edition;
        uint64_t known, finished; /* In this life. */
        bool was_loaded, is_estranged;
        int64_t estranged_at; /* When it last lacked a vehicle that was up, or was lacked by one. */
        int held;
        int64_t last_offer_at;
        int64_t offered_at; /* Of the job that it holds. */
    } vehicles[PROMISES_MAX_VEHICLES];
    uint64_t held_twice;
};

void promises_watch(struct promises *promises, struct mission *mission);

/* Whether all are up, and agree that every job that was acknowledged is finished. */
bool promises_are_fulfilled(const struct promises *promises);

#endif
