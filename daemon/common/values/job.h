/*
 * A job is a place that one vehicle must visit. This is what is said of one when it is added, with
 * the one rule that it must meet, wherever it enters: a request, a file, the disk or gossip.
 */
#ifndef EVORON_DAEMON_COMMON_VALUES_JOB_H
#define EVORON_DAEMON_COMMON_VALUES_JOB_H

#include <stdbool.h>

#include <evoron/plane.h>

#include "daemon/common/values/description.h"
#include "daemon/common/values/words.h"
#include "lib/base/error.h"

enum {
    JOBS_UNFINISHED_MAX = 2000,
    JOB_TEXT_MAX = 200, /* bytes in a note or a result */
    JOB_TEXT_SIZE = JOB_TEXT_MAX + 1,
};

/* The longest `duration`, and the furthest that `within` may reach ahead or back: a year. */
#define JOB_SECONDS_MAX (366 * 86400.0)

/* A plain value. An empty text is one that was not given. */
struct job {
    char id[WORDS_ID_SIZE];
    struct evoron_position position;
    double within;   /* seconds that are left, negative when past; INFINITY without a deadline */
    double duration; /* of the stay */
    struct abilities needs;
    char only[WORDS_ID_SIZE];
    char note[JOB_TEXT_SIZE];
};

/* Checks and copies a note or a result, which may be empty. The caller adds which it is. */
bool job_take_text(char kept[JOB_TEXT_SIZE], const char *text, struct error *error);

/* The same for `id` and `only`, which may not. */
bool job_take_id(char kept[WORDS_ID_SIZE], const char *text, struct error *error);

bool job_equal(const struct job *a, const struct job *b);

enum job_state {
    JOB_OPEN,
    JOB_TAKEN,
    JOB_DONE,
    JOB_CANCELLED,
};

const char *job_state_name(enum job_state state);

/* Why an open job is in nobody's plan. */
enum job_reason {
    JOB_REASON_NONE,
    JOB_REASON_OUTSIDE,
    JOB_REASON_UNREACHABLE,
    JOB_REASON_ABILITY,
    JOB_REASON_BATTERY,
    JOB_REASON_NO_VEHICLE,
};

/* NULL for none. */
const char *job_reason_name(enum job_reason reason);

/* What a plan strives for, once it has as many jobs on time as it can. */
enum goal {
    GOAL_OF_METRIC, /* cheapest under energy, and soonest under time */
    GOAL_CHEAPEST,
    GOAL_SOONEST,
};

/* The goal must have been settled as one of the last two. */
const char *goal_name(enum goal goal);
bool goal_parse(const char *text, enum goal *goal, struct error *error);

#endif
