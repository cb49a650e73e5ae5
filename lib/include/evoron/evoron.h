/*
 * libevoron: how vehicles in a uniform current share out the water, after Ru and Martinez,
 * "Energy-Based Voronoi Partition in Constant Flow Environments".
 *
 * Units are metres, seconds and degrees clockwise from north; only a position is in millimetres.
 * A call that fails leaves its handles as they were. Every destroy accepts NULL; no other pointer
 * may be NULL unless its call says so. Structs that are passed in are copied. An index past the end
 * of a list gives EVORON_NO_KEY. There is no global state, and any number of threads may share a
 * handle in calls that take it as const.
 *
 * The structs and constants will not change. Later releases may add calls and statuses.
 */
#ifndef EVORON_EVORON_H
#define EVORON_EVORON_H

#include <evoron/bounds.h>
#include <evoron/cell.h>
#include <evoron/field.h>
#include <evoron/graph.h>
#include <evoron/grid.h>
#include <evoron/march.h>
#include <evoron/model.h>
#include <evoron/paper.h>
#include <evoron/partition.h>
#include <evoron/plan.h>
#include <evoron/plane.h>
#include <evoron/polygon.h>
#include <evoron/region.h>
#include <evoron/route.h>
#include <evoron/status.h>
#include <evoron/vehicle.h>

#endif
