/*
 * Divide and conquer, after Guibas and Stolfi, "Primitives for the Manipulation of General
 * Subdivisions and the Computation of Voronoi Diagrams", 1985. It takes O(n log n) on any input.
 * The cuts run along the flow, as cells do under the paper's metric, which keeps the seams short.
 * "Left" and "right" are as in that paper: the sites before a cut, and those after it.
 */
#include "lib/exact/partition/delaunay.h"

#include <stdlib.h>

#include "lib/base/array.h"
#include "lib/exact/predicates/conic.h"

#define NO_EDGE UINT32_MAX

/* Half of an edge, in the ring around its origin. The halves are at 2k and 2k + 1. */
struct half_edge {
    uint32_t origin;
    uint32_t next, previous; /* counter-clockwise and clockwise */
};

struct mesh {
    double lift;
    const struct site *sites;
    struct half_edge *edges;
    uint32_t used;
    uint32_t recycled; /* a list through `next` */
};

/* The hull's edges out of the first site, counter-clockwise, and out of the last, clockwise. */
struct hull {
    uint32_t first, last;
};

static uint32_t reverse(uint32_t edge)
{
    return edge ^ 1;
}

static struct site origin(const struct mesh *mesh, uint32_t edge)
{
    return mesh->sites[mesh->edges[edge].origin];
}

static struct site destination(const struct mesh *mesh, uint32_t edge)
{
    return origin(mesh, reverse(edge));
}

/* The edge that follows, around the face on the left. */
static uint32_t left_next(const struct mesh *mesh, uint32_t edge)
{
    return mesh->edges[reverse(edge)].previous;
}

/* Positive if the site is to the left of the edge. */
static int64_t side_of(const struct mesh *mesh, uint32_t edge, struct site site)
{
    struct site from = origin(mesh, edge);
    return site_cross(site_from(from, destination(mesh, edge)), site_from(from, site));
}

/* Joins two rings, or parts one, after these edges. */
static void splice(struct mesh *mesh, uint32_t a, uint32_t b)
{
    struct half_edge *edges = mesh->edges;
    uint32_t after_a = edges[a].next, after_b = edges[b].next;
    edges[a].next = after_b;
    edges[b].next = after_a;
    edges[after_a].previous = b;
    edges[after_b].previous = a;
}

static uint32_t make_edge(struct mesh *mesh, uint32_t from, uint32_t to)
{
    uint32_t edge = mesh->recycled;
    if (edge != NO_EDGE) {
        mesh->recycled = mesh->edges[edge].next;
    } else {
        edge = mesh->used;
        mesh->used += 2;
    }
    mesh->edges[edge] = (struct half_edge){from, edge, edge};
    mesh->edges[reverse(edge)] = (struct half_edge){to, reverse(edge), reverse(edge)};
    return edge;
}

/* Adds an edge from the destination of a to the origin of b, in the face to their left. */
static uint32_t connect(struct mesh *mesh, uint32_t a, uint32_t b)
{
    uint32_t edge = make_edge(mesh, mesh->edges[reverse(a)].origin, mesh->edges[b].origin);
    splice(mesh, edge, left_next(mesh, a));
    splice(mesh, reverse(edge), b);
    return edge;
}

static void delete_edge(struct mesh *mesh, uint32_t edge)
{
    splice(mesh, edge, mesh->edges[edge].previous);
    splice(mesh, reverse(edge), mesh->edges[reverse(edge)].previous);
    mesh->edges[edge].origin = mesh->edges[reverse(edge)].origin = NO_EDGE;
    mesh->edges[edge].next = mesh->recycled;
    mesh->recycled = edge;
}

/* Whether the destination of `rival` is inside the conic through `base` and that of `candidate`. */
static bool is_better(const struct mesh *mesh, uint32_t base, uint32_t candidate, uint32_t rival)
{
    struct site corner = destination(mesh, base);
    return conic_contains(mesh->lift, site_from(corner, origin(mesh, base)),
                          site_from(corner, destination(mesh, candidate)),
                          site_from(corner, destination(mesh, rival)));
}

static uint32_t turn(const struct mesh *mesh, uint32_t edge, bool clockwise)
{
    return clockwise ? mesh->edges[edge].previous : mesh->edges[edge].next;
}

/*
 * The edge from one end of the base to the best site for a triangle on it, or NO_EDGE. Deletes the
 * edges that such a triangle rules out.
 */
