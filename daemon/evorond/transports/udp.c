#include "daemon/evorond/transports/udp.h"

#include <errno.h>
#include <net/if.h>
#include <netinet/in.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "daemon/evorond/transports/interface.h"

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
        udp->on_datagram(udp->context, &udp->inbox.arrivals[i]);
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
    int status = socket ? uv_poll_init(udp->loop, &socket->poll, fd) : UV_ENOMEM;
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

/* A %zone stands for another number when its interface returns, so the address can change. */
static int keep_bound(struct udp *udp)
{
    struct sockaddr_storage address = {0};
    if (!endpoint_to_sockaddr(&udp->listen, &address))
        return udp->socket ? 0 : UV_ENODEV;
    if (udp->socket && memcmp(&address, &udp->address, sizeof address) == 0)
        return 0;
    udp_close(udp);
    udp->address = address;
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
    log_info(udp->log, "joined the group %s on %s", endpoint_format(&udp->group, text), interface);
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

void udp_tick(struct udp *udp)
{
    udp->bind_trouble = keep_bound(udp);
    if (udp->group.port != 0)
        udp->group_trouble = keep_joined(udp);
}

bool udp_open(struct udp *udp, struct error *error)
{
    udp_tick(udp);
    int trouble = udp->bind_trouble;
    if (trouble == 0 || trouble == UV_EADDRNOTAVAIL || trouble == UV_ENODEV)
        return true;
    char text[ENDPOINT_TEXT_SIZE];
    return error_set(error, ERROR_SYSTEM, "cannot listen on %s: %s; %sset `listen` to another",
                     endpoint_format(&udp->listen, text), uv_strerror(trouble),
                     trouble == UV_EADDRINUSE ? "stop what uses it, or " : "");
}

void udp_close(struct udp *udp)
{
    close_socket(&udp->socket);
    close_socket(&udp->group_socket);
}

int udp_family(const struct udp *udp)
{
    if (udp->address.ss_family == AF_INET)
        return AF_INET;
    bool dual = udp->address.ss_family == AF_INET6 && interface_is_wildcard(&udp->address);
    return dual ? AF_UNSPEC : AF_INET6;
}

int udp_send(struct udp *udp, const struct gossip_datagram *datagrams, size_t count)
{
    return udp->socket ? datagram_send(&udp->socket->datagrams, datagrams, count)
                       : UV_EADDRNOTAVAIL;
}

void udp_list_warnings(const struct udp *udp, const struct reporter *reporter)
{
    char text[ENDPOINT_TEXT_SIZE];
    if (udp->bind_trouble != 0)
        reporter_warn(reporter, "cannot listen on %s yet: %s; waiting for the network",
                      endpoint_format(&udp->listen, text), uv_strerror(udp->bind_trouble));
    else if (udp->group_trouble != 0)
        reporter_warn(reporter, "cannot join the group %s yet: %s; waiting for the network",
                      endpoint_format(&udp->group, text), uv_strerror(udp->group_trouble));
}
