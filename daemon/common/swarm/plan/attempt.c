#include "daemon/common/swarm/plan/attempt.h"

#include <math.h>

/* The first passes of settling move the jobs that turn out late. The last has only true legs. */
enum { LATE_PASSES = 3, PASSES_MAX = 10 };

/* Seconds by which a stop may move without the search being asked again. */
#define TIME_TOLERANCE 0.5

/* Seconds, for mission software to get under way and to report. */
#define DEADLINE_MARGIN 5.0

/*
 * Against a current that all but stops the vehicle, a straight trip takes days, while the true
 * route goes round it or waits it out. So no guess counts for more than so many times its mean.
 */
#define WORST_GUESS 3.0

/*
 * The search does not know when a leg will be sailed. If it were given the tide of one moment,
 * it would ride that all day.
 */
static struct evoron_leg guess_for_any_time(const struct planning *planning, uint32_t vehicle,
                                            struct plan_passage passage)
{
    passage.departure = 0;
    return prices_guess(planning->prices, &passage, planning->vehicles[vehicle].span);
}

/*
 * Compares the guesses for any time with those for the times that the tour would take. A tour of
 * few legs says little about the next, so its biases stay near 1.
 */
static void learn_biases(struct planning *planning, uint32_t vehicle)
{
    const struct evoron_plan_vehicle *tour = &planning->tours[vehicle];
    struct planning_vehicle *planned = &planning->vehicles[vehicle];
    struct evoron_leg timed = {0}, untimed = {0};
    double time = 0, count = 0;
    for (size_t i = 0; i < tour->job_count; i++) {
        struct plan_passage passage = planning_passage(
            planning, vehicle, i > 0 ? tour->jobs[i - 1] : EVORON_NO_JOB, tour->jobs[i]);
        struct evoron_leg leg, guess = guess_for_any_time(planning, vehicle, passage);
        passage.departure = time;
        if (!prices_look_up(planning->prices, &passage, &leg) &&
            leg.time > WORST_GUESS * guess.time)
            leg = (struct evoron_leg){.energy = WORST_GUESS * guess.energy,
                                      .time = WORST_GUESS * guess.time};
        if (isinf(leg.time) || isinf(guess.time))
            continue;
        time += leg.time + planning->terms[tour->jobs[i]].duration;
        timed.energy += leg.energy;
        timed.time += leg.time;
        untimed.energy += guess.energy;
        untimed.time += guess.time;
        count++;
    }
    if (untimed.energy > 0) {
        planned->energy_bias = 1 + (timed.energy / untimed.energy - 1) * count / (count + 1);
        planned->time_bias = 1 + (timed.time / untimed.time - 1) * count / (count + 1);
    }
}

static struct evoron_leg price_leg(void *context, uint32_t vehicle, uint32_t from, uint32_t to)
{
    static const struct evoron_leg FORBIDDEN = {.energy = INFINITY};
    const struct attempt *attempt = context;
    const struct planning *planning = &attempt->planning;
    if (to == EVORON_NO_JOB && !planning_goes_home(planning, vehicle))
        return (struct evoron_leg){0};
    if (to != EVORON_NO_JOB && !planning_permits(planning, vehicle, to))
        return FORBIDDEN;
    struct plan_passage passage = planning_passage(planning, vehicle, from, to);
    bool has_fixed_price = from == EVORON_NO_JOB || !planning->prices->currents;
    struct evoron_leg leg;
    if ((has_fixed_price || !attempt->reorders) && prices_look_up(planning->prices, &passage, &leg))
        return leg;
    const struct planning_vehicle *planned = &planning->vehicles[vehicle];
    if (planned->cuts >= PLANNING_CUTS_MAX)
        return FORBIDDEN;
    if (has_fixed_price || !attempt->reorders)
        return leg;
    leg = guess_for_any_time(planning, vehicle, passage);
    return (struct evoron_leg){leg.energy * planned->energy_bias, leg.time * planned->time_bias,
                               leg.fastest_energy * planned->energy_bias,
                               leg.fastest_time * planned->time_bias};
}

bool attempt_search(struct attempt *attempt, uint64_t rounds)
{
    struct planning *planning = &attempt->planning;
    const struct view_settings *settings = &planning->scene->settings;
    const struct evoron_plan_request request = {
        .vehicles = planning->tours,
        .vehicle_count = planning->vehicle_count,
        .jobs = planning->terms,
        .job_count = planning->job_count,
        .leg = price_leg,
        .context = attempt,
        .metric = settings->metric,
        .goal = view_settings_goal(settings) == GOAL_SOONEST ? EVORON_GOAL_SOONEST
                                                             : EVORON_GOAL_CHEAPEST,
        .margin = DEADLINE_MARGIN,
        .rounds = rounds,
    };
    struct evoron_plan *plan;
    attempt->reorders = rounds > 1;
    for (uint32_t i = 0;
         attempt->reorders && planning->prices->currents && i < planning->vehicle_count; i++)
        learn_biases(planning, i);
    if (!scene_succeeded(evoron_plan_create(&request, planning->scene->progress, &plan),
                         attempt->error))
        return false;
    evoron_plan_destroy(attempt->plan);
    attempt->plan = plan;
    planning_adopt(planning, plan, false);
    return true;
}

/* Routes a leg, and notes whether that changes its price. */
static bool route_leg(struct attempt *attempt, struct plan_passage passage, bool hurries,
                      struct evoron_leg *leg, bool *is_changed)
{
    struct evoron_leg before;
    bool was_true = prices_look_up(attempt->planning.prices, &passage, &before);
    if (!prices_route(attempt->planning.prices, &passage, hurries, leg, attempt->error))
        return false;
    *is_changed |= !was_true || leg->fastest_time != before.fastest_time;
    return true;
}

