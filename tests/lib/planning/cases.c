#include "tests/lib/planning/cases.h"

#include <math.h>
#include <stdlib.h>

#include "tests/support/random.h"

#define ROUNDING 1e-9

static struct evoron_leg look_up(void *context, uint32_t vehicle, uint32_t from, uint32_t to)
{
    return ((struct plan_case *)context)->legs[vehicle][from + 1U][to + 1U];
}

static struct evoron_position any_place(struct random *random)
{
    return (struct evoron_position){(int32_t)random_below(random, 5000000),
                                    (int32_t)random_below(random, 5000000)};
}

static struct evoron_leg sail(const struct evoron_vehicle *vehicle, struct evoron_velocity current,
                              struct evoron_position from, struct evoron_position to)
{
    struct evoron_trip usual, fastest;
    if (evoron_vehicle_trip(vehicle, EVORON_METRIC_ENERGY, current, from, to, &usual) ||
        evoron_vehicle_trip(vehicle, EVORON_METRIC_TIME, current, from, to, &fastest))
        return (struct evoron_leg){INFINITY, INFINITY, INFINITY, INFINITY};
    if (usual.time - fastest.time < 1e-3)
        fastest = usual;
    return (struct evoron_leg){usual.energy, usual.time, fastest.energy, fastest.time};
}

static void add_vehicle(struct plan_case *trial, struct case_shape shape, size_t index,
                        struct evoron_velocity current, struct random *random)
{
    /* They spend from 11 to 22 Wh on a kilometre, so that no one of them is best for every job. */
    double speed = random_between(random, 0.6, 2.5), power = random_between(random, 40, 80) * speed;
    struct evoron_vehicle vehicle = {speed, power, power * random_between(random, 0.3, 0.7),
                                     speed * 1.4, 3};
    trial->vehicles[index] = (struct evoron_plan_vehicle){
        .battery = shape.has_batteries ? random_between(random, 60, 240) : INFINITY,
        .hotel_load = vehicle.hotel_load / 3600};
    struct evoron_position start = any_place(random);
    for (size_t from = 0; from <= shape.jobs; from++)
        for (size_t to = 0; to <= shape.jobs; to++) {
            struct evoron_leg leg =
                sail(&vehicle, current, from ? trial->jobs[from - 1].position : start,
                     to ? trial->jobs[to - 1].position : start);
            trial->legs[index][from][to] =
                shape.can_hurry ? leg
                                : (struct evoron_leg){leg.energy, leg.time, leg.energy, leg.time};
        }
}

struct plan_case *case_create(struct case_shape shape, uint64_t seed)
{
    struct plan_case *trial = calloc(1, sizeof *trial);
    if (!trial)
        abort();
    struct random random = {seed};
    for (size_t i = 0; i < shape.jobs; i++) {
        struct evoron_plan_job *job = &trial->jobs[i];
        job->position = any_place(&random);
        job->deadline = random_chance(&random, shape.deadline_share)
                            ? round(random_between(&random, 600, 7200))
                            : INFINITY;
        job->duration = 60 * random_below(&random, 4);
    }
    struct evoron_velocity current = {.east = (float)random_between(&random, -0.3, 0.3)};
    current.north = (float)random_between(&random, -0.3, 0.3);
    for (size_t i = 0; i < shape.vehicles; i++)
        add_vehicle(trial, shape, i, current, &random);
    trial->request = (struct evoron_plan_request){
        .vehicles = trial->vehicles,
        .vehicle_count = shape.vehicles,
        .jobs = trial->jobs,
        .job_count = shape.jobs,
        .leg = look_up,
        .context = trial,
        .goal = shape.goal,
        .rounds = 200 * shape.jobs,
    };
    return trial;
}

struct plan_case *case_create_small(size_t most_jobs, uint64_t seed)
{
    return case_create((struct case_shape){.vehicles = 1 + (size_t)(seed / 2 % 3),
                                           .jobs = most_jobs - (size_t)(seed / 6 % 3),
                                           .goal = (enum evoron_goal)(seed % 2),
                                           .deadline_share = 0.5,
                                           .has_batteries = true,
                                           .can_hurry = true},
                       seed);
}

