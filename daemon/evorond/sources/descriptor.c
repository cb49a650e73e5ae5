#include "daemon/evorond/sources/descriptor.h"

#include <errno.h>
#include <fcntl.h>
#include <netinet/in.h>
#include <termios.h>
#include <unistd.h>

static int give_up(int fd)
{
    int failure = errno;
    if (fd >= 0)
        close(fd);
    return -failure;
}

int descriptor_open_socket(enum channel_kind kind, const struct sockaddr *address)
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

int descriptor_open_serial(const char *path, uint32_t baud)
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

int descriptor_failure(int fd)
{
    int failure = 0;
    socklen_t size = sizeof failure;
    return getsockopt(fd, SOL_SOCKET, SO_ERROR, &failure, &size) == 0 ? -failure : -errno;
}
