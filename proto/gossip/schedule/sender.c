#include "proto/gossip/schedule/sender.h"

#include <assert.h>
#include <string.h>

#include "proto/gossip/schedule/compose.h"
#include "proto/gossip/values/times.h"
#include "proto/gossip/wire/hash.h"

enum {
    SERVICE_SCALE = 720, /* A multiple of every weight. */
    /* Saving up half a second's budget puts a duty first whenever there is a new position. */
    SAVINGS_DIVISOR = 2,
    /* A long lap goes out a few datagrams to each waking, which is most of what a daemon costs. */
    WAKINGS_PER_INTERVAL = 16,
    /* The most that the headers of IP and UDP take. */
    LONGEST_OVERHEAD = 48,
};

static const struct duty_weights {
    int64_t usual;
    int64_t joining; /* An answer names a member in half the bytes that its own greeting takes. */
    int64_t sparse;  /* Pulls bring nearly all the news. */
} weights[DUTY_COUNT] = {
    [DUTY_GROUP] = {24, 24, 24},   [DUTY_DEPENDANTS] = {36, 36, 12}, [DUTY_EVERYONE] = {8, 4, 4},
    [DUTY_REPLIES] = {36, 36, 36}, [DUTY_INQUIRIES] = {36, 36, 36},  [DUTY_RUMOURS] = {24, 24, 24},
    [DUTY_ASKS] = {3, 3, 3},       [DUTY_PULLS] = {4, 8, 18},        [DUTY_SEARCH] = {1, 1, 4},
};

void sender_start(struct gossip_sender *sender, struct inquiries *inquiries,
                  struct dependants *dependants, const uint8_t nonce[SEAL_NONCE_SIZE], int64_t now)
{
    struct membership *membership = inquiries->membership;
    sender->membership = membership;
    sender->inquiries = inquiries;
    sender->telling = telling_start(membership, dependants);
    sender->pulls = (struct pull_choice){membership, .not_before = now};
    sender->search = search_start(membership, now);
    sender->lonely.until = sender->budget.filled_at = LONG_AGO;
    memcpy(sender->nonce.bytes, nonce, SEAL_NONCE_SIZE);
}

void sender_interrupt(struct gossip_sender *sender, int64_t now)
{
    /* The time until now earned its bytes at the old rate. */
    budget_fill(&sender->budget, &sender->membership->settings, LONGEST_OVERHEAD, now);
    sender->has_job = false;
    sender->membership->has_untold = true;
    sender->search.round_at = sender->search.free_at = sender->pulls.not_before = now;
}

static int64_t service_for(const struct gossip_sender *sender, enum duty duty, int64_t bytes)
{
    const struct pace *pace = &sender->membership->pace;
    int64_t weight = pace_is_sparse(pace)    ? weights[duty].sparse
                     : pace_is_joining(pace) ? weights[duty].joining
                                             : weights[duty].usual;
    return bytes * SERVICE_SCALE / weight;
}

/* A helper is sent a pull for the suspect alone, which any release can answer. */
static bool take_question(struct gossip_sender *sender, int64_t now, struct send_job *job,
                          int64_t *wake_at)
{
    struct question question;
    if (!inquiries_take_question(sender->inquiries, now, &question, wake_at))
        return false;
    *job = job_for(sender->membership, question.to, now);
    job->flags = PACKET_WANT_ANSWER;
    job->subject = question.suspect;
    job->pulls = question.to->handle == question.suspect ? JOB_NO_PULL : JOB_PULLS_SUBJECT;
    return true;
}

static bool take_from(struct gossip_sender *sender, enum duty duty, int64_t now, int64_t *wake_at)
{
    struct send_job *job = &sender->job;
    if (sender->membership->self.leaving && duty > DUTY_EVERYONE)
        return false;
    switch (duty) {
    case DUTY_GROUP:
        return telling_take_group(&sender->telling, now, job, wake_at);
    case DUTY_DEPENDANTS:
        return telling_take_dependant(&sender->telling, now, job, wake_at);
    case DUTY_EVERYONE:
        return telling_take_anyone(&sender->telling, now, job);
    case DUTY_REPLIES:
        return replies_take(&sender->replies, job);
    case DUTY_INQUIRIES:
        return take_question(sender, now, job, wake_at);
    case DUTY_RUMOURS:
        return telling_take_rumours(&sender->telling, now, job);
    case DUTY_ASKS:
        return telling_take_ask(&sender->telling, now, job);
    case DUTY_PULLS:
        return pull_choice_take(&sender->pulls, now, job, wake_at);
    case DUTY_SEARCH:
        return search_take(&sender->search, now, job, wake_at);
    case DUTY_COUNT:
        break;
    }
    return false;
}

static bool take_job(struct gossip_sender *sender, int64_t now, int64_t *wake_at)
{
    int64_t *service = sender->service;
    int64_t saved = sender->membership->settings.bandwidth / SAVINGS_DIVISOR;
    for (enum duty duty = 0; duty < DUTY_COUNT; duty++) {
        int64_t savings = duty <= DUTY_DEPENDANTS ? service_for(sender, duty, saved) : 0;
        service[duty] = greatest(service[duty], sender->level - savings);
    }
    bool is_idle[DUTY_COUNT] = {false};
    for (size_t tried = 0; tried < DUTY_COUNT; tried++) {
        enum duty next = DUTY_COUNT;
        for (enum duty duty = 0; duty < DUTY_COUNT; duty++) {
            if (!is_idle[duty] && (next == DUTY_COUNT || service[duty] < service[next]))
                next = duty;
        }
        if (take_from(sender, next, now, wake_at)) {
            sender->duty = next;
            sender->level = greatest(sender->level, service[next]);
            sender->job.salt = hash_draw(&sender->membership->random);
            sender->job_cost = PLAIN_DATAGRAM_COST;
            return true;
        }
        is_idle[next] = true;
    }
    return false;
}

