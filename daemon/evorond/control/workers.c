#include "daemon/evorond/control/workers.h"

#include <sched.h>

/* A march reports every millisecond or so. Giving way thus slows it much, but cannot starve it. */
enum { GIVE_WAY_MS = 20 };

/* Bytes. Two marches of this size at once are much to ask of a vehicle's computer. */
static const double LARGE_MARCH = 256 << 20;

static const struct error CANCELLED = {ERROR_SYSTEM, "the work was cancelled"};

static void start_if_due(struct worker *worker);

static int count_cpus(void)
{
    cpu_set_t cpus;
    return sched_getaffinity(0, sizeof cpus, &cpus) == 0 ? CPU_COUNT(&cpus) : CPU_SETSIZE;
}

void workers_init(struct workers *workers, uv_loop_t *loop, struct log *log,
                  const struct view *view)
{
    *workers = (struct workers){
        .loop = loop, .log = log, .view = view, .cpus = count_cpus(), .large_march = LARGE_MARCH};
    for (struct worker *worker = workers->each; worker < workers->each + WORKERS_COUNT; worker++) {
        worker->workers = workers;
        worker->work.data = worker;
        TAILQ_INIT(&worker->waiting);
    }
}

static struct worker *worker_for(struct workers *workers, enum query_weight weight)
{
    return &workers->each[weight - QUERY_OWN_TRIP];
}

static bool are_marches_large(const struct workers *workers)
{
    return view_memory_needed(view_settings(workers->view)) > workers->large_march;
}

bool workers_have_room_for_cell(struct workers *workers)
{
    bool is_any_busy = false;
    for (enum query_weight weight = QUERY_HEAVY; weight < QUERY_WEIGHT_COUNT; weight++)
        is_any_busy |= worker_for(workers, weight)->is_busy;
    return !is_any_busy || !are_marches_large(workers);
}

static bool must_wait_for_cell(const struct worker *worker)
{
    const struct worker *cell = worker_for(worker->workers, QUERY_OWN_CELL);
    return worker > cell && cell->is_busy && are_marches_large(worker->workers);
}

static bool must_give_way(const struct worker *worker)
{
    int more_urgent = 0;
    for (const struct worker *other = worker->workers->each; other < worker; other++)
        more_urgent += other->is_busy;
    return more_urgent >= worker->workers->cpus;
}

/* It sleeps, since a thread with a low priority would give way to every other program too. */
static bool on_progress(void *context, double share)
{
    (void)share;
    const struct worker *worker = context;
    if (must_give_way(worker))
        uv_sleep(GIVE_WAY_MS);
    return !worker->running->is_cancelled;
}

static double thread_cpu_time(void)
{
    struct timespec used;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &used);
    return (double)used.tv_sec + (double)used.tv_nsec / 1e9;
}

static void run_off_loop(uv_work_t *work)
{
    struct worker *worker = work->data;
    struct task *task = worker->running;
    double began = thread_cpu_time();
    const struct evoron_progress progress = {on_progress, worker};
    if (worker->snapshot)
        view_report_progress(worker->snapshot, &progress);
    worker->succeeded =
        worker->snapshot && task->run(task->context, worker->snapshot, &worker->error);
    view_destroy(worker->snapshot);
    task->cpu_time = thread_cpu_time() - began;
}

/* The task may be freed by this. */
static void finish(struct task *task, const struct error *failure)
{
    task->worker = NULL;
    task->done(task->context, task->is_cancelled ? &CANCELLED : failure);
}

static void on_run(uv_work_t *work, int status)
{
    (void)status;
    struct worker *worker = work->data;
    if (!worker->succeeded)
        workers_log_failure(worker->workers, worker->running->name, &worker->error);
    finish(worker->running, worker->succeeded ? NULL : &worker->error);
    worker->running = NULL;
    worker->is_busy = false;
    /* The least urgent first, or one own cell after another would keep them waiting for ever. */
    for (size_t i = WORKERS_COUNT; i-- > 0;)
        start_if_due(&worker->workers->each[i]);
}

static void start_if_due(struct worker *worker)
{
    if (worker->running || TAILQ_EMPTY(&worker->waiting) || must_wait_for_cell(worker))
        return;
    worker->running = TAILQ_FIRST(&worker->waiting);
    worker->is_busy = true;
    TAILQ_REMOVE(&worker->waiting, worker->running, link);
    worker->snapshot = view_snapshot(worker->workers->view, &worker->error);
    uv_queue_work(worker->workers->loop, &worker->work, run_off_loop, on_run);
}

void workers_submit(struct workers *workers, enum query_weight weight, struct task *task)
{
    struct worker *worker = worker_for(workers, weight);
    task->worker = worker;
    task->is_cancelled = false;
    TAILQ_INSERT_TAIL(&worker->waiting, task, link);
    start_if_due(worker);
}

void task_cancel(struct task *task)
{
    struct worker *worker = task->worker;
    task->is_cancelled = true;
    if (worker && task != worker->running) {
        TAILQ_REMOVE(&worker->waiting, task, link);
        finish(task, NULL);
    }
}

void workers_log_failure(const struct workers *workers, const char *name, const struct error *error)
{
    if (error->code == ERROR_NO_MEMORY)
        log_warning(workers->log, "ran out of memory while working on \"%s\"", name);
}
