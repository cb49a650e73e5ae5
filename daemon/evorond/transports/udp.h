/*
 * The gossip sockets. A vehicle boots before its radio, and radios come and go, so an address or
 * interface that is missing is no error: each tick brings the sockets in line with what exists.
 * Nothing is ever queued for sending, since a position that waits only gets older.
 */
#ifndef EVORON_DAEMON_EVOROND_TRANSPORTS_UDP_H
#define EVORON_DAEMON_EVOROND_TRANSPORTS_UDP_H

#include <uv.h>

#include "daemon/common/input/config/endpoint.h"
#include "daemon/common/values/reporter.h"
#include "daemon/evorond/service/log.h"
#include "daemon/evorond/transports/datagram.h"

struct udp_socket;

typedef void udp_datagram_fn(void *context, const struct datagram_arrival *arrival);

/* Set the first six members, and zero the rest. */
struct udp {
    uv_loop_t *loop;
    struct log *log;
    struct endpoint listen;
    struct endpoint group; /* port 0 for none */
    udp_datagram_fn *on_datagram;
    void *context;

    struct udp_socket *socket; /* NULL while `bind_trouble`, one of libuv's codes, is set */
    struct sockaddr_storage address;
    int bind_trouble;

    struct udp_socket *group_socket; /* likewise with `group_trouble`, if there is a group */
    int group_interface;
    int group_trouble;

    struct datagram_inbox inbox;
};

/* Fails only for what waiting will not cure, such as a port that is taken. */
bool udp_open(struct udp *udp, struct error *error);
void udp_close(struct udp *udp);

/* Call about once a second. */
void udp_tick(struct udp *udp);

/* The family of the addresses that the socket can reach, or AF_UNSPEC for both. */
int udp_family(const struct udp *udp);

/* As datagram_send(). */
int udp_send(struct udp *udp, const struct gossip_datagram *datagrams, size_t count);

void udp_list_warnings(const struct udp *udp, const struct reporter *reporter);

#endif
