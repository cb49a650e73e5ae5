#ifndef EVORON_LIB_EXACT_PARTITION_TRIP_H
#define EVORON_LIB_EXACT_PARTITION_TRIP_H

#include <evoron/model.h>

#include "lib/exact/predicates/frame.h"

/* The best trip between two sites of the model's frame. */
struct evoron_trip trip_between(const struct evoron_model *model, const struct frame *frame,
                                struct site from, struct site to);

#endif
