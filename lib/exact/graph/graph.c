/*
 * The paper's Algorithms 3 and 4 store every edge: O(n²) memory, and O(n) time for each change. But
 * dominance is transitive, so whoever is dominated at all is dominated by a root. This graph stores
 * only positions and roots, and dominance.c derives the edges when someone asks.
 *
 * A newcomer is tested against the roots, about four. A peer that is no root leaves without trace.
 * When a root leaves or the vehicle itself moves, one scan of the peers finds the roots again.
 */
#include "lib/exact/graph/graph.h"

#include <assert.h>
#include <stdlib.h>

#include "lib/base/array.h"
#include "lib/exact/graph/cell.h"
#include "lib/position.h"

/* Up to this many roots, a scan inserts each at once. */
enum { FEW_ROOTS = 16 };

static void update_sieve(struct evoron_graph *graph)
{
    double lift = graph->rules.lift;
    graph->sieve = queue_is_shadowed(&graph->queue)
                       ? sieve_for_queue(lift)
                       : sieve_behind_roots(lift, graph->roots, graph->root_count);
}

/* Roots are peers, so their array never needs more room than the peers'. */
static void set_root_count(struct evoron_graph *graph, size_t count)
{
    assert(graph->has_position && count <= graph->span);
    graph->root_count = queue_is_shadowed(&graph->queue) ? 0 : count;
    update_sieve(graph);
}

/* Takes note of a peer that the sieve let through. Returns whether the cell changes. */
static bool consider(struct evoron_graph *graph, struct site peer)
{
    assert(graph_has_peer(graph, peer.key) && peer.key != graph->own.key);
    size_t count = graph->root_count, index;
    if (queue_takes(graph->rules.lift, peer)) {
        if (!queue_add(&graph->queue, &graph->rules, graph->own.key, peer))
            return false;
    } else {
        if (queue_is_shadowed(&graph->queue) ||
            !roots_admit(&graph->rules, graph->roots, count, peer, &index))
            return false;
        count = roots_insert(&graph->rules, graph->roots, count, peer, index);
    }
    set_root_count(graph, count);
    return true;
}

/* The former roots are the best guess at the new, and make the sieve fine from the start. */
static void reuse_roots(struct evoron_graph *graph)
{
    size_t count = 0;
    for (size_t i = 0; i < graph->root_count; i++) {
        uint32_t key = graph->roots[i].key;
        if (graph_has_peer(graph, key) && !queue_takes(graph->rules.lift, graph_peer(graph, key)))
            graph->roots[count++] = graph_peer(graph, key);
    }
    set_root_count(graph, roots_select(&graph->rules, graph->roots, count));
}

static void merge_waiting(struct evoron_graph *graph, size_t waiting)
{
    set_root_count(graph, roots_select(&graph->rules, graph->roots, graph->root_count + waiting));
}

/*
 * On an arc every peer is a root, and inserting one at a time would be quadratic. So when roots are
 * many, candidates wait behind them until they are as many again. Returns how many now wait.
 */
static size_t scan_peer(struct evoron_graph *graph, struct site peer, size_t waiting)
{
    size_t index;
    if (graph->root_count <= FEW_ROOTS || queue_takes(graph->rules.lift, peer)) {
        consider(graph, peer);
        return queue_is_shadowed(&graph->queue) ? 0 : waiting;
    }
    if (!roots_admit(&graph->rules, graph->roots, graph->root_count, peer, &index))
        return waiting;
    assert(graph->root_count + waiting < graph->capacity);
    graph->roots[graph->root_count + waiting++] = peer;
    if (waiting < graph->root_count)
        return waiting;
    merge_waiting(graph, waiting);
    return 0;
}

/* Moves `key` on to the next peer that passes the sieve, if there is one. */
static bool find_passing(const struct evoron_graph *graph, const struct sieve *sieve, size_t *key)
{
    while ((*key = sieve_find(sieve, graph->own, graph->xs, graph->ys, *key, graph->span)) <
           graph->span) {
        if (graph_has_peer(graph, *key))
            return true;
        ++*key;
    }
    return false;
}

