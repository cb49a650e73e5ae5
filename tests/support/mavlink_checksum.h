/* MAVLink's checksum bit by bit, so that tests do not lean on the daemon's own. */
#ifndef EVORON_TESTS_SUPPORT_MAVLINK_CHECKSUM_H
#define EVORON_TESTS_SUPPORT_MAVLINK_CHECKSUM_H

#include <stddef.h>
#include <stdint.h>

/* `size` counts the frame's header and payload. */
static inline uint16_t mavlink_checksum(const uint8_t *frame, size_t size, uint8_t extra)
{
    unsigned sum = 0xffff;
    for (size_t i = 1; i <= size; i++) {
        sum ^= i < size ? frame[i] : extra;
        for (int bit = 0; bit < 8; bit++)
            sum = sum >> 1 ^ (sum & 1 ? 0x8408 : 0);
    }
    return (uint16_t)sum;
}

#endif
