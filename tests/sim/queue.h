/* The simulator's future: events in order of time, and then of their making. */
#ifndef EVORON_TESTS_SIM_QUEUE_H
#define EVORON_TESTS_SIM_QUEUE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "lib/base/array.h"

struct flight {
    size_t from, to; /* Hosts. */
    size_t size;
    size_t on_air; /* Which of the radio's frames it is, from 1; or 0 for a datagram. */
    uint8_t data[];
};

struct event {
    int64_t time;
    uint64_t order;
    size_t vehicle;
    struct flight *flight; /* Owned. Without one, the event is the vehicle's timer. */
};

struct queue {
    ARRAY(struct event) heap;
    uint64_t made;
};

void queue_push(struct queue *queue, struct event event);

/* Takes the first event, unless it comes after `until`. */
bool queue_pop(struct queue *queue, int64_t until, struct event *event);

void queue_free(struct queue *queue);

/* The simulator has no use for a failed allocation. */
void *sim_need(void *memory);

#endif
