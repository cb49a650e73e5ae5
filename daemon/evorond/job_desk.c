#include "daemon/evorond/job_desk.h"

#include "daemon/evorond/jobs/listing.h"
#include "daemon/evorond/service/clock.h"

enum { NAMED_PEERS_MAX = 10 };

static bool plan_off_loop(void *context, struct view *snapshot, struct error *error)
{
    struct job_desk *desk = context;
    if (!desk->planner && !(desk->planner = planner_create()))
        return error_no_memory(error);
    struct plan *plan =
        planner_plan(desk->planner, view_engine(snapshot), &desk->proposal->request, error);
    return plan && (proposal_finish(desk->proposal, plan, snapshot) || error_no_memory(error));
}

static void on_planned(void *context, const struct error *failure)
{
    struct job_desk *desk = context;
    if (failure && !desk->task.is_cancelled)
        log_warning(desk->gossiper->log, "cannot plan the jobs: %s", failure->message);
    jobs_end_proposal(&desk->jobs, desk->proposal, clock_milliseconds(desk->task.cpu_time),
                      clock_now());
}

static void start_planning(void *context, struct proposal *proposal)
{
    struct job_desk *desk = context;
    desk->proposal = proposal;
    workers_submit(desk->workers, QUERY_PLANNING, &desk->task);
}

/* The log has only this vehicle's own work, which each vehicle's log so adds to. */
static void announce_job(void *context, const struct job_listing *listing,
                         const struct ledger_job *job)
{
    struct job_desk *desk = context;
    const struct job_node *node = &desk->jobs.node;
    const struct fact *deed = job->end ? job->end : job->claim;
    if (job->key == desk->jobs.crew.given || (deed && deed->author == node->keeper->deed_author))
        log_info(desk->gossiper->log, "the job %s is %s%s%s", words_quote(ledger_id(job).text).text,
                 job_state_name(job->state), deed && deed->name[0] ? " by " : "",
                 deed && deed->name[0] ? words_quote(deed->name).text : "");
    if (!desk->gossiper->events->has_subscribers)
        return;
    struct writer message = {0};
    rpc_begin_event(&message, "job");
    job_listing_write(listing, job, NULL, &message);
    rpc_end_event(&message);
    events_broadcast(desk->gossiper->events, &message);
}

static bool is_news(const struct ledger_job *job)
{
    return job->is_news;
}

/* Ending the subscriptions beats leaving a gap in them. */
static void announce_jobs(void *context)
{
    struct job_desk *desk = context;
    struct job_listing listing;
    if (!job_listing_open(&listing, &desk->jobs.node.ledger, desk->jobs.node.now,
                          &(struct error){0}) ||
        !job_listing_visit(&listing, is_news, SIZE_MAX, announce_job, desk))
        events_broadcast(desk->gossiper->events, &(struct writer){.failed = true});
    job_listing_close(&listing);
}

void job_desk_init(struct job_desk *desk, struct gossiper *gossiper, struct workers *workers,
                   struct keeper *keeper)
{
    *desk = (struct job_desk){
        .gossiper = gossiper,
        .workers = workers,
        .task = {.name = "plan", .run = plan_off_loop, .done = on_planned, .context = desk}};
    jobs_init(&desk->jobs, &gossiper->bridge, keeper,
              (struct jobs_host){announce_jobs, start_planning, desk}, clock_now());
    uv_timer_init(gossiper->loop, &desk->timer);
}

void job_desk_close(struct job_desk *desk)
{
    task_cancel(&desk->task);
}

void job_desk_free(struct job_desk *desk)
{
    jobs_free(&desk->jobs);
    planner_destroy(desk->planner);
}

static void on_timer(uv_timer_t *timer)
{
    (void)timer;
}

void job_desk_step(struct job_desk *desk)
{
    const struct config *config = &desk->gossiper->setup->config;
    const struct job_node *node = &desk->jobs.node;
    desk->jobs.settings = (struct jobs_settings){clock_milliseconds(config->jobs.patience),
                                                 clock_milliseconds(config->gossip.interval)};
    int64_t now = clock_now(), due_at = jobs_step(&desk->jobs, now);
    if (due_at != INT64_MAX)
        uv_timer_start(&desk->timer, on_timer, (uint64_t)(due_at - now), 0);
    if (!node_is_leading(node))
        task_cancel(&desk->task);
    if (!task_is_pending(&desk->task) &&
        (!node_is_leading(node) || ledger_count_unfinished(&node->ledger) == 0)) {
        planner_destroy(desk->planner);
        desk->planner = NULL;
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

void job_desk_list_warnings(const struct job_desk *desk, bool has_zones,
                            const struct reporter *reporter)
{
    const struct ledger *ledger = &desk->jobs.node.ledger;
    if (ledger->jobs.count == 0 && !has_zones)
        return;
    if (!desk->jobs.node.keeper->disk.write)
        reporter_warn(reporter, "jobs and zones are in memory only; set state_dir to store them");
    if (ledger->off_plane > 0)
        reporter_warn(reporter, "some jobs are left out, since they lie too far from the origin, "
                                "or there is none; set origin as on the vehicle that added them");
    warn_of_released(desk->gossiper->bridge.gossip, reporter);
}

void job_desk_write_counts(struct job_desk *desk, struct writer *writer)
{
    const struct ledger *ledger = jobs_read(&desk->jobs);
    writer->failed |= !ledger;
    writer_begin_map(writer, "jobs");
    for (enum job_state state = JOB_OPEN; ledger && state <= JOB_CANCELLED; state++)
        writer_integer(writer, job_state_name(state), (int64_t)ledger->counts[state]);
    writer_end(writer);
}
