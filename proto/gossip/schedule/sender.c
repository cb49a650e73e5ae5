/*
 * The duties share the budget by weighted fair queueing: the one that has been served least for
 * its weight goes next. So none starves, and what one leaves goes to the others. The dependants
 * may save up half a round, which puts them first whenever there is a new position.
 */
#include <string.h>

#include "proto/gossip/parts.h"

enum {
    SERVICE_SCALE = 720, /* A multiple of every weight. */
    ANSWER_ROOM = 1000,  /* An answer waits for this much, since its header is paid for anyway. */
};

static const int64_t weights[DUTY_COUNT] = {
    [DUTY_GROUP] = 24, [DUTY_DEPENDANTS] = 36, [DUTY_DELIVERIES] = 8, [DUTY_REPLIES] = 36,
    [DUTY_ASKS] = 3,   [DUTY_PULLS] = 4,       [DUTY_EVERYONE] = 8,   [DUTY_SEARCH] = 1,
};

static int64_t service_for(const struct gossip *gossip, enum duty duty, int64_t bytes)
{
    /* An answer names a member in half the bytes that its own greeting takes. */
    if (pace_is_joining(gossip) && (duty == DUTY_PULLS || duty == DUTY_EVERYONE))
        duty = duty == DUTY_PULLS ? DUTY_EVERYONE : DUTY_PULLS;
    return bytes * SERVICE_SCALE / weights[duty];
}

static bool take_job(struct gossip *gossip, int64_t now)
{
    struct schedule *schedule = &gossip->schedule;
    int64_t half_round =
        least(gossip->settings.interval, 60000) * gossip->settings.bandwidth / 2000;
    for (enum duty duty = 0; duty < DUTY_COUNT; duty++) {
        int64_t savings = duty <= DUTY_DEPENDANTS ? service_for(gossip, duty, half_round) : 0;
        schedule->service[duty] = greatest(schedule->service[duty], schedule->level - savings);
    }
    bool idle[DUTY_COUNT] = {false};
    for (size_t tried = 0; tried < DUTY_COUNT; tried++) {
        enum duty next = DUTY_COUNT;
        for (enum duty duty = 0; duty < DUTY_COUNT; duty++) {
            if (!idle[duty] &&
                (next == DUTY_COUNT || schedule->service[duty] < schedule->service[next]))
                next = duty;
        }
        if (duties_take(gossip, next, now, &schedule->job)) {
            schedule->duty = next;
            schedule->level = greatest(schedule->level, schedule->service[next]);
            schedule->job_ready_at = now;
            return true;
        }
        idle[next] = true;
    }
    return false;
}

static void add_correction(const struct gossip *gossip, const struct job *job,
                           struct packet_writer *writer, int64_t now)
{
    const struct member *member = table_find(&gossip->table, job->subject);
    if (!member)
        return;
    struct profile profile = member_profile(member);
    struct record record = member_record(member, now);
    /* Both may not fit. The vehicle itself needs the record, and anyone else the profile. */
    if (job->subject == job->handle)
        packet_add_record(writer, &record);
    packet_add_profile(writer, &profile);
    if (job->subject != job->handle)
        packet_add_record(writer, &record);
}

/* What the job must carry, most needed first. Returns whether the profile is among it. */
static bool add_essentials(struct gossip *gossip, const struct job *job,
                           struct packet_writer *writer, int64_t now)
{
    if (job->corrects)
        add_correction(gossip, job, writer, now);
    bool introduced = job->with_profile && packet_add_profile(writer, &gossip->self.profile);
    courier_write(gossip, job->handle, writer);
    if (job->pulls)
        pull_write(gossip, job->subject, writer, now);
    bool lacks_flow =
        job->answers ? job->pull.flow != gossip->flow.fingerprint : now < gossip->flow.spread_until;
    if (lacks_flow && gossip->flow.counter != 0) {
        struct flow_order order = flow_current(gossip, now);
        packet_add_flow(writer, &order);
    }
    return introduced;
}

static void add_companions(struct gossip *gossip, const struct job *job,
                           struct packet_writer *writer, int64_t now)
{
    const struct dependants *dependants = &gossip->dependants;
    size_t start = (size_t)(gossip_random(gossip) % GOSSIP_MAX_DEPENDANTS);
    for (size_t i = 0, added = 0; i < dependants->count && added < job->companions; i++) {
        uint64_t handle = dependants->handles[(start + i) % dependants->count];
        const struct member *member = table_find(&gossip->table, handle);
        if (!member || member->state != MEMBER_ALIVE || handle == job->handle)
            continue;
        bool is_moving = now - member->peer.position.time <= 4 * gossip->settings.interval;
        if (is_moving || job->introduces)
            added += member_write(member, job->introduces, now, writer);
    }
}

/* What fills the room that the budget leaves. */
static void add_extras(struct gossip *gossip, const struct job *job, struct packet_writer *writer,
                       int64_t now)
{
    if (job->companions > 0)
        add_companions(gossip, job, writer, now);
    if (job->answers)
        pull_answer(gossip, job, writer, now);
}

