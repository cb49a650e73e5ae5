#include "proto/gossip/schedule/replies.h"

#include <string.h>

/* Takes the oldest of that kind, or else of the other. */
static struct send_job take_oldest(struct replies *replies, bool if_useful)
{
    size_t index = 0;
    while (index < replies->count && replies->list[index].if_useful != if_useful)
        index++;
    index %= replies->count;
    struct send_job job = replies->list[index];
    replies->count--;
    memmove(&replies->list[index], &replies->list[index + 1],
            (replies->count - index) * sizeof job);
    return job;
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
    for (size_t i = 0; i < replies->count; i++) {
        struct send_job *queued = &replies->list[i];
        if (gossip_address_equal(&queued->to, &job->to) &&
            !((queued->flags | job->flags) & PACKET_CARRIED)) {
            merge(queued, job);
            return;
        }
    }
    /* When requests outrun the budget, the oldest are the least worth answering. */
    if (replies->count == MAX_REPLIES)
        take_oldest(replies, true);
    replies->list[replies->count++] = *job;
}

bool replies_take(struct replies *replies, struct send_job *job)
{
    if (replies->count == 0)
        return false;
    *job = take_oldest(replies, false);
    return true;
}

void replies_add_errand(struct replies *replies, const struct member_table *table, uint64_t subject,
                        const struct errand *errand)
{
    for (size_t i = 0; i < errand->count; i++) {
        const struct swarm_member *ward =
            member_table_at(table, member_table_seek(table, errand->wards[i]));
        bool is_named = (ward->handle ^ errand->wards[i]) >> 8 * (8 - ERRAND_WARD_SIZE) == 0;
        if (is_named && ward->state == MEMBER_ALIVE)
            replies_add(replies, &(struct send_job){ward->peer.address, .flags = PACKET_CARRIED,
                                                    .subject = subject});
    }
}