/*
 * Ends the tour at the last job from which the battery can pay for the way home. A current that
 * bars the way does so for hours, and each proof takes a whole march, so then the steps grow.
 */
static bool route_home(struct attempt *attempt, uint32_t vehicle, bool *is_changed)
{
    const struct planning *planning = &attempt->planning;
    struct evoron_plan_vehicle *tour = &planning->tours[vehicle];
    size_t fixed = tour->has_taken_first, step = 1;
    while (planning_goes_home(planning, vehicle) && tour->job_count > fixed) {
        uint32_t last = tour->jobs[tour->job_count - 1];
        double left = tour->battery - planning->jobs[last].spent;
        struct evoron_leg leg = {0};
        if (left >= 0 &&
            !route_leg(attempt, planning_passage(planning, vehicle, last, EVORON_NO_JOB), false,
                       &leg, is_changed))
            return false;
        if (leg.energy <= left)
            break;
        step = isinf(leg.energy) ? 2 * step : 1;
        tour->job_count = tour->job_count > fixed + step ? tour->job_count - step : fixed;
        *is_changed = true;
    }
    return true;
}

/* It passes over a job that is out of reach, as the library will. */
static bool route_tour(struct attempt *attempt, uint32_t vehicle, bool *is_changed)
{
    struct planning *planning = &attempt->planning;
    const struct evoron_plan_vehicle *tour = &planning->tours[vehicle];
    uint32_t from = EVORON_NO_JOB;
    double time = 0, spent = 0;
    for (size_t i = 0; i < tour->job_count; i++) {
        uint32_t to = tour->jobs[i];
        struct planning_job *job = &planning->jobs[to];
        struct plan_passage passage = planning_passage(planning, vehicle, from, to);
        struct evoron_leg leg;
        /* Once the vehicle is trapped or spent, a march for each later job would be wasted. */
        bool is_hopeless = i > 0 && from != tour->jobs[i - 1] &&
                           !prices_look_up(planning->prices, &passage, &leg) &&
                           (isinf(leg.time) || spent + leg.energy > tour->battery);
        if (!is_hopeless && !route_leg(attempt, passage, job->hurry > 0, &leg, is_changed))
            return false;
        double stay = planning->terms[to].duration;
        job->departure = time;
        job->spent = spent + leg.energy + stay * tour->hotel_load;
        if (isfinite(leg.time) &&
            (job->spent <= tour->battery || (i == 0 && tour->has_taken_first))) {
            time += leg.time - job->hurry * fmax(leg.time - leg.fastest_time, 0) + stay;
            spent = job->spent;
            from = to;
        }
        /* The search priced the next leg for the old time. */
        *is_changed |= fabs(time - job->finish) > TIME_TOLERANCE;
        job->finish = time;
    }
    return route_home(attempt, vehicle, is_changed);
}

static bool route_tours(struct attempt *attempt, bool *is_changed)
{
    for (uint32_t vehicle = 0; vehicle < attempt->planning.vehicle_count; vehicle++)
        if (attempt->planning.vehicles[vehicle].is_priced &&
            !route_tour(attempt, vehicle, is_changed))
            return false;
    return true;
}

bool attempt_route(struct attempt *attempt)
{
    return route_tours(attempt, &(bool){false});
}

/* Takes the jobs that do not fit out of the tours, and counts that against each tour. */
static bool cut_tours(struct attempt *attempt)
{
    const struct planning *planning = &attempt->planning;
    struct evoron_plan *before = attempt->plan;
    attempt->plan = NULL;
    bool is_done = attempt_search(attempt, 0);
    for (uint32_t vehicle = 0; is_done && vehicle < planning->vehicle_count; vehicle++) {
        size_t count;
        evoron_plan_stops(before, vehicle, &count);
        planning->vehicles[vehicle].cuts += planning->tours[vehicle].job_count < count;
    }
    evoron_plan_destroy(before);
    return is_done;
}

static void set_cuts(struct planning *planning, int cuts)
{
    for (size_t i = 0; i < planning->vehicle_count; i++)
        planning->vehicles[i].cuts = cuts;
}

/* Hurrying moves legs into another tide, so a deadline might be met and missed by turns. */
static void give_up_missed_deadlines(struct attempt *attempt)
{
    for (uint32_t vehicle = 0; vehicle < attempt->planning.vehicle_count; vehicle++) {
        size_t count;
        const struct evoron_stop *stops = evoron_plan_stops(attempt->plan, vehicle, &count);
        for (size_t i = 0; i < count; i++)
            if (stops[i].is_late)
                attempt->planning.terms[stops[i].job].deadline = -INFINITY;
    }
}

bool attempt_settle(struct attempt *attempt)
{
    struct planning *planning = &attempt->planning;
    for (int pass = 1; pass <= PASSES_MAX; pass++) {
        bool is_changed = attempt->reorders;
        if (!route_tours(attempt, &is_changed))
            return false;
        if (!is_changed)
            break;
        if (pass == PASSES_MAX)
            set_cuts(planning, PLANNING_CUTS_MAX);
        if (!cut_tours(attempt))
            return false;
        if (pass > LATE_PASSES)
            give_up_missed_deadlines(attempt);
        if (pass == PASSES_MAX)
            continue;
        planning_adopt(planning, attempt->plan, pass <= LATE_PASSES);
        if (planning_count_planned(planning) < planning->job_count && !attempt_search(attempt, 1))
            return false;
    }
    set_cuts(planning, 0);
    for (size_t job = 0; job < planning->job_count; job++)
        planning->terms[job].deadline = planning->request->jobs[job].job->within;
    return true;
}
