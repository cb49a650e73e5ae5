#include "daemon/evorond/control/workers.h"

#include <sched.h>

/* A march reports every millisecond or so. Giving way thus slows it much, but cannot starve it. */
enum { GIVE_WAY_MS = 20 };

static const struct error CANCELLED = {ERROR_SYSTEM, "the work was cancelled"};

static void start_next(struct worker *worker);

static int count_cpus(void)
{
    cpu_set_t cpus;
    return sched_getaffinity(0, sizeof cpus, &cpus) == 0 ? CPU_COUNT(&cpus) : CPU_SETSIZE;
}

void workers_init(struct workers *workers, uv_loop_t *loop, struct log *log,
                  const struct view *view)
{
    *workers = (struct workers){.loop = loop, .log = log, .view = view, .cpus = count_cpus()};
    for (struct worker *worker = workers->each; worker < workers->each + WORKERS_COUNT; worker++) {
        worker->workers = workers;
        worker->work.data = worker;
        TAILQ_INIT(&worker->waiting);
    }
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
    start_next(worker);
}

static void start_next(struct worker *worker)
{
    worker->running = TAILQ_FIRST(&worker->waiting);
    worker->is_busy = worker->running != NULL;
    if (!worker->running)
        return;
    TAILQ_REMOVE(&worker->waiting, worker->running, link);
    worker->snapshot = view_snapshot(worker->workers->view, &worker->error);
    uv_queue_work(worker->workers->loop, &worker->work, run_off_loop, on_run);
}

void workers_submit(struct workers *workers, enum query_weight weight, struct task *task)
{
    struct worker *worker = &workers->each[weight - QUERY_OWN_TRIP];
    task->worker = worker;
    task->is_cancelled = false;
    TAILQ_INSERT_TAIL(&worker->waiting, task, link);
    if (!worker->running)
        start_next(worker);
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
