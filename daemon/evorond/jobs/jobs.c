#include "daemon/evorond/jobs/jobs.h"

#include "daemon/evorond/jobs/plan_changes.h"
#include "daemon/evorond/jobs/tours.h"
#include "proto/gossip/values/times.h"
#include "proto/gossip/wire/hash.h"

enum {
    TICK_MS = 500,
    LEAST_BEAT_MS = 1000,
    FRAMES_IN_BEAT = 3, /* a summary, a pull and its answer */
    BEATS_IN_TIMEOUT = 5,
    BEATS_IN_CROWD_TIMEOUT = 200, /* that grows with the lap, as the store's delay does */
    TIMEOUTS_IN_SILENCE = 3,
    WARY_BEATS = 2,
    /* An order waits so long for an offer or a plan that is on its way, and for the wariness. */
    ORDER_WAIT_MS = 600,
    /* The plan is made anew for vehicles and tides that have moved, with a twentieth of a core. */
    REPLAN_BEATS = 3,
    REPLAN_COST_FACTOR = 20,
};

static uint64_t store_edition(const struct jobs *jobs)
{
    return gossip_store(jobs->node.saver->gossip)->edition;
}

static void on_saved(void *context, const struct error *failure)
{
    struct jobs *jobs = context;
    jobs->is_saved = true;
    jobs->failure = failure ? *failure : (struct error){.code = ERROR_NONE};
    jobs->due_at = INT64_MIN;
}

void jobs_init(struct jobs *jobs, const struct bridge *bridge, struct saver *saver,
               struct jobs_host host, int64_t now)
{
    *jobs = (struct jobs){.node = {.table.bridge = bridge, .saver = saver, .started_at = now},
                          .host = host,
                          .random = hash_mix(saver->transaction_author),
                          .transaction = {.done = on_saved, .context = jobs}};
    TAILQ_INIT(&jobs->orders);
}

const struct job_table *jobs_read(struct jobs *jobs)
{
    struct job_table *table = &jobs->node.table;
    uint64_t members = table->bridge->members_revision;
    if (table->edition == store_edition(jobs) && jobs->members == members)
        return table;
    jobs->members = members;
    jobs->due_at = INT64_MIN;
    return job_table_update(table) ? table : NULL;
}

/* --- Orders --- */

void jobs_submit(struct jobs *jobs, struct order *order)
{
    TAILQ_INSERT_TAIL(&jobs->orders, order, link);
    jobs->due_at = INT64_MIN;
}

static void end_order(struct jobs *jobs, struct order *order, const struct error *failure)
{
    TAILQ_REMOVE(&jobs->orders, order, link);
    if (order->kind == ORDER_TAKE && !failure) {
        const struct known_job *held = follower_job(&jobs->node);
        jobs->follower.given = order->job = held ? held->key : 0;
    }
    order->done(order, failure);
}

static void save(struct jobs *jobs, struct order *order)
{
    jobs->saving = order;
    jobs->is_saved = false;
    saver_submit(jobs->node.saver, &jobs->transaction);
}

static void begin_order(struct jobs *jobs, struct order *order)
{
    const struct job_node *node = &jobs->node;
    order->is_begun = true;
    order->answer_by = node->now + ORDER_WAIT_MS;
    if (node->is_wary && order->kind == ORDER_TAKE)
        order->answer_by =
            greatest(order->answer_by,
                     node->started_at + (int64_t)WARY_BEATS * LEAST_BEAT_MS + ORDER_WAIT_MS);
    order->expects_plan = order->kind == ORDER_TAKE && follower_note_call(&jobs->follower, node);
}

static void serve_take(struct jobs *jobs, struct order *order)
{
    const struct job_node *node = &jobs->node;
    const struct job_entry *offer = follower_offer(node);
    bool is_idle = !follower_job(node) && node->table.counts[JOB_OPEN] > 0;
    bool is_expected =
        is_idle && follower_can_work(node) &&
        (order->expects_plan || leader_is_behind(node) || tours_first(&node->table, node_id(node)));
    if (offer && !jobs->saving) {
        jobs->claim = order_write_claim(offer, node, &jobs->transaction);
        save(jobs, order);
    } else if (is_idle && node->saver->failure.code != ERROR_NONE) {
        end_order(jobs, order, &node->saver->failure);
    } else if (!offer && (node->now >= order->answer_by || !(is_expected || node->is_wary))) {
        end_order(jobs, order, NULL);
    }
}

