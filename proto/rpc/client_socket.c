#include "proto/rpc/client_socket.h"

#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/time.h>
#include <time.h>
#include <unistd.h>

/* Far above the partition of the largest swarm. */
enum {
    MAX_REPLY_SIZE = 1 << 30,
    READ_SIZE = 32768,
};

static int64_t now_ms(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (int64_t)now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

struct deadline deadline_after(int timeout_ms)
{
    return (struct deadline){.at_ms = now_ms() + timeout_ms, .never = timeout_ms < 0};
}

/* As poll() takes it. */
static int remaining_ms(struct deadline deadline)
{
    if (deadline.never)
        return -1;
    int64_t remaining = deadline.at_ms - now_ms();
    return remaining > 0 ? (int)remaining : 0;
}

void link_init(struct link *link)
{
    *link = (struct link){.fd = -1, .address.sun_family = AF_UNIX};
    rpc_stream_init(&link->incoming, MAX_REPLY_SIZE);
}

void link_close(struct link *link)
{
    if (link->fd >= 0)
        close(link->fd);
    rpc_stream_free(&link->incoming);
    free(link->unsent.items);
    link_init(link);
}

static enum evoron_client_status time_out(const struct link *link, struct error *error)
{
    error_set(error, ERROR_SYSTEM, "the daemon at %s did not answer in time",
              link->address.sun_path);
    return EVORON_CLIENT_TIMED_OUT;
}

/* Closes the link after a failure that `error` already describes. */
static enum evoron_client_status give_up(struct link *link, const struct error *error)
{
    link_close(link);
    return error->code == ERROR_NO_MEMORY ? EVORON_CLIENT_NO_MEMORY : EVORON_CLIENT_DISCONNECTED;
}

enum evoron_client_status link_reject(struct link *link, struct error *error)
{
    error_set(error, ERROR_SYSTEM, "what answers at %s is not evorond", link->address.sun_path);
    return give_up(link, error);
}

/* A Unix socket connects at once unless the backlog is full. Then only SO_SNDTIMEO limits it. */
static int connect_by(struct link *link, struct deadline deadline)
{
    link->fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
    if (link->fd < 0)
        return errno;
    for (;;) {
        int wait_ms = remaining_ms(deadline);
        /* The extra microsecond keeps it from zero, which would mean for ever. */
        struct timeval limit = {wait_ms / 1000, (suseconds_t)(wait_ms % 1000) * 1000 + 1};
        if (!deadline.never)
            setsockopt(link->fd, SOL_SOCKET, SO_SNDTIMEO, &limit, sizeof limit);
        if (connect(link->fd, (const struct sockaddr *)&link->address, sizeof link->address) == 0)
            return 0;
        if (errno != EINTR)
            return errno;
    }
}

enum evoron_client_status link_open(struct link *link, const char *path, struct deadline deadline,
                                    struct error *error)
{
    size_t length = strlen(path);
    if (length == 0 || length >= sizeof link->address.sun_path) {
        error_set(error, ERROR_BAD_REQUEST, "a socket's path must have 1 to %zu bytes, not %zu: %s",
                  sizeof link->address.sun_path - 1, length, path);
        return EVORON_CLIENT_BAD_ARGUMENT;
    }
    memcpy(link->address.sun_path, path, length + 1);

    int failure = connect_by(link, deadline);
    if (failure == 0)
        return EVORON_CLIENT_OK;
    if (failure == EAGAIN) {
        time_out(link, error);
        link_close(link);
        return EVORON_CLIENT_TIMED_OUT;
    }
    if (failure == EACCES)
        error_set(error, ERROR_SYSTEM,
                  "no permission to use %s: join its group (evoron, when installed)", path);
    else
        error_set(error, ERROR_SYSTEM,
                  "no daemon answers at %s (%s): start evorond, or set EVORON_SOCKET to its socket",
                  path, strerror(failure));
    return give_up(link, error);
}

bool link_send(struct link *link, const char *data, size_t size, struct error *error)
{
    return ARRAY_APPEND(&link->unsent, data, size) || error_no_memory(error);
}

static bool is_transient(int failure)
{
    return failure == EAGAIN || failure == EINTR;
}

static void send_some(struct link *link)
{
    ssize_t sent =
        send(link->fd, link->unsent.items, link->unsent.count, MSG_DONTWAIT | MSG_NOSIGNAL);
    if (sent > 0) {
        link->unsent.count -= (size_t)sent;
        memmove(link->unsent.items, link->unsent.items + sent, link->unsent.count);
    } else if (!is_transient(errno)) {
        link->unsent.count = 0; /* The daemon hung up. Its reason may be waiting to be read. */
    }
}

static bool receive_some(struct link *link, struct error *error)
{
    char bytes[READ_SIZE];
    ssize_t size = recv(link->fd, bytes, sizeof bytes, MSG_DONTWAIT);
    if (size > 0)
        return rpc_stream_feed(&link->incoming, bytes, (size_t)size, error);
    if (size < 0 && is_transient(errno))
        return true;
    return error_set(error, ERROR_SYSTEM, "the daemon at %s closed the connection",
                     link->address.sun_path);
}

enum evoron_client_status link_receive(struct link *link, struct deadline deadline,
                                       struct evoron_message **message, struct error *error)
{
    if (link->fd < 0) {
        error_set(error, ERROR_SYSTEM, "not connected to a daemon");
        return give_up(link, error);
    }
    for (;;) {
        if (link->unsent.count > 0)
            send_some(link);
        if (!rpc_stream_next(&link->incoming, message, error))
            return error->code == ERROR_NO_MEMORY ? give_up(link, error) : link_reject(link, error);
        if (*message)
            return EVORON_CLIENT_OK;

        struct pollfd watch = {link->fd, link->unsent.count > 0 ? POLLIN | POLLOUT : POLLIN, 0};
        int ready = poll(&watch, 1, remaining_ms(deadline));
        if (ready == 0)
            return time_out(link, error);
        if (ready < 0 && errno == EINTR)
            continue;
        if (ready < 0)
            error_set(error, ERROR_SYSTEM, "cannot wait for the daemon: %s", strerror(errno));
        if (ready < 0 || !receive_some(link, error))
            return give_up(link, error);
    }
}
