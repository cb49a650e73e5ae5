/*
 * Cuts a byte stream into MessagePack messages. msgpack-c allocates for whatever a header declares,
 * so the stream measures each message first, and decodes only one that is whole and within limits.
 */
#ifndef EVORON_PROTO_TREE_STREAM_H
#define EVORON_PROTO_TREE_STREAM_H

#include <evoron/client.h>

#include "lib/base/array.h"
#include "lib/base/error.h"

enum {
    RPC_MAX_REQUEST_SIZE = 1 << 20,
    RPC_MAX_DEPTH = 16,
};

struct rpc_stream {
    size_t limit;
    ARRAY(unsigned char) bytes;
    size_t start;   /* Where the current message begins in `bytes`. */
    size_t scanned; /* How much of it has been measured; may run ahead of what has arrived. */
    uint64_t owed;  /* Values that it has declared and not yet begun. */
    unsigned depth;
    uint64_t owed_outside[RPC_MAX_DEPTH]; /* An open container ends when `owed` falls to this. */
};

/* `limit` is the largest message, in bytes. */
void rpc_stream_init(struct rpc_stream *stream, size_t limit);
void rpc_stream_free(struct rpc_stream *stream);

bool rpc_stream_feed(struct rpc_stream *stream, const void *data, size_t size, struct error *error);

/*
 * Takes the next message, which the caller frees; *message is NULL until one is whole. A failure
 * (too large, too deep, not MessagePack) loses the framing: answer it and close the connection.
 */
bool rpc_stream_next(struct rpc_stream *stream, struct evoron_message **message,
                     struct error *error);

/* Whether anything was fed beyond the messages that have been taken. */
bool rpc_stream_holds_bytes(const struct rpc_stream *stream);

/* After a failure: the msgid with which the refused request began, or 0 if it had none. */
uint32_t rpc_stream_refused_msgid(const struct rpc_stream *stream);

/* The same measure for a buffer: whether it begins with a whole value, which is safe to unpack. */
bool rpc_value_is_whole(const void *data, size_t size);

#endif
