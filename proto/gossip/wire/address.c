#include "proto/gossip/wire/address.h"

#include <arpa/inet.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

static const uint8_t mapped_prefix[12] = {[10] = 0xff, [11] = 0xff};

struct gossip_address gossip_address_from_socket(const struct sockaddr *address)
{
    struct gossip_address result = {0};
    if (address->sa_family == AF_INET) {
        struct sockaddr_in four;
        memcpy(&four, address, sizeof four);
        result.port = ntohs(four.sin_port);
        result.host_size = 4;
        memcpy(result.host, &four.sin_addr, 4);
    } else if (address->sa_family == AF_INET6) {
        struct sockaddr_in6 six;
        memcpy(&six, address, sizeof six);
        bool mapped = memcmp(&six.sin6_addr, mapped_prefix, sizeof mapped_prefix) == 0;
        result.port = ntohs(six.sin6_port);
        result.host_size = mapped ? 4 : 16;
        memcpy(result.host, six.sin6_addr.s6_addr + 16 - result.host_size, result.host_size);
        result.scope = gossip_address_is_link_local(&result) ? six.sin6_scope_id : 0;
    }
    return result;
}

socklen_t gossip_address_to_socket(const struct gossip_address *address, int family,
                                   struct sockaddr_storage *storage)
{
    if (address->host_size == 4 && family != AF_INET6) {
        struct sockaddr_in four = {.sin_family = AF_INET, .sin_port = htons(address->port)};
        memcpy(&four.sin_addr, address->host, 4);
        memcpy(storage, &four, sizeof four);
        return sizeof four;
    }
    struct sockaddr_in6 six = {
        .sin6_family = AF_INET6,
        .sin6_port = htons(address->port),
        .sin6_scope_id = address->scope,
    };
    memcpy(six.sin6_addr.s6_addr, mapped_prefix, sizeof mapped_prefix);
    memcpy(six.sin6_addr.s6_addr + 16 - address->host_size, address->host, address->host_size);
    memcpy(storage, &six, sizeof six);
    return sizeof six;
}

bool gossip_address_equal(const struct gossip_address *a, const struct gossip_address *b)
{
    return a->port == b->port && a->host_size == b->host_size &&
           memcmp(a->host, b->host, sizeof a->host) == 0;
}

bool gossip_address_is_link_local(const struct gossip_address *address)
{
    return address->host_size == 16 && address->host[0] == 0xfe &&
           (address->host[1] & 0xc0) == 0x80;
}

const char *gossip_address_format(const struct gossip_address *address,
                                  char text[GOSSIP_ADDRESS_TEXT_SIZE])
{
    char host[INET6_ADDRSTRLEN] = "";
    inet_ntop(address->host_size == 4 ? AF_INET : AF_INET6, address->host, host, sizeof host);
    if (address->host_size == 4)
        snprintf(text, GOSSIP_ADDRESS_TEXT_SIZE, "%s:%u", host, address->port);
    else if (address->scope != 0)
        snprintf(text, GOSSIP_ADDRESS_TEXT_SIZE, "[%s%%%" PRIu32 "]:%u", host, address->scope,
                 address->port);
    else
        snprintf(text, GOSSIP_ADDRESS_TEXT_SIZE, "[%s]:%u", host, address->port);
    return text;
}
