#include "daemon/evorond/jobs/lead.h"

#include "daemon/evorond/jobs/tours.h"
#include "proto/gossip/wire/hash.h"

/* Before a leader is replaced. In a crowd its word may take minutes to arrive. */
enum { SILENCES = 2, CROWD_SILENCES = 30 };

static bool can_take_part(const struct gossip_peer *peer)
{
    return !peer->held && peer->has_store;
}

bool lead_is_behind(const struct job_node *node)
{
    const struct ledger *ledger = &node->ledger;
    if (ledger_lacks_plan(ledger))
        return true;
    const struct ledger_job *first = tours_first(ledger, node_id(node));
    LEDGER_EACH_NOTE (offer, ledger, FACT_OFFER, node_id(node))
        if (ledger_is_current(ledger, offer))
            return false;
    return first && !first->claim;
}

/* --- Becoming the leader --- */

static void tell_lead(const struct job_node *node, uint32_t term)
{
    struct fact fact = node_begin_fact(FACT_LEAD, node_id(node));
    fact.term = term;
    node_tell(node, &fact);
    LEDGER_EACH_NOTE (old, &node->ledger, FACT_LEAD, NULL)
        node_forget(node, old);
}

static void take_lead(struct lead *lead, const struct job_node *node)
{
    tell_lead(node, ++lead->highest_term);
    lead->awaited = 0;
}

void lead_volunteer(struct lead *lead, const struct job_node *node)
{
    if (!node->ledger.lead && !node->is_wary)
        take_lead(lead, node);
}

/* Observers come first, since they neither dive nor run low, and then the order is that of ids. */
static int64_t count_before(const struct job_node *node)
{
    bool is_observer = node->ledger.bridge->own.is_observer;
    int64_t count = 0;
    size_t cursor = 0;
    for (const struct gossip_peer *peer;
         (peer = gossip_next_peer(node->keeper->gossip, &cursor));) {
        bool observes = peer->condition.service == GOSSIP_SERVICE_OBSERVER;
        count += can_take_part(peer) &&
                 (observes != is_observer ? observes : strcmp(peer->id, node_id(node)) < 0);
    }
    return count;
}

static int64_t later(int64_t a, int64_t b)
{
    return a > b ? a : b;
}

static int64_t last_word_of(const struct job_node *node, uint64_t author)
{
    const struct store_author *found = store_find(gossip_store(node->keeper->gossip), author);
    return found && found->entries.count > 0
               ? found->entries.items[found->entries.count - 1].written_at
               : node->now;
}

/*
 * The members take turns, a beat apart, so one that is deaf is passed over. A leader that has gone
 * deaf stays a member, and is replaced when it has long been silent while work was waiting.
 */
static void stand_for_lead(struct lead *lead, const struct job_node *node)
{
    const struct fact *leader = node->ledger.lead;
    bool is_former_self = leader && node_is_own(node, leader->name);
    int64_t since = lead->quiet_since;
    if (leader && !is_former_self)
        since = later(since, lead->behind_since) +
                (node_is_crowded(node) ? CROWD_SILENCES : SILENCES) * node->silence;
    if (node->is_wary || node->now < since + node->beat)
        return;
    if (is_former_self || node->now >= since + (1 + count_before(node)) * node->beat)
        take_lead(lead, node);
}

/* --- Leading --- */

static bool is_following(const struct job_node *node, const char *vehicle)
{
    const struct ledger *ledger = &node->ledger;
    LEDGER_EACH_NOTE (told, ledger, FACT_FOLLOW, vehicle)
        if (told->follow.lead == fact_lead_id(ledger->lead) &&
            keeper_known(node->keeper, told->follow.author) >= told->follow.number &&
            ledger_count_finished(ledger) >= told->follow.finished)
            return true;
    return false;
}

/* In a crowd nobody says so, and the leader waits as it would for one that is deaf. */
static bool is_followed(struct lead *lead, const struct job_node *node)
{
    bool is_crowded = node_is_crowded(node);
    uint64_t awaited = is_crowded;
    size_t cursor = 0;
    for (const struct gossip_peer *peer;
         !is_crowded && (peer = gossip_next_peer(node->keeper->gossip, &cursor));)
        if (can_take_part(peer) && !is_following(node, peer->id))
            awaited += hash_text(peer->id);
    if (awaited != lead->awaited)
        lead->awaited_since = node->now;
    lead->awaited = awaited;
    return awaited == 0 || node->now - lead->awaited_since >= node->silence;
}

