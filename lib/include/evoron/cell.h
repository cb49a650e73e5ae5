/*
 * The exact cell of one vehicle, on the unbounded plane. A graph or a partition fills it in; it is
 * then a value of its own, which their later changes do not touch.
 *
 * Vehicles on one spot, and under the paper's metric on one line along the flow, form a queue. Its
 * head shadows the others, who have no water. Vehicles adjacent in it are neighbours with no edge.
 */
#ifndef EVORON_CELL_H
#define EVORON_CELL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <evoron/plane.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The caller names each vehicle by a key, a small integer such as an index into its own table. */
#define EVORON_KEY_MAX UINT32_C(0xffffff)
#define EVORON_NO_KEY UINT32_MAX

struct evoron_cell;

/* A common border: a piece of a hyperbola or of a line. */
struct evoron_edge {
    uint32_t neighbour;
    bool has_from, has_to; /* false for an end at infinity */
    struct evoron_point from, to;
};

/* An empty cell, to be filled any number of times. NULL when out of memory. */
struct evoron_cell *evoron_cell_create(void);
void evoron_cell_destroy(struct evoron_cell *cell);

/* The head of the vehicle's queue, or EVORON_NO_KEY if the vehicle has water. */
uint32_t evoron_cell_shadowed_by(const struct evoron_cell *cell);

/* The neighbours across each edge, in the edges' order, then those in the queue. */
size_t evoron_cell_neighbour_count(const struct evoron_cell *cell);
uint32_t evoron_cell_neighbour(const struct evoron_cell *cell, size_t index);

/* The edges run counter-clockwise. Which comes first depends on the positions alone. */
size_t evoron_cell_edge_count(const struct evoron_cell *cell);
struct evoron_edge evoron_cell_edge(const struct evoron_cell *cell, size_t index);

#ifdef __cplusplus
}
#endif

#endif