static struct swarm_member *receiver_of(const struct gossip_sender *sender)
{
    struct swarm_member *member = member_table_find(&sender->membership->table, sender->job.handle);
    return member && gossip_address_equal(&member->peer.address, &sender->job.to) ? member : NULL;
}

static size_t seal_size(const struct gossip_settings *settings)
{
    return settings->keyring.count > 0 ? SEAL_OVERHEAD : 0;
}

static bool is_doubtful(const struct membership *membership, const struct send_job *job,
                        const struct swarm_member *receiver, int64_t now)
{
    if (job->flags & (PACKET_GROUP | PACKET_REPLY | PACKET_CARRIED))
        return false;
    return !receiver || now - receiver->link.heard_at > pace_stale_age(&membership->pace);
}

static struct gossip_datagram dispatch(struct gossip_sender *sender,
                                       const struct packet_draft *draft,
                                       struct swarm_member *receiver, uint8_t *data, int64_t now)
{
    struct membership *membership = sender->membership;
    const struct gossip_settings *settings = &membership->settings;
    const struct packet_writer *writer = &draft->writer;
    size_t size = writer->size + seal_size(settings);
    assert(size <= settings->packet_size);
    if (size > writer->size)
        seal_close(&settings->keyring.keys[0], &sender->nonce, writer->data, writer->size, data);
    else
        memcpy(data, writer->data, size);

    budget_spend(&sender->budget, sender->job_cost);
    sender->service[sender->duty] += service_for(sender, sender->duty, (int64_t)sender->job_cost);
    sender->packets_sent++;
    sender->bytes_sent += sender->job_cost;
    sender->lonely = draft->lonely;
    rumours_note_told(&membership->rumours, draft->rumour_count);
    telling_note_told(&sender->telling, &sender->job, receiver, draft->has_profile);
    if (receiver)
        link_note_sent(&receiver->link, size, sender->job_cost, draft->has_echo, settings->interval,
                       now);
    return (struct gossip_datagram){sender->job.to, data, size,
                                    is_doubtful(membership, &sender->job, receiver, now)};
}

/* On a slowed link, requests and answers may run an interval into debt. The rest are left out. */
static bool is_held_back(const struct membership *membership, const struct swarm_member *receiver,
                         int64_t now)
{
    return receiver && !membership->self.leaving &&
           receiver->link.throttle.free_at - now > membership->settings.interval;
}

/* Does the job or gives it up, unless it turns out to cost more than the budget has. */
static void attempt_job(struct gossip_sender *sender, uint8_t *data, int64_t now,
                        struct gossip_update *update)
{
    const struct membership *membership = sender->membership;
    const struct gossip_settings *settings = &membership->settings;
    struct swarm_member *receiver = receiver_of(sender);
    size_t longest =
        receiver ? link_packet_size(&receiver->link, settings, now) : settings->packet_size;
    struct packet_draft draft = {&sender->job, receiver, longest - seal_size(settings),
                                 .lonely = sender->lonely};
    sender->has_job = !is_held_back(membership, receiver, now) &&
                      compose_packet(membership, sender->telling.dependants, now, &draft);
    if (!sender->has_job)
        return;
    sender->job_cost =
        draft.writer.size + seal_size(settings) + gossip_address_overhead(&sender->job.to);
    sender->has_job = budget_wait(&sender->budget, settings, sender->job_cost) > 0;
    if (!sender->has_job)
        sender->datagrams[update->datagram_count++] = dispatch(sender, &draft, receiver, data, now);
}

/* Never so long that the bucket could overflow. */
static int64_t slack(const struct gossip_sender *sender)
{
    const struct gossip_settings *settings = &sender->membership->settings;
    int64_t spare = settings->packet_size - GOSSIP_MIN_PACKET_SIZE;
    if (sender->duty != DUTY_EVERYONE || sender->inquiries->count > 0)
        return 0;
    return least(settings->interval / WAKINGS_PER_INTERVAL,
                 spare * ONE_SECOND / settings->bandwidth / 2);
}

int64_t sender_step(struct gossip_sender *sender, int64_t now, struct gossip_update *update)
{
    const struct gossip_settings *settings = &sender->membership->settings;
    update->datagrams = sender->datagrams;
    size_t used = 0;
    while (update->datagram_count < OUTBOX_DATAGRAMS &&
           OUTBOX_SIZE - used >= settings->packet_size) {
        int64_t wake_at = NEVER;
        if (!sender->has_job && !(sender->has_job = take_job(sender, now, &wake_at)))
            return wake_at;
        budget_fill(&sender->budget, settings, gossip_address_overhead(&sender->job.to), now);
        int64_t wait = budget_wait(&sender->budget, settings, sender->job_cost);
        if (wait > 0)
            return now + wait + slack(sender);
        size_t count = update->datagram_count;
        attempt_job(sender, sender->outbox + used, now, update);
        if (update->datagram_count > count)
            used += sender->datagrams[count].size;
    }
    return now;
}
