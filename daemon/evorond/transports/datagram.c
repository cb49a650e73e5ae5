#include "daemon/evorond/transports/datagram.h"

#include <errno.h>
#include <linux/sockios.h>
#include <netinet/in.h>
#include <stdalign.h>
#include <string.h>
#include <sys/ioctl.h>

#include "daemon/evorond/service/clock.h"

/*
 * A datagram for a host that has vanished waits three seconds for ARP, and takes up the socket's
 * buffer meanwhile. Doubtful ones may use this part of the buffer, so that the rest always get out.
 */
enum { DOUBTFUL_SHARE_DIVISOR = 4 };

/* Everything about one datagram but its bytes, as the system calls want it. */
struct datagram_envelope {
    struct sockaddr_storage peer;
    struct iovec buffer;
    /* A time, with room for the 64-bit one of a 32-bit system, and the own address. */
    alignas(struct cmsghdr) char notes[CMSG_SPACE(2 * sizeof(int64_t)) +
                                       CMSG_SPACE(sizeof(struct in6_pktinfo))];
};

struct datagram_socket datagram_prepare(int fd, int family, bool has_every_address)
{
    const int yes = 1;
    setsockopt(fd, SOL_SOCKET, SO_TIMESTAMPNS, &yes, sizeof yes);
    if (has_every_address && family == AF_INET)
        setsockopt(fd, IPPROTO_IP, IP_PKTINFO, &yes, sizeof yes);
    else if (has_every_address)
        setsockopt(fd, IPPROTO_IPV6, IPV6_RECVPKTINFO, &yes, sizeof yes);
    return (struct datagram_socket){.fd = fd, .family = family, .empty_at = clock_now()};
}

static void read_note(const struct cmsghdr *note, int64_t empty_at,
                      struct datagram_arrival *arrival)
{
    struct gossip_address *from = &arrival->from;
    if (note->cmsg_level == SOL_SOCKET && note->cmsg_type == SCM_TIMESTAMPNS) {
        struct timespec stamp;
        memcpy(&stamp, CMSG_DATA(note), sizeof stamp);
        arrival->time = clock_of_stamp(stamp, empty_at);
    } else if (note->cmsg_level == IPPROTO_IP && note->cmsg_type == IP_PKTINFO) {
        struct in_pktinfo four;
        memcpy(&four, CMSG_DATA(note), sizeof four);
        memcpy(from->local, &four.ipi_spec_dst, sizeof four.ipi_spec_dst);
    } else if (note->cmsg_level == IPPROTO_IPV6 && note->cmsg_type == IPV6_PKTINFO) {
        struct in6_pktinfo six;
        memcpy(&six, CMSG_DATA(note), sizeof six);
        const uint8_t *end = six.ipi6_addr.s6_addr + sizeof six.ipi6_addr;
        memcpy(from->local, end - from->host_size, from->host_size); /* IPv4 comes mapped */
    }
}

/* One call empties the socket. A uv_udp_t makes a second, which only learns that it is empty. */
size_t datagram_receive(struct datagram_socket *socket, struct datagram_inbox *inbox)
{
    struct datagram_envelope envelopes[DATAGRAM_BATCH];
    struct mmsghdr messages[DATAGRAM_BATCH];
    for (int i = 0; i < DATAGRAM_BATCH; i++) {
        struct datagram_envelope *envelope = &envelopes[i];
        envelope->buffer = (struct iovec){inbox->buffers[i], sizeof inbox->buffers[i]};
        messages[i].msg_hdr = (struct msghdr){.msg_name = &envelope->peer,
                                              .msg_namelen = sizeof envelope->peer,
                                              .msg_iov = &envelope->buffer,
                                              .msg_iovlen = 1,
                                              .msg_control = envelope->notes,
                                              .msg_controllen = sizeof envelope->notes};
    }
    int64_t now = clock_now();
    int count = recvmmsg(socket->fd, messages, DATAGRAM_BATCH, 0, NULL);
    for (int i = 0; i < count; i++) {
        struct msghdr *header = &messages[i].msg_hdr;
        inbox->arrivals[i] = (struct datagram_arrival){
            .from = gossip_address_from_socket(header->msg_name),
            .bytes = inbox->buffers[i],
            .size = messages[i].msg_len,
            .time = now,
        };
        for (struct cmsghdr *note = CMSG_FIRSTHDR(header); note; note = CMSG_NXTHDR(header, note))
            read_note(note, socket->empty_at, &inbox->arrivals[i]);
    }
    if (count < DATAGRAM_BATCH)
        socket->empty_at = now;
    return count > 0 ? (size_t)count : 0;
}

