#include "daemon/evorond/job_runner.h"

#include "daemon/evorond/jobs/listing.h"
#include "daemon/evorond/service/clock.h"

enum { NAMED_PEERS_MAX = 10 };

static bool plan_off_loop(void *context, struct view *snapshot, struct error *error)
{
    struct job_runner *runner = context;
    if (!runner->planner && !(runner->planner = planner_create()))
        return error_no_memory(error);
    struct plan *plan =
        planner_plan(runner->planner, view_engine(snapshot), &runner->proposal->request, error);
    return plan && (proposal_finish(runner->proposal, plan, snapshot) || error_no_memory(error));
}

static void on_planned(void *context, const struct error *failure)
{
    struct job_runner *runner = context;
    if (failure && !runner->task.is_cancelled)
        log_warning(runner->gossiper->log, "cannot plan the jobs: %s", failure->message);
    jobs_end_proposal(&runner->jobs, runner->proposal, clock_milliseconds(runner->task.cpu_time),
                      clock_now());
}

static void start_planning(void *context, struct proposal *proposal)
{
    struct job_runner *runner = context;
    runner->proposal = proposal;
    workers_submit(runner->workers, QUERY_PLANNING, &runner->task);
}

/* The log has only this vehicle's own work, which each vehicle's log so adds to. */
static void announce_job(void *context, const struct job_listing *listing,
                         const struct known_job *job)
{
    struct job_runner *runner = context;
    const struct job_node *node = &runner->jobs.node;
    const struct job_entry *change = job->end ? job->end : job->claim;
    if (job->key == runner->jobs.follower.given ||
        (change && change->author == node->saver->transaction_author))
        log_info(runner->gossiper->log, "the job %s is %s%s%s",
                 words_quote(known_job_id(job).text).text, job_state_name(job->state),
                 change && change->name[0] ? " by " : "",
                 change && change->name[0] ? words_quote(change->name).text : "");
    if (!runner->gossiper->events->has_subscribers)
        return;
    struct writer message = {0};
    rpc_begin_event(&message, "job");
    job_listing_write(listing, job, NULL, &message);
    rpc_end_event(&message);
    events_broadcast(runner->gossiper->events, &message);
}

static bool is_news(const struct known_job *job)
{
    return job->is_news;
}

/* Ending the subscriptions beats leaving a gap in them. */
static void announce_jobs(void *context)
{
    struct job_runner *runner = context;
    struct job_listing listing;
    if (!job_listing_open(&listing, &runner->jobs.node.table, runner->jobs.node.now,
                          &(struct error){0}) ||
        !job_listing_visit(&listing, is_news, SIZE_MAX, announce_job, runner))
        events_broadcast(runner->gossiper->events, &(struct writer){.failed = true});
    job_listing_close(&listing);
}

void job_runner_init(struct job_runner *runner, struct gossiper *gossiper, struct workers *workers,
                     struct saver *saver)
{
    *runner = (struct job_runner){
        .gossiper = gossiper,
        .workers = workers,
        .task = {.name = "plan", .run = plan_off_loop, .done = on_planned, .context = runner}};
    jobs_init(&runner->jobs, &gossiper->bridge, saver,
              (struct jobs_host){announce_jobs, start_planning, runner}, clock_now());
    uv_timer_init(gossiper->loop, &runner->timer);
}

void job_runner_close(struct job_runner *runner)
{
    task_cancel(&runner->task);
}

void job_runner_free(struct job_runner *runner)
{
    jobs_free(&runner->jobs);
    planner_destroy(runner->planner);
}

static void on_timer(uv_timer_t *timer)
{
    (void)timer;
}

void job_runner_step(struct job_runner *runner)
{
    const struct config *config = &runner->gossiper->setup->config;
    const struct job_node *node = &runner->jobs.node;
    runner->jobs.settings = (struct jobs_settings){clock_milliseconds(config->jobs.patience),
                                                   clock_milliseconds(config->gossip.interval)};
    int64_t now = clock_now(), due_at = jobs_step(&runner->jobs, now);
    if (due_at != INT64_MAX)
        uv_timer_start(&runner->timer, on_timer, (uint64_t)(due_at - now), 0);
    if (!node_is_leading(node))
        task_cancel(&runner->task);
    if (!task_is_pending(&runner->task) &&
        (!node_is_leading(node) || job_table_count_unfinished(&node->table) == 0)) {
        planner_destroy(runner->planner);
        runner->planner = NULL;
    }
}

static void warn_of_released(const struct gossip *gossip, const struct reporter *reporter)
{
    size_t cursor = 0, count = 0;
    for (const struct gossip_peer *peer; (peer = gossip_next_peer(gossip, &cursor));)
        if (!peer->has_store && !peer->held && count++ < NAMED_PEERS_MAX)
            reporter_warn(reporter,
                          "\"%s\" knows no jobs or zones: it is of an older release, or is heard "
                          "only through one; upgrade that",
                          peer->id);
    if (count > NAMED_PEERS_MAX)
        reporter_warn(reporter, "more vehicles than those know no jobs or zones");
}

void job_runner_list_warnings(const struct job_runner *runner, bool has_zones,
                              const struct reporter *reporter)
{
    const struct job_table *table = &runner->jobs.node.table;
    if (table->jobs.count == 0 && !has_zones)
        return;
    if (!runner->jobs.node.saver->disk.write)
        reporter_warn(reporter, "jobs and zones are in memory only; set state_dir to store them");
    if (table->off_plane > 0)
        reporter_warn(reporter, "some jobs are left out, since they lie too far from the origin, "
                                "or there is none; set origin as on the vehicle that added them");
    warn_of_released(runner->gossiper->bridge.gossip, reporter);
}

void job_runner_write_counts(struct job_runner *runner, struct writer *writer)
{
    const struct job_table *table = jobs_read(&runner->jobs);
    writer->failed |= !table;
    writer_begin_map(writer, "jobs");
    for (enum job_state state = JOB_OPEN; table && state <= JOB_CANCELLED; state++)
        writer_integer(writer, job_state_name(state), (int64_t)table->counts[state]);
    writer_end(writer);
}
