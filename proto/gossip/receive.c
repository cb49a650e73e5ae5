/* A datagram is opened and checked whole before any of it is believed. */
#include "proto/gossip/parts.h"

/* One packet on its way through, and the reply that it has earned so far. */
struct arrival {
    const struct packet *packet;
    const struct gossip_address *from;
    int64_t now;
    struct job reply;
    bool needs_reply;
    bool lacks_memory;
    bool is_news; /* It is the first to bring its sender's record. */
};

static void note_seed(struct gossip *gossip, const struct gossip_address *address, bool is_self,
                      int64_t now)
{
    for (size_t i = 0; i < gossip->search.seed_count; i++) {
        struct seed *seed = &gossip->search.seeds[i];
        if (gossip_address_equal(&seed->address, address)) {
            seed->heard_at = now;
            seed->is_self = is_self;
        }
    }
}

static void correct(struct arrival *arrival, uint64_t subject)
{
    arrival->reply.corrects = true;
    arrival->reply.subject = subject;
    arrival->needs_reply = true;
}

static void take_profile(struct gossip *gossip, struct arrival *arrival,
                         const struct profile *profile)
{
    const struct profile *own = &gossip->self.profile;
    if (profile->handle == own->handle) {
        if (generation_is_newer(profile->generation, own->generation))
            gossip->self.twin_address = profile->address;
        return;
    }
    /* A restarted vehicle may be far from all who knew it, so the news must travel back. */
    const struct member *member = members_apply_profile(gossip, profile, arrival->from);
    arrival->lacks_memory |= !member;
    if (member && member->generation != profile->generation)
        correct(arrival, member->handle);
}

static void take_item(struct gossip *gossip, struct arrival *arrival, const struct item *item)
{
    switch (item->kind) {
    case ITEM_RECORD:
        if (item->record.handle == gossip->self.profile.handle)
            self_hear(gossip, &item->record, arrival->now);
        else
            members_apply_record(gossip, &item->record, arrival->reply.handle, arrival->now);
        break;
    case ITEM_PROFILE:
        take_profile(gossip, arrival, &item->profile);
        break;
    case ITEM_FLOW:
        flow_apply(gossip, &item->flow, arrival->now);
        break;
    case ITEM_PULL:
        arrival->reply.answers = true;
        arrival->reply.pull = item->pull;
        break;
    case ITEM_ERRAND:
        if (arrival->is_news)
            courier_accept(gossip, arrival->reply.handle, &item->errand);
        break;
    }
}

/* From a sender that may be a recording, only requests and word of this vehicle are taken. */
static void take_items(struct gossip *gossip, struct arrival *arrival, bool is_current)
{
    for (size_t i = 0; i < arrival->packet->item_count; i++) {
        const struct item *item = &arrival->packet->items[i];
        bool is_of_self =
            item->kind == ITEM_RECORD && item->record.handle == gossip->self.profile.handle;
        if (is_current || is_of_self || item->kind == ITEM_PULL)
            take_item(gossip, arrival, item);
    }
}

static const struct profile *find_senders_profile(const struct packet *packet)
{
    for (size_t i = 0; i < packet->item_count; i++) {
        const struct item *item = &packet->items[i];
        if (item->kind == ITEM_PROFILE && item->profile.handle == packet->header.sender.handle &&
            item->profile.generation == packet->header.sender.generation)
            return &item->profile;
    }
    return NULL;
}

/* The source address is not sealed, so only the first copy of the newest record vouches for it. */
static void note_direct_contact(struct gossip *gossip, const struct arrival *arrival,
                                struct member *sender)
{
    const struct packet_header *header = &arrival->packet->header;
    if (header->sender.stamp < sender->stamp)
        return;
    if (header->sender.stamp > sender->heard_stamp) {
        sender->heard_stamp = header->sender.stamp;
        sender->heard_at = arrival->now;
        members_set_address(gossip, sender, arrival->from);
        note_seed(gossip, arrival->from, false, arrival->now);
        sender->lonely_until = LONG_AGO;
        if (header->flags & PACKET_LONELY)
            sender->lonely_until = gossip->pulls.lonely_until =
                arrival->now + gossip->settings.interval * 5 / 2;
    }
    if (header->flags & PACKET_GROUP)
        sender->group_heard_at = arrival->now;
}

/* Returns false if the packet is known to be out of date. */
static bool take_from_member(struct gossip *gossip, struct arrival *arrival, struct member *sender)
{
    const struct packet_header *header = &arrival->packet->header;
    arrival->is_news = header->sender.stamp > sender->stamp;
    members_apply_record(gossip, &header->sender, sender->handle, arrival->now);
    if (sender->state != MEMBER_ALIVE ||
        header->sender.stamp + pace_timeout_of(gossip, sender) < sender->stamp)
        return false;
    bool is_new = sender->heard_stamp == 0;
    note_direct_contact(gossip, arrival, sender);
    pace_note_census(gossip, header->members, arrival->now);
    take_items(gossip, arrival, true);
    bool may_know_more = !(header->flags & PACKET_LONELY) &&
                         header->digest != self_digest(gossip, header->sender.stamp);
    source_note(gossip, sender->handle, may_know_more, is_new);
    arrival->reply.with_profile = sender->introduced != gossip->self.profile.generation;
    return true;
}