static void attach_note(struct msghdr *header, int level, int type, const void *value, size_t size)
{
    header->msg_controllen = CMSG_SPACE(size);
    struct cmsghdr *note = memset(header->msg_control, 0, header->msg_controllen);
    *note = (struct cmsghdr){.cmsg_len = CMSG_LEN(size), .cmsg_level = level, .cmsg_type = type};
    memcpy(CMSG_DATA(note), value, size);
}

/* A stateful firewall admits an answer only from the address that was asked. */
static void choose_source(struct msghdr *header, const struct gossip_address *to)
{
    static const uint8_t any[sizeof to->local];
    if (memcmp(to->local, any, sizeof any) == 0)
        return;
    if (to->host_size == sizeof(struct in_addr)) {
        struct in_pktinfo four = {0};
        memcpy(&four.ipi_spec_dst, to->local, sizeof four.ipi_spec_dst);
        attach_note(header, IPPROTO_IP, IP_PKTINFO, &four, sizeof four);
    } else {
        struct in6_pktinfo six = {.ipi6_ifindex = to->scope};
        memcpy(&six.ipi6_addr, to->local, sizeof six.ipi6_addr);
        attach_note(header, IPPROTO_IPV6, IPV6_PKTINFO, &six, sizeof six);
    }
}

static struct msghdr address_envelope(struct datagram_envelope *envelope, int family,
                                      const struct gossip_datagram *datagram)
{
    envelope->buffer = (struct iovec){(void *)datagram->data, datagram->size};
    struct msghdr header = {
        .msg_name = &envelope->peer,
        .msg_namelen = gossip_address_to_socket(&datagram->to, family, &envelope->peer),
        .msg_iov = &envelope->buffer,
        .msg_iovlen = 1,
        .msg_control = envelope->notes,
    };
    choose_source(&header, &datagram->to);
    return header;
}

static bool has_room_for_doubtful(int fd)
{
    int waiting = 0;
    int capacity = 0;
    socklen_t size = sizeof capacity;
    return ioctl(fd, SIOCOUTQ, &waiting) != 0 || waiting == 0 ||
           getsockopt(fd, SOL_SOCKET, SO_SNDBUF, &capacity, &size) != 0 ||
           waiting < capacity / DOUBTFUL_SHARE_DIVISOR;
}

int datagram_send(const struct datagram_socket *socket, const struct gossip_datagram *datagrams,
                  size_t count)
{
    bool doubtful = datagrams[0].is_doubtful;
    unsigned batch = 1;
    while (batch < count && batch < DATAGRAM_BATCH && datagrams[batch].is_doubtful == doubtful)
        batch++;
    if (doubtful && !has_room_for_doubtful(socket->fd))
        return (int)batch; /* lost here, as they would most likely be on their way */

    struct datagram_envelope envelopes[DATAGRAM_BATCH];
    struct mmsghdr messages[DATAGRAM_BATCH];
    for (unsigned i = 0; i < batch; i++)
        messages[i].msg_hdr = address_envelope(&envelopes[i], socket->family, &datagrams[i]);
    int sent = sendmmsg(socket->fd, messages, batch, 0);
    /* The address that was asked may have left this computer since. */
    if (sent < 0 && (errno == EINVAL || errno == ENETUNREACH) &&
        messages[0].msg_hdr.msg_controllen > 0) {
        messages[0].msg_hdr.msg_controllen = 0;
        sent = sendmmsg(socket->fd, messages, 1, 0);
    }
    return sent < 0 ? -errno : sent;
}
