#include "daemon/evorond/links/multicast.h"

#include <errno.h>
#include <ifaddrs.h>
#include <net/if.h>
#include <netinet/in.h>
#include <stdbool.h>
#include <unistd.h>

static const struct sockaddr_in *as_ipv4(const void *address)
{
    return address;
}

static const struct sockaddr_in6 *as_ipv6(const void *address)
{
    return address;
}

static int zone_of(const struct sockaddr_storage *address)
{
    return address->ss_family == AF_INET6 ? (int)as_ipv6(address)->sin6_scope_id : 0;
}

static bool is_wildcard(const struct sockaddr_storage *address)
{
    if (address->ss_family == AF_INET)
        return as_ipv4(address)->sin_addr.s_addr == INADDR_ANY;
    return IN6_IS_ADDR_UNSPECIFIED(&as_ipv6(address)->sin6_addr);
}

/* `local` has the interface's family. */
static bool is_suitable(const struct ifaddrs *interface, const struct sockaddr_storage *local)
{
    if (is_wildcard(local))
        return (interface->ifa_flags & (IFF_MULTICAST | IFF_LOOPBACK)) == IFF_MULTICAST;
    if (local->ss_family == AF_INET6)
        return IN6_ARE_ADDR_EQUAL(&as_ipv6(interface->ifa_addr)->sin6_addr,
                                  &as_ipv6(local)->sin6_addr) &&
               (int)as_ipv6(interface->ifa_addr)->sin6_scope_id == zone_of(local);
    /* The loopback interface has every address in its network. */
    in_addr_t mask = interface->ifa_flags & IFF_LOOPBACK
                         ? as_ipv4(interface->ifa_netmask)->sin_addr.s_addr
                         : INADDR_BROADCAST;
    return ((as_ipv4(interface->ifa_addr)->sin_addr.s_addr ^ as_ipv4(local)->sin_addr.s_addr) &
            mask) == 0;
}

/* Connecting a datagram socket sends nothing, but asks the routes. Without one it is a wildcard. */
static struct sockaddr_storage find_source_for(const struct sockaddr_storage *group)
{
    struct sockaddr_storage source = {.ss_family = group->ss_family};
    socklen_t size = sizeof source;
    int fd = socket(group->ss_family, SOCK_DGRAM | SOCK_CLOEXEC, 0);
    if (fd < 0)
        return source;
    if (connect(fd, (const struct sockaddr *)group, sizeof *group) == 0)
        getsockname(fd, (struct sockaddr *)&source, &size);
    close(fd);
    return source;
}

int multicast_find_interface(const struct sockaddr_storage *local,
                             const struct sockaddr_storage *group)
{
    if (zone_of(group) != 0)
        return zone_of(group);
    struct sockaddr_storage source = is_wildcard(local) ? find_source_for(group) : *local;
    struct ifaddrs *interfaces;
    if (getifaddrs(&interfaces) != 0)
        return -errno;
    int index = 0;
    for (const struct ifaddrs *each = interfaces; each && index == 0; each = each->ifa_next)
        if (each->ifa_addr && each->ifa_addr->sa_family == source.ss_family &&
            (each->ifa_flags & IFF_UP) && is_suitable(each, &source))
            index = (int)if_nametoindex(each->ifa_name);
    freeifaddrs(interfaces);
    return index;
}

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
