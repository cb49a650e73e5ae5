/* Which network interface a multicast group belongs on. */
#ifndef EVORON_DAEMON_EVOROND_TRANSPORTS_INTERFACE_H
#define EVORON_DAEMON_EVOROND_TRANSPORTS_INTERFACE_H

#include <stdbool.h>
#include <sys/socket.h>

/* Whether it is 0.0.0.0 or [::], which stand for the addresses of every interface. */
bool interface_is_wildcard(const struct sockaddr_storage *address);

/*
 * The index of the interface: the %zone of the group or of the `local` address, or else the one
 * that has that address. For a wildcard it is the one that the routes pick, or without a route the
 * first that can multicast. Gives 0 while there is none, and -errno if that cannot be told.
 */
int interface_for_group(const struct sockaddr_storage *local, const struct sockaddr_storage *group);

#endif
