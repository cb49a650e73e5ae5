#include "proto/radio/relays.h"

#include <string.h>

/* The longest gap between a member's records fades over so many. */
enum { RADIO_GAP_MEMORY = 8 };

static uint32_t tag_of(const struct swarm_member *member)
{
    return frame_tag(member->handle, member->generation);
}

uint32_t relays_own_tag(const struct relays *relays)
{
    const struct profile *own = &relays->membership->self.profile;
    return frame_tag(own->handle, own->generation);
}

/* Tags are short, so the dead may share one with the living. */
static struct swarm_member *find_by_tag(const struct member_table *table, uint32_t tag)
{
    struct swarm_member *found = NULL;
    for (size_t i = 0; i < table->count; i++) {
        struct swarm_member *member = table->items[i].member;
        if (tag_of(member) == tag && (!found || member->refreshed_at > found->refreshed_at))
            found = member;
    }
    return found;
}

static size_t find_want(const struct relays *relays, enum frame_item_kind kind, uint32_t tag)
{
    size_t index = 0;
    while (index < relays->want_count &&
           (relays->wants[index].kind != kind || relays->wants[index].tag != tag))
        index++;
    return index;
}

void relays_want(struct relays *relays, enum frame_item_kind kind, uint32_t tag)
{
    if (relays->want_count < MAX_WANTS && find_want(relays, kind, tag) == relays->want_count)
        relays->wants[relays->want_count++] = (struct radio_want){kind, tag};
}

static void withdraw(struct relays *relays, enum frame_item_kind kind, uint32_t tag)
{
    size_t index = find_want(relays, kind, tag);
    struct radio_want *want = relays->wants + index;
    if (index < relays->want_count)
        memmove(want, want + 1, (--relays->want_count - index) * sizeof *want);
}

/* It learns so that it has restarted below its former generation, or that it has a twin. */
static bool hear_of_self(struct relays *relays, const struct frame_item *item, int64_t now)
{
    struct packet_record record = item->record;
    record.handle = relays->membership->self.profile.handle;
    record.generation = relays->other_generation;
    if (item->name != frame_tag(record.handle, record.generation))
        return item->name == relays_own_tag(relays);
    membership_apply_record(relays->membership, &record, record.handle, now);
    return true;
}

void relays_hear_record(struct relays *relays, const struct frame_item *item, uint32_t from,
                        const struct radio_station *sender, int64_t now)
{
    if (hear_of_self(relays, item, now))
        return;
    struct swarm_member *member = find_by_tag(&relays->membership->table, item->name);
    /* A profile follows a knock unasked. One that came by UDP does not name its station. */
    bool is_knock = sender && sender->flags & FRAME_KNOCK;
    if (!is_knock && (!member || member->radio.introduced != item->name))
        relays_want(relays, FRAME_WANTS_PROFILE, item->name);
    if (!member)
        return;
    struct member_radio *radio = &member->radio;
    /* Even if UDP was quicker, the radio must stand ready for when that fails. */
    if (sender || item->record.stamp > member->stamp)
        radio->timeout = greatest(radio->timeout, relays->timeout);
    if (sender)
        radio->station = sender->id;
    if (item->record.stamp < member->stamp)
        return;
    if (!sender && stations_are_in_reach(relays->stations)) {
        radio->is_record_wanted = false;
        radio->relayed_at = now;
    }
    withdraw(relays, FRAME_WANTS_RECORD, item->name);
    if (item->record.status != RECORD_FAILED || radio->source == from)
        radio->is_given_up = item->record.status == RECORD_FAILED && item->record.stamp != 0;
    if (item->record.stamp == member->stamp)
        return;
    if (member->state == MEMBER_ALIVE)
        radio->longest_gap = greatest(now - member->refreshed_at,
                                      radio->longest_gap - radio->longest_gap / RADIO_GAP_MEMORY);
    radio->source = from;
    struct packet_record record = item->record;
    record.handle = member->handle;
    record.generation = member->generation;
    membership_apply_record(relays->membership, &record, member->handle, now);
    if (member->state == MEMBER_ALIVE)
        membership_check_way(relays->membership, member, now);
    relays->membership->radio_news_at = now;
}

