#include "proto/gossip/schedule/sender.h"

#include <assert.h>
#include <string.h>

#include "proto/gossip/schedule/compose.h"
#include "proto/gossip/values/times.h"
#include "proto/gossip/wire/hash.h"

enum {
    SERVICE_SCALE = 720,  /* A multiple of every weight. */
    USUAL_DEPENDANTS = 6, /* More than so many weigh more in proportion. */
    /* Half a second's budget covers a new position to the dependants, or most of an inquiry. */
    SAVINGS_DIVISOR = 2,
    /* A long lap goes out a few datagrams to each waking, which is most of what a daemon costs. */
    WAKINGS_PER_INTERVAL = 16,
    /* A datagram that takes a tenth of a second of the default budget is worth overtaking. */
    LONG_DATAGRAM = 400,
};

/* Each question draws a brief reply, so asking must weigh far less, or a busy swarm would choke. */
static const struct duty_weights {
    int64_t usual;
    int64_t forming; /* An answer names a member in half the bytes that its own greeting takes. */
    int64_t sparse;  /* Pulls bring nearly all the news. */
} weights[DUTY_COUNT] = {
    [DUTY_GROUP] = {24, 24, 24}, /* One datagram tells everyone. */
    [DUTY_DEPENDANTS] = {36, 12, 12},
    [DUTY_EVERYONE] = {8, 4, 4},
    [DUTY_BRIEF_REPLIES] = {144, 48, 36},
    [DUTY_LONG_REPLIES] = {48, 36, 36},
    [DUTY_INQUIRIES] = {48, 12, 12},
    [DUTY_RUMOURS] = {60, 12, 12},
    [DUTY_ASKS] = {3, 3, 3},
    [DUTY_PULLS] = {4, 8, 18},
    [DUTY_SEARCH] = {1, 1, 4},
    [DUTY_STORE_PULLS] = {8, 2, 6},
    [DUTY_STORE_ANSWERS] = {24, 4, 16},
};

/* Adds what has been earned until now. `overhead` is what the transport adds to a datagram. */
static void budget_fill(struct budget *budget, const struct gossip_settings *settings,
                        size_t overhead, int64_t now)
{
    assert(now >= budget->filled_at && budget->credit >= 0);
    int64_t burst = settings->may_burst ? settings->bandwidth : 0;
    int64_t full = greatest((int64_t)(settings->packet_size + overhead), burst) * ONE_SECOND;
    /* The time beyond what fills the bucket is left out, so that the product stays in range. */
    int64_t elapsed = least(now - budget->filled_at, full / settings->bandwidth + 1);
    budget->credit = least(budget->credit + elapsed * settings->bandwidth, full);
    budget->filled_at = now;
}

/* How long until that many bytes may go; 0 if they may now. */
static int64_t budget_wait(const struct budget *budget, const struct gossip_settings *settings,
                           size_t cost)
{
    int64_t lacking = greatest((int64_t)cost * ONE_SECOND - budget->credit, 0);
    return (lacking + settings->bandwidth - 1) / settings->bandwidth;
}

static void budget_spend(struct budget *budget, size_t cost)
{
    budget->credit -= (int64_t)cost * ONE_SECOND;
    assert(budget->credit >= 0);
}

void sender_start(struct gossip_sender *sender, struct inquiries *inquiries,
                  struct dependants *dependants, struct store *store,
                  const uint8_t nonce[SEAL_NONCE_SIZE], int64_t now)
{
    struct membership *membership = inquiries->membership;
    sender->membership = membership;
    sender->inquiries = inquiries;
    sender->telling = telling_start(membership, dependants);
    sender->pulls = (struct pull_choice){membership, .not_before = now};
    sender->search = search_start(membership, now);
    sender->exchange = exchange_start(membership, store);
    sender->lonely.until = sender->budget.filled_at = LONG_AGO;
    memcpy(sender->nonce.bytes, nonce, SEAL_NONCE_SIZE);
}

void sender_interrupt(struct gossip_sender *sender, int64_t now)
{
    const struct gossip_settings *settings = &sender->membership->settings;
    /* The time until now earned its bytes at the old rate. */
    budget_fill(&sender->budget, settings, settings->framing.usual_overhead, now);
    sender->next.is_taken = sender->urgent.is_taken = false;
    sender->membership->has_untold = true;
    sender->search.round_at = sender->search.free_at = sender->pulls.not_before = now;
}

static int64_t service_for(const struct gossip_sender *sender, enum duty duty, int64_t bytes)
{
    const struct pace *pace = &sender->membership->pace;
    int64_t weight = pace->is_sparse    ? weights[duty].sparse
                     : pace->is_forming ? weights[duty].forming
                                        : weights[duty].usual;
    /* A dependant that is not told in time asks, and has others ask, which costs far more. */
    int64_t count = (int64_t)sender->telling.dependants->count;
    if (duty == DUTY_DEPENDANTS && count > USUAL_DEPENDANTS)
        weight = weight * count / USUAL_DEPENDANTS;
    return bytes * SERVICE_SCALE / weight;
}

