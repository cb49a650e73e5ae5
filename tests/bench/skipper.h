/* The mission software of a simulated vehicle, and the survey that they all work on. */
#ifndef EVORON_TESTS_BENCH_SKIPPER_H
#define EVORON_TESTS_BENCH_SKIPPER_H

#include <stdio.h>

#include "tests/bench/hull.h"
#include "tests/sim/mission.h"

enum { TICK = 30, REVIEW = 600, HOUR = 3600 }; /* seconds; a route is found anew at each review */
enum { NOBODY = -1 };

enum skipper_state {
    SKIPPER_IDLE,
    SKIPPER_TO_JOB,
    SKIPPER_AT_JOB,
    SKIPPER_TO_HOME,
    SKIPPER_AT_HOME
};

/* It behaves as `evoronctl sail`, but idles at anchor. */
struct skipper {
    size_t number;
    struct hull hull;
    struct evoron_position home;
    enum skipper_state state;
    int job;
    int routed_at, leaves_at;
    double needed; /* percent, to get home with the reserve */
    bool is_low;
};

struct survey_job {
    struct job job;
    int asked_at, reached_at, owner;
    unsigned finishes;
};

/* Times are seconds from its start. */
extern struct survey {
    struct sim *sim;
    struct mission *mission;
    struct view_settings sea;
    bool is_by_owner;
    int now;
    struct survey_job jobs[JOBS_UNFINISHED_MAX];
    int asked, finished; /* counts of them */
    struct error error;
} survey;

void skipper_start(struct skipper *skipper);

/* Call it once a tick. */
void skipper_step(struct skipper *skipper);

static inline void must_hold(bool is_done)
{
    if (!is_done) {
        fprintf(stderr, "mission: %s\n", survey.error.message);
        exit(EXIT_FAILURE);
    }
}

static inline struct engine *engine_of(size_t number)
{
    return view_engine(survey.sim->vehicles[number].bridge.view);
}

static inline double time_left(const struct survey_job *job)
{
    return job->job.within - (survey.now - job->asked_at);
}

#endif
