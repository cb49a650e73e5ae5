#include "lib/exact/graph/queue.h"

bool queue_add(struct queue *queue, const struct rules *rules, uint32_t own_key, struct site peer)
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
