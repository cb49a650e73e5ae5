/* The paper's Algorithms 3 and 4, step for step, with east for x and north for y. */
#ifndef EVORON_TESTS_LIB_LITERAL_H
#define EVORON_TESTS_LIB_LITERAL_H

#include <stdbool.h>
#include <stdint.h>

#include <evoron/plane.h>

enum { LITERAL_K = 40 };

struct literal_vertex {
    bool exists;
    struct evoron_position position;
    bool parent[LITERAL_K], child[LITERAL_K];
    uint32_t no_of_parent;
};

struct literal_graph {
    struct evoron_position own;
    struct literal_vertex vertices[LITERAL_K];
    bool list_of_neighbor[LITERAL_K];
};

/* Theorem 2, Corollary 1 and Proposition 4. */
bool literal_dominates(struct evoron_position p1, struct evoron_position p2,
                       struct evoron_position p3);

/* Whether Assumption 1 would hold with this point added. */
bool literal_allows(const struct literal_graph *graph, struct evoron_position position);

void literal_insert(struct literal_graph *graph, uint32_t id, struct evoron_position position);
void literal_delete(struct literal_graph *graph, uint32_t id);

/* Inserts every point anew. Returns false, and changes nothing, if Assumption 1 would fail. */
bool literal_move_own(struct literal_graph *graph, struct evoron_position own);

#endif
