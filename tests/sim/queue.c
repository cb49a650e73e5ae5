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
    if (queue->count == queue->capacity) {
        queue->capacity = 2 * queue->capacity + 64;
        queue->heap = sim_need(realloc(queue->heap, queue->capacity * sizeof *queue->heap));
    }
    event.order = queue->made++;
    size_t hole = queue->count++;
    for (; hole > 0 && precedes(&event, &queue->heap[(hole - 1) / 2]); hole = (hole - 1) / 2)
        queue->heap[hole] = queue->heap[(hole - 1) / 2];
    queue->heap[hole] = event;
}

bool queue_pop(struct queue *queue, int64_t until, struct event *event)
{
    if (queue->count == 0 || queue->heap[0].time > until)
        return false;
    *event = queue->heap[0];
    struct event last = queue->heap[--queue->count];
    size_t hole = 0;
    for (size_t child = 1; child < queue->count; hole = child, child = 2 * child + 1) {
        if (child + 1 < queue->count && precedes(&queue->heap[child + 1], &queue->heap[child]))
            child++;
        if (precedes(&last, &queue->heap[child]))
            break;
        queue->heap[hole] = queue->heap[child];
    }
    queue->heap[hole] = last;
    return true;
}

void queue_free(struct queue *queue)
{
    for (size_t i = 0; i < queue->count; i++)
        free(queue->heap[i].flight);
    free(queue->heap);
}