static void serve_look(struct jobs *jobs, struct order *order)
{
    if (order->kind == ORDER_LOOK || jobs->node.now >= order->answer_by ||
        !job_table_lacks_plan(&jobs->node.table))
        end_order(jobs, order, NULL);
}

static void serve_change(struct jobs *jobs, struct order *order)
{
    struct error error;
    if (!order_write(order, &jobs->node, &jobs->random, &jobs->transaction, &error)) {
        records_free(&jobs->transaction.entries);
        end_order(jobs, order, &error);
        return;
    }
    save(jobs, order);
}

/* A claim that could not be saved may be on the disk all the same, and must not count later. */
static void end_saving(struct jobs *jobs)
{
    struct order *order = jobs->saving;
    if (!order || !jobs->is_saved)
        return;
    bool is_well = jobs->failure.code == ERROR_NONE;
    if (is_well && order->kind == ORDER_ADD && job_table_count_unfinished(&jobs->node.table) > 0)
        leader_volunteer(&jobs->leader, &jobs->node);
    if (!is_well && order->kind == ORDER_TAKE)
        follower_drop(&jobs->node, &jobs->claim, DROP_LAPSED);
    jobs->saving = NULL;
    if (!jobs_read(jobs))
        is_well = error_no_memory(&jobs->failure);
    end_order(jobs, order, is_well ? NULL : &jobs->failure);
}

static void serve_orders(struct jobs *jobs)
{
    for (struct order *next = TAILQ_FIRST(&jobs->orders), *order;
         (order = next) && jobs_read(jobs);) {
        next = TAILQ_NEXT(order, link);
        if (!order->is_begun)
            begin_order(jobs, order);
        if (order == jobs->saving || !jobs_read(jobs))
            continue;
        if (order->kind == ORDER_TAKE)
            serve_take(jobs, order);
        else if (order->kind == ORDER_LOOK || order->kind == ORDER_AWAIT_PLAN)
            serve_look(jobs, order);
        else if (!jobs->saving)
            serve_change(jobs, order);
    }
}

/* --- Plans --- */

void jobs_end_proposal(struct jobs *jobs, struct proposal *proposal, int64_t cost, int64_t now)
{
    jobs->is_planning = false;
    jobs->proposal = proposal;
    jobs->plan_due_at = now + greatest(REPLAN_BEATS * jobs->node.beat, REPLAN_COST_FACTOR * cost);
    jobs->due_at = INT64_MIN;
}

static void publish_proposal(struct jobs *jobs)
{
    if (jobs->proposal && jobs->proposal->lengths && node_is_leading(&jobs->node)) {
        plan_changes_publish(jobs->proposal, &jobs->node);
        if (jobs_read(jobs))
            plan_changes_clear_old(&jobs->node);
    }
    proposal_destroy(jobs->proposal);
    jobs->proposal = NULL;
}

static void start_proposal(struct jobs *jobs)
{
    const struct job_node *node = &jobs->node;
    if (jobs->is_planning || !node_is_leading(node) ||
        job_table_count_unfinished(&node->table) == 0)
        return;
    uint64_t fingerprint = proposal_fingerprint(node);
    if (fingerprint == jobs->planned_for && node->now < jobs->plan_due_at)
        return;
    struct proposal *proposal = proposal_create(node);
    if (!proposal)
        return;
    jobs->is_planning = true;
    jobs->planned_for = fingerprint;
    jobs->host.plan(jobs->host.context, proposal);
}

/* --- Forgetting --- */

static void forget_job(const struct job_node *node, const struct known_job *job)
{
    for (const struct job_entry *entry = job->entries; entry; entry = entry->next)
        node_forget(node, entry);
}

/* Every vehicle does this, and so none holds the start of a job without its end for long. */
static void forget_old_jobs(struct jobs *jobs)
{
    const struct job_table *table = &jobs->node.table;
    const struct known_job *oldest = NULL;
    JOB_TABLE_EACH (job, table) {
        if (job->is_revived)
            forget_job(&jobs->node, job);
        else if (job->end && (!oldest || job->end->written_at < oldest->end->written_at))
            oldest = job;
    }
    if (job_table_count_finished(table) > JOBS_FINISHED_MAX && oldest)
        forget_job(&jobs->node, oldest);
}