static void scan(struct evoron_graph *graph)
{
    graph->revision++;
    graph->queue = queue_empty();
    reuse_roots(graph);
    size_t waiting = 0;
    for (size_t key = 0; find_passing(graph, &graph->sieve, &key); key++)
        waiting = scan_peer(graph, graph_peer(graph, key), waiting);
    if (waiting > 0)
        merge_waiting(graph, waiting);
    assert(graph->rules.lift == graph->frame.lift);
    assert(graph->root_count == 0 || !queue_is_shadowed(&graph->queue));
}

/* On each side, the peer whose bearing is nearest to upstream is the outermost root. */
static void guess_outermost_roots(struct evoron_graph *graph)
{
    struct site guesses[2] = {0};
    struct sieve sieve = sieve_by_bearing();
    for (size_t key = 0; find_passing(graph, &sieve, &key); key++) {
        struct site peer = graph_peer(graph, key);
        if (peer.y != 0) {
            guesses[peer.y > 0] = peer;
            sieve_set_bearing(&sieve, peer);
        }
    }
    for (size_t side = 0; side < 2; side++)
        if (guesses[side].y != 0)
            graph->roots[graph->root_count++] = guesses[side];
}

/* For when the former roots are no guide. */
static void scan_afresh(struct evoron_graph *graph)
{
    graph->root_count = 0;
    if (frame_is_papers(&graph->frame))
        guess_outermost_roots(graph);
    scan(graph);
}

static bool cell_depends_on(const struct evoron_graph *graph, uint32_t key)
{
    bool found = queue_names(&graph->queue, key);
    for (size_t i = 0; i < graph->root_count; i++)
        found |= graph->roots[i].key == key;
    return found;
}

/* An array that has grown when a later one fails is merely larger than it need be. */
static bool grow(struct evoron_graph *graph, size_t capacity)
{
    int32_t *xs = array_resize(graph->xs, capacity, sizeof *xs);
    if (!xs)
        return false;
    graph->xs = xs;
    int32_t *ys = array_resize(graph->ys, capacity, sizeof *ys);
    if (!ys)
        return false;
    graph->ys = ys;
    struct evoron_position *positions = array_resize(graph->positions, capacity, sizeof *positions);
    if (!positions)
        return false;
    graph->positions = positions;
    struct site *roots = array_resize(graph->roots, capacity, sizeof *roots);
    if (!roots)
        return false;
    graph->roots = roots;
    graph->capacity = capacity;
    return true;
}

static enum evoron_status make_room(struct evoron_graph *graph, uint32_t key)
{
    if (key > EVORON_KEY_MAX)
        return EVORON_TOO_MANY;
    size_t span = (size_t)key + 1, doubled = 2 * graph->capacity;
    if (span > graph->capacity && !grow(graph, span > doubled ? span : doubled))
        return EVORON_NO_MEMORY;
    for (; graph->span < span; graph->span++)
        graph->xs[graph->span] = graph->ys[graph->span] = GRAPH_ABSENT;
    return EVORON_OK;
}

static void put_own(struct evoron_graph *graph, struct site own, struct evoron_position position)
{
    graph->position = position;
    if (graph->has_position && site_coincides(own, graph->own))
        return;
    bool is_near = graph->has_position && !sieve_stops(&graph->sieve, site_from(graph->own, own));
    graph->has_position = true;
    graph->own = own;
    if (is_near)
        scan(graph);
    else
        scan_afresh(graph);
}

static void put_peer(struct evoron_graph *graph, struct site site, struct evoron_position position)
{
    graph->positions[site.key] = position;
    if (graph->xs[site.key] == site.x && graph->ys[site.key] == site.y)
        return;
    graph->xs[site.key] = site.x;
    graph->ys[site.key] = site.y;
    if (!graph->has_position)
        return;
    struct site peer = site_from(graph->own, site);
    if (cell_depends_on(graph, site.key))
        scan(graph);
    else if (!sieve_stops(&graph->sieve, peer) && consider(graph, peer))
        graph->revision++;
}

