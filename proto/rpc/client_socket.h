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

struct client_socket {
    int fd;
    struct sockaddr_un address;
    struct rpc_stream incoming;
    /* Outlives a call that times out, or the daemon would get half a request. */
    ARRAY(char) unsent;
};

void client_socket_init(struct client_socket *client);
void client_socket_close(struct client_socket *client);

enum evoron_client_status client_socket_open(struct client_socket *client, const char *path,
                                             struct deadline deadline, struct error *error);

/* Queues the bytes, which go out during the wait for a reply. Fails only for lack of memory. */
bool client_socket_send(struct client_socket *client, const char *data, size_t size,
                        struct error *error);

enum evoron_client_status client_socket_receive(struct client_socket *client,
                                                struct deadline deadline,
                                                struct evoron_message **message,
                                                struct error *error);

/* Hangs up on a program that does not speak the protocol. */
enum evoron_client_status client_socket_reject(struct client_socket *client, struct error *error);

#endif