/* Returns false if the packet deserves no reply. */
static bool take_from_other(struct gossip *gossip, struct arrival *arrival)
{
    const struct packet_header *header = &arrival->packet->header;
    const struct profile *profile = find_senders_profile(arrival->packet);
    struct member *sender = profile ? members_apply_profile(gossip, profile, arrival->from)
                                    : table_find(&gossip->table, header->sender.handle);
    arrival->lacks_memory |= profile && !sender;
    if (sender && sender->generation == header->sender.generation)
        return take_from_member(gossip, arrival, sender);

    if (sender && generation_is_newer(sender->generation, header->sender.generation)) {
        if (header->flags & PACKET_TWIN)
            warning_note_twin(gossip, sender->handle, arrival->now);
        if (!(header->flags & PACKET_REPLY))
            correct(arrival, sender->handle);
        take_items(gossip, arrival, false);
        return true;
    }
    if (!profile) {
        arrival->reply.flags |= PACKET_WANT_PROFILE;
        arrival->reply.with_profile = true;
        arrival->needs_reply = true;
    }
    pace_note_census(gossip, header->members, arrival->now);
    take_items(gossip, arrival, true);
    return true;
}

static void take_from_twin(struct gossip *gossip, struct arrival *arrival)
{
    const struct packet_header *header = &arrival->packet->header;
    if (header->flags & PACKET_TWIN)
        warning_note_twin(gossip, header->sender.handle, arrival->now);
    self_hear(gossip, &header->sender, arrival->now);
    if (generation_is_newer(header->sender.generation, gossip->self.profile.generation))
        gossip->self.twin_address = *arrival->from;
    else if (!(header->flags & PACKET_REPLY))
        duties_queue_reply(gossip, &arrival->reply);
}

/* Its writer is in touch, for it chose this vehicle as a ward. But the address is the courier's. */
static void take_carried(struct gossip *gossip, const struct record *record, int64_t now)
{
    struct member *member = table_find(&gossip->table, record->handle);
    if (!member || member->generation != record->generation || record->stamp <= member->stamp)
        return;
    members_apply_record(gossip, record, member->handle, now);
    member->heard_at = now;
    note_seed(gossip, &member->peer.address, false, now);
}

static void take_packet(struct gossip *gossip, struct arrival *arrival)
{
    const struct packet_header *header = &arrival->packet->header;
    struct job *reply = &arrival->reply;
    *reply = (struct job){*arrival->from, header->sender.handle, .flags = PACKET_REPLY};
    if (header->flags & PACKET_CARRIED) {
        take_carried(gossip, &header->sender, arrival->now);
        for (size_t i = 0; i < arrival->packet->item_count; i++) {
            if (arrival->packet->items[i].kind == ITEM_RECORD)
                take_carried(gossip, &arrival->packet->items[i].record, arrival->now);
        }
        return;
    }
    if (header->sender.handle == gossip->self.profile.handle) {
        take_from_twin(gossip, arrival);
        return;
    }
    if (!take_from_other(gossip, arrival) || header->sender.status == RECORD_LEFT)
        return;
    reply->with_profile |= (header->flags & PACKET_WANT_PROFILE) != 0;
    reply->if_useful =
        !arrival->needs_reply && !(header->flags & (PACKET_WANT_ANSWER | PACKET_WANT_PROFILE));
    if (!reply->if_useful || reply->answers)
        duties_queue_reply(gossip, reply);
}

/* Plain packets are read even where a key is required: only those of this swarm merit a warning. */
static enum packet_verdict unwrap(const struct gossip *gossip, const uint8_t *data, size_t size,
                                  struct packet *packet)
{
    const struct gossip_keyring *keyring = &gossip->settings.keyring;
    const char *field;
    if (size > GOSSIP_MAX_PACKET_SIZE)
        return PACKET_MALFORMED;
    if (!seal_is_present(data, size)) {
        enum packet_verdict verdict = packet_read(data, size, gossip->swarm, packet, &field);
        bool is_ours = verdict == PACKET_VALID || verdict == PACKET_NEWER;
        return is_ours && keyring->count > 0 ? PACKET_UNOPENED : verdict;
    }
    uint8_t plain[GOSSIP_MAX_PACKET_SIZE];
    if (!seal_open(keyring, data, size, plain))
        return PACKET_UNOPENED;
    return packet_read(plain, size - SEAL_OVERHEAD, gossip->swarm, packet, &field);
}

static void reject(struct gossip *gossip, const struct arrival *arrival,
                   enum packet_verdict verdict)
{
    struct gossip_counters *counters = &gossip->counters;
    struct incident incident = {arrival->now, *arrival->from, 0};
    counters->packets_rejected++;
    if (verdict == PACKET_UNOPENED) {
        counters->packets_unopened++;
        gossip->incidents.unopened = incident;
    } else if (verdict == PACKET_NEWER) {
        counters->packets_newer++;
        incident.number = arrival->packet->header.version;
        gossip->incidents.newer = incident;
    } else if (verdict == PACKET_FOREIGN) {
        counters->packets_foreign++;
    } else {
        counters->packets_malformed++;
    }
}

bool gossip_receive(struct gossip *gossip, const struct gossip_address *from, const void *data,
                    size_t size, int64_t now)
{
    if (gossip->self.leaving)
        return true;
    struct packet packet;
    enum packet_verdict verdict =
        from->port == 0 ? PACKET_MALFORMED : unwrap(gossip, data, size, &packet);
    if (verdict == PACKET_VALID && self_wrote(gossip, &packet.header.sender)) {
        note_seed(gossip, from, true, now);
        return true;
    }
    gossip->counters.packets_received++;
    gossip->counters.bytes_received += size + gossip_address_overhead(from);
    struct arrival arrival = {&packet, from, now, .lacks_memory = verdict == PACKET_NO_MEMORY};
    if (verdict == PACKET_VALID)
        take_packet(gossip, &arrival);
    else if (!arrival.lacks_memory)
        reject(gossip, &arrival, verdict);
    return !arrival.lacks_memory;
}