static struct evoron_trip hurried(struct evoron_leg leg, double hurry)
{
    double time = leg.time - hurry * (leg.time - leg.fastest_time);
    double more = hurry * hurry * (leg.fastest_energy - leg.energy) * leg.fastest_time / time;
    return (struct evoron_trip){.energy = leg.energy + (time > 0 ? more : 0), .time = time};
}

bool case_is_as_good(struct evoron_plan_score score, struct evoron_plan_score other)
{
    if (score.unplanned != other.unplanned)
        return score.unplanned < other.unplanned;
    return score.late != other.late ? score.late < other.late
                                    : score.cost <= other.cost * (1 + ROUNDING);
}

/* One vehicle's order of jobs, as it grows. */
struct order {
    const struct plan_case *trial;
    uint32_t vehicle;
    size_t count;
    struct evoron_leg legs[CASE_TRIED_MAX];
    double arrivals[CASE_TRIED_MAX], deadlines[CASE_TRIED_MAX];
    struct evoron_plan_score *best; /* by the set of jobs */
};

/* The energy added by meeting the deadlines in `met`. Each leg hurries as the worst ahead needs. */
static double price_of_haste(const struct order *order, unsigned met)
{
    double saved = 0, energy = 0;
    for (size_t i = 0; i < order->count; i++) {
        double hurry = 0, savable = 0;
        for (size_t k = i; k < order->count; k++) {
            savable += order->legs[k].time - order->legs[k].fastest_time;
            double needed = order->arrivals[k] - saved - order->deadlines[k];
            if (met >> k & 1 && needed > 1e-6)
                hurry = fmax(hurry, needed / savable);
        }
        if (hurry > 1)
            return INFINITY;
        struct evoron_trip trip = hurried(order->legs[i], hurry);
        saved += order->legs[i].time - trip.time;
        energy += trip.energy - order->legs[i].energy;
    }
    return energy;
}

static void judge(const struct order *order, unsigned jobs, double spare)
{
    bool is_soonest = order->trial->request.goal == EVORON_GOAL_SOONEST;
    unsigned pressed = 0;
    size_t hopeless = 0;
    double cost = 0, savable = 0;
    for (size_t i = 0; i < order->count; i++) {
        savable += order->legs[i].time - order->legs[i].fastest_time;
        if (order->arrivals[i] - savable > order->deadlines[i])
            hopeless++;
        else if (order->arrivals[i] > order->deadlines[i])
            pressed |= 1U << i;
        cost += is_soonest ? order->arrivals[i] : order->legs[i].energy;
    }
    for (unsigned met = pressed;; met = (met - 1) & pressed) {
        double haste = met ? price_of_haste(order, met) : 0;
        struct evoron_plan_score score = {0, hopeless + (size_t)__builtin_popcount(pressed ^ met),
                                          cost + (is_soonest ? 0 : haste)};
        if (haste <= spare && !case_is_as_good(order->best[jobs], score))
            order->best[jobs] = score;
        if (met == 0)
            return;
    }
}

/* NOLINTNEXTLINE(misc-no-recursion): as deep as there are jobs */
static void extend(struct order *order, unsigned jobs, size_t place, double time, double energy)
{
    const struct plan_case *trial = order->trial;
    const struct evoron_plan_vehicle *vehicle = &trial->vehicles[order->vehicle];
    judge(order, jobs, vehicle->battery - energy - trial->legs[order->vehicle][place][0].energy);
    for (size_t job = 0; job < trial->request.job_count; job++) {
        struct evoron_leg leg = trial->legs[order->vehicle][place][job + 1];
        double stay = trial->jobs[job].duration;
        double spent = energy + leg.energy + stay * vehicle->hotel_load;
        if (jobs >> job & 1 || spent > vehicle->battery)
            continue;
        order->legs[order->count] = leg;
        order->arrivals[order->count] = time + leg.time;
        order->deadlines[order->count++] = trial->jobs[job].deadline;
        extend(order, jobs | 1U << job, job + 1, time + leg.time + stay, spent);
        order->count--;
    }
}

