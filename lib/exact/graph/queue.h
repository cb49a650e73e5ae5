/*
 * The own vehicle's queue: the peers on its spot and, under the paper's metric, on its line along
 * the flow. They stand in order from upstream, then by id. Only three of them ever matter.
 */
#ifndef EVORON_LIB_EXACT_GRAPH_QUEUE_H
#define EVORON_LIB_EXACT_GRAPH_QUEUE_H

#include <stdbool.h>
#include <stddef.h>

#include "lib/exact/graph/roots.h"
#include "lib/exact/predicates/site.h"

/* Sites as seen from the own vehicle. The key is EVORON_NO_KEY where there is no such peer. */
struct queue {
    struct site head, ahead, behind;
};

static inline struct queue queue_empty(void)
{
    struct site nobody = {0, 0, EVORON_NO_KEY};
    return (struct queue){nobody, nobody, nobody};
}

static inline bool queue_takes(double lift, struct site peer)
{
    return peer.y == 0 && (lift == 0 || peer.x == 0);
}

static inline bool queue_precedes(const struct rules *rules, struct site a, struct site b)
{
    return a.x != b.x ? a.x < b.x : rules_key_precedes(rules, a.key, b.key);
}

static inline bool queue_is_shadowed(const struct queue *queue)
{
    return queue->head.key != EVORON_NO_KEY;
}

static inline bool queue_names(const struct queue *queue, uint32_t key)
{
    return queue->head.key == key || queue->ahead.key == key || queue->behind.key == key;
}

/* The peers next to the own vehicle: the one ahead, then the one behind. */
static inline size_t queue_adjacent_count(const struct queue *queue)
{
    return (size_t)(queue->ahead.key != EVORON_NO_KEY) + (queue->behind.key != EVORON_NO_KEY);
}

static inline uint32_t queue_adjacent(const struct queue *queue, size_t index)
{
    if (index >= queue_adjacent_count(queue))
        return EVORON_NO_KEY;
    return index == 0 && queue_is_shadowed(queue) ? queue->ahead.key : queue->behind.key;
}

/* Takes note of a member. Returns whether it is now one of the three. */
static inline bool queue_add(struct queue *queue, const struct rules *rules, uint32_t own_key,
                             struct site peer)
{
    if (queue_precedes(rules, (struct site){0, 0, own_key}, peer)) {
        if (queue->behind.key == EVORON_NO_KEY || queue_precedes(rules, peer, queue->behind))
            queue->behind = peer;
    } else if (!queue_is_shadowed(queue)) {
        queue->head = queue->ahead = peer;
    } else if (queue_precedes(rules, peer, queue->head)) {
        queue->head = peer;
    } else if (queue_precedes(rules, queue->ahead, peer)) {
        queue->ahead = peer;
    }
    return queue_names(queue, peer.key);
}

#endif
