#include "daemon/evorond/udp.h"

#include <stdlib.h>
#include <string.h>

#include "daemon/evorond/multicast.h"

static void on_allocate(uv_handle_t *socket, size_t suggested, uv_buf_t *buffer)
{
    (void)suggested;
    struct udp *udp = socket->data;
    *buffer = uv_buf_init(udp->buffer, sizeof udp->buffer);
}

static void on_receive(uv_udp_t *socket, ssize_t size, const uv_buf_t *buffer,
                       const struct sockaddr *from, unsigned flags)
{
    (void)flags;
    struct udp *udp = socket->data;
    if (size < 0 || !from)
        return;
    struct gossip_address sender = gossip_address_from_socket(from);
    udp->on_datagram(udp->context, &sender, buffer->base, (size_t)size);
}

static void on_closed(uv_handle_t *socket)
{
    free(socket);
}

static void close_socket(uv_udp_t **socket)
{
    if (*socket)
        uv_close((uv_handle_t *)*socket, on_closed);
    *socket = NULL;
}

static int descriptor_of(const uv_udp_t *socket)
{
    int fd = -1;
    uv_fileno((const uv_handle_t *)socket, &fd);
    return fd;
}

static int open_socket(struct udp *udp, uv_udp_t **socket, const struct sockaddr_storage *address,
                       unsigned flags)
{
    *socket = malloc(sizeof **socket);
    if (!*socket)
        return UV_ENOMEM;
    uv_udp_init(udp->loop, *socket);
    (*socket)->data = udp;
    int status = uv_udp_bind(*socket, (const struct sockaddr *)address, flags);
    if (status == 0)
        status = uv_udp_recv_start(*socket, on_allocate, on_receive);
    if (status != 0)
        close_socket(socket);
    return status;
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
    return open_socket(udp, &udp->socket, &address, 0);
}

static int join(struct udp *udp, const struct sockaddr_storage *group)
{
    /* Only now, after its own bind, so that a second daemon still finds the port taken. */
    int status = multicast_share_port(descriptor_of(udp->socket));
    if (status == 0)
        status = multicast_send_through(descriptor_of(udp->socket), group, udp->group_interface);
    if (status == 0)
        status = open_socket(udp, &udp->group_socket, group, UV_UDP_REUSEADDR);
    if (status == 0)
        status = multicast_share_port(descriptor_of(udp->group_socket));
    if (status == 0)
        status = multicast_join(descriptor_of(udp->group_socket), group, udp->group_interface);
    if (status != 0)
        close_socket(&udp->group_socket);
    return status;
}

static int keep_joined(struct udp *udp)
{
    struct sockaddr_storage group = {0};
    int interface = udp->socket && endpoint_to_sockaddr(&udp->group, &group)
                        ? multicast_find_interface(&udp->address, &group)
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
    const struct sockaddr_in6 *ipv6 = (const struct sockaddr_in6 *)&udp->address;
    if (udp->address.ss_family == AF_INET)
        return AF_INET;
    bool dual = udp->address.ss_family == AF_INET6 && IN6_IS_ADDR_UNSPECIFIED(&ipv6->sin6_addr);
    return dual ? AF_UNSPEC : AF_INET6;
}

int udp_send(struct udp *udp, const struct gossip_address *to, const void *bytes, size_t size)
{
    if (!udp->socket)
        return UV_EADDRNOTAVAIL;
    struct sockaddr_storage address;
    gossip_address_to_socket(to, udp->address.ss_family, &address);
    uv_buf_t buffer = {.base = (char *)bytes, .len = size};
    int sent = uv_udp_try_send(udp->socket, &buffer, 1, (const struct sockaddr *)&address);
    return sent < 0 ? sent : 0;
}