struct evoron_plan_score case_optimum(const struct plan_case *trial)
{
    static const struct evoron_plan_score NONE = {.unplanned = CASE_JOBS_MAX};
    struct evoron_plan_score fleet[1 << CASE_TRIED_MAX], alone[1 << CASE_TRIED_MAX];
    unsigned all = (1U << trial->request.job_count) - 1;
    for (unsigned jobs = 0; jobs <= all; jobs++)
        fleet[jobs] = (struct evoron_plan_score){.unplanned = (size_t)__builtin_popcount(jobs)};
    for (uint32_t vehicle = 0; vehicle < trial->request.vehicle_count; vehicle++) {
        for (unsigned jobs = 0; jobs <= all; jobs++)
            alone[jobs] = NONE;
        extend(&(struct order){.trial = trial, .vehicle = vehicle, .best = alone}, 0, 0, 0, 0);
        for (unsigned jobs = all; jobs > 0; jobs--)
            for (unsigned own = jobs; own > 0; own = (own - 1) & jobs) {
                struct evoron_plan_score rest = fleet[jobs ^ own];
                struct evoron_plan_score both = {rest.unplanned + alone[own].unplanned,
                                                 rest.late + alone[own].late,
                                                 rest.cost + alone[own].cost};
                if (!case_is_as_good(fleet[jobs], both))
                    fleet[jobs] = both;
            }
    }
    return fleet[all];
}

static bool is_close(double a, double b)
{
    return fabs(a - b) <= ROUNDING * (1 + fabs(a));
}

static const char *sail_tour(const struct plan_case *trial, const struct evoron_plan *plan,
                             uint32_t vehicle, bool *is_done, struct evoron_plan_score *score)
{
    size_t count, place = 0;
    const struct evoron_stop *stops = evoron_plan_stops(plan, vehicle, &count);
    double time = 0, unhurried = 0, energy = 0;
    for (const struct evoron_stop *stop = stops; stop < stops + count; stop++) {
        const struct evoron_plan_job *job = &trial->jobs[stop->job];
        struct evoron_leg leg = trial->legs[vehicle][place][stop->job + 1];
        struct evoron_trip trip = hurried(leg, stop->hurry);
        if (is_done[stop->job])
            return "a job is planned twice";
        if (stop->hurry < 0 || stop->hurry > 1 || !is_close(stop->arrival, time + trip.time) ||
            !is_close(stop->energy, trip.energy))
            return "a stop's figures are false";
        if (stop->is_late != (stop->arrival > job->deadline + 1e-6))
            return "a stop is wrong about being late";
        is_done[stop->job] = true;
        score->unplanned--;
        score->late += stop->is_late;
        score->cost +=
            trial->request.goal == EVORON_GOAL_SOONEST ? unhurried + leg.time : trip.energy;
        time += trip.time + job->duration;
        unhurried += leg.time + job->duration;
        energy += trip.energy + job->duration * trial->vehicles[vehicle].hotel_load;
        place = stop->job + 1;
    }
    energy += trial->legs[vehicle][place][0].energy;
    return energy > trial->vehicles[vehicle].battery * (1 + ROUNDING) ? "a battery runs flat"
                                                                      : NULL;
}

const char *case_fault(const struct plan_case *trial, const struct evoron_plan *plan)
{
    bool is_done[CASE_JOBS_MAX] = {false};
    struct evoron_plan_score score = {.unplanned = trial->request.job_count};
    for (uint32_t vehicle = 0; vehicle < trial->request.vehicle_count; vehicle++) {
        const char *fault = sail_tour(trial, plan, vehicle, is_done, &score);
        if (fault)
            return fault;
    }
    struct evoron_plan_score claimed = evoron_plan_score(plan);
    return case_is_as_good(score, claimed) && case_is_as_good(claimed, score)
               ? NULL
               : "the score is false";
}
