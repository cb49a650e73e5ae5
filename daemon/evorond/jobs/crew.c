#include "daemon/evorond/jobs/crew.h"

#include "daemon/common/swarm/engine/engine.h"
#include "daemon/evorond/jobs/tours.h"

const struct ledger_job *crew_job(const struct job_node *node)
{
    const struct ledger_job *first = tours_first(&node->ledger, node_id(node));
    return first && first->claim ? first : NULL;
}

bool crew_can_work(const struct job_node *node)
{
    return scene_is_own_serving(view_engine(node->ledger.bridge->view)->scene) &&
           node->keeper->failure.code == ERROR_NONE;
}

/*
 * One from before a member came was made without its word. One from before the start may have been
 * returned since, unknown to the disk.
 */
static bool is_good(const struct job_node *node, const struct fact *offer)
{
    const struct ledger_job *first = tours_first(&node->ledger, node_id(node));
    return first && first->key == offer->job && !first->claim && crew_can_work(node) &&
           offer->written_at >= node->joined_at &&
           (offer->life == 0 || node->now - offer->written_at < offer->life) &&
           !ledger_is_dropped(first, offer->name, fact_offer_rank(offer));
}

const struct fact *crew_offer(const struct job_node *node)
{
    LEDGER_EACH_NOTE (offer, &node->ledger, FACT_OFFER, node_id(node))
        if (!node->is_wary && ledger_is_current(&node->ledger, offer) && is_good(node, offer))
            return offer;
    return NULL;
}

/*
 * To forget an offer is to promise not to take it. One that was taken is for the leader to forget,
 * which could otherwise see it gone before it sees the claim. The pause is for when the two
 * disagree, and the same offer comes again at once.
 */
static void return_offers(struct crew *crew, const struct job_node *node)
{
    LEDGER_EACH_NOTE (offer, &node->ledger, FACT_OFFER, node_id(node)) {
        const struct ledger_job *job = ledger_find(&node->ledger, offer->job);
        if (!job || job->end || (job->claim && node_is_own(node, job->claim->name)) ||
            node->now < crew->may_return_at || is_good(node, offer))
            continue;
        node_forget(node, offer);
        crew->may_return_at = node->now + node->beat / 4;
    }
}

/* It names the vehicle's last deed, so that the leader cannot overlook a claim or an end. */
static void follow(const struct job_node *node)
{
    const struct ledger *ledger = &node->ledger;
    if (!ledger->lead)
        return;
    LEDGER_EACH_NOTE (lead, ledger, FACT_LEAD, NULL)
        if (lead != ledger->lead)
            node_forget(node, lead);
    bool is_told = node_is_own(node, ledger->lead->name) || node_is_crowded(node);
    LEDGER_EACH_NOTE (told, ledger, FACT_FOLLOW, node_id(node)) {
        if (told->follow.lead == fact_lead_id(ledger->lead))
            is_told = true;
        else
            node_forget(node, told);
    }
    if (is_told)
        return;
    struct fact fact = node_begin_fact(FACT_FOLLOW, node_id(node));
    const struct ledger_job *held = crew_job(node);
    uint64_t deeds = node->keeper->deed_author;
    fact.follow.lead = fact_lead_id(ledger->lead);
    fact.follow.number = held ? held->claim->number : keeper_known(node->keeper, deeds);
    fact.follow.author = held ? held->claim->author : fact.follow.number > 0 ? deeds : 0;
    fact.follow.finished = (uint32_t)ledger_count_finished(ledger);
    node_tell(node, &fact);
}

void crew_drop(const struct job_node *node, const struct fact *claim, enum drop_cause cause)
{
    struct fact fact = *claim;
    fact.kind = FACT_DROP;
    fact.claim.cause = cause;
    node_tell(node, &fact);
}

/* Work was repeated only if mission software had the job in hand, and not if it crashed with it. */
static void drop_lost_claims(const struct crew *crew, const struct job_node *node)
{
    const struct ledger_job *held = crew_job(node);
    LEDGER_EACH_NOTE (claim, &node->ledger, FACT_CLAIM, node_id(node)) {
        const struct ledger_job *job = ledger_find(&node->ledger, claim->job);
        if (!job || (job == held && job->claim == claim) ||
            ledger_is_dropped(job, claim->name, claim->claim.rank))
            continue;
        const char *rival = ledger_vehicle(job);
        if (job->key == crew->given && rival && !node_is_own(node, rival))
            crew_drop(node, claim, DROP_REPEATED);
        else if (!job->end)
            crew_drop(node, claim, DROP_LAPSED);
    }
}

/* A vehicle that cannot save a claim is absent at once, or its jobs would wait for nothing. */
static void watch_patience(struct crew *crew, const struct job_node *node)
{
    const struct ledger_job *first = tours_first(&node->ledger, node_id(node));
    if (!crew->has_work)
        crew->waiting_since = node->now;
    crew->has_work = first != NULL;
    if (!first)
        return;
    bool is_overdue = node->patience > 0 && node->now - crew->waiting_since >= node->patience;
    if (!is_overdue && (first->claim || node->keeper->failure.code == ERROR_NONE))
        return;
    struct fact absent = node_begin_fact(FACT_ABSENT, node_id(node));
    if (!ledger_notes(&node->ledger, FACT_ABSENT, node_id(node)))
        node_tell(node, &absent);
    if (first->claim)
        crew_drop(node, first->claim, DROP_LAPSED);
}

bool crew_note_call(struct crew *crew, const struct job_node *node)
{
    crew->waiting_since = node->now;
    if (node->keeper->failure.code != ERROR_NONE)
        return false;
    LEDGER_EACH_NOTE (absent, &node->ledger, FACT_ABSENT, node_id(node))
        node_forget(node, absent);
    return ledger_notes(&node->ledger, FACT_ABSENT, node_id(node)) != NULL;
}

void crew_tend(struct crew *crew, const struct job_node *node)
{
    follow(node);
    drop_lost_claims(crew, node);
    watch_patience(crew, node);
    return_offers(crew, node);
}
