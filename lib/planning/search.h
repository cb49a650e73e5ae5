/* The search for a good plan. */
#ifndef EVORON_LIB_PLANNING_SEARCH_H
#define EVORON_LIB_PLANNING_SEARCH_H

#include "lib/planning/draft.h"

/* Runs the request's rounds on the draft, and leaves it as the best that was seen. */
enum evoron_status search_improve(struct plan_draft *best, const struct evoron_progress *progress);

#endif
