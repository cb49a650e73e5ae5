#include "daemon/common/input/config/channel_address.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "daemon/common/values/words.h"

static const char *const SCHEMES[] = {
    [CHANNEL_NONE] = "",    [CHANNEL_UDP_IN] = "udpin:",  [CHANNEL_UDP_OUT] = "udpout:",
    [CHANNEL_TCP] = "tcp:", [CHANNEL_SERIAL] = "serial:",
};

speed_t channel_address_speed(uint32_t baud)
{
    static const struct {
        uint32_t baud;
        speed_t speed;
    } RATES[] = {
        {1200, B1200},       {2400, B2400},       {4800, B4800},       {9600, B9600},
        {19200, B19200},     {38400, B38400},     {57600, B57600},     {115200, B115200},
        {230400, B230400},   {460800, B460800},   {500000, B500000},   {576000, B576000},
        {921600, B921600},   {1000000, B1000000}, {1500000, B1500000}, {2000000, B2000000},
        {3000000, B3000000},
    };
    for (size_t i = 0; i < sizeof RATES / sizeof RATES[0]; i++)
        if (RATES[i].baud == baud)
            return RATES[i].speed;
    return B0;
}

static bool refuse(const char *text, const char *cause, struct error *error)
{
    return error_set(error, ERROR_BAD_REQUEST, "%s %s", words_quote(text).text, cause);
}

/* The rate follows the last colon, since the names in /dev/serial/by-path hold colons. */
static bool parse_serial(const char *text, struct channel_address *address, struct error *error)
{
    const char *colon = strrchr(text, ':');
    if (!colon || colon[1] == '\0' || colon[1 + strspn(colon + 1, "0123456789")] != '\0')
        return refuse(text,
                      "has no baud rate; write serial:PATH:BAUD, as in "
                      "serial:/dev/ttyACM0:115200",
                      error);
    if (text[0] != '/')
        return refuse(text, "does not start with a device's full path, such as /dev/ttyACM0",
                      error);
    if (colon - text >= CHANNEL_PATH_SIZE)
        return refuse(text, "has a path longer than the limit of 255 bytes", error);
    memcpy(address->path, text, (size_t)(colon - text));
    unsigned long long baud = strtoull(colon + 1, NULL, 10);
    address->baud = baud <= UINT32_MAX ? (uint32_t)baud : 0;
    return channel_address_speed(address->baud) != B0 ||
           refuse(colon + 1, "is not a standard baud rate, such as 57600, 115200 or 921600", error);
}

static bool parse_network(const char *text, struct channel_address *address, struct error *error)
{
    struct endpoint *endpoint = &address->endpoint;
    bool listens = address->kind == CHANNEL_UDP_IN;
    if (!endpoint_parse(text, endpoint, error))
        return false;
    if (listens && strcasecmp(endpoint->host, "localhost") == 0)
        snprintf(endpoint->host, sizeof endpoint->host, "127.0.0.1");
    enum endpoint_kind kind = endpoint_classify(endpoint);
    if (kind == ENDPOINT_MULTICAST)
        return refuse(text, "is a multicast group; give one computer's address", error);
    return !listens || kind != ENDPOINT_NAME ||
           refuse(text, "is a name; udpin takes an address of this computer, or 0.0.0.0 for all",
                  error);
}

bool channel_address_parse(const char *text, struct channel_address *address, struct error *error)
{
    for (enum channel_kind kind = CHANNEL_UDP_IN; kind <= CHANNEL_SERIAL; kind++) {
        size_t length = strlen(SCHEMES[kind]);
        if (strncasecmp(text, SCHEMES[kind], length) != 0)
            continue;
        *address = (struct channel_address){.kind = kind};
        return kind == CHANNEL_SERIAL ? parse_serial(text + length, address, error)
                                      : parse_network(text + length, address, error);
    }
    return refuse(text,
                  "is not udpin:HOST:PORT (to listen), udpout:HOST:PORT (to send first), "
                  "tcp:HOST:PORT or serial:PATH:BAUD",
                  error);
}

bool channel_address_equal(const struct channel_address *a, const struct channel_address *b)
{
    return a->kind == b->kind && endpoint_equal(&a->endpoint, &b->endpoint) &&
           strcmp(a->path, b->path) == 0 && a->baud == b->baud;
}

const char *channel_address_format(const struct channel_address *address,
                                   char text[CHANNEL_ADDRESS_TEXT_SIZE])
{
    char endpoint[ENDPOINT_TEXT_SIZE];
    if (address->kind == CHANNEL_SERIAL)
        snprintf(text, CHANNEL_ADDRESS_TEXT_SIZE, "serial:%s:%" PRIu32, address->path,
                 address->baud);
    else
        snprintf(text, CHANNEL_ADDRESS_TEXT_SIZE, "%s%s", SCHEMES[address->kind],
                 endpoint_format(&address->endpoint, endpoint));
    return text;
}
