#include "tests/sim/mission.h"

#include <math.h>
#include <stdio.h>

#include "tests/sim/erratic.h"

enum { LONGEST_PLANNING = 300 };

int mission_number_of(const struct known_job *job)
{
    return (int)strtol(job->added->name + strlen("job-"), NULL, 10);
}

const struct known_job *mission_find(const struct mission *mission, size_t number, int job)
{
    char id[WORDS_ID_SIZE];
    snprintf(id, sizeof id, "job-%d", job);
    struct jobs *jobs = &mission->vehicles[number].jobs;
    return mission->sim->vehicles[number].gossip ? job_table_find_id(jobs_read(jobs), id) : NULL;
}

static void take(struct mission_vehicle *vehicle, uint64_t key)
{
    struct mission *mission = vehicle->mission;
    const struct known_job *given = job_table_find(&vehicle->jobs.node.table, key);
    bool is_ours = given && (size_t)mission_number_of(given) < mission->jobs.count;
    int job = is_ours ? mission_number_of(given) : MISSION_NO_JOB;
    if (job != vehicle->job && is_ours) {
        mission->jobs.items[job].takes++;
        vehicle->done_at =
            mission->sim->now + (int64_t)((double)mission->longest_work *
                                          random_between(&mission->sim->random, 0.5, 1));
    }
    vehicle->job = job;
}

static void on_done(struct order *order, const struct error *failure)
{
    struct mission_order *asked = (struct mission_order *)order;
    struct mission_vehicle *vehicle = asked->vehicle;
    struct mission_job *job =
        order->kind == ORDER_TAKE ? NULL : &vehicle->mission->jobs.items[asked->number];
    if (order->kind == ORDER_TAKE) {
        vehicle->is_calling = false;
        if (!failure)
            take(vehicle, order->job);
    } else if (!failure && order->kind == ORDER_ADD) {
        job->key = asked->key;
        job->adder = vehicle->number;
    } else if (!failure && order->kind != ORDER_RELEASE) {
        job->is_ended = true;
        job->ender = vehicle->number;
    }
    if (!failure && order->kind == ORDER_FINISH) {
        job->is_done_by_two |= job->finishes++ > 0 && job->finisher != vehicle->number;
        job->finisher = vehicle->number;
    }
    free(asked);
}

static struct mission_order *submit(struct mission_vehicle *vehicle, enum order_kind kind, int job)
{
    struct mission_order *asked = sim_need(malloc(sizeof *asked));
    *asked = (struct mission_order){
        {kind, on_done, &asked->job, &asked->key, .count = 1}, vehicle, .number = job};
    snprintf(asked->order.id, sizeof asked->order.id, "job-%d", job);
    memcpy(asked->job.id, asked->order.id, sizeof asked->job.id);
    jobs_submit(&vehicle->jobs, &asked->order);
    return asked;
}

int mission_add(struct mission *mission, size_t number, double east, double north, double within)
{
    int job = (int)mission->jobs.count;
    if (!ARRAY_PUSH(&mission->jobs, (struct mission_job){.added_at = mission->sim->now}))
        sim_need(NULL);
    struct job *said = &submit(&mission->vehicles[number], ORDER_ADD, job)->job;
    said->position =
        (struct evoron_position){(int32_t)lround(1000 * east), (int32_t)lround(1000 * north)};
    said->within = within;
    said->duration = mission->stay;
    sim_step(mission->sim, number);
    return job;
}

void mission_order(struct mission *mission, size_t number, enum order_kind kind, int job)
{
    submit(&mission->vehicles[number], kind, job);
    sim_step(mission->sim, number);
}

/* The plan is made at once from the view of that moment, and handed over later. */
static void plan(void *context, struct proposal *proposal)
{
    struct mission_vehicle *vehicle = context;
    struct sim *sim = vehicle->mission->sim;
    struct view *view = sim->vehicles[vehicle->number].bridge.view;
    struct error error = {.message = "cannot plan"};
    if (!vehicle->planner)
        vehicle->planner = sim_need(planner_create());
    struct plan *made =
        vehicle->mission->has_erratic_planner
            ? erratic_plan(view, &proposal->request, &sim->random)
            : planner_plan(vehicle->planner, view_engine(view), &proposal->request, &error);
    if (!made || !proposal_finish(proposal, made, view))
        sim_abort(sim, vehicle->number, error.message);
    vehicle->proposal = proposal;
    vehicle->planned_at = sim->now + 1 + random_below(&sim->random, LONGEST_PLANNING);
}

