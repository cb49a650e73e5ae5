/* What goes into a frame. It is composed at the moment that it is sent, so it is never old. */
#ifndef EVORON_PROTO_RADIO_COMPOSE_H
#define EVORON_PROTO_RADIO_COMPOSE_H

#include "proto/radio/state.h"

/* The frames of one turn. One with a size of 0 is not to be sent. */
struct turn_draft {
    struct frame_writer first;
    struct frame_writer sequel; /* For the moment at which the first one's slot ends. */
};

/* What it writes counts as sent. `longest_sequel` is with the envelope, and may be 0. */
void compose_turn(struct radio *radio, size_t longest_sequel, int64_t now, struct turn_draft *turn);

/* The one frame of a vehicle that is not seated, or that leaves. */
void compose_knock(struct radio *radio, int64_t now, struct frame_writer *writer);

#endif
