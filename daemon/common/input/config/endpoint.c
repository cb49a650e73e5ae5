#include "daemon/common/input/config/endpoint.h"

#include <arpa/inet.h>
#include <ctype.h>
#include <net/if.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "daemon/common/values/words.h"

/* Reads an address of either family, an IPv4 one as IPv6 maps it. */
static bool read_address(const char *host, struct in6_addr *address)
{
    *address = (struct in6_addr){.s6_addr = {[10] = 0xff, [11] = 0xff}};
    if (inet_pton(AF_INET, host, &address->s6_addr[12]) == 1)
        return true;
    char bare[ENDPOINT_HOST_SIZE];
    snprintf(bare, sizeof bare, "%.*s", (int)strcspn(host, "%"), host);
    return inet_pton(AF_INET6, bare, address) == 1;
}

static bool is_name(const char *text)
{
    for (const char *at = text; *at; at++)
        if (!isalnum((unsigned char)*at) && !strchr("-_.", *at))
            return false;
    return *text != '\0';
}

static bool is_host(const char *host, bool bracketed)
{
    struct in6_addr address;
    if (bracketed) {
        const char *zone = strchr(host, '%');
        return strchr(host, ':') && read_address(host, &address) && (!zone || is_name(zone + 1));
    }
    bool only_numbers = host[strspn(host, "0123456789.")] == '\0';
    return only_numbers ? read_address(host, &address) : is_name(host);
}

static bool refuse(const char *text, const char *cause, struct error *error)
{
    return error_set(error, ERROR_BAD_REQUEST, "%s %s", words_quote(text).text, cause);
}

bool endpoint_parse(const char *text, struct endpoint *endpoint, struct error *error)
{
    bool bracketed = *text == '[';
    const char *host = text + bracketed;
    size_t length = strcspn(host, bracketed ? "]" : ":");
    const char *colon = host + length + (host[length] == ']');
    if (*colon != ':')
        return refuse(text, "has no port; write host:port, such as 127.0.0.1:7766", error);
    const char *port = colon + 1;
    if (!bracketed && strchr(port, ':'))
        return refuse(text, "is not host:port; IPv6 goes in brackets, as in \"[::1]:7766\"", error);

    *endpoint = (struct endpoint){0};
    if (length < sizeof endpoint->host)
        memcpy(endpoint->host, host, length);
    if (!is_host(endpoint->host, bracketed))
        return refuse(text, "does not start with a host's name or address", error);
    long number = port[strspn(port, "0123456789")] == '\0' ? strtol(port, NULL, 10) : 0;
    if (number < 1 || number > UINT16_MAX)
        return refuse(text, "does not end in a port from 1 to 65535", error);
    endpoint->port = (uint16_t)number;
    return true;
}

enum endpoint_kind endpoint_classify(const struct endpoint *endpoint)
{
    struct in6_addr address;
    if (!read_address(endpoint->host, &address))
        return ENDPOINT_NAME;
    bool ipv4 = IN6_IS_ADDR_V4MAPPED(&address);
    if (ipv4 ? address.s6_addr[12] == 127 : IN6_IS_ADDR_LOOPBACK(&address))
        return ENDPOINT_LOOPBACK;
    if (ipv4 ? address.s6_addr[12] >> 4 == 0xe : IN6_IS_ADDR_MULTICAST(&address))
        return ENDPOINT_MULTICAST;
    return ENDPOINT_OTHER;
}

/* A zone is an interface's name or number. Gives 0 while there is no such interface. */
static uint32_t find_zone(const char *zone)
{
    uint32_t index = if_nametoindex(zone);
    if (index != 0 || zone[strspn(zone, "0123456789")] != '\0')
        return index;
    unsigned long long number = strtoull(zone, NULL, 10);
    return number <= UINT32_MAX ? (uint32_t)number : 0;
}

/* getaddrinfo() would take a zone's name only on a link-local address. */
bool endpoint_to_sockaddr(const struct endpoint *endpoint, struct sockaddr_storage *address)
{
    struct sockaddr_in four = {.sin_family = AF_INET, .sin_port = htons(endpoint->port)};
    struct sockaddr_in6 six = {.sin6_family = AF_INET6, .sin6_port = four.sin_port};
    const char *zone = strchr(endpoint->host, '%');
    memset(address, 0, sizeof *address);
    if (inet_pton(AF_INET, endpoint->host, &four.sin_addr) == 1) {
        memcpy(address, &four, sizeof four);
        return true;
    }
    if (!read_address(endpoint->host, &six.sin6_addr))
        return false;
    six.sin6_scope_id = zone ? find_zone(zone + 1) : 0;
    memcpy(address, &six, sizeof six);
    return !zone || six.sin6_scope_id != 0 || strcmp(zone, "%0") == 0;
}

bool endpoint_equal(const struct endpoint *a, const struct endpoint *b)
{
    return a->port == b->port && strcasecmp(a->host, b->host) == 0;
}

const char *endpoint_format(const struct endpoint *endpoint, char text[ENDPOINT_TEXT_SIZE])
{
    snprintf(text, ENDPOINT_TEXT_SIZE, strchr(endpoint->host, ':') ? "[%s]:%d" : "%s:%d",
             endpoint->host, endpoint->port);
    return text;
}
