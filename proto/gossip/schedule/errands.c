#include "proto/gossip/schedule/errands.h"

enum {
    /* About one lap's, so that none are left over long after the last errand. */
    MOST_FAVOURS = 32,
    /* A member is in step if it has been heard within this share of an interval. */
    IN_STEP_PERCENT = 150,
};

void errands_accept(struct errands *errands, const struct member_table *table, uint64_t subject,
                    const struct errand *errand, struct replies *replies)
{
    for (size_t i = 0; i < errand->count; i++) {
        const struct swarm_member *ward =
            member_table_at(table, member_table_seek(table, errand->wards[i]));
        bool is_named = (ward->handle ^ errand->wards[i]) >> 8 * (8 - ERRAND_WARD_SIZE) == 0;
        if (!is_named || ward->state != MEMBER_ALIVE)
            continue;
        replies_add(replies, &(struct outgoing){ward->peer.address, .flags = PACKET_CARRIED,
                                                .subject = subject});
        errands->favours += errands->favours < MOST_FAVOURS;
    }
}

/* It needs no more than the bare record, and was there a moment ago. */
static bool is_in_step(const struct membership *membership, const struct swarm_member *member,
                       int64_t now)
{
    return member->introduced == membership->self.profile.generation &&
           now - member->link.heard_at < membership->settings.interval * IN_STEP_PERCENT / 100;
}

/* A courier carries no farewell, no flow and no condition. */
bool errands_can_give(const struct errands *errands, const struct membership *membership,
                      const struct swarm_member *courier, int64_t now)
{
    const struct gossip_condition *condition = &membership->self.condition;
    if (condition->has_charge || condition->service != GOSSIP_SERVICE_IN)
        return false;
    return errands->favours > 0 && !courier->hashes.is_full && !membership->self.leaving &&
           !shared_flow_is_new(&membership->flow, membership->settings.interval, now) &&
           is_in_step(membership, courier, now);
}

bool errands_add_ward(struct errands *errands, const struct membership *membership,
                      struct swarm_member *ward, int64_t now, struct errand *errand)
{
    if (errands->favours == 0 || errand->count == ERRAND_MAX_WARDS ||
        !is_in_step(membership, ward, now))
        return false;
    errands->favours--;
    errand->wards[errand->count++] = ward->handle;
    ward->told = membership->self.edition;
    return true;
}