enum evoron_status evoron_graph_put(struct evoron_graph *graph, uint32_t key,
                                    struct evoron_position position)
{
    if (!position_in_range(position))
        return EVORON_TOO_FAR;
    struct site site = frame_site(&graph->frame, position, key);
    if (key == graph->own.key) {
        put_own(graph, site, position);
        return EVORON_OK;
    }
    enum evoron_status status = key < graph->span ? EVORON_OK : make_room(graph, key);
    if (status == EVORON_OK)
        put_peer(graph, site, position);
    return status;
}

void evoron_graph_remove(struct evoron_graph *graph, uint32_t key)
{
    if (key == graph->own.key && graph->has_position) {
        graph->has_position = false;
        graph->queue = queue_empty();
        graph->root_count = 0;
        graph->revision++;
    } else if (graph_has_peer(graph, key)) {
        graph->xs[key] = graph->ys[key] = GRAPH_ABSENT;
        if (cell_depends_on(graph, key))
            scan(graph);
    }
}

enum evoron_status evoron_graph_set_model(struct evoron_graph *graph,
                                          const struct evoron_model *model)
{
    struct frame frame;
    enum evoron_status status = frame_init(&frame, model);
    if (status != EVORON_OK || frame_equals(&frame, &graph->frame))
        return status;
    graph->frame = frame;
    graph->rules.lift = frame.lift;
    for (uint32_t key = 0; key < graph->span; key++) {
        if (!graph_has_peer(graph, key))
            continue;
        struct site site = frame_site(&frame, graph->positions[key], key);
        graph->xs[key] = site.x;
        graph->ys[key] = site.y;
    }
    if (graph->has_position) {
        graph->own = frame_site(&frame, graph->position, graph->own.key);
        scan_afresh(graph);
    }
    return EVORON_OK;
}

enum evoron_status evoron_graph_create(const struct evoron_model *model, uint32_t own_key,
                                       const struct evoron_order *order,
                                       struct evoron_graph **graph)
{
    struct evoron_graph fresh = {.own.key = own_key, .queue = queue_empty()};
    enum evoron_status status = frame_init(&fresh.frame, model);
    if (status != EVORON_OK)
        return status;
    if (own_key > EVORON_KEY_MAX)
        return EVORON_TOO_MANY;
    fresh.rules.lift = fresh.frame.lift;
    if (order)
        fresh.rules.order = *order;
    struct evoron_graph *allocated = malloc(sizeof *allocated);
    if (!allocated)
        return EVORON_NO_MEMORY;
    *allocated = fresh;
    *graph = allocated;
    return EVORON_OK;
}

void evoron_graph_destroy(struct evoron_graph *graph)
{
    if (!graph)
        return;
    free(graph->xs);
    free(graph->ys);
    free(graph->positions);
    free(graph->roots);
    free(graph);
}

uint64_t evoron_graph_revision(const struct evoron_graph *graph)
{
    return graph->revision;
}

size_t evoron_graph_root_count(const struct evoron_graph *graph)
{
    return graph->root_count + queue_adjacent_count(&graph->queue);
}

uint32_t evoron_graph_root(const struct evoron_graph *graph, size_t index)
{
    if (index < graph->root_count)
        return graph->roots[index].key;
    return queue_adjacent(&graph->queue, index - graph->root_count);
}

/* A root is a peer outside the queue, as seen from where both are at present. */
static inline bool is_current_root(const struct evoron_graph *graph, struct site root)
{
    return graph_has_peer(graph, root.key) && site_coincides(root, graph_peer(graph, root.key)) &&
           !queue_takes(graph->rules.lift, root);
}

enum evoron_status evoron_graph_cell(const struct evoron_graph *graph, struct evoron_cell *cell)
{
    if (!graph->has_position)
        return EVORON_NO_POSITION;
    if (!cell_reserve(cell, graph->root_count))
        return EVORON_NO_MEMORY;
    for (size_t i = 0; i < graph->root_count; i++) {
        assert(is_current_root(graph, graph->roots[i]));
        cell->sites[i] = graph->roots[i];
    }
    cell_build(cell, &graph->frame, graph->own, &graph->queue, graph->root_count);
    cell_keep_finishes(cell);
    return EVORON_OK;
}
