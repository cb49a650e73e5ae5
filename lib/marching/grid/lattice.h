/* Lays the lattice over the shore. */
#ifndef EVORON_LIB_MARCHING_GRID_LATTICE_H
#define EVORON_LIB_MARCHING_GRID_LATTICE_H

#include <stdbool.h>

#include "lib/marching/grid/grid.h"

/* From the grid's sides: which nodes are wet, their edges, and each square's sides and room. */
bool grid_lay_lattice(struct evoron_grid *grid);

#endif
