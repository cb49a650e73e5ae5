#include "daemon/common/swarm/plan/plan.h"

#include <stdlib.h>
#include <string.h>

struct plan *plan_create(size_t tours, size_t jobs)
{
    struct plan *plan = calloc(1, sizeof *plan);
    if (!plan)
        return NULL;
    atomic_init(&plan->references, 1);
    plan->tours = calloc(tours + 1, sizeof *plan->tours);
    plan->stops = calloc(jobs + 1, sizeof *plan->stops);
    plan->unplanned = calloc(jobs + 1, sizeof *plan->unplanned);
    if (plan->tours && plan->stops && plan->unplanned)
        return plan;
    plan_release(plan);
    return NULL;
}

struct plan *plan_retain(struct plan *plan)
{
    if (plan)
        atomic_fetch_add(&plan->references, 1);
    return plan;
}

void plan_release(struct plan *plan)
{
    if (!plan || atomic_fetch_sub(&plan->references, 1) > 1)
        return;
    free(plan->tours);
    free(plan->stops);
    free(plan->unplanned);
    free(plan);
}

const struct plan_tour *plan_find_tour(const struct plan *plan, const char *vehicle)
{
    for (size_t i = 0; plan && i < plan->tour_count; i++)
        if (strcmp(plan->tours[i].vehicle, vehicle) == 0)
            return &plan->tours[i];
    return NULL;
}
