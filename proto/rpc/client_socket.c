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

void client_socket_init(struct client_socket *client)
{
    *client = (struct client_socket){.fd = -1, .address.sun_family = AF_UNIX};
    rpc_stream_init(&client->incoming, MAX_REPLY_SIZE);
}

void client_socket_close(struct client_socket *client)
{
    if (client->fd >= 0)
        close(client->fd);
    rpc_stream_free(&client->incoming);
    free(client->unsent.items);
    client_socket_init(client);
}

static enum evoron_client_status time_out(const struct client_socket *client, struct error *error)
{
    error_set(error, ERROR_SYSTEM, "the daemon at %s did not answer in time",
              client->address.sun_path);
    return EVORON_CLIENT_TIMED_OUT;
}

/* Closes the socket after a failure that `error` already describes. */
static enum evoron_client_status give_up(struct client_socket *client, const struct error *error)
{
    client_socket_close(client);
    return error->code == ERROR_NO_MEMORY ? EVORON_CLIENT_NO_MEMORY : EVORON_CLIENT_DISCONNECTED;
}

enum evoron_client_status client_socket_reject(struct client_socket *client, struct error *error)
{
    error_set(error, ERROR_SYSTEM, "what answers at %s is not evorond", client->address.sun_path);
    return give_up(client, error);
}

/* A Unix socket connects at once unless the backlog is full. Then only SO_SNDTIMEO limits it. */
static int connect_by(struct client_socket *client, struct deadline deadline)
{
    client->fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
    if (client->fd < 0)
        return errno;
    for (;;) {
        int wait_ms = remaining_ms(deadline);
        /* The extra microsecond keeps it from zero, which would mean for ever. */
        struct timeval limit = {wait_ms / 1000, (suseconds_t)(wait_ms % 1000) * 1000 + 1};
        if (!deadline.never)
            setsockopt(client->fd, SOL_SOCKET, SO_SNDTIMEO, &limit, sizeof limit);
        if (connect(client->fd, (const struct sockaddr *)&client->address,
                    sizeof client->address) == 0)
            return 0;
        if (errno != EINTR)
            return errno;
    }
}

enum evoron_client_status client_socket_open(struct client_socket *client, const char *path,
                                             struct deadline deadline, struct error *error)
{
    size_t length = strlen(path);
    if (length == 0 || length >= sizeof client->address.sun_path) {
        error_set(error, ERROR_BAD_REQUEST, "a socket's path must have 1 to %zu bytes, not %zu: %s",
                  sizeof client->address.sun_path - 1, length, path);
        return EVORON_CLIENT_BAD_ARGUMENT;
    }
    memcpy(client->address.sun_path, path, length + 1);

    int failure = connect_by(client, deadline);
    if (failure == 0)
        return EVORON_CLIENT_OK;
    if (failure == EAGAIN) {
        time_out(client, error);
        client_socket_close(client);
        return EVORON_CLIENT_TIMED_OUT;
    }
    if (failure == EACCES)
        error_set(error, ERROR_SYSTEM,
                  "no permission to use %s: join its group (evoron, when installed)", path);
    else
        error_set(error, ERROR_SYSTEM,
                  "no daemon answers at %s (%s): start evorond, or set EVORON_SOCKET to its socket",
                  path, strerror(failure));
    return give_up(client, error);
}

bool client_socket_send(struct client_socket *client, const char *data, size_t size,
                        struct error *error)
{
    return ARRAY_APPEND(&client->unsent, data, size) || error_no_memory(error);
}

static bool is_transient(int failure)
{
    return failure == EAGAIN || failure == EINTR;
}

static void send_some(struct client_socket *client)
{
    ssize_t sent =
        send(client->fd, client->unsent.items, client->unsent.count, MSG_DONTWAIT | MSG_NOSIGNAL);
    if (sent > 0) {
        client->unsent.count -= (size_t)sent;
        memmove(client->unsent.items, client->unsent.items + sent, client->unsent.count);
    } else if (!is_transient(errno)) {
        client->unsent.count = 0; /* The daemon hung up. Its reason may be waiting to be read. */
    }
}

static bool receive_some(struct client_socket *client, struct error *error)
{
    char bytes[READ_SIZE];
    ssize_t size = recv(client->fd, bytes, sizeof bytes, MSG_DONTWAIT);
    if (size > 0)
        return rpc_stream_feed(&client->incoming, bytes, (size_t)size, error);
    if (size < 0 && is_transient(errno))
        return true;
    return error_set(error, ERROR_SYSTEM, "the daemon at %s closed the connection",
                     client->address.sun_path);
}

enum evoron_client_status client_socket_receive(struct client_socket *client,
                                                struct deadline deadline,
                                                struct evoron_message **message,
                                                struct error *error)
{
    if (client->fd < 0) {
        error_set(error, ERROR_SYSTEM, "not connected to a daemon");
        return give_up(client, error);
    }
    for (;;) {
        if (client->unsent.count > 0)
            send_some(client);
        if (!rpc_stream_next(&client->incoming, message, error))
            return error->code == ERROR_NO_MEMORY ? give_up(client, error)
                                                  : client_socket_reject(client, error);
        if (*message)
            return EVORON_CLIENT_OK;

        struct pollfd watch = {client->fd, client->unsent.count > 0 ? POLLIN | POLLOUT : POLLIN, 0};
        int ready = poll(&watch, 1, remaining_ms(deadline));
        if (ready == 0)
            return time_out(client, error);
        if (ready < 0 && errno == EINTR)
            continue;
        if (ready < 0)
            error_set(error, ERROR_SYSTEM, "cannot wait for the daemon: %s", strerror(errno));
        if (ready < 0 || !receive_some(client, error))
            return give_up(client, error);
    }
}
