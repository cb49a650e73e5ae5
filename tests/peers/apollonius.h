/* CGAL's Apollonius_graph_2, with exact predicates, for the comparisons and the benchmark. */
#ifndef EVORON_TESTS_PEERS_APOLLONIUS_H
#define EVORON_TESTS_PEERS_APOLLONIUS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

struct apollonius;

/* A point is the site's when its distance from it, less the weight, is the least. */
struct apollonius_site {
    double x, y, weight;
};

const char *apollonius_version(void);

/* Builds the graph as CGAL does it fastest: from a range. */
struct apollonius *apollonius_create(const struct apollonius_site *sites, size_t count);
void apollonius_destroy(struct apollonius *apollonius);

/* Finds each site's vertex, which the calls below need. */
void apollonius_index(struct apollonius *apollonius);

/* Removes the site, and inserts it with a former neighbour as the hint. False if it was hidden. */
bool apollonius_move(struct apollonius *apollonius, size_t index, struct apollonius_site to);

/* Among the first 64 sites, those that share more than a point with this one, as a set of bits. */
uint64_t apollonius_neighbours(const struct apollonius *apollonius, size_t index);

#ifdef __cplusplus
}
#endif

#endif
