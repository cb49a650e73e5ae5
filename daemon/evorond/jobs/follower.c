#include "daemon/evorond/jobs/follower.h"

#include "daemon/common/swarm/engine/engine.h"
#include "daemon/evorond/jobs/tours.h"

const struct known_job *follower_job(const struct job_node *node)
{
    const struct known_job *first = tours_first(&node->table, node_id(node));
    return first && first->claim ? first : NULL;
}

bool follower_can_work(const struct job_node *node)
{
    return scene_is_own_serving(view_engine(node->table.bridge->view)->scene) &&
           node->saver->failure.code == ERROR_NONE;
}

/*
 * One from before a member came was made without its word. One from before the start may have been
 * returned since, unknown to the disk.
 */
static bool is_good(const struct job_node *node, const struct job_entry *offer)
{
    const struct known_job *first = tours_first(&node->table, node_id(node));
    return first && first->key == offer->job && !first->claim && follower_can_work(node) &&
           offer->written_at >= node->joined_at &&
           (offer->life == 0 || node->now - offer->written_at < offer->life) &&
           !known_job_is_dropped(first, offer->name, job_entry_offer_rank(offer));
}

const struct job_entry *follower_offer(const struct job_node *node)
{
    JOB_TABLE_EACH_ENTRY (offer, &node->table, ENTRY_OFFER, node_id(node))
        if (!node->is_wary && job_table_is_current(&node->table, offer) && is_good(node, offer))
            return offer;
    return NULL;
}

/*
 * To forget an offer is to promise not to take it. One that was taken is for the leader to forget,
 * which could otherwise see it gone before it sees the claim. The pause is for when the two
 * disagree, and the same offer comes again at once.
 */
static void return_offers(struct follower *follower, const struct job_node *node)
{
    JOB_TABLE_EACH_ENTRY (offer, &node->table, ENTRY_OFFER, node_id(node)) {
        const struct known_job *job = job_table_find(&node->table, offer->job);
        if (!job || job->end || (job->claim && node_is_own(node, job->claim->name)) ||
            node->now < follower->may_return_at || is_good(node, offer))
            continue;
        node_forget(node, offer);
        follower->may_return_at = node->now + node->beat / 4;
    }
}

/* It names the vehicle's last transaction, so that the leader cannot overlook a claim or an end. */
static void follow(const struct job_node *node)
{
    const struct job_table *table = &node->table;
    if (!table->lead)
        return;
    JOB_TABLE_EACH_ENTRY (lead, table, ENTRY_LEAD, NULL)
        if (lead != table->lead)
            node_forget(node, lead);
    bool is_told = node_is_own(node, table->lead->name) || node_is_crowded(node);
    JOB_TABLE_EACH_ENTRY (told, table, ENTRY_FOLLOW, node_id(node)) {
        if (told->follow.lead == job_entry_lead_id(table->lead))
            is_told = true;
        else
            node_forget(node, told);
    }
    if (is_told)
        return;
    struct job_entry entry = node_begin_entry(ENTRY_FOLLOW, node_id(node));
    const struct known_job *held = follower_job(node);
    uint64_t transactions = node->saver->transaction_author;
    entry.follow.lead = job_entry_lead_id(table->lead);
    entry.follow.number = held ? held->claim->number : saver_known(node->saver, transactions);
    entry.follow.author = held ? held->claim->author : entry.follow.number > 0 ? transactions : 0;
    entry.follow.finished = (uint32_t)job_table_count_finished(table);
    node_tell(node, &entry);
}

void follower_drop(const struct job_node *node, const struct job_entry *claim,
                   enum drop_cause cause)
{
    struct job_entry entry = *claim;
    entry.kind = ENTRY_DROP;
    entry.claim.cause = cause;
    node_tell(node, &entry);
}

/* Work was repeated only if mission software had the job in hand, and not if it crashed with it. */
static void drop_lost_claims(const struct follower *follower, const struct job_node *node)
{
    const struct known_job *held = follower_job(node);
    JOB_TABLE_EACH_ENTRY (claim, &node->table, ENTRY_CLAIM, node_id(node)) {
        const struct known_job *job = job_table_find(&node->table, claim->job);
        if (!job || (job == held && job->claim == claim) ||
            known_job_is_dropped(job, claim->name, claim->claim.rank))
            continue;
        const char *rival = known_job_vehicle(job);
        if (job->key == follower->given && rival && !node_is_own(node, rival))
            follower_drop(node, claim, DROP_REPEATED);
        else if (!job->end)
            follower_drop(node, claim, DROP_LAPSED);
    }
}

/* A vehicle that cannot save a claim is absent at once, or its jobs would wait for nothing. */
static void watch_patience(struct follower *follower, const struct job_node *node)
{
    const struct known_job *first = tours_first(&node->table, node_id(node));
    if (!follower->has_work)
        follower->waiting_since = node->now;
    follower->has_work = first != NULL;
    if (!first)
        return;
    bool is_overdue = node->patience > 0 && node->now - follower->waiting_since >= node->patience;
    if (!is_overdue && (first->claim || node->saver->failure.code == ERROR_NONE))
        return;
    struct job_entry absent = node_begin_entry(ENTRY_ABSENT, node_id(node));
    if (!job_table_first_about(&node->table, ENTRY_ABSENT, node_id(node)))
        node_tell(node, &absent);
    if (first->claim)
        follower_drop(node, first->claim, DROP_LAPSED);
}

bool follower_note_call(struct follower *follower, const struct job_node *node)
{
    follower->waiting_since = node->now;
    if (node->saver->failure.code != ERROR_NONE)
        return false;
    JOB_TABLE_EACH_ENTRY (absent, &node->table, ENTRY_ABSENT, node_id(node))
        node_forget(node, absent);
    return job_table_first_about(&node->table, ENTRY_ABSENT, node_id(node)) != NULL;
}

void follower_tend(struct follower *follower, const struct job_node *node)
{
    follow(node);
    drop_lost_claims(follower, node);
    watch_patience(follower, node);
    return_offers(follower, node);
}
