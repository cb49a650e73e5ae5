/* Decoded MessagePack: the inside of <evoron/client.h>'s messages and values. */
#ifndef EVORON_PROTO_TREE_MESSAGE_H
#define EVORON_PROTO_TREE_MESSAGE_H

#include <evoron/client.h>

#include "lib/base/error.h"

/*
 * Decodes one whole value, such as a writer's, into a message that does not refer to `data`.
 * Bytes from outside must pass an rpc_stream first, which bounds what they may allocate.
 */
struct evoron_message *message_decode(const void *data, size_t size, struct error *error);

/* Makes the message stand for one of its own values, and names its event if it is one. */
void message_narrow(struct evoron_message *message, const struct evoron_value *value,
                    const char *event);

#endif