static void ignore_news(void *context)
{
    (void)context;
}

static void start(void *context, size_t number)
{
    struct mission *mission = context;
    struct mission_vehicle *vehicle = &mission->vehicles[number];
    const struct bridge *bridge = &mission->sim->vehicles[number].bridge;
    int64_t now = sim_clock(mission->sim, number);
    sim_disk_mount(&vehicle->disk, &vehicle->saver, bridge->gossip, &mission->sim->random, now);
    jobs_init(&vehicle->jobs, bridge, &vehicle->saver,
              (struct jobs_host){ignore_news, plan, vehicle}, now);
    /* As the daemon's clients do, it waits until the disk has been read. */
    vehicle->call_at = mission->sim->now + vehicle->disk.due_at - now;
}

static void stop(void *context, size_t number)
{
    struct mission_vehicle *vehicle = &((struct mission *)context)->vehicles[number];
    sim_disk_cut_power(&vehicle->disk);
    saver_free(&vehicle->saver);
    jobs_free(&vehicle->jobs);
    proposal_destroy(vehicle->proposal);
    planner_destroy(vehicle->planner);
    vehicle->proposal = NULL;
    vehicle->planner = NULL;
    vehicle->job = MISSION_NO_JOB;
}

static void run_software(struct mission_vehicle *vehicle)
{
    int64_t now = vehicle->mission->sim->now;
    if (!vehicle->is_working || vehicle->is_calling || now < vehicle->call_at)
        return;
    if (vehicle->job != MISSION_NO_JOB && now >= vehicle->done_at) {
        submit(vehicle, ORDER_FINISH, vehicle->job);
        vehicle->job = MISSION_NO_JOB;
    } else {
        vehicle->is_calling = true;
        submit(vehicle, ORDER_TAKE, MISSION_NO_JOB);
    }
    vehicle->call_at = now + vehicle->mission->call_period;
}

static int64_t sooner(int64_t a, int64_t b)
{
    return a < b ? a : b;
}

static int64_t step(void *context, size_t number)
{
    struct mission *mission = context;
    struct mission_vehicle *vehicle = &mission->vehicles[number];
    struct sim *sim = mission->sim;
    int64_t now = sim_clock(sim, number), clock = now - sim->now;
    sim_disk_step(&vehicle->disk, now);
    if (vehicle->proposal && sim->now >= vehicle->planned_at) {
        jobs_end_proposal(&vehicle->jobs, vehicle->proposal, mission->planning_cost, now);
        vehicle->proposal = NULL;
    }
    run_software(vehicle);
    vehicle->jobs.settings =
        (struct jobs_settings){mission->patience, sim->vehicles[number].settings.interval};
    int64_t due_at = jobs_step(&vehicle->jobs, now);
    if (mission->watch)
        mission->watch(mission->context, number);
    if (vehicle->proposal)
        due_at = sooner(due_at, vehicle->planned_at + clock);
    if (vehicle->is_working && !vehicle->is_calling)
        due_at = sooner(due_at, vehicle->call_at + clock);
    return sooner(due_at, vehicle->disk.due_at);
}

struct mission *mission_create(struct sim *sim)
{
    struct mission *mission = sim_need(malloc(sizeof *mission));
    *mission =
        (struct mission){SECONDS(120), SECONDS(2), SECONDS(5), .sim = sim,
                         .vehicles = sim_need(calloc(sim->count, sizeof *mission->vehicles))};
    for (size_t i = 0; i < sim->count; i++)
        mission->vehicles[i] =
            (struct mission_vehicle){.mission = mission, .number = i, .job = MISSION_NO_JOB};
    sim->software = (struct sim_software){start, stop, step, mission};
    return mission;
}

void mission_destroy(struct mission *mission)
{
    size_t count = mission->sim->count;
    sim_destroy(mission->sim);
    for (size_t i = 0; i < count; i++)
        sim_disk_free(&mission->vehicles[i].disk);
    free(mission->vehicles);
    free(mission->jobs.items);
    free(mission);
}
