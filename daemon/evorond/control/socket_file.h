/* The Unix socket's place in the file system. */
#ifndef EVORON_DAEMON_EVOROND_CONTROL_SOCKET_FILE_H
#define EVORON_DAEMON_EVOROND_CONTROL_SOCKET_FILE_H

#include <stdbool.h>
#include <sys/types.h>
#include <sys/un.h>

#include "lib/base/error.h"

struct socket_file {
    int fd; /* listening and non-blocking; -1 when closed */
    struct sockaddr_un address;
    dev_t device;
    ino_t inode;
};

/* Listens on `path`, with mode 0660, making its directory if only that is missing. A socket left
 * by a crash is replaced; anything else there is left alone and is an error. */
bool socket_file_open(struct socket_file *file, const char *path, struct error *error);

/* Whether the path still leads to this socket. */
bool socket_file_is_in_place(const struct socket_file *file);

/* Listens on the path anew, under the same descriptor. A failure changes nothing. */
bool socket_file_remake(struct socket_file *file, struct error *error);

/* Removes the file, unless another has taken its place. Harmless after a failed open. */
void socket_file_close(struct socket_file *file);

#endif