/* By then its vehicle no longer takes it. It stays as a mark, until that vehicle returns it. */
static bool has_run_out(const struct job_node *node, const struct fact *offer)
{
    return offer->life > 0 && node->now - offer->written_at >= offer->life + node->silence;
}

bool lead_is_deaf(const struct job_node *node, const char *vehicle)
{
    LEDGER_EACH_NOTE (offer, &node->ledger, FACT_OFFER, vehicle)
        if (has_run_out(node, offer))
            return true;
    return false;
}

static void clear_offers(const struct job_node *node)
{
    const struct ledger *ledger = &node->ledger;
    LEDGER_EACH_NOTE (offer, ledger, FACT_OFFER, NULL) {
        const struct ledger_job *job = ledger_find(ledger, offer->job);
        if (!job || job->end || !ledger_is_current(ledger, offer) ||
            !ledger_is_alive(ledger, offer->name) ||
            (job->claim && strcmp(job->claim->name, offer->name) == 0))
            node_forget(node, offer);
    }
}

static bool is_on_offer(const struct job_node *node, const struct ledger_job *job)
{
    for (const struct fact *fact = job->facts; fact; fact = fact->next)
        if (fact->kind == FACT_OFFER && !has_run_out(node, fact))
            return true;
    return false;
}

/* Returns whether a vehicle is left waiting. */
static bool make_offers(const struct job_node *node, bool may_offer)
{
    struct tours tours;
    bool is_waiting = !tours_read(&tours, &node->ledger, node->now);
    for (size_t i = 0; tours.plan && i < tours.plan->tour_count; i++) {
        const struct plan_tour *tour = &tours.plan->tours[i];
        const struct ledger_job *job =
            tour->stop_count > 0 ? tours.jobs[tour->stops - tours.plan->stops] : NULL;
        if (!job || job->claim || ledger_notes(&node->ledger, FACT_OFFER, tour->vehicle))
            continue;
        struct fact offer = node_begin_fact(FACT_OFFER, tour->vehicle);
        offer.job = job->key;
        offer.term = node->ledger.lead->term;
        offer.life = node->patience > 0 ? later(node->patience, node->silence) : 0;
        if (may_offer && !is_on_offer(node, job))
            node_tell(node, &offer);
        else
            is_waiting = true;
    }
    tours_free(&tours);
    return is_waiting;
}

static void act_as_leader(struct lead *lead, const struct job_node *node, bool is_behind)
{
    /* One that comes back may have followed another meanwhile, and must say so anew. */
    LEDGER_EACH_NOTE (told, &node->ledger, FACT_FOLLOW, NULL)
        if (!ledger_is_alive(&node->ledger, told->name))
            node_forget(node, told);
    clear_offers(node);
    is_behind |= make_offers(node, is_followed(lead, node));
    if (is_behind && node->now - last_word_of(node, node->ledger.lead->author) >= node->silence)
        tell_lead(node, node->ledger.lead->term);
}

void lead_tend(struct lead *lead, const struct job_node *node)
{
    const struct ledger *ledger = &node->ledger;
    LEDGER_EACH_NOTE (any, ledger, FACT_LEAD, NULL)
        lead->highest_term = any->term > lead->highest_term ? any->term : lead->highest_term;
    /* While members or jobs still come in, so may word of a leader. */
    uint64_t scene =
        hash_mix(hash_mix(gossip_status(node->keeper->gossip).alive) + ledger->jobs.count) +
        (ledger->lead ? ledger->lead->author + keeper_known(node->keeper, ledger->lead->author)
                      : 0);
    if (scene != lead->scene)
        lead->quiet_since = node->now;
    lead->scene = scene;
    bool is_behind = lead_is_behind(node);
    if (!is_behind || !lead->was_behind)
        lead->behind_since = node->now;
    lead->was_behind = is_behind;

    if (node_is_leading(node))
        act_as_leader(lead, node, is_behind);
    else if (ledger_count_unfinished(ledger) > 0)
        stand_for_lead(lead, node);
}
