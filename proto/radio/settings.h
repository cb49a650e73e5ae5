/* What a radio is like. All on one channel should have the same rate and preamble. */
#ifndef EVORON_PROTO_RADIO_SETTINGS_H
#define EVORON_PROTO_RADIO_SETTINGS_H

#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "proto/radio/wire/limits.h"

struct radio_settings {
    double rate;         /* Bits a second, at 8 for each byte that is written to the link. */
    double preamble;     /* Seconds. */
    uint32_t frame_size; /* RADIO_MIN_FRAME_SIZE to RADIO_MAX_FRAME_SIZE. */
    double duty;         /* Percent: above 0, and up to 100. */
    bool has_kiss;       /* The link is a stream. */
};

/* Milliseconds for so many bytes on the link. */
static inline int64_t radio_link_time(const struct radio_settings *settings, size_t size)
{
    return (int64_t)ceil(1000 * (settings->preamble + 8 * (double)size / settings->rate));
}

/* Milliseconds for a frame of that size, if it needs no escapes. */
static inline int64_t radio_air_time(const struct radio_settings *settings, size_t size)
{
    return radio_link_time(settings, size + (settings->has_kiss ? KISS_OVERHEAD : 0));
}

/* In how long the duty allows that much air time. */
static inline int64_t radio_duty_time(const struct radio_settings *settings, int64_t air_time)
{
    return (int64_t)ceil((double)air_time * 100 / settings->duty);
}

#endif
