#include "proto/gossip/schedule/replies.h"

#include <string.h>

static bool is_brief_reply(const struct send_job *job)
{
    return !job->answers || job->pull.first == job->pull.last;
}

bool replies_take(struct replies *replies, bool is_brief, struct send_job *job)
{
    size_t index = 0;
    while (index < replies->count && is_brief_reply(&replies->list[index]) != is_brief)
        index++;
    if (index == replies->count)
        return false;
    *job = replies->list[index];
    replies->count--;
    memmove(&replies->list[index], &replies->list[index + 1],
            (replies->count - index) * sizeof *job);
    return true;
}

static void merge(struct send_job *queued, const struct send_job *job)
{
    struct send_job earlier = *queued;
    *queued = *job;
    queued->flags |= earlier.flags;
    queued->with_profile |= earlier.with_profile;
    queued->if_useful &= earlier.if_useful;
    if (earlier.corrects && !job->corrects) {
        queued->corrects = true;
        queued->subject = earlier.subject;
    }
    if (earlier.answers && !job->answers) {
        queued->answers = true;
        queued->pull = earlier.pull;
    }
}

void replies_add(struct replies *replies, const struct send_job *job)
{
    size_t long_count = !is_brief_reply(job);
    for (size_t i = 0; i < replies->count; i++) {
        struct send_job *queued = &replies->list[i];
        long_count += !is_brief_reply(queued);
        if (gossip_address_equal(&queued->to, &job->to) &&
            is_brief_reply(queued) == is_brief_reply(job) &&
            !((queued->flags | job->flags) & PACKET_CARRIED)) {
            merge(queued, job);
            return;
        }
    }
    /* When requests outrun the budget, the oldest are the least worth answering. */
    struct send_job dropped;
    if (replies->count == MAX_REPLIES || long_count > MAX_LONG_REPLIES)
        replies_take(replies, false, &dropped);
    if (replies->count == MAX_REPLIES)
        replies_take(replies, true, &dropped);
    replies->list[replies->count++] = *job;
}
