/*
 * The triangle may stray outside the shape. A corner out there is priced at the nearest point
 * inside, plus a toll for the distance. So the triangle can slide along a shore without being
 * flattened against it.
 */
#include "daemon/common/swarm/station/search.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>

#include "daemon/common/values/plane.h"

/* The share of its price that a corner pays for each first step that it lies outside. */
static const double TOLL = 0.05;

/* A descent along a thin valley takes about a hundred. */
enum { MOVES_MAX = 300 };

struct probe {
    struct evoron_point at;
    double price;
    struct descent_spot spot; /* the nearest inside the shape */
};

static struct probe probe_at(const struct descent *descent, struct evoron_point at)
{
    struct evoron_point inside = descent->within ? confine_point(descent->within, at) : at;
    double cost = descent->mean_cost(descent->context, inside);
    double toll = TOLL * plane_distance(at, inside) / descent->first_step;
    return (struct probe){at, cost * (1 + toll), {inside, cost}};
}

static struct probe probe_toward(const struct descent *descent, struct evoron_point from,
                                 struct evoron_point to, double share)
{
    return probe_at(descent, (struct evoron_point){from.east + share * (to.east - from.east),
                                                   from.north + share * (to.north - from.north)});
}

static void order_pair(struct probe *a, struct probe *b)
{
    if (b->price < a->price) {
        struct probe dearer = *a;
        *a = *b;
        *b = dearer;
    }
}

static void order(struct probe corners[3])
{
    order_pair(&corners[0], &corners[1]);
    order_pair(&corners[1], &corners[2]);
    order_pair(&corners[0], &corners[1]);
}

/* Moves the dearest corner along the line through the opposite side, or shrinks the triangle. */
static void move(const struct descent *descent, struct probe corners[3])
{
    struct probe *best = &corners[0], *second = &corners[1], *worst = &corners[2];
    struct evoron_point middle = {(best->at.east + second->at.east) / 2,
                                  (best->at.north + second->at.north) / 2};
    struct probe mirrored = probe_toward(descent, middle, worst->at, -1);
    if (mirrored.price < best->price) {
        struct probe further = probe_toward(descent, middle, worst->at, -2);
        *worst = further.price < mirrored.price ? further : mirrored;
        return;
    }
    if (mirrored.price < second->price) {
        *worst = mirrored;
        return;
    }
    order_pair(worst, &mirrored);
    struct probe nearer = probe_toward(descent, middle, worst->at, 0.5);
    if (nearer.price < worst->price) {
        *worst = nearer;
        return;
    }
    *second = probe_toward(descent, best->at, second->at, 0.5);
    *worst = probe_toward(descent, best->at, worst->at, 0.5);
}

static bool is_small(const struct probe corners[3], double size)
{
    return plane_distance(corners[0].at, corners[1].at) < size &&
           plane_distance(corners[0].at, corners[2].at) < size;
}

struct descent_spot descent_from(const struct descent *descent, struct evoron_point start)
{
    double step = descent->first_step;
    struct probe corners[3] = {
        probe_at(descent, start),
        probe_at(descent, (struct evoron_point){start.east + step, start.north}),
        probe_at(descent, (struct evoron_point){start.east, start.north + step}),
    };
    order(corners);
    for (int moves = 0; moves < MOVES_MAX && !is_small(corners, descent->last_step); moves++) {
        move(descent, corners);
        order(corners);
    }
    return corners[0].spot;
}

static int by_cost(const void *a, const void *b)
{
    const struct descent_spot *first = a, *second = b;
    return (first->cost > second->cost) - (first->cost < second->cost);
}

struct descent_spot descent_from_best(const struct descent *descent,
                                      struct descent_spot *candidates, size_t count, size_t tries)
{
    assert(count > 0);
    for (size_t i = 0; i < count; i++)
        candidates[i] = probe_at(descent, candidates[i].point).spot;
    qsort(candidates, count, sizeof *candidates, by_cost);
    struct descent_spot best = candidates[0];
    for (size_t i = 0; i < count && i < tries; i++) {
        struct descent_spot end = descent_from(descent, candidates[i].point);
        if (end.cost < best.cost)
            best = end;
    }
    return best;
}
