#include "daemon/evorond/control/socket_file.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

static int new_socket(void)
{
    return socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
}

static bool fail(const char *path, struct error *error)
{
    return error_set(error, ERROR_SYSTEM,
                     "cannot make the socket %s: %s; set `socket` to a path that this user may "
                     "write",
                     path, strerror(errno));
}

/* Only a refusal proves that nobody listens: a busy daemon answers EAGAIN. */
static bool is_abandoned(const struct sockaddr_un *address)
{
    int probe = new_socket();
    if (probe < 0)
        return false;
    bool refused = connect(probe, (const struct sockaddr *)address, sizeof *address) != 0 &&
                   errno == ECONNREFUSED;
    close(probe);
    return refused;
}

static bool make_room(const struct sockaddr_un *address, struct error *error)
{
    const char *path = address->sun_path;
    struct stat status;
    if (lstat(path, &status) != 0) {
        struct sockaddr_un copy = *address;
        if (mkdir(dirname(copy.sun_path), 0755) != 0 && errno != EEXIST)
            return fail(path, error);
        return true;
    }
    if (!S_ISSOCK(status.st_mode))
        return error_set(error, ERROR_SYSTEM,
                         "%s exists and is not a socket; move it, or set `socket` to another path",
                         path);
    if (!is_abandoned(address))
        return error_set(error, ERROR_SYSTEM,
                         "another daemon is using the socket %s; stop it, or set `socket` to "
                         "another path",
                         path);
    return unlink(path) == 0 || fail(path, error);
}

/* Nobody can connect before listen(), so the mode is right from the first client on. */
static bool start_listening(struct socket_file *file)
{
    const char *path = file->address.sun_path;
    struct stat status;
    if (bind(file->fd, (const struct sockaddr *)&file->address, sizeof file->address) != 0 ||
        lstat(path, &status) != 0)
        return false;
    file->device = status.st_dev;
    file->inode = status.st_ino;
    return chmod(path, 0660) == 0 && listen(file->fd, SOMAXCONN) == 0;
}

bool socket_file_open(struct socket_file *file, const char *path, struct error *error)
{
    *file = (struct socket_file){.fd = -1, .address.sun_family = AF_UNIX};
    size_t length = strlen(path);
    if (length >= sizeof file->address.sun_path)
        return error_set(error, ERROR_SYSTEM,
                         "the socket's path has %zu bytes, and at most %zu fit: %s", length,
                         sizeof file->address.sun_path - 1, path);
    memcpy(file->address.sun_path, path, length);
    if (!make_room(&file->address, error))
        return false;

    file->fd = new_socket();
    if (file->fd >= 0 && start_listening(file))
        return true;
    fail(path, error);
    socket_file_close(file);
    return false;
}

bool socket_file_is_in_place(const struct socket_file *file)
{
    struct stat status;
    return lstat(file->address.sun_path, &status) == 0 && status.st_dev == file->device &&
           status.st_ino == file->inode;
}

bool socket_file_remake(struct socket_file *file, struct error *error)
{
    struct socket_file fresh;
    if (!socket_file_open(&fresh, file->address.sun_path, error))
        return false;
    if (dup3(fresh.fd, file->fd, O_CLOEXEC) < 0) {
        fail(file->address.sun_path, error);
        socket_file_close(&fresh);
        return false;
    }
    close(fresh.fd);
    file->device = fresh.device;
    file->inode = fresh.inode;
    return true;
}

void socket_file_close(struct socket_file *file)
{
    if (file->fd < 0)
        return;
    if (socket_file_is_in_place(file))
        unlink(file->address.sun_path);
    close(file->fd);
    file->fd = -1;
}
