#include <evoron/plan.h>

#include <stdlib.h>

#include "lib/planning/search.h"

struct evoron_plan {
    struct evoron_plan_score score;
    size_t vehicle_count;
    size_t *starts; /* of each vehicle's stops, and then their end */
    struct evoron_stop *stops;
};

static enum evoron_status finish(const struct plan_draft *draft, struct evoron_plan **finished)
{
    const struct evoron_plan_request *request = &draft->problem->request;
    struct evoron_plan *plan = malloc(sizeof *plan);
    if (!plan)
        return EVORON_NO_MEMORY;
    *plan = (struct evoron_plan){draft_score(draft), request->vehicle_count,
                                 calloc(request->vehicle_count + 1, sizeof *plan->starts),
                                 calloc(request->job_count + 1, sizeof *plan->stops)};
    if (!plan->starts || !plan->stops) {
        evoron_plan_destroy(plan);
        return EVORON_NO_MEMORY;
    }
    for (uint32_t vehicle = 0; vehicle < request->vehicle_count; vehicle++) {
        draft_write_stops(draft, vehicle, &plan->stops[plan->starts[vehicle]]);
        plan->starts[vehicle + 1] = plan->starts[vehicle] + draft->tours[vehicle].count;
    }
    *finished = plan;
    return EVORON_OK;
}

enum evoron_status evoron_plan_create(const struct evoron_plan_request *request,
                                      const struct evoron_progress *progress,
                                      struct evoron_plan **plan)
{
    struct problem problem;
    struct plan_draft draft = {0};
    enum evoron_status status = problem_create(&problem, request);
    if (status == EVORON_OK && !draft_create(&draft, &problem))
        status = EVORON_NO_MEMORY;
    for (uint32_t i = 0; status == EVORON_OK && i < request->vehicle_count; i++)
        draft_lay(&draft, i, request->vehicles[i].jobs, request->vehicles[i].job_count);
    if (status == EVORON_OK)
        status = search_improve(&draft, progress);
    if (status == EVORON_OK)
        status = finish(&draft, plan);
    draft_free(&draft);
    problem_free(&problem);
    return status;
}

void evoron_plan_destroy(struct evoron_plan *plan)
{
    if (!plan)
        return;
    free(plan->starts);
    free(plan->stops);
    free(plan);
}

const struct evoron_stop *evoron_plan_stops(const struct evoron_plan *plan, uint32_t vehicle,
                                            size_t *count)
{
    bool is_known = vehicle < plan->vehicle_count;
    *count = is_known ? plan->starts[vehicle + 1] - plan->starts[vehicle] : 0;
    return &plan->stops[is_known ? plan->starts[vehicle] : 0];
}

struct evoron_plan_score evoron_plan_score(const struct evoron_plan *plan)
{
    return plan->score;
}
