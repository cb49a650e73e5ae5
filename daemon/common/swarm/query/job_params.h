/* Reads the `jobs` of a request, as `add_jobs` and `plan` take them. */
#ifndef EVORON_DAEMON_COMMON_SWARM_QUERY_JOB_PARAMS_H
#define EVORON_DAEMON_COMMON_SWARM_QUERY_JOB_PARAMS_H

#include <stddef.h>

#include <evoron/client.h>

#include "daemon/common/values/job.h"
#include "daemon/common/values/plane.h"
#include "lib/base/error.h"

/*
 * Returns `*count` jobs, which may be none, for the caller to free; NULL is a failure. One bad job
 * fails them all, with a message that starts with `job N: `, counting from 1. Ids may repeat.
 */
struct job *params_jobs(const struct evoron_value *params, const struct plane *plane, size_t *count,
                        struct error *error);

/* A note or a result. It stays as it was when the key is absent. */
bool params_job_text(const struct evoron_value *params, const char *key, char text[JOB_TEXT_SIZE],
                     struct error *error);

#endif
