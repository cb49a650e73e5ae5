#include "daemon/evorond/transports/udp.h"

#include <errno.h>
#include <net/if.h>
#include <netinet/in.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "daemon/evorond/transports/datagram.h"
#include "daemon/evorond/transports/interface.h"
#include "daemon/evorond/transports/seeds.h"

/* With the 8 bytes of UDP. */
enum { IPV4_HEADERS = 20 + 8, IPV6_HEADERS = 40 + 8 };

struct udp {
    struct transport transport; /* first, so that it leads back here */
    struct transport_host host;
    struct endpoint listen, group;
    struct seeds seeds;

    struct udp_socket *socket; /* NULL while `bind_trouble`, one of libuv's codes, is set */
    struct sockaddr_storage address;
    int bind_trouble;

    struct udp_socket *group_socket; /* likewise with `group_trouble`, if there is a group */
    int group_interface;
    int group_trouble;

    struct datagram_inbox inbox;
};

struct udp_socket {
    uv_poll_t poll;
    struct datagram_socket datagrams;
    struct udp *udp;
};

static void on_readable(uv_poll_t *poll, int status, int events)
{
    (void)events;
    struct udp_socket *socket = poll->data;
    struct udp *udp = socket->udp;
    size_t count = datagram_receive(&socket->datagrams, &udp->inbox);
    for (size_t i = 0; i < count; i++)
        udp->host.on_datagram(udp->host.context, &udp->inbox.arrivals[i]);
    /* libuv stops watching a socket that has an error, and reading has cleared it. */
    if (status < 0)
        uv_poll_start(poll, UV_READABLE, on_readable);
}

static void on_closed(uv_handle_t *poll)
{
    free(poll->data);
}

static void close_socket(struct udp_socket **socket)
{
    if (!*socket)
        return;
    uv_close((uv_handle_t *)&(*socket)->poll, on_closed);
    close((*socket)->datagrams.fd);
    *socket = NULL;
}

static void close_sockets(struct udp *udp)
{
    close_socket(&udp->socket);
    close_socket(&udp->group_socket);
}

/* Returns 0 or -errno, as do the three that follow. */
static int set_option(int fd, int level, int name, const void *value, socklen_t size)
{
    return setsockopt(fd, level, name, value, size) == 0 ? 0 : -errno;
}

/* Lets `fd` share its port with a group's socket, and hear only groups that it joined itself. */
static int multicast_share_port(int fd)
{
    const int no = 0;
    const int yes = 1;
    /* Not every family and kernel has these. Without them some datagrams merely come twice. */
    set_option(fd, IPPROTO_IP, IP_MULTICAST_ALL, &no, sizeof no);
    set_option(fd, IPPROTO_IPV6, IPV6_MULTICAST_ALL, &no, sizeof no);
    return set_option(fd, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes);
}

static int multicast_join(int fd, const struct sockaddr_storage *group, int interface)
{
    struct group_req request = {.gr_interface = (uint32_t)interface, .gr_group = *group};
    int level = group->ss_family == AF_INET ? IPPROTO_IP : IPPROTO_IPV6;
    return set_option(fd, level, MCAST_JOIN_GROUP, &request, sizeof request);
}

static int multicast_send_through(int fd, const struct sockaddr_storage *group, int interface)
{
    if (group->ss_family == AF_INET6)
        return set_option(fd, IPPROTO_IPV6, IPV6_MULTICAST_IF, &interface, sizeof interface);
    struct ip_mreqn request = {.imr_ifindex = interface};
    return set_option(fd, IPPROTO_IP, IP_MULTICAST_IF, &request, sizeof request);
}

