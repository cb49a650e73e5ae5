#include "daemon/common/values/job.h"

#include <string.h>

#include "lib/base/utf8.h"

bool job_take_text(char kept[JOB_TEXT_SIZE], const char *text, struct error *error)
{
    size_t length = strlen(text);
    if (length > JOB_TEXT_MAX)
        return error_set(error, ERROR_TOO_LARGE, "it has %zu bytes, and the limit is %d", length,
                         JOB_TEXT_MAX);
    if (!utf8_is_valid(text, length))
        return error_set(error, ERROR_BAD_REQUEST, "%s is not UTF-8", words_quote(text).text);
    memcpy(kept, text, length + 1);
    return true;
}

bool job_take_id(char kept[WORDS_ID_SIZE], const char *text, struct error *error)
{
    size_t length = strlen(text);
    if (!words_check_id(text, length, error))
        return false;
    memcpy(kept, text, length + 1);
    return true;
}

bool job_equal(const struct job *a, const struct job *b)
{
    bool is_equal = strcmp(a->id, b->id) == 0 && a->position.east == b->position.east &&
                    a->position.north == b->position.north && a->within == b->within &&
                    a->duration == b->duration && a->needs.count == b->needs.count &&
                    strcmp(a->only, b->only) == 0 && strcmp(a->note, b->note) == 0;
    for (size_t i = 0; is_equal && i < a->needs.count; i++)
        is_equal = abilities_include(&b->needs, a->needs.words[i]);
    return is_equal;
}

const char *job_state_name(enum job_state state)
{
    static const char *const NAMES[] = {"open", "taken", "done", "cancelled"};
    return NAMES[state];
}

const char *job_reason_name(enum job_reason reason)
{
    static const char *const NAMES[] = {NULL,      "outside", "unreachable",
                                        "ability", "battery", "no_vehicle"};
    return NAMES[reason];
}

const char *goal_name(enum goal goal)
{
    return goal == GOAL_SOONEST ? "soonest" : "cheapest";
}

bool goal_parse(const char *text, enum goal *goal, struct error *error)
{
    for (enum goal each = GOAL_CHEAPEST; each <= GOAL_SOONEST; each++)
        if (words_include(goal_name(each), text)) {
            *goal = each;
            return true;
        }
    return error_set(error, ERROR_BAD_REQUEST, "%s is not cheapest or soonest",
                     words_quote(text).text);
}
