/* Finds the best place in a draft for one more job. */
#ifndef EVORON_LIB_PLANNING_INSERTION_H
#define EVORON_LIB_PLANNING_INSERTION_H

#include "lib/planning/draft.h"

/*
 * Plans an unplanned job, unless it fits nowhere. Places are looked for at the ends of each tour
 * and beside the jobs that `is_beside` marks, or everywhere if that is NULL. The place right after
 * the job `skipped`, which may be EVORON_NO_JOB, is passed over.
 */
void insertion_place(struct plan_draft *draft, uint32_t job, const bool *is_beside,
                     uint32_t skipped);

#endif
