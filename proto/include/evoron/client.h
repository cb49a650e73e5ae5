/*
 * Talks to evorond over its Unix socket.
 *
 *     struct evoron_client *client = evoron_client_create();
 *     struct evoron_message *reply = NULL;
 *     if (evoron_client_connect(client, NULL, 1000) == EVORON_CLIENT_OK &&
 *         evoron_client_call(client, "cell", NULL, 1000, &reply) == EVORON_CLIENT_OK)
 *         area = evoron_value_number(evoron_value_get(evoron_message_value(reply), "area"));
 *     else
 *         fprintf(stderr, "%s\n", evoron_client_error_message(client));
 *     evoron_message_destroy(reply);
 *     evoron_client_destroy(client);
 *
 * Timeouts are in milliseconds: 0 does not wait, and a negative one waits for ever. Use a client
 * from one thread at a time. The library raises no signal and starts no thread.
 */
#ifndef EVORON_CLIENT_H
#define EVORON_CLIENT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define EVORON_DEFAULT_SOCKET "/run/evoron/evorond.sock"

struct evoron_client;  /* A connection. */
struct evoron_params;  /* The arguments of a call. */
struct evoron_message; /* A reply or an event. It owns its values. */
struct evoron_value;   /* A node in a message's tree. */

/* --- Connections --- */

enum evoron_client_status {
    EVORON_CLIENT_OK = 0,
    /* The daemon answered with an error: see evoron_client_error_code(). */
    EVORON_CLIENT_REFUSED = 1,
    /* The connection stays usable, and a late reply is dropped. */
    EVORON_CLIENT_TIMED_OUT = 2,
    /* No daemon is there, it went away, or what answers is not evorond. Connect again. */
    EVORON_CLIENT_DISCONNECTED = 3,
    /* The path is too long for a socket, or the params are not well formed. */
    EVORON_CLIENT_BAD_ARGUMENT = 4,
    EVORON_CLIENT_NO_MEMORY = 5,
};

/* NULL when out of memory; evoron_client_connect() and the error getters accept that. */
struct evoron_client *evoron_client_create(void);
void evoron_client_destroy(struct evoron_client *client);

/*
 * A NULL path means $EVORON_SOCKET, or else EVORON_DEFAULT_SOCKET. Any earlier connection ends,
 * and its subscription with it.
 */
enum evoron_client_status evoron_client_connect(struct evoron_client *client, const char *path,
                                                int timeout_ms);

/*
 * `params` may be NULL, and so may `reply` if it is not wanted. The caller destroys *reply, which
 * is NULL after a failure.
 */
enum evoron_client_status evoron_client_call(struct evoron_client *client, const char *method,
                                             const struct evoron_params *params, int timeout_ms,
                                             struct evoron_message **reply);

/* Asks for events: "cell", at once and on each change; "join", "leave", "fail", "expire" and
 * "flow". */
enum evoron_client_status evoron_client_subscribe(struct evoron_client *client, int timeout_ms);

/*
 * Gives the next event, which the caller destroys. Events that arrive during a call are kept, and a
 * "cell" replaces any older one that is still waiting.
 */
enum evoron_client_status evoron_client_next_event(struct evoron_client *client, int timeout_ms,
                                                   struct evoron_message **event);

/*
 * The descriptor to poll for reading, or -1 when not connected. Before each poll, call
 * evoron_client_next_event() with a timeout of 0 until it gives EVORON_CLIENT_TIMED_OUT.
 */
int evoron_client_fd(const struct evoron_client *client);

/* The daemon's code for the last call, such as "no_position"; "" unless it was refused. */
const char *evoron_client_error_code(const struct evoron_client *client);
/* One line that says why the last operation failed. */
const char *evoron_client_error_message(const struct evoron_client *client);

/* --- Arguments --- */

/*
 * Params start as an empty map. A value in a map has a key; in a list the key is NULL. A mistake
 * or a failed allocation is reported by the call that uses them. Only evoron_params_create() itself
 * needs checking, for NULL.
 */
struct evoron_params *evoron_params_create(void);
void evoron_params_destroy(struct evoron_params *params);

void evoron_params_text(struct evoron_params *params, const char *key, const char *text);
void evoron_params_number(struct evoron_params *params, const char *key, double number);
void evoron_params_bool(struct evoron_params *params, const char *key, bool value);
void evoron_params_begin_list(struct evoron_params *params, const char *key);
void evoron_params_begin_map(struct evoron_params *params, const char *key);
void evoron_params_end(struct evoron_params *params);

/* --- Replies and events --- */

/* The result of a call, or the map that an event carries. */
const struct evoron_value *evoron_message_value(const struct evoron_message *message);
/* The event's name, or NULL for a reply. */
const char *evoron_message_event(const struct evoron_message *message);
void evoron_message_destroy(struct evoron_message *message);

enum evoron_value_kind {
    EVORON_VALUE_NULL = 0,
    EVORON_VALUE_BOOL = 1,
    EVORON_VALUE_INTEGER = 2,
    EVORON_VALUE_NUMBER = 3,
    EVORON_VALUE_TEXT = 4,
    EVORON_VALUE_LIST = 5,
    EVORON_VALUE_MAP = 6,
    /* Anything else, such as bytes that are not UTF-8. */
    EVORON_VALUE_OTHER = 7,
};

/*
 * Every getter accepts NULL, as a null, and a value of the wrong kind, so look-ups can be chained
 * and checked once. It then gives what its comment ends with.
 */
enum evoron_value_kind evoron_value_kind(const struct evoron_value *value);
/* The truth value, or false. */
bool evoron_value_bool(const struct evoron_value *value);
/* The integer, or 0. */
int64_t evoron_value_integer(const struct evoron_value *value);
/* The number or integer, or NaN. */
double evoron_value_number(const struct evoron_value *value);
/* The UTF-8 text, or NULL. */
const char *evoron_value_text(const struct evoron_value *value);
/* How many items a list or map has, or 0. */
size_t evoron_value_count(const struct evoron_value *value);
/* The item of a list or map at that index, or NULL. */
const struct evoron_value *evoron_value_at(const struct evoron_value *value, size_t index);
/* The key of a map's item at that index, or NULL. */
const char *evoron_value_key(const struct evoron_value *value, size_t index);
/* The map's item with that key, or NULL. */
const struct evoron_value *evoron_value_get(const struct evoron_value *value, const char *key);

#ifdef __cplusplus
}
#endif

#endif
