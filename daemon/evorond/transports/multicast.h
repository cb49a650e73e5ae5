/* Socket options for multicast, the same for IPv4 and IPv6. */
#ifndef EVORON_DAEMON_EVOROND_TRANSPORTS_MULTICAST_H
#define EVORON_DAEMON_EVOROND_TRANSPORTS_MULTICAST_H

#include <sys/socket.h>

/* These return 0 or -errno. */

/* Lets `fd` share its port with a group's socket, and hear only groups that it joined itself. */
int multicast_share_port(int fd);
int multicast_join(int fd, const struct sockaddr_storage *group, int interface);
int multicast_send_through(int fd, const struct sockaddr_storage *group, int interface);

#endif
