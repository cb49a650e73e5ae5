#include "daemon/evorond/jobs/leader.h"

#include "daemon/evorond/jobs/tours.h"
#include "proto/gossip/values/times.h"
#include "proto/gossip/wire/hash.h"

/* Before a leader is replaced. In a crowd its word may take minutes to arrive. */
enum { SILENCES = 2, CROWD_SILENCES = 30 };

static bool can_take_part(const struct gossip_peer *peer)
{
    return !peer->held && peer->has_store;
}

bool leader_is_behind(const struct job_node *node)
{
    const struct job_table *table = &node->table;
    if (job_table_lacks_plan(table))
        return true;
    const struct known_job *first = tours_first(table, node_id(node));
    JOB_TABLE_EACH_ENTRY (offer, table, ENTRY_OFFER, node_id(node))
        if (job_table_is_current(table, offer))
            return false;
    return first && !first->claim;
}

/* --- Becoming the leader --- */

static void tell_lead(const struct job_node *node, uint32_t term)
{
    struct job_entry entry = node_begin_entry(ENTRY_LEAD, node_id(node));
    entry.term = term;
    node_tell(node, &entry);
    JOB_TABLE_EACH_ENTRY (old, &node->table, ENTRY_LEAD, NULL)
        node_forget(node, old);
}

static void take_lead(struct leader *leader, const struct job_node *node)
{
    tell_lead(node, ++leader->highest_term);
    leader->awaited = 0;
}

void leader_volunteer(struct leader *leader, const struct job_node *node)
{
    if (!node->table.lead && !node->is_wary)
        take_lead(leader, node);
}

/* Observers come first, since they neither dive nor run low, and then the order is that of ids. */
static int64_t count_before(const struct job_node *node)
{
    bool is_observer = node->table.bridge->own.is_observer;
    int64_t count = 0;
    size_t cursor = 0;
    for (const struct gossip_peer *peer; (peer = gossip_next_peer(node->saver->gossip, &cursor));) {
        bool observes = peer->condition.service == GOSSIP_SERVICE_OBSERVER;
        count += can_take_part(peer) &&
                 (observes != is_observer ? observes : strcmp(peer->id, node_id(node)) < 0);
    }
    return count;
}

static int64_t last_word_of(const struct job_node *node, uint64_t author)
{
    const struct store_author *found = store_find(gossip_store(node->saver->gossip), author);
    return found && found->entries.count > 0
               ? found->entries.items[found->entries.count - 1].written_at
               : node->now;
}

/*
 * The members take turns, a beat apart, so one that is deaf is passed over. A leader that has gone
 * deaf stays a member, and is replaced when it has long been silent while work was waiting.
 */
static void stand_for_lead(struct leader *leader, const struct job_node *node)
{
    const struct job_entry *in_force = node->table.lead;
    bool is_former_self = in_force && node_is_own(node, in_force->name);
    int64_t since = leader->quiet_since;
    if (in_force && !is_former_self)
        since = greatest(since, leader->behind_since) +
                (node_is_crowded(node) ? CROWD_SILENCES : SILENCES) * node->silence;
    if (node->is_wary || node->now < since + node->beat)
        return;
    if (is_former_self || node->now >= since + (1 + count_before(node)) * node->beat)
        take_lead(leader, node);
}

/* --- Leading --- */

static bool is_following(const struct job_node *node, const char *vehicle)
{
    const struct job_table *table = &node->table;
    JOB_TABLE_EACH_ENTRY (told, table, ENTRY_FOLLOW, vehicle)
        if (told->follow.lead == job_entry_lead_id(table->lead) &&
            saver_known(node->saver, told->follow.author) >= told->follow.number &&
            job_table_count_finished(table) >= told->follow.finished)
            return true;
    return false;
}

/* In a crowd nobody says so, and the leader waits as it would for one that is deaf. */
static bool is_followed(struct leader *leader, const struct job_node *node)
{
    bool is_crowded = node_is_crowded(node);
    uint64_t awaited = is_crowded;
    size_t cursor = 0;
    for (const struct gossip_peer *peer;
         !is_crowded && (peer = gossip_next_peer(node->saver->gossip, &cursor));)
        if (can_take_part(peer) && !is_following(node, peer->id))
            awaited += hash_text(peer->id);
    if (awaited != leader->awaited)
        leader->awaited_since = node->now;
    leader->awaited = awaited;
    return awaited == 0 || node->now - leader->awaited_since >= node->silence;
}

