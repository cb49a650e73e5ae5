/* The paper's building blocks, as it states them. They need its metric. */
#ifndef EVORON_PAPER_H
#define EVORON_PAPER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <evoron/model.h>
#include <evoron/plane.h>
#include <evoron/status.h>

#ifdef __cplusplus
extern "C" {
#endif

enum evoron_border_shape {
    EVORON_BORDER_HYPERBOLA = 0, /* the branch around the downstream vehicle */
    EVORON_BORDER_BISECTOR = 1,  /* the vehicles are abreast */
    EVORON_BORDER_HALF_LINE = 2, /* one is straight downstream of the other, and it starts there */
};

/*
 * The border of two vehicles alone. With A and B the two asymptotes, it is the curve
 *
 *     centre + (A·t + B/t) · (the distance between the vehicles) / 4,   t > 0
 */
struct evoron_border {
    enum evoron_border_shape shape;
    struct evoron_point centre;        /* midway between the vehicles; the asymptotes start here */
    struct evoron_point apex;          /* p*, where it crosses the line between the vehicles */
    struct evoron_point asymptotes[2]; /* unit vectors; the first points downstream */
    double semi_major, semi_minor;     /* a and b: half the offset along and across the flow */
};

enum evoron_algorithm {
    EVORON_ALGORITHM_SIMPLE = 1, /* every pair: O(n²) */
    EVORON_ALGORITHM_SORTED = 2, /* one sweep across the flow: O(n log n) */
};

/* EVORON_INVALID for two vehicles on one spot. */
enum evoron_status evoron_paper_border(const struct evoron_model *model, struct evoron_position a,
                                       struct evoron_position b, struct evoron_border *border);

/*
 * Whether `other` takes nothing more from the cell of `own`, once `peer` has taken its share: the
 * test of Scenarios A to D. EVORON_INVALID if either is on the own spot.
 */
enum evoron_status evoron_paper_dominates(const struct evoron_model *model,
                                          struct evoron_position own, struct evoron_position peer,
                                          struct evoron_position other, bool *dominates);

/*
 * N_G by Algorithm 1 or 2: sets `is_root[i]` for each of the peers. Of several on one spot, the
 * first counts. EVORON_INVALID if a peer is on the own spot or straight upstream of it, which
 * Assumption 1 rules out; a graph has rules for that.
 */
enum evoron_status evoron_paper_roots(const struct evoron_model *model,
                                      enum evoron_algorithm algorithm, struct evoron_position own,
                                      const struct evoron_position *peers, size_t count,
                                      bool *is_root);

#ifdef __cplusplus
}
#endif

#endif
