#include "daemon/evorond/service/channel.h"

#include <errno.h>
#include <fcntl.h>
#include <netinet/in.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

#include "daemon/evorond/service/clock.h"

enum {
    BUFFER_SIZE = 65536, /* the longest datagram */
    READS_AT_ONCE = 64,  /* then the rest of the daemon has its turn */
    /* Waking up costs more than reading, so a busy channel is read by the clock. A longer batch
     * would keep a position from reaching a peer within 20 ms. */
    BUSY_GAP_MS = 4,
    BATCH_MS = 14,
};

/* It outlives a hang-up, until libuv has let go of both handles. One of them runs at a time. */
struct channel_watch {
    uv_poll_t poll;
    uv_timer_t batch;
    struct channel *channel;
    int closed_handles;
};

static void on_closed(uv_handle_t *handle)
{
    struct channel_watch *watch = handle->data;
    if (++watch->closed_handles == 2)
        free(watch);
}

static void hang_up(struct channel *channel, int error)
{
    if (channel->watch) {
        uv_close((uv_handle_t *)&channel->watch->batch, on_closed);
        uv_close((uv_handle_t *)&channel->watch->poll, on_closed);
        close(channel->fd);
    }
    channel->watch = NULL;
    channel->is_open = false;
    channel->error = error;
}

void channel_close(struct channel *channel)
{
    lookup_abandon(channel->lookup);
    channel->lookup = NULL;
    hang_up(channel, 0);
}

static ssize_t read_some(struct channel *channel, uint8_t buffer[BUFFER_SIZE])
{
    socklen_t size = sizeof channel->sender;
    if (channel->address.kind != CHANNEL_UDP_IN)
        return read(channel->fd, buffer, BUFFER_SIZE);
    return recvfrom(channel->fd, buffer, BUFFER_SIZE, 0, (struct sockaddr *)&channel->sender,
                    &size);
}

/* Every tick empties the channel. */
static bool has_paused(const struct channel *channel, int64_t now)
{
    return now - channel->emptied_at > DAEMON_PAUSE_MS;
}

/* Returns whether it read something, and all that there was. */
static bool receive(struct channel *channel)
{
    uint8_t buffer[BUFFER_SIZE];
    for (int reads = 0; reads < READS_AT_ONCE && channel->is_open; reads++) {
        ssize_t size = read_some(channel, buffer);
        int failure = errno;
        int64_t now = clock_now();
        if (size > 0 || (size == 0 && !channel_address_is_stream(&channel->address))) {
            struct arrival arrival = {has_paused(channel, now) ? channel->emptied_at : now, now};
            channel->on_bytes(channel->context, buffer, (size_t)size, arrival);
        } else if (size < 0 && failure == EAGAIN) {
            channel->emptied_at = now;
            return reads > 0;
        } else if (size < 0) {
            hang_up(channel, -failure);
        } else {
            hang_up(channel, channel->address.kind == CHANNEL_TCP ? UV_ECONNRESET : UV_ENODEV);
        }
    }
    return false;
}

static void on_readable(uv_poll_t *poll, int status, int events);

static void on_batch_due(uv_timer_t *batch)
{
    struct channel_watch *watch = batch->data;
    if (receive(watch->channel) || !watch->channel->is_open)
        return;
    uv_timer_stop(batch);
    uv_poll_start(&watch->poll, UV_READABLE, on_readable);
}

/* libuv reports every failure as UV_EBADF, and stops polling. The read tells the cause. */
static void on_readable(uv_poll_t *poll, int status, int events)
{
    (void)events;
    struct channel_watch *watch = poll->data;
    struct channel *channel = watch->channel;
    bool is_busy = !channel->is_timed && clock_now() - channel->emptied_at < BUSY_GAP_MS;
    bool emptied = receive(channel);
    if (status != 0 && channel->is_open) {
        hang_up(channel, UV_EIO);
    } else if (emptied && is_busy) {
        uv_poll_stop(poll);
        uv_timer_start(&watch->batch, on_batch_due, BATCH_MS, BATCH_MS);
    }
}

static int give_up(int fd)
{
    int failure = errno;
    if (fd >= 0)
        close(fd);
    return -failure;
}

