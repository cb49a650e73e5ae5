/*
 * The way of a datagram, which never turns back. The caller *reads* it from a socket. Here it is
 * *opened* (wire/seal.c), *decoded* and checked whole (wire/packet_read.c), and only then
 * *applied*, which may earn it a reply. The next gossip_step *notifies* the caller of what has
 * changed.
 */
#include "proto/gossip/gossip.h"

#include "proto/gossip/state.h"
#include "proto/gossip/values/times.h"

/* A lonely caller greets once an interval, so this share of one outlasts a lost greeting. */
enum { LONELY_PERCENT = 250 };

struct packet_arrival {
    struct packet *packet; /* Its ages are raised by its time on the way. */
    const struct gossip_address *from;
    size_t length; /* Of the datagram. */
    int64_t now;
};

/* One packet on its way through, and the reply that it has earned so far. */
struct application {
    struct membership *membership;
    struct inquiries *inquiries;
    struct gossip_sender *sender;
    const struct packet_arrival *arrival;
    const struct packet_header *header;
    int64_t now;
    struct outgoing reply;
    bool needs_reply;
    bool lacks_memory;
    bool is_news; /* It is the first to bring its sender's record. */
};

static const struct item *find_item(const struct packet *packet, enum item_kind kind)
{
    const struct packet_record *author = &packet->header.sender;
    for (size_t i = 0; i < packet->item_count; i++) {
        const struct item *item = &packet->items[i];
        if (item->kind == kind &&
            (kind != ITEM_PROFILE || (item->profile.handle == author->handle &&
                                      item->profile.generation == author->generation)))
            return item;
    }
    return NULL;
}

static void correct(struct application *work, uint64_t subject)
{
    work->reply.corrects = true;
    work->reply.subject = subject;
    work->needs_reply = true;
}

static void apply_profile(struct application *work, const struct profile *profile)
{
    struct self *self = &work->membership->self;
    if (profile->handle == self->profile.handle) {
        if (generation_is_newer(profile->generation, self->profile.generation))
            self->twin_address = profile->address;
        return;
    }
    /* A restarted vehicle may be far from all who knew it, so the news must travel back. */
    const struct swarm_member *member =
        membership_apply_profile(work->membership, profile, work->arrival->from);
    work->lacks_memory |= !member;
    if (member && member->generation != profile->generation)
        correct(work, member->handle);
}

/* A pull for one member alone is from an inquiry, which hopes that this vehicle will ask too. */
static void apply_pull(struct application *work, const struct pull *pull)
{
    struct membership *membership = work->membership;
    work->reply.answers = true;
    work->reply.pull = *pull;
    struct swarm_member *suspect =
        pull->first == pull->last ? member_table_find(&membership->table, pull->first) : NULL;
    if (suspect && suspect->state == MEMBER_ALIVE &&
        work->now - suspect->stamped_at > membership->settings.interval)
        membership_ask(membership, suspect);
}

static void apply_item(struct application *work, const struct item *item)
{
    struct membership *membership = work->membership;
    switch (item->kind) {
    case ITEM_RECORD:
        membership_apply_record(membership, &item->record, work->reply.handle, work->now);
        break;
    case ITEM_PROFILE:
        apply_profile(work, &item->profile);
        break;
    case ITEM_FLOW:
        if (shared_flow_hear(&membership->flow, &item->flow, work->now))
            self_stamp(&membership->self, greatest(work->now, membership->self.stamped_at));
        break;
    case ITEM_PULL:
        apply_pull(work, &item->pull);
        break;
    case ITEM_ERRAND:
        if (work->is_news)
            errands_accept(&work->sender->telling.errands, &membership->table, work->reply.handle,
                           &item->errand, &work->sender->replies);
        break;
    case ITEM_VERDICT:
        inquiries_note_verdict(work->inquiries, &item->verdict, work->now);
        break;
    case ITEM_ECHO: /* The link has had it. */
        break;
    case ITEM_SUMMARY:
    case ITEM_STORE_PULL:
    case ITEM_PIECE:
    case ITEM_GAP:
    case ITEM_DIGESTS:
        work->lacks_memory |=
            !exchange_hear(&work->sender->exchange, item, &work->reply, work->now);
        break;
    }
}

/* From a sender that may be a recording, only requests and word of this vehicle are taken. */
static void apply_items(struct application *work, bool is_current)
{
    const struct packet *packet = work->arrival->packet;
    for (size_t i = 0; i < packet->item_count; i++) {
        const struct item *item = &packet->items[i];
        bool is_of_self = item->kind == ITEM_RECORD &&
                          item->record.handle == work->membership->self.profile.handle;
        if (is_current || is_of_self || item->kind == ITEM_PULL)
            apply_item(work, item);
    }
}

static void raise_age(uint32_t *age, int64_t by)
{
    *age = (uint32_t)least(*age + by, UINT32_MAX);
}

