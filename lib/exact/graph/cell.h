/* Inside a cell, for those who fill it and those who draw it. */
#ifndef EVORON_LIB_EXACT_GRAPH_CELL_H
#define EVORON_LIB_EXACT_GRAPH_CELL_H

#include <stdbool.h>
#include <stddef.h>

#include <evoron/cell.h>

#include "lib/exact/graph/corner.h"
#include "lib/exact/graph/queue.h"
#include "lib/exact/predicates/frame.h"

struct edge_finish {
    bool is_corner; /* or else the edge runs to infinity */
    struct evoron_point point;
};

struct evoron_cell {
    bool is_filled;
    struct frame frame;
    struct site own;
    struct queue queue;
    struct site *sites; /* the neighbour across each edge, as seen from the vehicle */
    size_t count, capacity;
    struct edge_finish *finishes; /* of each edge, if they are kept */
    bool keeps_finishes;
};

/* Makes room for that many sites, and keeps what the cell holds. */
bool cell_reserve(struct evoron_cell *cell, size_t count);

/* Fills the cell from the roots that the caller has written to its sites, in order of bearing. */
void cell_build(struct evoron_cell *cell, const struct frame *frame, struct site own,
                const struct queue *queue, size_t root_count);

/* Works each corner out once for both its edges, which is wasted if only neighbours are read. */
void cell_keep_finishes(struct evoron_cell *cell);

/* Where that edge ends and the next begins. False at infinity. */
bool cell_corner_after(const struct evoron_cell *cell, size_t index, struct corner *corner);
bool cell_corner_before(const struct evoron_cell *cell, size_t index, struct corner *corner);

#endif