static void note_told(struct gossip *gossip, const struct job *job, bool introduced)
{
    if (job->flags & PACKET_GROUP) {
        gossip->schedule.group_told = gossip->self.edition;
        return;
    }
    struct member *member = table_find(&gossip->table, job->handle);
    if (!member || !gossip_address_equal(&member->peer.address, &job->to))
        return;
    if (introduced)
        member->introduced = gossip->self.profile.generation;
    if (introduced || member->introduced == gossip->self.profile.generation || job->with_profile)
        member->told = gossip->self.edition;
}

static size_t seal_size(const struct gossip *gossip)
{
    return gossip->settings.keyring.count > 0 ? SEAL_OVERHEAD : 0;
}

/* Sets the writer's limit to what the budget allows, or puts the job off until it has room. */
static bool claim_room(struct gossip *gossip, size_t extras, struct packet_writer *writer,
                       int64_t now)
{
    const struct gossip_settings *settings = &gossip->settings;
    const struct gossip_address *to = &gossip->schedule.job.to;
    int64_t wanted =
        least((int64_t)(seal_size(gossip) + writer->size + extras), settings->packet_size);
    int64_t room = budget_room(&gossip->budget, settings, to, now);
    if (room < wanted) {
        gossip->schedule.job_ready_at =
            now + budget_wait(&gossip->budget, settings, to, (size_t)wanted);
        return false;
    }
    gossip->schedule.has_job = false;
    writer->limit = (size_t)room - seal_size(gossip);
    return true;
}

/* Each of these two returns whether there is a packet to send now. */

static bool compose_own(struct gossip *gossip, const struct job *job, size_t limit, int64_t now,
                        struct packet_writer *writer)
{
    struct packet_header header = self_header(gossip, job->flags, now);
    packet_begin(writer, &header, limit);
    size_t header_size = writer->size;
    bool introduced = add_essentials(gossip, job, writer, now);
    size_t companion_size = RECORD_COST + (job->introduces ? PROFILE_COST : 0);
    size_t extras = job->answers ? ANSWER_ROOM : job->companions * companion_size;
    if (!claim_room(gossip, extras, writer, now))
        return false;
    add_extras(gossip, job, writer, now);
    if (job->if_useful && writer->size == header_size)
        return false;
    note_told(gossip, job, introduced);
    return true;
}

static bool compose_carried(struct gossip *gossip, const struct job *job, size_t limit, int64_t now,
                            struct packet_writer *writer)
{
    bool is_useful = courier_compose(gossip, job->subject, limit, now, writer);
    if (is_useful && !claim_room(gossip, 0, writer, now))
        return false;
    gossip->schedule.has_job = false;
    courier_finish(gossip, job->subject);
    return is_useful;
}

/* Does the job if the budget allows. Returns the size of the datagram, or 0. */
static size_t attempt_job(struct gossip *gossip, int64_t now, uint8_t *datagram)
{
    struct schedule *schedule = &gossip->schedule;
    const struct job *job = &schedule->job;
    size_t limit = gossip->settings.packet_size - seal_size(gossip);
    struct packet_writer writer;
    bool is_ready = job->flags & PACKET_CARRIED ? compose_carried(gossip, job, limit, now, &writer)
                                                : compose_own(gossip, job, limit, now, &writer);
    if (!is_ready)
        return 0;
    size_t size = writer.size + seal_size(gossip);
    if (size > writer.size)
        seal_close(&gossip->settings.keyring.keys[0], &gossip->nonce, writer.data, writer.size,
                   datagram);
    else
        memcpy(datagram, writer.data, size);
    size_t cost = budget_spend(&gossip->budget, &job->to, size);
    schedule->service[schedule->duty] += service_for(gossip, schedule->duty, (int64_t)cost);
    gossip->counters.packets_sent++;
    gossip->counters.bytes_sent += cost;
    return size;
}

/* A long lap goes out a few datagrams to each waking, and before the budget can overflow. */
static int64_t slack(const struct gossip *gossip)
{
    const struct gossip_settings *settings = &gossip->settings;
    if (gossip->schedule.duty != DUTY_EVERYONE || gossip->courier.assignment_count > 0)
        return 0;
    int64_t spare = settings->packet_size - GOSSIP_MIN_PACKET_SIZE;
    return least(settings->interval / 16, spare * 1000 / settings->bandwidth / 2);
}

int64_t send_what_is_due(struct gossip *gossip, int64_t now, struct gossip_update *update)
{
    struct schedule *schedule = &gossip->schedule;
    update->datagrams = gossip->datagrams;
    size_t used = 0;
    while (update->datagram_count < OUTBOX_DATAGRAMS &&
           sizeof gossip->outbox - used >= gossip->settings.packet_size) {
        schedule->wake_at = INT64_MAX;
        if (!schedule->has_job && !(schedule->has_job = take_job(gossip, now)))
            return schedule->wake_at;
        if (now < schedule->job_ready_at)
            return schedule->job_ready_at + slack(gossip);
        size_t size = attempt_job(gossip, now, gossip->outbox + used);
        if (size > 0)
            gossip->datagrams[update->datagram_count++] =
                (struct gossip_datagram){schedule->job.to, gossip->outbox + used, size, false};
        used += size;
    }
    return now;
}