/* Everything in a packet has grown older on the way. */
static void time_packet(struct application *work, struct peer_link *link, const struct item *echo)
{
    struct membership *membership = work->membership;
    struct packet *packet = work->arrival->packet;
    struct link_arrival arrival = {
        .clock = (int64_t)work->header->sender.stamp + work->header->sender.age,
        .length = work->arrival->length,
        .echo = echo ? &echo->echo : NULL,
        .own_clock = work->now - membership->self.born_at,
        .now = work->now,
    };
    link_note_arrival(link, &arrival, &membership->settings, &membership->pace.loss);
    int64_t transit = transit_time(&link->transit, arrival.clock, work->now);
    raise_age(&packet->header.sender.age, transit);
    for (size_t i = 0; i < packet->item_count; i++) {
        if (packet->items[i].kind == ITEM_RECORD)
            raise_age(&packet->items[i].record.age, transit);
        else if (packet->items[i].kind == ITEM_FLOW)
            raise_age(&packet->items[i].flow.age, transit);
        else if (packet->items[i].kind == ITEM_PIECE)
            packet->items[i].piece.age += transit;
    }
}

/* The source address is not sealed, so only the first copy of the newest record vouches for it. */
static void note_contact(struct application *work, struct swarm_member *author)
{
    const struct packet_header *header = work->header;
    struct membership *membership = work->membership;
    if (header->sender.stamp < author->stamp)
        return;
    if (header->sender.stamp > author->located_stamp) {
        author->located_stamp = header->sender.stamp;
        membership->pace.heard_at = work->now;
        membership_set_address(membership, author, work->arrival->from);
        search_note_heard(&work->sender->search, work->arrival->from, false, work->now);
        author->lonely_until = LONG_AGO;
        if (header->flags & PACKET_LONELY)
            author->lonely_until = work->sender->lonely.until =
                work->now + membership->settings.interval * LONELY_PERCENT / 100;
    }
    if (header->flags & PACKET_GROUP)
        author->group_heard_at = work->now;
}

/* Returns false if the packet is known to be out of date. */
static bool apply_from_member(struct application *work, struct swarm_member *author)
{
    const struct packet_header *header = work->header;
    struct membership *membership = work->membership;
    if (header->sender.stamp + pace_timeout_of(&membership->pace, author) < author->stamp)
        return false;
    const struct item *echo = find_item(work->arrival->packet, ITEM_ECHO);
    bool is_new_link = !pace_is_heard(&membership->pace, author, work->now);
    time_packet(work, &author->link, echo);
    work->is_news = header->sender.stamp > author->stamp;
    membership_apply_record(membership, &header->sender, author->handle, work->now);
    if (author->state != MEMBER_ALIVE)
        return false;
    is_new_link |= author->located_stamp == 0;
    note_contact(work, author);
    pace_note_size(&membership->pace, header->members, work->now);
    apply_items(work, true);
    /* A reply without an echo is from release 1.0.0, which asks nobody on another's behalf. */
    if (header->flags & PACKET_REPLY && echo && author->link.heard_at == work->now)
        inquiries_note_answer(work->inquiries, author->handle);
    bool may_know_more = !(header->flags & PACKET_LONELY) &&
                         header->digest != membership_digest(membership, header->sender.stamp);
    pull_choice_note_heard(&work->sender->pulls, author->handle, may_know_more, is_new_link);
    work->reply.with_profile = author->introduced != membership->self.profile.generation;
    return true;
}

static void apply_from_former_life(struct application *work, const struct swarm_member *author)
{
    if (work->header->flags & PACKET_TWIN)
        incidents_note_twin(&work->membership->incidents, author->handle, work->now);
    if (!(work->header->flags & PACKET_REPLY))
        correct(work, author->handle);
    apply_items(work, false);
}

static void apply_from_stranger(struct application *work, bool has_profile)
{
    if (!has_profile) {
        work->reply.flags |= PACKET_WANT_PROFILE;
        work->reply.with_profile = true;
        work->needs_reply = true;
    }
    pace_note_size(&work->membership->pace, work->header->members, work->now);
    apply_items(work, true);
}

/* Returns false if the packet deserves no reply. */
static bool apply_from_other(struct application *work)
{
    const struct packet_record *record = &work->header->sender;
    const struct item *profile = find_item(work->arrival->packet, ITEM_PROFILE);
    struct swarm_member *author =
        profile ? membership_apply_profile(work->membership, &profile->profile, work->arrival->from)
                : member_table_find(&work->membership->table, record->handle);
    work->lacks_memory |= profile && !author;
    bool is_same = author && author->generation == record->generation;
    /* A new run may draw the generation of one that left, and must be told so to take another. */
    if (is_same && (author->state != MEMBER_LEFT || record->status == RECORD_LEFT))
        return apply_from_member(work, author);
    if (is_same || (author && generation_is_newer(author->generation, record->generation)))
        apply_from_former_life(work, author);
    else
        apply_from_stranger(work, profile != NULL);
    return true;
}

static void apply_from_twin(struct application *work)
{
    const struct packet_header *header = work->header;
    struct membership *membership = work->membership;
    if (header->flags & PACKET_TWIN)
        incidents_note_twin(&membership->incidents, header->sender.handle, work->now);
    membership_apply_record(membership, &header->sender, header->sender.handle, work->now);
    if (generation_is_newer(header->sender.generation, membership->self.profile.generation))
        membership->self.twin_address = *work->arrival->from;
    else if (!(header->flags & PACKET_REPLY))
        replies_add(&work->sender->replies, &work->reply);
}