bool relays_hear_profile(struct relays *relays, const struct frame_item *item, int64_t now)
{
    struct membership *membership = relays->membership;
    struct self *self = &membership->self;
    struct profile profile = item->profile;
    uint32_t tag = frame_tag(profile.handle, profile.generation);
    withdraw(relays, FRAME_WANTS_PROFILE, tag);
    if (profile.handle == self->profile.handle) {
        if (profile.generation != self->profile.generation)
            relays->other_generation = profile.generation;
        return true;
    }
    if (tag == relays_own_tag(relays))
        self_renew(self, self->profile.generation, greatest(now, self->stamped_at));

    struct swarm_member *member = member_table_find(&membership->table, profile.handle);
    member = membership_apply_profile(membership, &profile,
                                      member ? &member->peer.address : &profile.address);
    if (!member)
        return false;
    struct member_radio *radio = &member->radio;
    if (member->generation != profile.generation) {
        radio->is_profile_wanted = true;
        return true;
    }
    /* Where some are hidden they will want a new one, and may not have heard this copy. */
    bool may_repeat = radio->is_profile_wanted && hash_draw(&membership->random) % 2 == 0;
    radio->is_profile_wanted =
        !stations_are_in_reach(relays->stations) && (may_repeat || radio->introduced != tag);
    radio->introduced = tag;
    radio->interval = (int64_t)profile.interval * PACKET_INTERVAL_UNIT;
    radio->longest_beat = greatest(radio->interval, relays->longest_beat);
    if (item->name != 0)
        radio->station = item->name;
    /* The address that it came with by UDP was a gateway's. */
    if (item->name != 0 && member->link.heard_at == LONG_AGO)
        membership_set_address(membership, member, &profile.address);
    if (!member_has_address(member))
        radio->timeout = greatest(radio->timeout, relays->timeout);
    return true;
}

void relays_hear_tag(struct relays *relays, const struct frame_item *item, uint32_t from,
                     int64_t repeat_before)
{
    if (item->name == relays_own_tag(relays)) {
        if (item->kind == FRAME_WANTS_PROFILE)
            relays->told_tag = 0;
        return;
    }
    struct swarm_member *member = find_by_tag(&relays->membership->table, item->name);
    if (item->kind != FRAME_HAS && stations_are_in_reach(relays->stations))
        withdraw(relays, item->kind, item->name);
    if (!member) {
        if (item->kind != FRAME_WANTS_PROFILE)
            relays_want(relays, FRAME_WANTS_PROFILE, item->name);
    } else if (item->kind == FRAME_WANTS_PROFILE) {
        member->radio.is_profile_wanted = true;
    } else if (item->kind == FRAME_WANTS_RECORD) {
        member->radio.is_record_wanted |= member->radio.source != from;
        if (member->radio.relayed_at < repeat_before)
            member->radio.relayed_at = LONG_AGO;
    } else if (member->state == MEMBER_ABSENT) {
        relays_want(relays, FRAME_WANTS_RECORD, item->name);
    }
}

struct swarm_member *relays_wanted_profile(const struct relays *relays)
{
    const struct member_table *table = &relays->membership->table;
    for (size_t i = 0; i < table->count; i++) {
        if (table->items[i].member->radio.is_profile_wanted)
            return table->items[i].member;
    }
    return NULL;
}

/* Where all are in reach, mending a loss is not worth more than the spare room of a frame. */
static bool add_unless_full(const struct relays *relays, const struct frame_item *item,
                            bool may_mend_loss, struct frame_writer *writer)
{
    bool was_full = writer->is_full;
    bool fits = frame_add(writer, item);
    if (may_mend_loss && stations_are_in_reach(relays->stations))
        writer->is_full = was_full;
    return fits;
}

void relays_write_wants(struct relays *relays, struct frame_writer *writer)
{
    while (relays->want_count > 0) {
        struct radio_want want = relays->wants[0];
        if (!add_unless_full(relays, &(struct frame_item){want.kind, .name = want.tag},
                             want.kind == FRAME_WANTS_RECORD, writer))
            return;
        withdraw(relays, want.kind, want.tag);
    }
}

/* A want stays until there is a record that has not been relayed yet. */
void relays_write_records(struct relays *relays, int64_t now, struct frame_writer *writer)
{
    const struct member_table *table = &relays->membership->table;
    struct ring_walk walk = {relays->next_record, table->count};
    for (struct swarm_member *member; (member = member_table_walk(table, &walk));) {
        struct member_radio *radio = &member->radio;
        if (!radio->is_record_wanted || member->refreshed_at <= radio->relayed_at)
            continue;
        struct frame_item item = {FRAME_RELAY, tag_of(member),
                                  .record = member_record(member, now)};
        if (!add_unless_full(relays, &item, radio->station != 0, writer))
            return;
        radio->is_record_wanted = false;
        radio->relayed_at = now;
        relays->next_record = walk.next;
    }
}

void relays_write_tags(struct relays *relays, struct frame_writer *writer)
{
    const struct member_table *table = &relays->membership->table;
    struct ring_walk walk = {relays->next_tag, table->count};
    for (const struct swarm_member *member; (member = member_table_walk(table, &walk));) {
        if (member_is_present(member) &&
            !frame_add(writer, &(struct frame_item){FRAME_HAS, .name = tag_of(member)}))
            return;
        relays->next_tag = walk.next;
    }
}
