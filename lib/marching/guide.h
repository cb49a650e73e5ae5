/*
 * A pass matters only where one of its vehicles may win, and on the ways there. Marching all passes
 * on the coarse grid shows roughly where that is. Each fine march is then kept to a *corridor*.
 *
 * For one cell, a fleet's only pass is kept to that cell and the ways to it. Several passes keep
 * their whole corridors, or vehicles would disagree on the small far parts of their cells. But
 * those that do not meet the cell's own corridor are left out.
 */
#ifndef EVORON_LIB_MARCHING_GUIDE_H
#define EVORON_LIB_MARCHING_GUIDE_H

#include "lib/marching/region/ownership.h"
#include "lib/marching/starts.h"

struct guide {
    /* Set these, and zero the rest. */
    const struct evoron_sea *sea; /* its grid has a coarse copy */
    const struct starts *starts;
    uint32_t key; /* the head whose cell alone is wanted, or EVORON_NO_KEY */
    bool wants_runners_up;

    struct labels *labels; /* by pass; none where the current outruns its vehicles */
    struct guide_node *nodes;
    uint8_t *own_marks; /* the corridor of that head's pass, if it has one and there are others */
};

struct corridor {
    uint16_t *ways;        /* from malloc: the grid's inside the corridor, and none outside */
    struct node_span span; /* the box round it */
    size_t size;           /* in nodes */
};

/* Marches on the coarse grid. Free the guide, whatever the outcome. */
enum evoron_status guide_march(struct guide *guide, const struct evoron_progress *progress);
void guide_free(struct guide *guide);

/* Leaves the corridor without ways if the pass must go everywhere. False when out of memory. */
bool guide_corridor(const struct guide *guide, uint32_t pass, struct corridor *corridor);

#endif