/* A helper is sent a pull for the suspect alone, which any release can answer. */
static bool take_question(struct gossip_sender *sender, int64_t now, struct outgoing *out,
                          int64_t *wake_at)
{
    struct question question;
    if (!inquiries_take_question(sender->inquiries, now, &question, wake_at))
        return false;
    *out = outgoing_to(sender->membership, question.to, now);
    out->flags = PACKET_WANT_ANSWER;
    out->subject = question.suspect;
    out->pulls = question.to->handle == question.suspect ? PULLS_NOTHING : PULLS_SUBJECT;
    return true;
}

static bool take_from(struct gossip_sender *sender, enum duty duty, int64_t now,
                      struct outgoing *out, int64_t *wake_at)
{
    if (sender->membership->self.leaving && duty > DUTY_EVERYONE)
        return false;
    switch (duty) {
    case DUTY_GROUP:
        return telling_take_group(&sender->telling, now, out, wake_at);
    case DUTY_DEPENDANTS:
        return telling_take_dependant(&sender->telling, now, out, wake_at);
    case DUTY_EVERYONE:
        return telling_take_anyone(&sender->telling, now, out);
    case DUTY_BRIEF_REPLIES:
    case DUTY_LONG_REPLIES:
        return replies_take(&sender->replies, duty == DUTY_BRIEF_REPLIES, out);
    case DUTY_INQUIRIES:
        return take_question(sender, now, out, wake_at);
    case DUTY_RUMOURS:
        return telling_take_rumours(&sender->telling, now, out);
    case DUTY_ASKS:
        return telling_take_ask(&sender->telling, now, out);
    case DUTY_PULLS:
        return pull_choice_take(&sender->pulls, now, out, wake_at);
    case DUTY_SEARCH:
        return search_take(&sender->search, now, out, wake_at);
    case DUTY_STORE_PULLS:
        return exchange_take_pull(&sender->exchange, now, out, wake_at);
    case DUTY_STORE_ANSWERS:
        return exchange_take_answer(&sender->exchange, now, out, wake_at);
    case DUTY_COUNT:
        break;
    }
    return false;
}

static bool is_urgent(enum duty duty)
{
    return duty == DUTY_DEPENDANTS || duty == DUTY_BRIEF_REPLIES || duty == DUTY_INQUIRIES ||
           duty == DUTY_RUMOURS;
}

/* These come in bursts that must not wait, so they may save up what they leave unused. */
static bool may_save(enum duty duty)
{
    return duty == DUTY_GROUP || duty == DUTY_DEPENDANTS || duty == DUTY_INQUIRIES;
}

static bool take_pending(struct gossip_sender *sender, struct pending_send *pending, int64_t now,
                         int64_t *wake_at)
{
    int64_t *service = sender->service;
    int64_t saved = sender->membership->settings.bandwidth / SAVINGS_DIVISOR;
    bool is_in_turn = pending == &sender->next;
    bool is_idle[DUTY_COUNT];
    for (enum duty duty = 0; duty < DUTY_COUNT; duty++) {
        int64_t savings = may_save(duty) ? service_for(sender, duty, saved) : 0;
        service[duty] = greatest(service[duty], sender->level - savings);
        is_idle[duty] = !is_in_turn && !is_urgent(duty);
    }
    for (;;) {
        enum duty next = DUTY_COUNT;
        for (enum duty duty = 0; duty < DUTY_COUNT; duty++) {
            if (!is_idle[duty] && (next == DUTY_COUNT || service[duty] < service[next]))
                next = duty;
        }
        if (next == DUTY_COUNT)
            return false;
        is_idle[next] = true;
        if (!take_from(sender, next, now, &pending->out, wake_at))
            continue;
        if (is_in_turn)
            sender->level = greatest(sender->level, service[next]);
        pending->out.salt = hash_draw(&sender->membership->random);
        pending->duty = next;
        pending->cost = (size_t)gossip_plain_cost(&sender->membership->settings);
        pending->overtaken = 0;
        return pending->is_taken = true;
    }
}

static int64_t wait_for(struct gossip_sender *sender, const struct pending_send *pending,
                        int64_t now)
{
    const struct gossip_settings *settings = &sender->membership->settings;
    budget_fill(&sender->budget, settings, settings->framing.overhead(&pending->out.to), now);
    return budget_wait(&sender->budget, settings, pending->cost);
}

