#include "proto/gossip/schedule/replies.h"

#include <string.h>

static bool is_brief_reply(const struct outgoing *out)
{
    return !out->answers || out->pull.first == out->pull.last;
}

bool replies_take(struct replies *replies, bool is_brief, struct outgoing *out)
{
    size_t index = 0;
    while (index < replies->count && is_brief_reply(&replies->list[index]) != is_brief)
        index++;
    if (index == replies->count)
        return false;
    *out = replies->list[index];
    replies->count--;
    memmove(&replies->list[index], &replies->list[index + 1],
            (replies->count - index) * sizeof *out);
    return true;
}

static void merge(struct outgoing *queued, const struct outgoing *out)
{
    struct outgoing earlier = *queued;
    *queued = *out;
    queued->flags |= earlier.flags;
    queued->with_profile |= earlier.with_profile;
    queued->if_useful &= earlier.if_useful;
    if (earlier.corrects && !out->corrects) {
        queued->corrects = true;
        queued->subject = earlier.subject;
    }
    if (earlier.answers && !out->answers) {
        queued->answers = true;
        queued->pull = earlier.pull;
    }
}

void replies_add(struct replies *replies, const struct outgoing *out)
{
    size_t long_count = !is_brief_reply(out);
    for (size_t i = 0; i < replies->count; i++) {
        struct outgoing *queued = &replies->list[i];
        long_count += !is_brief_reply(queued);
        if (gossip_address_equal(&queued->to, &out->to) &&
            is_brief_reply(queued) == is_brief_reply(out) &&
            !((queued->flags | out->flags) & PACKET_CARRIED)) {
            merge(queued, out);
            return;
        }
    }
    /* When requests outrun the budget, the oldest are the least worth answering. */
    struct outgoing dropped;
    if (replies->count == MAX_REPLIES || long_count > MAX_LONG_REPLIES)
        replies_take(replies, false, &dropped);
    if (replies->count == MAX_REPLIES)
        replies_take(replies, true, &dropped);
    replies->list[replies->count++] = *out;
}
