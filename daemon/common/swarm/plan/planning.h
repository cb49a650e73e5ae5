/* One plan in the making, in the library's terms: vehicles and jobs go by their indices. */
#ifndef EVORON_DAEMON_COMMON_SWARM_PLAN_PLANNING_H
#define EVORON_DAEMON_COMMON_SWARM_PLAN_PLANNING_H

#include "daemon/common/swarm/plan/prices.h"
#include "daemon/common/swarm/plan/request.h"

#define PLANNING_NOBODY UINT32_MAX

/* A tour that has been cut so often gets no more legs on a guess, so that settling ends. */
enum { PLANNING_CUTS_MAX = 2 };

struct planning_vehicle {
    uint32_t key;
    const struct view_vehicle *known;
    bool is_priced;                /* see scene_can_price() */
    bool is_available;             /* for new jobs */
    size_t start, home;            /* among the places; the same if it has no home */
    int cuts;                      /* how often its tour has been cut, in the settling under way */
    double span;                   /* of its tour, as last planned */
    double energy_bias, time_bias; /* by which its guesses for any time are off */
};

struct planning_job {
    bool is_outside;
    uint32_t holder, vehicle; /* or PLANNING_NOBODY */
    double hurry;             /* on the leg to it, as last planned */
    double departure, finish; /* of that leg, and of the stay, as last routed */
    double spent;             /* by then, at the usual pace */
};

struct planning {
    const struct planner_request *request;
    struct scene *scene;
    struct prices *prices;
    struct places places;

    size_t vehicle_count, job_count;
    struct planning_vehicle *vehicles; /* in order of id */
    struct planning_job *jobs;
    struct evoron_plan_vehicle *tours; /* their jobs point into `order` */
    struct evoron_plan_job *terms;
    uint32_t *order;
};

/* Its tours start as the taken jobs and the plan in force. Free it even on failure. */
bool planning_create(struct planning *planning, struct engine *engine, struct prices *prices,
                     const struct planner_request *request, struct error *error);
void planning_free(struct planning *planning);

/* Makes the plan's tours those of the planning, perhaps without the open jobs that are late. */
void planning_adopt(struct planning *planning, const struct evoron_plan *plan, bool drops_late);

/* How many jobs are in its tours. */
size_t planning_count_planned(const struct planning *planning);

/* Whether it has what the job needs. */
bool planning_is_able(const struct planner_job *job, const struct view_vehicle *vehicle);

/* Whether it is able, the job is not for another only, and it has not handed the job back. */
bool planning_is_eligible(const struct planner_job *job, const struct view_vehicle *vehicle);

/* Whether anything but its cost keeps the job from the vehicle. */
bool planning_permits(const struct planning *planning, uint32_t vehicle, uint32_t job);

/* The leg between two jobs, either of which may be EVORON_NO_JOB, at its time in the tour as last
 * routed. */
struct plan_passage planning_passage(const struct planning *planning, uint32_t vehicle,
                                     uint32_t from, uint32_t to);

/* Whether its tour must pay for a way home. */
bool planning_goes_home(const struct planning *planning, uint32_t vehicle);

#endif