/* Its writer is in touch, for it chose this vehicle as a ward. But the address is the courier's. */
static void apply_carried(struct application *work, struct packet_record record)
{
    struct swarm_member *member = member_table_find(&work->membership->table, record.handle);
    if (!member || member->generation != record.generation || record.stamp <= member->stamp)
        return;
    int64_t clock = (int64_t)record.stamp + record.age;
    raise_age(&record.age, link_note_carried(&member->link, clock, work->now));
    membership_apply_record(work->membership, &record, member->handle, work->now);
    work->membership->pace.heard_at = work->now;
    search_note_heard(&work->sender->search, &member->peer.address, false, work->now);
}

/* Returns false if memory ran out, and some of the packet was lost. */
static bool apply_packet(struct membership *membership, struct inquiries *inquiries,
                         struct gossip_sender *sender, const struct packet_arrival *arrival)
{
    const struct packet *packet = arrival->packet;
    const struct packet_header *header = &packet->header;
    struct application work = {
        membership,
        inquiries,
        sender,
        arrival,
        header,
        arrival->now,
        .reply = {*arrival->from, header->sender.handle, .flags = PACKET_REPLY}};
    if (header->flags & PACKET_CARRIED) {
        apply_carried(&work, header->sender);
        for (size_t i = 0; i < packet->item_count; i++) {
            if (packet->items[i].kind == ITEM_RECORD)
                apply_carried(&work, packet->items[i].record);
        }
    } else if (header->sender.handle == membership->self.profile.handle) {
        apply_from_twin(&work);
    } else if (apply_from_other(&work) && header->sender.status != RECORD_LEFT) {
        work.reply.with_profile |= (header->flags & PACKET_WANT_PROFILE) != 0;
        work.reply.if_useful =
            !work.needs_reply && !(header->flags & (PACKET_WANT_ANSWER | PACKET_WANT_PROFILE));
        if (!work.reply.if_useful || work.reply.answers)
            replies_add(&sender->replies, &work.reply);
    }
    return !work.lacks_memory;
}

/* Plain packets are read even where a key is required: only those of this swarm merit a warning. */
static enum packet_outcome open_and_decode(const struct membership *membership, const uint8_t *data,
                                           size_t size, uint8_t plain[GOSSIP_MAX_PACKET_SIZE],
                                           struct packet *packet)
{
    const struct gossip_keyring *keyring = &membership->settings.keyring;
    const char *field;
    if (size > GOSSIP_MAX_PACKET_SIZE)
        return PACKET_MALFORMED;
    if (!seal_is_present(data, size)) {
        enum packet_outcome outcome = packet_read(data, size, membership->swarm, packet, &field);
        bool is_ours = outcome == PACKET_VALID || outcome == PACKET_NEWER;
        return is_ours && keyring->count > 0 ? PACKET_UNOPENED : outcome;
    }
    if (!seal_open(keyring, data, size, plain))
        return PACKET_UNOPENED;
    return packet_read(plain, size - SEAL_OVERHEAD, membership->swarm, packet, &field);
}

static void reject(struct gossip *gossip, const struct packet_arrival *arrival,
                   enum packet_outcome outcome)
{
    struct gossip_counters *counters = &gossip->counters;
    struct incident incident = {arrival->now, *arrival->from, 0};
    counters->packets_rejected++;
    if (outcome == PACKET_UNOPENED) {
        counters->packets_unopened++;
        gossip->membership.incidents.unopened = incident;
    } else if (outcome == PACKET_NEWER) {
        counters->packets_newer++;
        incident.number = arrival->packet->header.version;
        gossip->membership.incidents.newer = incident;
    } else if (outcome == PACKET_FOREIGN) {
        counters->packets_foreign++;
    } else {
        counters->packets_malformed++;
    }
}

bool gossip_receive(struct gossip *gossip, const struct gossip_address *from, const void *data,
                    size_t size, int64_t arrived_at)
{
    struct membership *membership = &gossip->membership;
    if (membership->self.leaving)
        return true;
    uint8_t plain[GOSSIP_MAX_PACKET_SIZE]; /* The packet may point into it. */
    struct packet packet;
    enum packet_outcome outcome = from->port == 0
                                      ? PACKET_MALFORMED
                                      : open_and_decode(membership, data, size, plain, &packet);
    if (outcome == PACKET_VALID && self_wrote(&membership->self, &packet.header.sender)) {
        search_note_heard(&gossip->sender.search, from, true, arrived_at);
        return true;
    }
    gossip->counters.packets_received++;
    gossip->counters.bytes_received += size + membership->settings.framing.overhead(from);
    struct packet_arrival arrival = {&packet, from, size, arrived_at};
    if (outcome == PACKET_VALID)
        return apply_packet(membership, &gossip->inquiries, &gossip->sender, &arrival);
    if (outcome != PACKET_NO_MEMORY)
        reject(gossip, &arrival, outcome);
    return outcome != PACKET_NO_MEMORY;
}
