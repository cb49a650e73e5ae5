/*
 * The duties share the budget by weighted fair queueing: the one that has been served least for
 * its weight goes next. So none starves, and what one leaves goes to the others. The dependants
 * may save up half a round, which puts them first whenever there is a new position.
 */
#include <string.h>

#include "proto/gossip/state.h"

enum {
    SERVICE_SCALE = 120, /* A multiple of every weight. */
    ANSWER_ROOM = 1000,  /* An answer waits for this much, since its header is paid for anyway. */
};

static const int64_t weights[DUTY_COUNT] = {
    [DUTY_GROUP] = 8, [DUTY_DEPENDANTS] = 12, [DUTY_REPLIES] = 10, [DUTY_ASKS] = 2,
    [DUTY_PULLS] = 2, [DUTY_EVERYONE] = 5,    [DUTY_SEARCH] = 1,
};

static int64_t service_for(enum duty duty, int64_t bytes)
{
    return bytes * SERVICE_SCALE / weights[duty];
}

static bool take_job(struct gossip *gossip, int64_t now)
{
    struct schedule *schedule = &gossip->schedule;
    int64_t half_round =
        least(gossip->settings.interval, 60000) * gossip->settings.bandwidth / 2000;
    for (enum duty duty = 0; duty < DUTY_COUNT; duty++) {
        int64_t savings = duty <= DUTY_DEPENDANTS ? service_for(duty, half_round) : 0;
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
    if (job->pulls)
        pull_write(gossip, job->subject, writer, now);
    if (job->corrects)
        add_correction(gossip, job, writer, now);
    bool introduced = job->with_profile && packet_add_profile(writer, &gossip->self.profile);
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
    size_t start = (size_t)(gossip_random(gossip) % MAX_DEPENDANTS);
    for (size_t i = 0, added = 0; i < dependants->count && added < job->companions; i++) {
        uint64_t handle = dependants->handles[(start + i) % dependants->count];
        const struct member *member = table_find(&gossip->table, handle);
        if (!member || member->state != MEMBER_ALIVE || handle == job->handle)
            continue;
        struct record record = member_record(member, now);
        added += packet_add_record(writer, &record);
    }
}

/* What fills the room that the budget leaves. */
static void add_extras(struct gossip *gossip, const struct job *job, struct packet_writer *writer,
                       int64_t now)
{
    if (job->companions > 0)
        add_companions(gossip, job, writer, now);
    if (!job->answers)
        return;
    size_t before = writer->size;
    size_t census_room = writer->limit - before < 5 ? 0 : 5;
    bool is_crowded = pace_overrun(gossip) > 0 && writer->limit >= GOSSIP_MIN_PACKET_SIZE;
    writer->limit -= is_crowded ? census_room : 0;
    pull_answer(gossip, job, writer, now);
    writer->limit += is_crowded ? census_room : 0;
    if (is_crowded && writer->size > before)
        packet_add_census(writer, (uint32_t)gossip->alive + 1);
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

/* Does the job, or sets when the budget will allow it. Returns the size of the datagram, or 0. */
static size_t attempt_job(struct gossip *gossip, int64_t now, uint8_t *datagram)
{
    struct schedule *schedule = &gossip->schedule;
    const struct gossip_settings *settings = &gossip->settings;
    const struct job *job = &schedule->job;
    const size_t seal = settings->keyring.count > 0 ? SEAL_OVERHEAD : 0;

    struct packet_writer writer;
    struct packet_header header = self_header(gossip, job->flags, now);
    packet_begin(&writer, &header, settings->packet_size - seal);
    size_t header_size = writer.size;
    bool introduced = add_essentials(gossip, job, &writer, now);

    size_t extras = job->answers ? ANSWER_ROOM : job->companions * RECORD_COST;
    size_t wanted = (size_t)least((int64_t)(seal + writer.size + extras), settings->packet_size);
    int64_t room = budget_room(&gossip->budget, settings, &job->to, now);
    if (room < (int64_t)wanted) {
        schedule->job_ready_at = now + budget_wait(&gossip->budget, settings, &job->to, wanted);
        return 0;
    }
    schedule->has_job = false;
    writer.limit = (size_t)room - seal;
    add_extras(gossip, job, &writer, now);
    if (job->if_useful && writer.size == header_size)
        return 0;

    note_told(gossip, job, introduced);
    if (seal > 0)
        seal_close(&settings->keyring.keys[0], &gossip->nonce, writer.data, writer.size, datagram);
    else
        memcpy(datagram, writer.data, writer.size);
    size_t cost = budget_spend(&gossip->budget, &job->to, seal + writer.size);
    schedule->service[schedule->duty] += service_for(schedule->duty, (int64_t)cost);
    gossip->counters.packets_sent++;
    gossip->counters.bytes_sent += cost;
    return seal + writer.size;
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
            return schedule->job_ready_at;
        size_t size = attempt_job(gossip, now, gossip->outbox + used);
        if (size > 0)
            gossip->datagrams[update->datagram_count++] =
                (struct gossip_datagram){schedule->job.to, gossip->outbox + used, size};
        used += size;
    }
    return now;
}
