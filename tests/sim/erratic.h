/* A planner that often changes its mind, since the promises must not rest on a steady one. */
#ifndef EVORON_TESTS_SIM_ERRATIC_H
#define EVORON_TESTS_SIM_ERRATIC_H

#include "daemon/common/swarm/plan/planner.h"
#include "daemon/common/swarm/view.h"
#include "tests/support/random.h"

/* It keeps to who holds a job, who released it and who is barred, and ignores all costs. */
struct plan *erratic_plan(const struct view *view, const struct planner_request *request,
                          struct random *random);

#endif