static inline uint32_t find_candidate(struct mesh *mesh, uint32_t base, bool on_right)
{
    uint32_t candidate = turn(mesh, on_right ? base : reverse(base), on_right);
    if (side_of(mesh, base, destination(mesh, candidate)) >= 0)
        return NO_EDGE;
    for (;;) {
        uint32_t rival = turn(mesh, candidate, on_right);
        if (side_of(mesh, base, destination(mesh, rival)) >= 0 ||
            !is_better(mesh, base, candidate, rival))
            return candidate;
        delete_edge(mesh, candidate);
        candidate = rival;
    }
}

/* Joins two hulls by their lower common tangent, which it returns, from right to left. */
static uint32_t add_tangent(struct mesh *mesh, struct hull *left, struct hull *right)
{
    uint32_t on_left = left->last, on_right = right->first;
    for (;;) {
        if (side_of(mesh, on_left, origin(mesh, on_right)) > 0)
            on_left = left_next(mesh, on_left);
        else if (side_of(mesh, on_right, origin(mesh, on_left)) < 0)
            on_right = mesh->edges[reverse(on_right)].next;
        else
            break;
    }
    uint32_t base = connect(mesh, reverse(on_right), on_left);
    if (mesh->edges[on_left].origin == mesh->edges[left->first].origin)
        left->first = reverse(base);
    if (mesh->edges[on_right].origin == mesh->edges[right->last].origin)
        right->last = base;
    return base;
}

static struct hull merge(struct mesh *mesh, struct hull left, struct hull right)
{
    uint32_t base = add_tangent(mesh, &left, &right);
    for (;;) {
        uint32_t on_left = find_candidate(mesh, base, false);
        uint32_t on_right = find_candidate(mesh, base, true);
        if (on_left == NO_EDGE && on_right == NO_EDGE)
            return (struct hull){left.first, right.last};
        if (on_left == NO_EDGE || (on_right != NO_EDGE && is_better(mesh, base, on_left, on_right)))
            base = connect(mesh, on_right, reverse(base));
        else
            base = connect(mesh, reverse(base), reverse(on_left));
    }
}

/* Takes two sites or more. */
static struct hull triangulate(struct mesh *mesh, uint32_t first, uint32_t count)
{
    if (count > 3) {
        struct hull left = triangulate(mesh, first, count / 2);
        struct hull right = triangulate(mesh, first + count / 2, count - count / 2);
        return merge(mesh, left, right);
    }
    uint32_t a = make_edge(mesh, first, first + 1);
    if (count == 2)
        return (struct hull){a, reverse(a)};
    uint32_t b = make_edge(mesh, first + 1, first + 2);
    splice(mesh, reverse(a), b);
    int64_t side = side_of(mesh, a, destination(mesh, b));
    if (side == 0)
        return (struct hull){a, reverse(b)};
    uint32_t c = connect(mesh, b, a);
    return side > 0 ? (struct hull){a, reverse(b)} : (struct hull){reverse(c), c};
}

static void list_adjacent(const struct mesh *mesh, size_t count, struct delaunay *delaunay)
{
    /* Until its turn comes, each site's start holds one of its edges. */
    for (uint32_t edge = 0; edge < mesh->used; edge++)
        if (mesh->edges[edge].origin != NO_EDGE)
            delaunay->starts[mesh->edges[edge].origin] = edge;
    uint32_t listed = 0;
    for (size_t i = 0; i < count; i++) {
        uint32_t first = delaunay->starts[i], edge = first;
        delaunay->starts[i] = listed;
        do {
            delaunay->adjacent[listed++] = mesh->edges[reverse(edge)].origin;
            edge = mesh->edges[edge].next;
        } while (edge != first);
    }
    delaunay->starts[count] = listed;
}

bool delaunay_build(struct delaunay *delaunay, double lift, const struct site *sites, size_t count)
{
    struct mesh mesh = {.lift = lift, .sites = sites, .recycled = NO_EDGE};
    mesh.edges = array_resize(NULL, 6 * count, sizeof *mesh.edges);
    delaunay->adjacent = array_resize(NULL, 6 * count, sizeof *delaunay->adjacent);
    delaunay->starts = calloc(count + 1, sizeof *delaunay->starts);
    bool allocated = mesh.edges && delaunay->adjacent && delaunay->starts;
    if (!allocated) {
        delaunay_free(delaunay);
    } else if (count > 1) {
        triangulate(&mesh, 0, (uint32_t)count);
        list_adjacent(&mesh, count, delaunay);
    }
    free(mesh.edges);
    return allocated;
}

void delaunay_free(struct delaunay *delaunay)
{
    free(delaunay->starts);
    free(delaunay->adjacent);
    *delaunay = (struct delaunay){0};
}
