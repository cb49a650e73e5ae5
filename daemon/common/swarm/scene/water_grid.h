/* An area made ready for marching. */
#ifndef EVORON_DAEMON_COMMON_SWARM_SCENE_WATER_GRID_H
#define EVORON_DAEMON_COMMON_SWARM_SCENE_WATER_GRID_H

#include <evoron/evoron.h>

#include "daemon/common/swarm/area/area.h"
#include "lib/base/error.h"

/* Immutable and counted, so views on several threads may share one. */
struct water_grid;

/* A resolution of 0 is chosen to suit the area. Too many nodes are refused as too large. */
struct water_grid *water_grid_create(const struct area *area, double resolution,
                                     struct error *error);

/* Both accept NULL. The last release frees the grid. */
struct water_grid *water_grid_retain(struct water_grid *grid);
void water_grid_release(struct water_grid *grid);

const struct evoron_grid *water_grid_nodes(const struct water_grid *grid);

/* In effect. */
double water_grid_resolution(const struct water_grid *grid);

#endif
