/*
 * The three messages of MessagePack-RPC, as Evoron fills them in:
 *
 *     request       [0, msgid, method, [] or [{arguments}]]
 *     response      [1, msgid, null, result]  or  [1, msgid, {code, message}, null]
 *     notification  [2, event, [{...}]]  or, from a client,  [2, method, params]
 */
#ifndef EVORON_PROTO_RPC_ENVELOPE_H
#define EVORON_PROTO_RPC_ENVELOPE_H

#include <evoron/client.h>

#include "lib/base/error.h"
#include "proto/tree/writer.h"

/* These point into the message that they were read from. */
struct rpc_request {
    bool is_notification; /* It has no msgid, and must get no response. */
    uint32_t msgid;
    const char *method;
    const struct evoron_value *params; /* A map, or NULL for no arguments. */
};

struct rpc_answer {
    const char *event; /* Set for a notification, which has no msgid. */
    uint32_t msgid;
    const char *error_code; /* Set, with its message, for a refusal. */
    const char *error_message;
    const struct evoron_value *value;
};

/* On failure request->msgid is still the one to answer with, or 0 if there is none. */
bool rpc_read_request(const struct evoron_message *message, struct rpc_request *request,
                      struct error *error);

/* Reads what a daemon sends. Returns false if it is neither a response nor a notification. */
bool rpc_read_answer(const struct evoron_message *message, struct rpc_answer *answer);

/* Between a begin and its end, write one value with a NULL key. A request may have none. */
void rpc_begin_request(struct writer *writer, uint32_t msgid, const char *method);
void rpc_end_request(struct writer *writer);
void rpc_begin_result(struct writer *writer, uint32_t msgid);
void rpc_end_result(struct writer *writer);
void rpc_begin_event(struct writer *writer, const char *event);
void rpc_end_event(struct writer *writer);

/* A whole response. Reset the writer first if a result was begun. */
void rpc_write_error(struct writer *writer, uint32_t msgid, const struct error *error);

#endif
