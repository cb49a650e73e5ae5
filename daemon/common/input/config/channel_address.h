/* Where a device is: udpin:HOST:PORT, udpout:HOST:PORT, tcp:HOST:PORT or serial:PATH:BAUD. */
#ifndef EVORON_DAEMON_COMMON_INPUT_CONFIG_CHANNEL_ADDRESS_H
#define EVORON_DAEMON_COMMON_INPUT_CONFIG_CHANNEL_ADDRESS_H

#include <termios.h>

#include "daemon/common/input/config/endpoint.h"

enum {
    CHANNEL_PATH_SIZE = 256,
    CHANNEL_ADDRESS_TEXT_SIZE = ENDPOINT_TEXT_SIZE + sizeof "serial::4000000",
};

enum channel_kind {
    CHANNEL_NONE,
    CHANNEL_UDP_IN,  /* listens, and answers whoever sends */
    CHANNEL_UDP_OUT, /* speaks first, to one who listens */
    CHANNEL_TCP,
    CHANNEL_SERIAL,
};

struct channel_address {
    enum channel_kind kind;
    struct endpoint endpoint;     /* of all but a serial line */
    char path[CHANNEL_PATH_SIZE]; /* of a serial line */
    uint32_t baud;
};

static inline bool channel_address_is_stream(const struct channel_address *address)
{
    return address->kind == CHANNEL_TCP || address->kind == CHANNEL_SERIAL;
}

bool channel_address_parse(const char *text, struct channel_address *address, struct error *error);

bool channel_address_equal(const struct channel_address *a, const struct channel_address *b);

/* Writes what channel_address_parse reads, and returns `text`. */
const char *channel_address_format(const struct channel_address *address,
                                   char text[CHANNEL_ADDRESS_TEXT_SIZE]);

/* The terminal's constant for a baud rate, or B0 if it has none. */
speed_t channel_address_speed(uint32_t baud);

#endif
