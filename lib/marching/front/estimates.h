/* What the labels round a place say of the cost of getting there. */
#ifndef EVORON_LIB_MARCHING_FRONT_ESTIMATES_H
#define EVORON_LIB_MARCHING_FRONT_ESTIMATES_H

#include <stddef.h>
#include <stdint.h>

#include "lib/marching/front/labels.h"
#include "lib/marching/grid/access.h"
#include "lib/marching/sea/medium.h"

/* As an estimate's node: the vehicle goes straight to the place. */
#define ESTIMATE_DIRECT UINT32_MAX

struct estimate {
    uint32_t key;
    uint32_t node;     /* the last on the way */
    double cost, time; /* in the vehicle's own units */
    double worth;      /* as in its drive */
};

enum { ESTIMATES_KEPT = 3 };

/* The best for one place, each of another vehicle, cheapest first. Starts as {0}. */
struct estimates {
    struct estimate items[ESTIMATES_KEPT];
    size_t count;
};

/* The nodes from which the last leg to the access may start. */
void estimates_find_nodes(struct medium *medium, const struct access *access,
                          struct access_nodes *found);

/* This and the next leave the medium with any vehicle chosen that they have tried. */
void estimates_add_labels(struct estimates *estimates, struct medium *medium,
                          const struct labels *labels, const struct access *access,
                          const struct access_nodes *near);

/* If the vehicle is in sight of the place. */
void estimates_add_direct(struct estimates *estimates, struct medium *medium, uint32_t key,
                          const struct access *from, const struct access *to);

#endif
