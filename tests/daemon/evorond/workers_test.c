#include "daemon/evorond/control/workers.h"

#include <stdlib.h>

#include "daemon/common/swarm/engine/engine.h"
#include "daemon/evorond/service/clock.h"
#include "tests/daemon/swarm/asking.h"

/* A task that reports as a march does, until it is let go or cancelled. */
struct probe {
    struct task task;
    atomic_int reports;
    atomic_bool may_end;
    enum error_code fails_with;
    int done_as; /* 1 for the first to be done, and so on */
    bool succeeded;
};

static uv_loop_t loop;
static struct log test_log;
static char *logged;
static size_t logged_size;
static struct view *view;
static struct workers workers;
static int done_count;

static bool run_probe(void *context, struct view *snapshot, struct error *error)
{
    struct probe *probe = context;
    const struct evoron_progress *progress = view_engine(snapshot)->scene->progress;
    do {
        probe->reports++;
        if (!progress->report(progress->context, 0))
            return error_set(error, ERROR_SYSTEM, "stopped");
    } while (!probe->may_end);
    return probe->fails_with == ERROR_NONE || error_set(error, probe->fails_with, "failed");
}

static void on_done(void *context, const struct error *failure)
{
    struct probe *probe = context;
    probe->done_as = ++done_count;
    probe->succeeded = !failure;
}

static void begin(int cpus)
{
    setenv("UV_THREADPOOL_SIZE", "8", true);
    uv_loop_init(&loop);
    log_init(&test_log, open_memstream(&logged, &logged_size), &loop);
    view = view_of("own", PAPER);
    workers_init(&workers, &loop, &test_log, view);
    workers.cpus = cpus;
    done_count = 0;
}

static void end(void)
{
    uv_run(&loop, UV_RUN_DEFAULT);
    ck_assert_int_eq(uv_loop_close(&loop), 0);
    view_destroy(view);
    fclose(test_log.stream);
    free(logged);
}

static void submit(struct probe *probe, enum query_weight weight)
{
    probe->task =
        (struct task){.name = "probe", .run = run_probe, .done = on_done, .context = probe};
    workers_submit(&workers, weight, &probe->task);
}

static void await_done(const struct probe *probe)
{
    while (task_is_pending(&probe->task))
        uv_run(&loop, UV_RUN_ONCE);
}

static void await_reports(const struct probe *probe, int more)
{
    for (int goal = probe->reports + more; probe->reports < goal;)
        uv_sleep(1);
}

START_TEST(a_task_waits_only_behind_those_of_its_weight)
{
    begin(WORKERS_COUNT);
    struct probe first = {0}, second = {.may_end = true}, third = {.may_end = true};
    struct probe trip = {.may_end = true};
    submit(&first, QUERY_STATION);
    submit(&second, QUERY_STATION);
    submit(&third, QUERY_STATION);
    submit(&trip, QUERY_OWN_TRIP);
    await_done(&trip);
    ck_assert(trip.succeeded && second.reports == 0);
    first.may_end = true;
    await_done(&third);
    ck_assert(first.done_as == 2 && second.done_as == 3 && third.done_as == 4);
    end();
}
END_TEST

START_TEST(a_cancelled_task_stops_or_never_starts)
{
    begin(WORKERS_COUNT);
    struct probe running = {0}, waiting = {0}, next = {.may_end = true};
    submit(&running, QUERY_HEAVY);
    submit(&waiting, QUERY_HEAVY);
    submit(&next, QUERY_HEAVY);
    await_reports(&running, 1);
    task_cancel(&waiting.task);
    ck_assert_int_eq(waiting.done_as, 1);
    task_cancel(&running.task);
    await_done(&next);
    ck_assert(!running.succeeded && !waiting.succeeded && next.succeeded && waiting.reports == 0);
    task_cancel(&next.task);
    ck_assert_int_eq(done_count, 3);
    end();
}
END_TEST

/* Giving way at each of its reports, it would take half an hour over as many as it awaits. */
START_TEST(the_less_urgent_give_way_only_when_the_cpus_are_taken)
{
    begin(2);
    struct probe station = {0}, cell = {0}, trip = {0};
    submit(&station, QUERY_STATION);
    submit(&cell, QUERY_OWN_CELL);
    await_reports(&station, 100000);
    submit(&trip, QUERY_OWN_TRIP);
    int64_t began = clock_now();
    await_reports(&station, 6);
    ck_assert_int_ge(clock_now() - began, 50);
    await_reports(&cell, 100000);
    trip.may_end = true;
    await_done(&trip);
    await_reports(&station, 100000);
    station.may_end = cell.may_end = true;
    end();
}
END_TEST

START_TEST(large_marches_begin_after_the_own_cell_that_is_under_way)
{
    begin(WORKERS_COUNT);
    workers.large_march = -1;
    struct probe cell = {0}, next_cell = {0}, owner = {0}, trip = {.may_end = true};
    submit(&cell, QUERY_OWN_CELL);
    submit(&next_cell, QUERY_OWN_CELL);
    submit(&owner, QUERY_HEAVY);
    submit(&trip, QUERY_OWN_TRIP);
    await_done(&trip);
    ck_assert(owner.task.worker->running == NULL && workers_have_room_for_cell(&workers));
    cell.may_end = true;
    await_done(&cell);
    ck_assert(owner.task.worker->running && next_cell.task.worker->running);
    ck_assert(!workers_have_room_for_cell(&workers));
    owner.may_end = next_cell.may_end = true;
    end();
}
END_TEST

START_TEST(small_marches_run_beside_the_own_cell)
{
    begin(WORKERS_COUNT);
    struct probe cell = {0}, owner = {0};
    submit(&cell, QUERY_OWN_CELL);
    submit(&owner, QUERY_HEAVY);
    ck_assert(owner.task.worker->running && workers_have_room_for_cell(&workers));
    cell.may_end = owner.may_end = true;
    end();
}
END_TEST

START_TEST(only_a_want_of_memory_is_logged)
{
    begin(1);
    struct probe refused = {.may_end = true, .fails_with = ERROR_UNREACHABLE};
    struct probe starved = {.may_end = true, .fails_with = ERROR_NO_MEMORY};
    submit(&refused, QUERY_HEAVY);
    await_done(&refused);
    fflush(test_log.stream);
    ck_assert(!refused.succeeded && logged_size == 0);
    submit(&starved, QUERY_HEAVY);
    await_done(&starved);
    fflush(test_log.stream);
    assert_contains(logged, "out of memory while working on \"probe\"");
    end();
}
END_TEST

START_TEST(long_queries_are_known_by_name)
{
    ck_assert(query_is_long("station") && query_is_long("partition") && query_is_long("owner"));
    ck_assert(!query_is_long("trip") && !query_is_long("subscribe"));
}
END_TEST

Suite *test_suite(void)
{
    return SUITE_OF("workers", a_task_waits_only_behind_those_of_its_weight,
                    a_cancelled_task_stops_or_never_starts,
                    the_less_urgent_give_way_only_when_the_cpus_are_taken,
                    large_marches_begin_after_the_own_cell_that_is_under_way,
                    small_marches_run_beside_the_own_cell, only_a_want_of_memory_is_logged,
                    long_queries_are_known_by_name);
}
