/* A UDP address as a small value that can be copied and compared. */
#ifndef EVORON_PROTO_GOSSIP_WIRE_ADDRESS_H
#define EVORON_PROTO_GOSSIP_WIRE_ADDRESS_H

#include <stdbool.h>
#include <stdint.h>
#include <sys/socket.h>

enum { GOSSIP_ADDRESS_TEXT_SIZE = 72 };

/* All zero is no address. */
struct gossip_address {
    uint8_t host[16]; /* In network order, and zero past host_size. */
    uint32_t scope;   /* The interface of a link-local IPv6 address. It never travels. */
    /* The own host at which it was heard, to answer from; or zero. It never travels either. */
    uint8_t local[16];
    uint16_t port;
    uint8_t host_size; /* 4 or 16. */
};

/* An IPv4 address mapped into IPv6 becomes plain IPv4. Other families give no address. */
struct gossip_address gossip_address_from_socket(const struct sockaddr *address);

/* For sending from a socket of that family: AF_INET6 maps IPv4. Returns the length. */
socklen_t gossip_address_to_socket(const struct gossip_address *address, int family,
                                   struct sockaddr_storage *storage);

bool gossip_address_equal(const struct gossip_address *a, const struct gossip_address *b);
bool gossip_address_is_link_local(const struct gossip_address *address);

/* Writes "192.0.2.1:7766" or "[2001:db8::1]:7766", and returns `text`. */
const char *gossip_address_format(const struct gossip_address *address,
                                  char text[GOSSIP_ADDRESS_TEXT_SIZE]);

#endif
