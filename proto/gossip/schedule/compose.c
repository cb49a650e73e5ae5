#include "proto/gossip/schedule/compose.h"

#include <string.h>

enum {
    /* A vehicle without a new fix for so many intervals lies still, and is no news. */
    MOVING_INTERVALS = 4,
    /* A beat comes within so many, even if it waits for a position. */
    RADIO_NEWS_INTERVALS = 2,
};

static void add_correction(const struct membership *membership, const struct outgoing *out,
                           int64_t now, struct packet_writer *writer)
{
    const struct swarm_member *member = member_table_find(&membership->table, out->subject);
    if (!member)
        return;
    struct packet_record record = member_record(member, now);
    /* Both may not fit. The vehicle itself needs the record, and anyone else the profile. */
    if (out->subject == out->handle)
        packet_add_record(writer, &record);
    member_write_profile(member, writer);
    if (out->subject != out->handle)
        packet_add_record(writer, &record);
}

static void add_flow(const struct membership *membership, const struct outgoing *out, int64_t now,
                     struct packet_writer *writer)
{
    const struct shared_flow *flow = &membership->flow;
    bool is_lacking = out->answers ? out->pull.flow != flow->fingerprint
                                   : shared_flow_is_new(flow, membership->settings.interval, now);
    if (is_lacking && flow->counter != 0) {
        struct flow_order order = shared_flow_order(flow, now);
        packet_add_flow(writer, &order);
    }
}

static void add_companions(const struct membership *membership, const struct dependants *dependants,
                           const struct outgoing *out, int64_t now, struct packet_writer *writer)
{
    size_t start = (uint16_t)out->salt;
    for (size_t i = 0, added = 0; i < dependants->count && added < out->companions; i++) {
        uint64_t handle = dependants->handles[(start + i) % dependants->count];
        const struct swarm_member *member = member_table_find(&membership->table, handle);
        if (!member || member->state != MEMBER_ALIVE || handle == out->handle)
            continue;
        bool is_moving =
            now - member->peer.position.time <= MOVING_INTERVALS * membership->settings.interval;
        if (is_moving || out->introduces)
            added += member_write(member, out->introduces, now, writer);
    }
}

/* Nobody else can tell of those that only the radio hears, so each new record goes with the own. */
static void add_radio_news(const struct membership *membership, const struct outgoing *out,
                           int64_t now, struct packet_writer *writer)
{
    if (membership->radio_news_at < now - RADIO_NEWS_INTERVALS * membership->settings.interval)
        return;
    struct ring_walk walk = {out->salt, membership->table.count};
    for (const struct swarm_member *member;
         (member = member_table_walk(&membership->table, &walk));) {
        if (member->peer.is_by_radio && member->stamp != 0 &&
            now - member->refreshed_at <= RADIO_NEWS_INTERVALS * membership->settings.interval &&
            !member_write(member, false, now, writer))
            return;
    }
}

/* As the receiver sees it, if that is known. Otherwise its own address, where nothing is harmed. */
static struct gossip_address source_for(const struct gossip_settings *settings,
                                        const struct gossip_address *to)
{
    static const uint8_t unknown[sizeof to->local];
    struct gossip_address source = settings->address;
    if (memcmp(to->local, unknown, sizeof unknown) != 0) {
        source.host_size = to->host_size;
        memcpy(source.host, to->local, sizeof source.host);
    }
    return memcmp(source.host, unknown, sizeof unknown) != 0 ? source : *to;
}

static bool add_echo(struct packet_draft *draft, int64_t now)
{
    const struct outgoing *out = draft->out;
    bool is_exchange =
        out->pulls != PULLS_NOTHING || out->flags & (PACKET_WANT_ANSWER | PACKET_REPLY);
    struct echo echo;
    return draft->receiver && link_make_echo(&draft->receiver->link, is_exchange, now, &echo) &&
           packet_add_echo(&draft->writer, &echo);
}

static bool compose_carried(const struct membership *membership, int64_t now,
                            struct packet_draft *draft)
{
    const struct swarm_member *subject = member_table_find(&membership->table, draft->out->subject);
    if (!subject)
        return false;
    struct packet_header header = {PACKET_VERSION, membership->swarm, PACKET_CARRIED,
                                   .sender = member_record(subject, now)};
    packet_begin(&draft->writer, &header, draft->limit);
    return header.sender.status == RECORD_ALIVE;
}

bool compose_packet(const struct membership *membership, const struct dependants *dependants,
                    const struct store_exchange *exchange, int64_t now, struct packet_draft *draft)
{
    const struct outgoing *out = draft->out;
    struct packet_writer *writer = &draft->writer;
    if (out->flags & PACKET_CARRIED)
        return compose_carried(membership, now, draft);
    struct packet_header header = membership_header(membership, out->flags, now);
    packet_begin(writer, &header, draft->limit);
    writer->source = source_for(&membership->settings, &out->to);
    if (out->corrects)
        add_correction(membership, out, now, writer);
    draft->has_profile = out->with_profile && packet_add_profile(writer, &membership->self.profile);
    if (out->errand.count > 0)
        packet_add_errand(writer, &out->errand);
    if (out->pulls != PULLS_NOTHING)
        pull_write(membership, out, now, writer);
    if (out->for_store == LEAVES_STORE)
        add_flow(membership, out, now, writer);
    if (out->with_rumours)
        draft->rumour_count = rumours_write(&membership->rumours, &membership->table, now, writer);
    add_companions(membership, dependants, out, now, writer);
    if (out->answers)
        pull_answer(membership, out, &draft->lonely, now, writer);
    draft->range_count = exchange_write(exchange, out, now, writer);
    if (out->if_useful && writer->size == writer->header_size)
        return false;
    draft->has_echo = add_echo(draft, now);
    exchange_write_summary(exchange, out, now, writer);
    add_radio_news(membership, out, now, writer);
    return true;
}
