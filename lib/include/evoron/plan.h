/*
 * Which vehicle does which jobs, and in what order. No vehicle is planned beyond its battery.
 * Within that, as many jobs as possible are planned, then as many as possible are on time, and then
 * the goal decides. The search is seeded and bounded by its rounds, and gives the same plan on
 * every CPU. That plan is good, but is not proved to be the best.
 *
 * Vehicles and jobs are known by their indices. Energies are in any one unit, and times are seconds
 * from now.
 */
#ifndef EVORON_PLAN_H
#define EVORON_PLAN_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <evoron/march.h>
#include <evoron/model.h>
#include <evoron/plane.h>
#include <evoron/status.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The most vehicles in a plan, and the most jobs. */
#define EVORON_PLAN_MAX 100000

/* In place of a job: where a leg starts from the vehicle's own place, or ends at its home. */
#define EVORON_NO_JOB UINT32_MAX

enum evoron_goal {
    EVORON_GOAL_CHEAPEST = 0, /* the least energy or time, by the metric, on the legs to the jobs */
    EVORON_GOAL_SOONEST = 1,  /* the least sum of arrival times, as they are without hurrying */
};

/*
 * A trip at the vehicle's usual pace and at its fastest, which may be the same. An energy of
 * INFINITY forbids it. A vehicle that hurries by the share h, from 0 to 1, takes the time t and
 * spends the energy e:
 *
 *     t = time - h * (time - fastest_time)
 *     e = energy + h * h * (fastest_energy - energy) * fastest_time / t
 */
struct evoron_leg {
    double energy, time;
    double fastest_energy, fastest_time;
};

struct evoron_plan_job {
    struct evoron_position position; /* only tells which jobs are near one another */
    double deadline;                 /* for the arrival; INFINITY for none */
    double duration;                 /* of the stay */
};

struct evoron_plan_vehicle {
    double battery;    /* what it may spend on its legs, its stays and the way home; or INFINITY */
    double hotel_load; /* the energy of one second's stay */
    /* The tour that the search starts from, which may be empty. No job may be in two. */
    const uint32_t *jobs;
    size_t job_count;
    bool has_taken_first; /* that job stays its first, whatever the battery or the leg says */
};

struct evoron_plan_request {
    const struct evoron_plan_vehicle *vehicles;
    size_t vehicle_count;
    const struct evoron_plan_job *jobs;
    size_t job_count;

    /*
     * Asked only for the legs that the search looks at, and must give the same answer each time.
     * The way home is asked for only if the battery sets a limit.
     */
    struct evoron_leg (*leg)(void *context, uint32_t vehicle, uint32_t from, uint32_t to);
    void *context;

    enum evoron_metric metric;
    enum evoron_goal goal;
    double margin; /* a vehicle hurries so as to be this many seconds early, if it can */

    /*
     * With 0, the given tours only lose the jobs that do not fit. The first round adds the other
     * jobs, and each later one tries a change. A hundred for each job give a good plan.
     */
    uint64_t rounds;
    uint64_t seed;
};

struct evoron_stop {
    uint32_t job;
    double arrival; /* INFINITY for a taken job whose leg is forbidden */
    double energy;  /* of the leg to it */
    double hurry;   /* on that leg */
    bool is_late;
};

/* What plans are compared by, in this order. Less is better. */
struct evoron_plan_score {
    size_t unplanned, late;
    double cost; /* by the goal */
};

/* A finished plan. Immutable. */
struct evoron_plan;

enum evoron_status evoron_plan_create(const struct evoron_plan_request *request,
                                      const struct evoron_progress *progress,
                                      struct evoron_plan **plan);
void evoron_plan_destroy(struct evoron_plan *plan);

/* A vehicle's stops, in order; none for an unknown vehicle. They last as long as the plan. */
const struct evoron_stop *evoron_plan_stops(const struct evoron_plan *plan, uint32_t vehicle,
                                            size_t *count);

struct evoron_plan_score evoron_plan_score(const struct evoron_plan *plan);

#ifdef __cplusplus
}
#endif

#endif
