/* KISS (Chepponis and Karn, 1987), which marks where frames begin and end in a stream of bytes. */
#ifndef EVORON_PROTO_RADIO_WIRE_KISS_H
#define EVORON_PROTO_RADIO_WIRE_KISS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "proto/radio/wire/limits.h"

enum {
    KISS_MAX_SIZE = KISS_OVERHEAD + 2 * RADIO_MAX_FRAME_SIZE,
};

/* Writes a data frame for the modem's first port, and returns its size. */
size_t kiss_encode(const uint8_t *frame, size_t size, uint8_t stream[KISS_MAX_SIZE]);

/* Zero it to start. */
struct kiss_decoder {
    uint8_t bytes[1 + RADIO_MAX_FRAME_SIZE]; /* The command, and then the frame. */
    size_t count;
    bool is_escaped;
};

/*
 * Takes the next byte. If that ends a frame, it returns the frame's size, and points at it until
 * the next call. Noise comes out as frames too, for their seal to refuse.
 */
size_t kiss_decode(struct kiss_decoder *decoder, uint8_t byte, const uint8_t **frame);

#endif
