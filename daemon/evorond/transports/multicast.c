#include "daemon/evorond/transports/multicast.h"

#include <errno.h>
#include <netinet/in.h>

static int set_option(int fd, int level, int name, const void *value, socklen_t size)
{
    return setsockopt(fd, level, name, value, size) == 0 ? 0 : -errno;
}

int multicast_share_port(int fd)
{
    const int no = 0;
    const int yes = 1;
    /* Not every family and kernel has these. Without them some datagrams merely come twice. */
    set_option(fd, IPPROTO_IP, IP_MULTICAST_ALL, &no, sizeof no);
    set_option(fd, IPPROTO_IPV6, IPV6_MULTICAST_ALL, &no, sizeof no);
    return set_option(fd, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes);
}

int multicast_join(int fd, const struct sockaddr_storage *group, int interface)
{
    struct group_req request = {.gr_interface = (uint32_t)interface, .gr_group = *group};
    int level = group->ss_family == AF_INET ? IPPROTO_IP : IPPROTO_IPV6;
    return set_option(fd, level, MCAST_JOIN_GROUP, &request, sizeof request);
}

int multicast_send_through(int fd, const struct sockaddr_storage *group, int interface)
{
    if (group->ss_family == AF_INET6)
        return set_option(fd, IPPROTO_IPV6, IPV6_MULTICAST_IF, &interface, sizeof interface);
    struct ip_mreqn request = {.imr_ifindex = interface};
    return set_option(fd, IPPROTO_IP, IP_MULTICAST_IF, &request, sizeof request);
}