/* --- The step --- */

static void keep_time(struct jobs *jobs)
{
    struct job_node *node = &jobs->node;
    const struct radio *radio = node->table.bridge->radio;
    int64_t by_radio = radio ? FRAMES_IN_BEAT * radio_status(radio, node->now).beat : 0;
    struct gossip_status status = gossip_status(node->saver->gossip);
    if (status.alive > jobs->alive)
        node->joined_at = node->now;
    jobs->alive = status.alive;
    node->patience = jobs->settings.patience;
    node->beat = greatest(greatest(LEAST_BEAT_MS, jobs->settings.interval), by_radio);
    if (node_is_crowded(node))
        node->beat = greatest(node->beat, status.timeout / BEATS_IN_CROWD_TIMEOUT);
    node->silence =
        TIMEOUTS_IN_SILENCE * greatest(BEATS_IN_TIMEOUT * node->beat, status.neighbour_timeout);
    node->is_wary = false;
    if (node->now - node->started_at < WARY_BEATS * node->beat)
        JOB_TABLE_EACH (job, &node->table)
            node->is_wary |=
                known_job_is_unfinished(job) && job->added->written_at < node->started_at;
}

static void tell_news(struct jobs *jobs)
{
    bool has_news = false;
    JOB_TABLE_EACH (job, &jobs->node.table)
        has_news |= job->is_news && known_job_is_shown(job);
    if (has_news)
        jobs->host.notify(jobs->host.context);
    JOB_TABLE_EACH (job, &jobs->node.table)
        job->is_news = false;
}

/* The disk may have a claim that the table does not show yet, and that must not be belied. */
static bool may_hide_claim(const struct jobs *jobs)
{
    return saver_is_loading(jobs->node.saver) ||
           (jobs->saving && jobs->saving->kind == ORDER_TAKE && !jobs->is_saved);
}

static void tend_follower(struct jobs *jobs)
{
    if (!may_hide_claim(jobs))
        follower_tend(&jobs->follower, &jobs->node);
}

static void tend_leader(struct jobs *jobs)
{
    if (!may_hide_claim(jobs))
        leader_tend(&jobs->leader, &jobs->node);
}

/* Each part sees the table with all that the one before it has said. */
static bool go_round(struct jobs *jobs)
{
    static void (*const PARTS[])(struct jobs *) = {
        keep_time,    forget_old_jobs, tell_news,   publish_proposal, end_saving,
        serve_orders, tend_follower,   tend_leader, start_proposal};
    for (size_t i = 0; i < sizeof PARTS / sizeof *PARTS; i++) {
        if (!jobs_read(jobs))
            return false;
        PARTS[i](jobs);
    }
    return jobs_read(jobs);
}

static int64_t next_due(const struct jobs *jobs)
{
    const struct job_node *node = &jobs->node;
    bool is_idle = job_table_count_unfinished(&node->table) == 0 && TAILQ_EMPTY(&jobs->orders);
    int64_t due_at = is_idle ? INT64_MAX : node->now + TICK_MS;
    const struct order *order;
    TAILQ_FOREACH (order, &jobs->orders, link)
        if (order->answer_by > node->now && order->answer_by < due_at)
            due_at = order->answer_by;
    return due_at;
}

int64_t jobs_step(struct jobs *jobs, int64_t now)
{
    jobs->node.now = now;
    do {
        while (!jobs_read(jobs) || now >= jobs->due_at) {
            jobs->due_at = INT64_MAX;
            if (!go_round(jobs))
                return now + TICK_MS;
            if (jobs->due_at == INT64_MAX)
                jobs->due_at = next_due(jobs);
        }
    } while (saver_step(jobs->node.saver));
    return jobs->due_at;
}

void jobs_free(struct jobs *jobs)
{
    static const struct error STOPPED = {ERROR_SYSTEM, "the daemon is stopping"};
    while (!TAILQ_EMPTY(&jobs->orders))
        end_order(jobs, TAILQ_FIRST(&jobs->orders), &STOPPED);
    proposal_destroy(jobs->proposal);
    job_table_free(&jobs->node.table);
}
