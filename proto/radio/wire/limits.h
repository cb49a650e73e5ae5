/* What the frames fix for every vehicle. */
#ifndef EVORON_PROTO_RADIO_WIRE_LIMITS_H
#define EVORON_PROTO_RADIO_WIRE_LIMITS_H

enum {
    RADIO_MAX_VEHICLES = 64,
    RADIO_MIN_FRAME_SIZE = 64, /* With the envelope, and before KISS. */
    RADIO_MAX_FRAME_SIZE = 1000,
    KISS_OVERHEAD = 3, /* If no byte has to be escaped. */
};

#endif