/* Saving up for a long answer would silence the vehicle, so as many bytes again may overtake it. */
static struct pending_send *choose_pending(struct gossip_sender *sender, int64_t now,
                                           int64_t *wake_at)
{
    struct pending_send *next = &sender->next;
    if (sender->urgent.is_taken)
        return &sender->urgent;
    if (!next->is_taken && !take_pending(sender, next, now, wake_at))
        return NULL;
    bool may_be_overtaken = next->cost > LONG_DATAGRAM && next->overtaken < next->cost &&
                            wait_for(sender, next, now) > 0;
    return may_be_overtaken && take_pending(sender, &sender->urgent, now, wake_at) ? &sender->urgent
                                                                                   : next;
}

static struct swarm_member *receiver_of(const struct membership *membership,
                                        const struct outgoing *out)
{
    struct swarm_member *member = member_table_find(&membership->table, out->handle);
    return member && gossip_address_equal(&member->peer.address, &out->to) ? member : NULL;
}

static size_t seal_size(const struct gossip_settings *settings)
{
    return settings->keyring.count > 0 ? SEAL_OVERHEAD : 0;
}

static bool is_doubtful(const struct membership *membership, const struct outgoing *out,
                        const struct swarm_member *receiver, int64_t now)
{
    if (out->flags & (PACKET_GROUP | PACKET_REPLY | PACKET_CARRIED))
        return false;
    return !receiver || now - receiver->link.heard_at > membership->pace.stale_age;
}

static struct gossip_datagram dispatch(struct gossip_sender *sender,
                                       const struct pending_send *pending,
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

    budget_spend(&sender->budget, pending->cost);
    sender->service[pending->duty] += service_for(sender, pending->duty, (int64_t)pending->cost);
    sender->next.overtaken += pending->cost;
    sender->packets_sent++;
    membership->self.has_sent = true;
    sender->bytes_sent += pending->cost;
    sender->lonely = draft->lonely;
    exchange_note_sent(&sender->exchange, &pending->out, draft->range_count, pending->cost, now);
    rumours_note_told(&membership->rumours, draft->rumour_count);
    telling_note_told(&sender->telling, &pending->out, receiver, draft->has_profile);
    if (receiver)
        link_note_sent(&receiver->link, size, pending->cost, draft->has_echo, settings->interval,
                       now);
    return (struct gossip_datagram){pending->out.to, data, size,
                                    is_doubtful(membership, &pending->out, receiver, now)};
}

/* On a slowed link, requests and answers may run an interval into debt. The rest are left out. */
static bool is_held_back(const struct membership *membership, const struct swarm_member *receiver,
                         int64_t now)
{
    return receiver && !membership->self.leaving &&
           receiver->link.throttle.free_at - now > membership->settings.interval;
}

/* Sends the datagram or gives it up, unless it turns out to cost more than the budget has. */
static void attempt_send(struct gossip_sender *sender, struct pending_send *pending, uint8_t *data,
                         int64_t now, struct gossip_update *update)
{
    const struct membership *membership = sender->membership;
    const struct gossip_settings *settings = &membership->settings;
    struct swarm_member *receiver = receiver_of(membership, &pending->out);
    size_t longest =
        receiver ? link_packet_size(&receiver->link, settings, now) : settings->packet_size;
    struct packet_draft draft = {&pending->out, receiver, longest - seal_size(settings),
                                 .lonely = sender->lonely};
    pending->is_taken =
        pending->out.to.port != 0 && !is_held_back(membership, receiver, now) &&
        compose_packet(membership, sender->telling.dependants, &sender->exchange, now, &draft);
    if (!pending->is_taken)
        return;
    pending->cost =
        draft.writer.size + seal_size(settings) + settings->framing.overhead(&pending->out.to);
    pending->is_taken = budget_wait(&sender->budget, settings, pending->cost) > 0;
    if (!pending->is_taken)
        sender->datagrams[update->datagram_count++] =
            dispatch(sender, pending, &draft, receiver, data, now);
}

/* Never so long that the bucket could overflow. */
static int64_t slack(const struct gossip_sender *sender)
{
    const struct gossip_settings *settings = &sender->membership->settings;
    int64_t spare = settings->packet_size - GOSSIP_MIN_PACKET_SIZE;
    if (sender->next.duty != DUTY_EVERYONE || sender->inquiries->count > 0)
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
        struct pending_send *pending = choose_pending(sender, now, &wake_at);
        if (!pending)
            return wake_at;
        int64_t wait = wait_for(sender, pending, now);
        if (wait > 0)
            return least(now + wait + slack(sender), wake_at);
        size_t count = update->datagram_count;
        attempt_send(sender, pending, sender->outbox + used, now, update);
        if (update->datagram_count > count)
            used += sender->datagrams[count].size;
    }
    return now;
}
