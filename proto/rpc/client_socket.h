/* A client's socket: whole messages out and in, within a deadline. */
#ifndef EVORON_PROTO_RPC_CLIENT_SOCKET_H
#define EVORON_PROTO_RPC_CLIENT_SOCKET_H

#include <evoron/client.h>

#include <sys/un.h>

#include "lib/base/array.h"
#include "lib/base/error.h"
#include "proto/tree/stream.h"

/* A moment on the monotonic clock, or never. */
struct deadline {
    int64_t at_ms;
    bool never;
};

struct deadline deadline_after(int timeout_ms);

struct link {
    int fd;
    struct sockaddr_un address;
    struct rpc_stream incoming;
    /* Outlives a call that times out, or the daemon would get half a request. */
    ARRAY(char) unsent;
};

void link_init(struct link *link);
void link_close(struct link *link);

enum evoron_client_status link_open(struct link *link, const char *path, struct deadline deadline,
                                    struct error *error);

/* Queues the bytes; link_receive() sends them while it waits. Fails only for lack of memory. */
bool link_send(struct link *link, const char *data, size_t size, struct error *error);

enum evoron_client_status link_receive(struct link *link, struct deadline deadline,
                                       struct evoron_message **message, struct error *error);

/* Hangs up on a program that does not speak the protocol. */
enum evoron_client_status link_reject(struct link *link, struct error *error);

#endif