/* By then its vehicle no longer takes it. It stays as a mark, until that vehicle returns it. */
static bool has_run_out(const struct job_node *node, const struct job_entry *offer)
{
    return offer->life > 0 && node->now - offer->written_at >= offer->life + node->silence;
}

bool leader_is_deaf(const struct job_node *node, const char *vehicle)
{
    JOB_TABLE_EACH_ENTRY (offer, &node->table, ENTRY_OFFER, vehicle)
        if (has_run_out(node, offer))
            return true;
    return false;
}

static void clear_offers(const struct job_node *node)
{
    const struct job_table *table = &node->table;
    JOB_TABLE_EACH_ENTRY (offer, table, ENTRY_OFFER, NULL) {
        const struct known_job *job = job_table_find(table, offer->job);
        if (!job || job->end || !job_table_is_current(table, offer) ||
            !job_table_is_alive(table, offer->name) ||
            (job->claim && strcmp(job->claim->name, offer->name) == 0))
            node_forget(node, offer);
    }
}

static bool is_on_offer(const struct job_node *node, const struct known_job *job)
{
    for (const struct job_entry *entry = job->entries; entry; entry = entry->next)
        if (entry->kind == ENTRY_OFFER && !has_run_out(node, entry))
            return true;
    return false;
}

/* Returns whether a vehicle is left waiting. */
static bool make_offers(const struct job_node *node, bool may_offer)
{
    struct tours tours;
    bool is_waiting = !tours_read(&tours, &node->table, node->now);
    for (size_t i = 0; tours.plan && i < tours.plan->tour_count; i++) {
        const struct plan_tour *tour = &tours.plan->tours[i];
        const struct known_job *job =
            tour->stop_count > 0 ? tours.jobs[tour->stops - tours.plan->stops] : NULL;
        if (!job || job->claim || job_table_first_about(&node->table, ENTRY_OFFER, tour->vehicle))
            continue;
        struct job_entry offer = node_begin_entry(ENTRY_OFFER, tour->vehicle);
        offer.job = job->key;
        offer.term = node->table.lead->term;
        offer.life = node->patience > 0 ? greatest(node->patience, node->silence) : 0;
        if (may_offer && !is_on_offer(node, job))
            node_tell(node, &offer);
        else
            is_waiting = true;
    }
    tours_free(&tours);
    return is_waiting;
}

static void act_as_leader(struct leader *leader, const struct job_node *node, bool is_behind)
{
    /* One that comes back may have followed another meanwhile, and must say so anew. */
    JOB_TABLE_EACH_ENTRY (told, &node->table, ENTRY_FOLLOW, NULL)
        if (!job_table_is_alive(&node->table, told->name))
            node_forget(node, told);
    clear_offers(node);
    is_behind |= make_offers(node, is_followed(leader, node));
    if (is_behind && node->now - last_word_of(node, node->table.lead->author) >= node->silence)
        tell_lead(node, node->table.lead->term);
}

void leader_tend(struct leader *leader, const struct job_node *node)
{
    const struct job_table *table = &node->table;
    JOB_TABLE_EACH_ENTRY (any, table, ENTRY_LEAD, NULL)
        leader->highest_term = any->term > leader->highest_term ? any->term : leader->highest_term;
    /* While members or jobs still come in, so may word of a leader. */
    uint64_t activity =
        hash_mix(hash_mix(gossip_status(node->saver->gossip).alive) + table->jobs.count) +
        (table->lead ? table->lead->author + saver_known(node->saver, table->lead->author) : 0);
    if (activity != leader->activity)
        leader->quiet_since = node->now;
    leader->activity = activity;
    bool is_behind = leader_is_behind(node);
    if (!is_behind || !leader->was_behind)
        leader->behind_since = node->now;
    leader->was_behind = is_behind;

    if (node_is_leading(node))
        act_as_leader(leader, node, is_behind);
    else if (job_table_count_unfinished(table) > 0)
        stand_for_lead(leader, node);
}
