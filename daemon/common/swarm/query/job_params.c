#include "daemon/common/swarm/query/job_params.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/common/swarm/query/params.h"

static bool read_text(const struct evoron_value *params, const char *key,
                      bool (*take)(char *, const char *, struct error *), char *kept,
                      struct error *error)
{
    const struct evoron_value *value = evoron_value_get(params, key);
    if (evoron_value_kind(value) == EVORON_VALUE_NULL)
        return true;
    if (!evoron_value_text(value))
        return error_set(error, ERROR_BAD_REQUEST,
                         "%s must be text, even if it looks like a number", key);
    return take(kept, evoron_value_text(value), error) || error_prefix(error, "%s: ", key);
}

bool params_job_text(const struct evoron_value *params, const char *key, char text[JOB_TEXT_SIZE],
                     struct error *error)
{
    return read_text(params, key, job_take_text, text, error);
}

static bool read_needs(const struct evoron_value *list, struct abilities *needs,
                       struct error *error)
{
    enum evoron_value_kind kind = evoron_value_kind(list);
    bool is_words = kind == EVORON_VALUE_NULL || kind == EVORON_VALUE_LIST;
    for (size_t i = 0; is_words && i < evoron_value_count(list); i++) {
        const char *word = evoron_value_text(evoron_value_at(list, i));
        is_words = word;
        if (word && !abilities_add(needs, word, strlen(word), error))
            return error_prefix(error, "needs: ");
    }
    return is_words || error_set(error, ERROR_BAD_REQUEST, "needs must be a list of words");
}

static bool read_job(const struct evoron_value *map, const struct plane *plane, struct job *job,
                     struct error *error)
{
    if (evoron_value_kind(map) != EVORON_VALUE_MAP)
        return error_set(error, ERROR_BAD_REQUEST, "a job must be a map that holds a place");
    *job = (struct job){.within = INFINITY};
    return params_check_keys(
               map,
               PARAMS_KEYS(PARAMS_PLACE_KEYS, "id", "within", "duration", "needs", "only", "note"),
               error) &&
           params_position(map, plane, &job->position, error) &&
           read_text(map, "id", job_take_id, job->id, error) &&
           params_number(map, "within", -JOB_SECONDS_MAX, JOB_SECONDS_MAX, &job->within, error) &&
           params_number(map, "duration", 0, JOB_SECONDS_MAX, &job->duration, error) &&
           read_needs(evoron_value_get(map, "needs"), &job->needs, error) &&
           read_text(map, "only", job_take_id, job->only, error) &&
           params_job_text(map, "note", job->note, error);
}

static bool check_list(const struct evoron_value *list, struct error *error)
{
    if (evoron_value_kind(list) != EVORON_VALUE_LIST)
        return error_set(error, ERROR_BAD_REQUEST,
                         "jobs must be a list of maps, each with a place");
    return evoron_value_count(list) <= JOBS_UNFINISHED_MAX ||
           error_set(error, ERROR_TOO_LARGE, "there are %zu jobs, and the limit is %d unfinished",
                     evoron_value_count(list), JOBS_UNFINISHED_MAX);
}

struct job *params_jobs(const struct evoron_value *params, const struct plane *plane, size_t *count,
                        struct error *error)
{
    const struct evoron_value *list = evoron_value_get(params, "jobs");
    if (!check_list(list, error))
        return NULL;
    *count = evoron_value_count(list);
    struct job *jobs = calloc(*count + 1, sizeof *jobs);
    if (!jobs)
        (void)error_no_memory(error);
    for (size_t i = 0; jobs && i < *count; i++)
        if (!read_job(evoron_value_at(list, i), plane, &jobs[i], error)) {
            (void)error_prefix(error, "job %zu: ", i + 1);
            free(jobs);
            return NULL;
        }
    return jobs;
}
