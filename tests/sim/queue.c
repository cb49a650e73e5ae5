#include "tests/sim/queue.h"

#include <stdio.h>
#include <stdlib.h>

void *sim_need(void *memory)
{
    if (!memory) {
        fputs("the simulator is out of memory\n", stderr);
        abort();
    }
    return memory;
}

static bool precedes(const struct event *a, const struct event *b)
{
    return a->time != b->time ? a->time < b->time : a->order < b->order;
}

void queue_push(struct queue *queue, struct event event)
{
    if (!ARRAY_RESERVE(&queue->heap, 1))
        sim_need(NULL);
    event.order = queue->made++;
    size_t hole = queue->heap.count++;
    for (; hole > 0 && precedes(&event, &queue->heap.items[(hole - 1) / 2]); hole = (hole - 1) / 2)
        queue->heap.items[hole] = queue->heap.items[(hole - 1) / 2];
    queue->heap.items[hole] = event;
}

bool queue_pop(struct queue *queue, int64_t until, struct event *event)
{
    if (queue->heap.count == 0 || queue->heap.items[0].time > until)
        return false;
    *event = queue->heap.items[0];
    struct event last = queue->heap.items[--queue->heap.count];
    size_t hole = 0;
    for (size_t child = 1; child < queue->heap.count; hole = child, child = 2 * child + 1) {
        if (child + 1 < queue->heap.count &&
            precedes(&queue->heap.items[child + 1], &queue->heap.items[child]))
            child++;
        if (precedes(&last, &queue->heap.items[child]))
            break;
        queue->heap.items[hole] = queue->heap.items[child];
    }
    queue->heap.items[hole] = last;
    return true;
}

void queue_free(struct queue *queue)
{
    for (size_t i = 0; i < queue->heap.count; i++)
        free(queue->heap.items[i].flight);
    free(queue->heap.items);
}
