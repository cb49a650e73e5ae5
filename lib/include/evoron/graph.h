/*
 * The dominance graph of one vehicle: its peers, and the few among them, the roots, that its cell
 * depends on. Under the paper's metric the roots are its N_G; otherwise they are the neighbours.
 *
 * A peer's move takes O(1) time on average over a scattered fleet, and an own move O(n). Nothing
 * takes more than O(n log n). Memory grows with the largest key, so reuse keys.
 */
#ifndef EVORON_GRAPH_H
#define EVORON_GRAPH_H

#include <stddef.h>
#include <stdint.h>

#include <evoron/cell.h>
#include <evoron/model.h>
#include <evoron/plane.h>
#include <evoron/status.h>

#ifdef __cplusplus
extern "C" {
#endif

struct evoron_graph;

/*
 * Settles ties between vehicles on one spot, as strcmp() on their ids would. It is asked only about
 * the own key and those in the graph, the one being put included and the one being removed not. It
 * must never call two keys equal, nor change its mind while both are there.
 */
struct evoron_order {
    int (*compare)(void *context, uint32_t a, uint32_t b);
    void *context;
};

struct evoron_dominance {
    uint32_t parent, child;
};

/* No vehicle has a position at first. With a NULL `order`, the lower key comes first. */
enum evoron_status evoron_graph_create(const struct evoron_model *model, uint32_t own_key,
                                       const struct evoron_order *order,
                                       struct evoron_graph **graph);
void evoron_graph_destroy(struct evoron_graph *graph);

/* Never runs out of memory. */
enum evoron_status evoron_graph_set_model(struct evoron_graph *graph,
                                          const struct evoron_model *model);

/*
 * Inserts a vehicle or moves it: a peer, or by its key the own. Only a new peer can need memory.
 * To load a whole fleet, put the own vehicle last: until then there are no roots to keep up.
 */
enum evoron_status evoron_graph_put(struct evoron_graph *graph, uint32_t key,
                                    struct evoron_position position);

/* Deletes a peer, or takes away the own position. Does nothing for a key that is not there. */
void evoron_graph_remove(struct evoron_graph *graph, uint32_t key);

/*
 * Changes when the cell must be rebuilt, and only then: with the roots or their positions, the own
 * position, the head of the own queue, or the model.
 */
uint64_t evoron_graph_revision(const struct evoron_graph *graph);

/* The roots, in no particular order. There are none without an own position. */
size_t evoron_graph_root_count(const struct evoron_graph *graph);
uint32_t evoron_graph_root(const struct evoron_graph *graph, size_t index);

/* Builds the own cell from the roots. EVORON_NO_POSITION without an own position. */
enum evoron_status evoron_graph_cell(const struct evoron_graph *graph, struct evoron_cell *cell);

/*
 * The rest needs the paper's metric and an own position. Where the paper lets two peers dominate
 * each other, only the one nearer in the own queue does, or else the first in order. So the graph
 * is always acyclic, and the roots are the peers of in-degree 0.
 */

/*
 * Writes each peer's in-degree to `in_degrees[key]`, and 0 for other keys. `capacity` must exceed
 * every peer's key. The sum is the number of edges. O(n log n).
 */
enum evoron_status evoron_graph_in_degrees(const struct evoron_graph *graph, uint32_t *in_degrees,
                                           size_t capacity);

/*
 * Writes the edges, in no particular order, in O(n log n + edges). With EVORON_TOO_MANY, `count` is
 * the capacity that they need, or SIZE_MAX. To count them only, pass NULL and a capacity of 0.
 */
enum evoron_status evoron_graph_edges(const struct evoron_graph *graph,
                                      struct evoron_dominance *edges, size_t capacity,
                                      size_t *count);

#ifdef __cplusplus
}
#endif

#endif
