/*
 * Whatever is too heavy for the loop is a task, which another thread does from a snapshot of the
 * view. Each weight of query has a worker, which does one task at a time in the order of asking. So
 * a task never queues behind one of another weight, and there are never more marches than workers.
 * When the workers outnumber the CPUs, the less urgent ones give way. Where a march takes much
 * memory, they also let the own cell that is under way end before they begin.
 */
#ifndef EVORON_DAEMON_EVOROND_CONTROL_WORKERS_H
#define EVORON_DAEMON_EVOROND_CONTROL_WORKERS_H

#include <stdatomic.h>
#include <sys/queue.h>
#include <uv.h>

#include "daemon/common/swarm/query/query.h"
#include "daemon/evorond/service/log.h"

enum { WORKERS_COUNT = QUERY_WEIGHT_COUNT - 1 }; /* light work needs none */

/* Set the first four members, and zero the rest. It may be submitted again once it is done. */
struct task {
    const char *name; /* of the method whose work it is, for the log */
    /* On the other thread. */
    bool (*run)(void *context, struct view *snapshot, struct error *error);
    /* On the loop, once for each submission. `failure` is NULL after a success. */
    void (*done)(void *context, const struct error *failure);
    void *context;

    struct worker *worker; /* NULL unless it is waiting or running */
    TAILQ_ENTRY(task) link;
    atomic_bool is_cancelled;
    double cpu_time; /* the seconds that it last took */
};

struct worker {
    struct workers *workers;
    TAILQ_HEAD(, task) waiting;
    struct task *running; /* while there is one, the rest is the other thread's */
    uv_work_t work;
    struct view *snapshot;
    bool succeeded;
    struct error error;
    atomic_bool is_busy; /* for the other workers' threads to read */
};

struct workers {
    uv_loop_t *loop;
    struct log *log;
    const struct view *view;
    int cpus;
    double large_march;                /* bytes */
    struct worker each[WORKERS_COUNT]; /* the most urgent first */
};

void workers_init(struct workers *workers, uv_loop_t *loop, struct log *log,
                  const struct view *view);

/* The weight is not QUERY_LIGHT. The snapshot is taken when the task's turn comes. */
void workers_submit(struct workers *workers, enum query_weight weight, struct task *task);

/* False while a large march of less urgency runs, which a cell that nobody asked for can await. */
bool workers_have_room_for_cell(struct workers *workers);

static inline bool task_is_pending(const struct task *task)
{
    return task->worker != NULL;
}

/* One that is waiting is done at once, and one that is running as soon as it can stop. Neither
 * succeeds. One that is not pending is only marked. */
void task_cancel(struct task *task);

/* Logs the error if it is a want of memory, for the sake of whoever keeps the computer. */
void workers_log_failure(const struct workers *workers, const char *name,
                         const struct error *error);

#endif
