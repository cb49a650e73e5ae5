#include "daemon/evorond/service/warning_log.h"

static bool is_among(const struct warning_round *round, uint64_t topic)
{
    for (size_t i = 0; i < round->count; i++)
        if (round->topics[i] == topic)
            return true;
    return false;
}

void warning_log_begin_round(struct warning_log *warnings)
{
    warnings->last = warnings->current;
    warnings->current.count = 0;
    warnings->first[0] = '\0';
}

bool warning_log_add_topic(struct warning_log *warnings, uint64_t topic, const char *message)
{
    struct warning_round *round = &warnings->current;
    if (round->count == WARNING_LOG_MAX)
        return false;
    if (round->count == 0)
        snprintf(warnings->first, sizeof warnings->first, "%s", message);
    round->topics[round->count++] = topic;
    if (!is_among(&warnings->last, topic))
        log_warning(warnings->log, "%s", message);
    return true;
}

void warning_log_add(void *warnings, const char *message)
{
    warning_log_add_topic(warnings, log_hash(message), message);
}
