/* The inner loop of the march. */
#ifndef EVORON_LIB_MARCHING_FRONT_VISIT_H
#define EVORON_LIB_MARCHING_FRONT_VISIT_H

#include "lib/marching/front/state.h"

/* Settles the labels in the current bucket, and those that join it meanwhile. */
void front_visit_bucket(struct front *front);

#endif
