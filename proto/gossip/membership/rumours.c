#include "proto/gossip/membership/rumours.h"

#include <assert.h>
#include <string.h>

enum {
    /*
     * If all tell k others, a member is missed with a chance of exp(-k). These keep that below one
     * in a thousand for the whole swarm, even when a third of the datagrams are lost.
     */
    TELLINGS_AT_LEAST = 10,
    TELLINGS_PER_DOUBLING = 1,
};

void rumours_add(struct rumours *rumours, const struct member_table *table, uint64_t handle)
{
    unsigned tellings = TELLINGS_AT_LEAST;
    for (size_t size = table->alive; size > 0; size /= 2)
        tellings += TELLINGS_PER_DOUBLING;
    size_t index = 0;
    while (index < rumours->count && rumours->list[index].handle != handle)
        index++;
    if (index == MAX_RUMOURS)
        return;
    rumours->count += index == rumours->count;
    rumours->list[index] = (struct rumour){handle, tellings};
}

static bool write_news(const struct swarm_member *member, int64_t now, struct packet_writer *writer)
{
    if (!member)
        return true;
    if (member->is_convicted)
        return member_write_verdict(member, writer);
    return member_record(member, now).status == RECORD_FAILED ||
           member_write(member, false, now, writer);
}

size_t rumours_write(const struct rumours *rumours, const struct member_table *table, int64_t now,
                     struct packet_writer *writer)
{
    size_t count = 0;
    while (count < rumours->count &&
           write_news(member_table_find(table, rumours->list[count].handle), now, writer))
        count++;
    return count;
}

void rumours_note_told(struct rumours *rumours, size_t count)
{
    assert(count <= rumours->count);
    struct rumour told[MAX_RUMOURS];
    memcpy(told, rumours->list, count * sizeof *told);
    rumours->count -= count;
    memmove(rumours->list, rumours->list + count, rumours->count * sizeof *told);
    for (size_t i = 0; i < count; i++) {
        if (--told[i].tellings > 0)
            rumours->list[rumours->count++] = told[i];
    }
}
