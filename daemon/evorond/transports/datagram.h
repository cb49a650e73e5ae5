/* Reads and writes datagrams in batches, with what the kernel knows of each besides its bytes. */
#ifndef EVORON_DAEMON_EVOROND_TRANSPORTS_DATAGRAM_H
#define EVORON_DAEMON_EVOROND_TRANSPORTS_DATAGRAM_H

#include "daemon/evorond/transports/transport.h"

enum { DATAGRAM_BATCH = 16 }; /* in one system call */

struct datagram_inbox {
    struct datagram_arrival arrivals[DATAGRAM_BATCH];
    char buffers[DATAGRAM_BATCH][1 << 16]; /* only the pages that are touched take memory */
};

struct datagram_socket {
    int fd;
    int family;
    int64_t empty_at; /* when it was last known to hold nothing */
};

/* Takes a bound descriptor. One that is bound to every address records which was asked. */
struct datagram_socket datagram_prepare(int fd, int family, bool has_every_address);

/* Returns how many arrivals it has put in the inbox. */
size_t datagram_receive(struct datagram_socket *socket, struct datagram_inbox *inbox);

/* Deals with the first few of one or more. Returns how many, or -errno if the first one failed. */
int datagram_send(const struct datagram_socket *socket, const struct gossip_datagram *datagrams,
                  size_t count);

#endif