/* Returns a descriptor or a libuv error. TCP is still connecting until it becomes writable. */
static int open_socket(enum channel_kind kind, const struct sockaddr *address)
{
    int type = kind == CHANNEL_TCP ? SOCK_STREAM : SOCK_DGRAM;
    int fd = socket(address->sa_family, type | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (fd < 0)
        return give_up(fd);
    socklen_t size =
        address->sa_family == AF_INET6 ? sizeof(struct sockaddr_in6) : sizeof(struct sockaddr_in);
    /* No SO_REUSEADDR: sharing a port would take the datagrams from whoever else has it. */
    int status = kind == CHANNEL_UDP_IN ? bind(fd, address, size) : connect(fd, address, size);
    return status == 0 || errno == EINPROGRESS ? fd : give_up(fd);
}

/* Likewise. Raw, with 8 bits, no parity and no flow control. What the line held is dropped. */
static int open_serial(const char *path, uint32_t baud)
{
    struct termios line;
    int fd = open(path, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    if (fd < 0 || tcgetattr(fd, &line) != 0)
        return give_up(fd);
    cfmakeraw(&line);
    line.c_iflag &= ~(tcflag_t)(IXOFF | IXANY);
    line.c_cflag &= ~(tcflag_t)(CSTOPB | CRTSCTS);
    line.c_cflag |= CLOCAL | CREAD;
    bool ready = cfsetspeed(&line, channel_address_speed(baud)) == 0 &&
                 tcsetattr(fd, TCSANOW, &line) == 0 && tcflush(fd, TCIFLUSH) == 0;
    return ready ? fd : give_up(fd);
}

static int connect_error(int fd)
{
    int failure = 0;
    socklen_t size = sizeof failure;
    return getsockopt(fd, SOL_SOCKET, SO_ERROR, &failure, &size) == 0 ? -failure : -errno;
}

static void finish_opening(struct channel *channel)
{
    uv_poll_start(&channel->watch->poll, UV_READABLE, on_readable);
    channel->is_open = true;
    channel->destination.ss_family = AF_UNSPEC;
    channel->on_open(channel->context);
}

static void on_connected(uv_poll_t *poll, int status, int events)
{
    (void)events;
    struct channel *channel = ((struct channel_watch *)poll->data)->channel;
    int failure = connect_error(channel->fd);
    if (failure != 0 || status != 0)
        hang_up(channel, failure != 0 ? failure : status);
    else
        finish_opening(channel);
}

/* `fd` may be one of libuv's errors. */
static void adopt(struct channel *channel, int fd)
{
    if (fd < 0) {
        channel->error = fd;
        return;
    }
    struct channel_watch *watch = calloc(1, sizeof *watch);
    int status = watch ? uv_poll_init(channel->loop, &watch->poll, fd) : UV_ENOMEM;
    if (status != 0) {
        free(watch);
        close(fd);
        channel->error = status;
        return;
    }
    uv_timer_init(channel->loop, &watch->batch);
    watch->poll.data = watch->batch.data = watch;
    watch->channel = channel;
    channel->watch = watch;
    channel->fd = fd;
    channel->confirmed_at = channel->emptied_at = clock_now();
    if (channel->address.kind == CHANNEL_TCP)
        uv_poll_start(&watch->poll, UV_WRITABLE, on_connected);
    else
        finish_opening(channel);
}

static void on_looked_up(void *context, int status, const struct addrinfo *found)
{
    struct channel *channel = context;
    channel->lookup = NULL;
    if (!found) {
        channel->error = status;
        return;
    }
    unsigned count = 1;
    for (const struct addrinfo *other = found->ai_next; other; other = other->ai_next)
        count++;
    for (unsigned skip = channel->attempts++ % count; skip > 0 && found->ai_next; skip--)
        found = found->ai_next;
    adopt(channel, open_socket(channel->address.kind, found->ai_addr));
}

static void try_again(struct channel *channel)
{
    const struct channel_address *address = &channel->address;
    struct sockaddr_storage numeric;
    if (address->kind == CHANNEL_SERIAL)
        adopt(channel, open_serial(address->path, address->baud));
    else if (endpoint_to_sockaddr(&address->endpoint, &numeric))
        adopt(channel, open_socket(address->kind, (const struct sockaddr *)&numeric));
    else
        channel->lookup =
            lookup_start(channel->loop, &address->endpoint, AF_UNSPEC, on_looked_up, channel);
}

void channel_tick(struct channel *channel)
{
    if (!channel->watch) {
        if (!channel->lookup)
            try_again(channel);
        return;
    }
    /* After a long pause this drops the sender's own queue too, which no read could date. */
    if (channel->timeout > 0 && clock_now() - channel->confirmed_at >= channel->timeout)
        hang_up(channel, UV_ETIMEDOUT);
    receive(channel);
    if (channel->is_open && channel->error != UV_ETIMEDOUT)
        channel->error = 0;
}

void channel_confirm(struct channel *channel)
{
    int64_t now = clock_now();
    channel->confirmed_at = has_paused(channel, now) ? channel->emptied_at : now;
    if (channel->is_open)
        channel->error = 0;
}

void channel_answer_sender(struct channel *channel)
{
    channel->destination = channel->sender;
}

bool channel_can_send(const struct channel *channel)
{
    return channel->is_open &&
           (channel->address.kind != CHANNEL_UDP_IN || channel->destination.ss_family != AF_UNSPEC);
}

size_t channel_unsent(const struct channel *channel)
{
    int count = 0;
    return channel->is_open && ioctl(channel->fd, TIOCOUTQ, &count) == 0 ? (size_t)count : 0;
}

const char *channel_explain(const struct channel *channel, int error)
{
    bool is_serial = channel->address.kind == CHANNEL_SERIAL;
    return is_serial && error == UV_ENOTTY ? "it is not a serial device" : uv_strerror(error);
}

void channel_send(struct channel *channel, const void *bytes, size_t size)
{
    const struct sockaddr *destination = (const struct sockaddr *)&channel->destination;
    if (!channel_can_send(channel))
        return;
    if (channel->address.kind == CHANNEL_UDP_IN) {
        sendto(channel->fd, bytes, size, 0, destination, sizeof channel->destination);
        return;
    }
    ssize_t sent = channel->address.kind == CHANNEL_SERIAL
                       ? write(channel->fd, bytes, size)
                       : send(channel->fd, bytes, size, MSG_NOSIGNAL);
    if (sent < 0 && errno != EAGAIN)
        hang_up(channel, -errno);
}
