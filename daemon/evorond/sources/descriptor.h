/* Opens a channel's file descriptor, without blocking. Each returns it, or a libuv error. */
#ifndef EVORON_DAEMON_EVOROND_SOURCES_DESCRIPTOR_H
#define EVORON_DAEMON_EVOROND_SOURCES_DESCRIPTOR_H

#include "daemon/common/input/config/channel_address.h"

/* A TCP socket is still connecting, and becomes writable when that has ended. */
int descriptor_open_socket(enum channel_kind kind, const struct sockaddr *address);

/* Raw, with 8 bits, no parity and no flow control. What the line already held is dropped. */
int descriptor_open_serial(const char *path, uint32_t baud);

/* Why a socket failed to connect, or 0. */
int descriptor_failure(int fd);

#endif
