#include "daemon/evorond/transports/interface.h"

#include <errno.h>
#include <ifaddrs.h>
#include <net/if.h>
#include <net/route.h>
#include <netinet/in.h>
#include <sodium.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* The columns of /proc/net/ipv6_route. */
enum route_column {
    ROUTE_DESTINATION,
    ROUTE_PREFIX_LENGTH,
    ROUTE_METRIC = 5,
    ROUTE_FLAGS = 8,
    ROUTE_DEVICE,
    ROUTE_COLUMNS,
};

enum { MULTICAST_PREFIX_LENGTH = 8 }; /* a shorter one, such as the default route, is for unicast */

struct ipv6_route {
    struct in6_addr destination;
    unsigned long prefix_length, metric;
    char device[IF_NAMESIZE];
};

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

bool interface_is_wildcard(const struct sockaddr_storage *address)
{
    if (address->ss_family == AF_INET)
        return as_ipv4(address)->sin_addr.s_addr == INADDR_ANY;
    return IN6_IS_ADDR_UNSPECIFIED(&as_ipv6(address)->sin6_addr);
}

/* `local` has the interface's family. */
static bool is_suitable(const struct ifaddrs *interface, const struct sockaddr_storage *local)
{
    if (interface_is_wildcard(local))
        return (interface->ifa_flags & (IFF_MULTICAST | IFF_LOOPBACK)) == IFF_MULTICAST;
    if (local->ss_family == AF_INET6)
        return IN6_ARE_ADDR_EQUAL(&as_ipv6(interface->ifa_addr)->sin6_addr,
                                  &as_ipv6(local)->sin6_addr);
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

static bool parse_route(char *line, struct ipv6_route *route)
{
    char *columns[ROUTE_COLUMNS];
    char *rest = NULL;
    for (int i = 0; i < ROUTE_COLUMNS; i++)
        if (!(columns[i] = strtok_r(i == 0 ? line : NULL, " \n", &rest)))
            return false;
    const char *destination = columns[ROUTE_DESTINATION];
    route->prefix_length = strtoul(columns[ROUTE_PREFIX_LENGTH], NULL, 16);
    route->metric = strtoul(columns[ROUTE_METRIC], NULL, 16);
    snprintf(route->device, sizeof route->device, "%s", columns[ROUTE_DEVICE]);
    return !(strtoul(columns[ROUTE_FLAGS], NULL, 16) & RTF_REJECT) &&
           sodium_hex2bin(route->destination.s6_addr, sizeof route->destination, destination,
                          strlen(destination), NULL, NULL, NULL) == 0;
}

static bool leads_to(const struct ipv6_route *route, const struct in6_addr *group)
{
    if (route->prefix_length < MULTICAST_PREFIX_LENGTH || route->prefix_length > 8 * sizeof *group)
        return false;
    for (unsigned long bit = 0; bit < route->prefix_length; bit++)
        if ((route->destination.s6_addr[bit / 8] ^ group->s6_addr[bit / 8]) & (0x80 >> bit % 8))
            return false;
    return true;
}

/*
 * The kernel will not route a link-local group without a zone, and its own ff00::/8 on every
 * interface hides a route that the user adds. So the closest route of any table is found here.
 */
static int find_ipv6_route(const struct in6_addr *group)
{
    FILE *routes = fopen("/proc/self/net/ipv6_route", "re");
    if (!routes)
        return errno == ENOENT ? 0 : -errno;
    struct ipv6_route best = {0};
    struct ipv6_route route = {0};
    char line[256];
    while (fgets(line, sizeof line, routes))
        if (parse_route(line, &route) && leads_to(&route, group) &&
            (route.prefix_length > best.prefix_length ||
             (route.prefix_length == best.prefix_length && route.metric < best.metric)))
            best = route;
    fclose(routes);
    return (int)if_nametoindex(best.device);
}

static int find_by_address(const struct sockaddr_storage *local)
{
    struct ifaddrs *interfaces;
    if (getifaddrs(&interfaces) != 0)
        return -errno;
    int index = 0;
    for (const struct ifaddrs *each = interfaces; each && index == 0; each = each->ifa_next)
        if (each->ifa_addr && each->ifa_addr->sa_family == local->ss_family &&
            (each->ifa_flags & IFF_UP) && is_suitable(each, local))
            index = (int)if_nametoindex(each->ifa_name);
    freeifaddrs(interfaces);
    return index;
}

int interface_for_group(const struct sockaddr_storage *local, const struct sockaddr_storage *group)
{
    if (zone_of(group) != 0)
        return zone_of(group);
    if (zone_of(local) != 0)
        return zone_of(local);
    if (!interface_is_wildcard(local))
        return find_by_address(local);
    int routed = group->ss_family == AF_INET6 ? find_ipv6_route(&as_ipv6(group)->sin6_addr) : 0;
    if (routed != 0)
        return routed;
    struct sockaddr_storage source = find_source_for(group);
    return find_by_address(&source);
}
