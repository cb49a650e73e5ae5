/* Socket options and interfaces for multicast, the same for IPv4 and IPv6. */
#ifndef EVORON_DAEMON_EVOROND_LINKS_MULTICAST_H
#define EVORON_DAEMON_EVOROND_LINKS_MULTICAST_H

#include <sys/socket.h>

/*
 * The index of the interface on which to use the group: the group's own %zone, or the one with the
 * `local` address. For a wildcard address it is the one that the routes pick, or without a route
 * the first that can multicast. Gives 0 while there is none, and -errno if that cannot be told.
 */
int multicast_find_interface(const struct sockaddr_storage *local,
                             const struct sockaddr_storage *group);

/* These return 0 or -errno. */

/* Lets `fd` share its port with a group's socket, and hear only groups that it joined itself. */
int multicast_share_port(int fd);
int multicast_join(int fd, const struct sockaddr_storage *group, int interface);
int multicast_send_through(int fd, const struct sockaddr_storage *group, int interface);

#endif