/* Returns the descriptor, or -errno. */
static int bind_to(const struct sockaddr_storage *address, bool shares_port)
{
    int fd = socket(address->ss_family, SOCK_DGRAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    if (fd < 0)
        return -errno;
    const int no = 0;
    if (address->ss_family == AF_INET6)
        setsockopt(fd, IPPROTO_IPV6, IPV6_V6ONLY, &no, sizeof no);
    int status = shares_port ? multicast_share_port(fd) : 0;
    if (status == 0 && bind(fd, (const struct sockaddr *)address, sizeof *address) != 0)
        status = -errno;
    if (status == 0)
        return fd;
    close(fd);
    return status;
}

static int open_socket(struct udp *udp, struct udp_socket **opened,
                       const struct sockaddr_storage *address, bool shares_port)
{
    int fd = bind_to(address, shares_port);
    if (fd < 0)
        return fd;
    struct udp_socket *socket = malloc(sizeof *socket);
    int status = socket ? uv_poll_init(udp->host.loop, &socket->poll, fd) : UV_ENOMEM;
    if (status != 0) {
        free(socket);
        close(fd);
        return status;
    }
    socket->poll.data = socket;
    socket->datagrams = datagram_prepare(fd, address->ss_family, interface_is_wildcard(address));
    socket->udp = udp;
    uv_poll_start(&socket->poll, UV_READABLE, on_readable);
    *opened = socket;
    return 0;
}

/* AF_UNSPEC stands for both. */
static int family_reached_from(const struct sockaddr_storage *address)
{
    bool is_dual = address->ss_family == AF_INET6 && interface_is_wildcard(address);
    return is_dual ? AF_UNSPEC : address->ss_family;
}

/* A %zone stands for another number when its interface returns, so the address can change. */
static int keep_bound(struct udp *udp)
{
    struct sockaddr_storage address = {0};
    if (!endpoint_to_sockaddr(&udp->listen, &address))
        return udp->socket ? 0 : UV_ENODEV;
    if (udp->socket && memcmp(&address, &udp->address, sizeof address) == 0)
        return 0;
    close_sockets(udp);
    udp->address = address;
    udp->seeds.family = family_reached_from(&address);
    return open_socket(udp, &udp->socket, &address, false);
}

static int join(struct udp *udp, const struct sockaddr_storage *group)
{
    /* Only now, after its own bind, so that a second daemon still finds the port taken. */
    int status = multicast_share_port(udp->socket->datagrams.fd);
    if (status == 0)
        status = multicast_send_through(udp->socket->datagrams.fd, group, udp->group_interface);
    if (status == 0)
        status = open_socket(udp, &udp->group_socket, group, true);
    if (status == 0)
        status = multicast_join(udp->group_socket->datagrams.fd, group, udp->group_interface);
    if (status != 0) {
        close_socket(&udp->group_socket);
        return status;
    }
    char text[ENDPOINT_TEXT_SIZE];
    char interface[IF_NAMESIZE] = "?";
    if_indextoname((unsigned)udp->group_interface, interface);
    log_info(udp->host.log, "joined the group %s on %s", endpoint_format(&udp->group, text),
             interface);
    return 0;
}

static int keep_joined(struct udp *udp)
{
    struct sockaddr_storage group = {0};
    int interface = udp->socket && endpoint_to_sockaddr(&udp->group, &group)
                        ? interface_for_group(&udp->address, &group)
                        : 0;
    if (interface < 0)
        return udp->group_socket ? 0 : interface;
    if (udp->group_socket && interface == udp->group_interface)
        return 0;
    close_socket(&udp->group_socket);
    if (interface == 0)
        return UV_ENODEV;
    if (group.ss_family == AF_INET6)
        ((struct sockaddr_in6 *)&group)->sin6_scope_id = (uint32_t)interface;
    udp->group_interface = interface;
    return join(udp, &group);
}

static void keep_sockets(struct udp *udp)
{
    udp->bind_trouble = keep_bound(udp);
    if (udp->group.port != 0)
        udp->group_trouble = keep_joined(udp);
}

static void udp_tick(struct transport *transport, bool is_alone)
{
    struct udp *udp = (struct udp *)transport;
    keep_sockets(udp);
    seeds_tick(&udp->seeds, is_alone);
}

static bool udp_is_ready(const struct transport *transport)
{
    return ((const struct udp *)transport)->socket != NULL;
}

static int udp_send(struct transport *transport, const struct gossip_datagram *datagrams,
                    size_t count)
{
    struct udp *udp = (struct udp *)transport;
    return udp_is_ready(transport) ? datagram_send(&udp->socket->datagrams, datagrams, count)
                                   : UV_EADDRNOTAVAIL;
}

static bool udp_set_peers(struct transport *transport, const struct config_peers *peers,
                          struct error *error)
{
    return seeds_configure(&((struct udp *)transport)->seeds, peers, error);
}

static void udp_list_warnings(const struct transport *transport, const struct reporter *reporter)
{
    const struct udp *udp = (const struct udp *)transport;
    char text[ENDPOINT_TEXT_SIZE];
    if (udp->bind_trouble != 0)
        reporter_warn(reporter, "cannot listen on %s yet: %s; waiting for the network",
                      endpoint_format(&udp->listen, text), uv_strerror(udp->bind_trouble));
    else if (udp->group_trouble != 0)
        reporter_warn(reporter, "cannot join the group %s yet: %s; waiting for the network",
                      endpoint_format(&udp->group, text), uv_strerror(udp->group_trouble));
    seeds_list_warnings(&udp->seeds, reporter);
}

static void udp_close(struct transport *transport)
{
    struct udp *udp = (struct udp *)transport;
    seeds_close(&udp->seeds);
    close_sockets(udp);
}

static void udp_free(struct transport *transport)
{
    free(transport);
}

static unsigned headers_to(const struct gossip_address *address)
{
    return address->host_size == 4 ? IPV4_HEADERS : IPV6_HEADERS;
}

const struct gossip_framing udp_framing = {
    .overhead = headers_to,
    .usual_overhead = IPV4_HEADERS,
    .longest_datagram = GOSSIP_MAX_PACKET_SIZE,
};

struct transport *udp_open(const struct transport_host *host, const struct endpoint *listen,
                           const struct endpoint *group, struct error *error)
{
    struct udp *udp = calloc(1, sizeof *udp);
    if (!udp) {
        (void)error_no_memory(error);
        return NULL;
    }
    udp->transport = (struct transport){
        .framing = udp_framing,
        .is_ready = udp_is_ready,
        .send = udp_send,
        .set_peers = udp_set_peers,
        .tick = udp_tick,
        .list_warnings = udp_list_warnings,
        .close = udp_close,
        .free = udp_free,
    };
    udp->host = *host;
    udp->listen = *listen;
    udp->group = *group;
    /* Only an address with a %zone can be unknown at first, and that is one of IPv6. */
    udp->seeds = (struct seeds){.host = &udp->host, .family = AF_INET6};
    keep_sockets(udp);
    int trouble = udp->bind_trouble;
    if (trouble == 0 || trouble == UV_EADDRNOTAVAIL || trouble == UV_ENODEV)
        return &udp->transport;
    char text[ENDPOINT_TEXT_SIZE];
    error_format(error, ERROR_SYSTEM, "cannot listen on %s: %s; %sset `listen` to another",
                 endpoint_format(listen, text), uv_strerror(trouble),
                 trouble == UV_EADDRINUSE ? "stop what uses it, or " : "");
    close_sockets(udp);
    free(udp);
    return NULL;
}
