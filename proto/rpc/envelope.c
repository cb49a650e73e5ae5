#include "proto/rpc/envelope.h"

enum message_type {
    TYPE_REQUEST = 0,
    TYPE_RESPONSE = 1,
    TYPE_NOTIFICATION = 2,
};

static bool is_type(const struct evoron_value *root, enum message_type type)
{
    const struct evoron_value *tag = evoron_value_at(root, 0);
    return evoron_value_kind(root) == EVORON_VALUE_LIST &&
           evoron_value_kind(tag) == EVORON_VALUE_INTEGER && evoron_value_integer(tag) == type;
}

static bool read_msgid(const struct evoron_value *root, uint32_t *msgid)
{
    const struct evoron_value *value = evoron_value_at(root, 1);
    int64_t number = evoron_value_integer(value);
    if (evoron_value_kind(value) != EVORON_VALUE_INTEGER || number < 0 || number > UINT32_MAX)
        return false;
    *msgid = (uint32_t)number;
    return true;
}

/* Checks what comes before the method and its params, and reads the msgid. */
static bool check_head(const struct evoron_value *root, struct rpc_request *request,
                       struct error *error)
{
    if (request->is_notification)
        return evoron_value_count(root) == 3 ||
               error_set(error, ERROR_BAD_REQUEST,
                         "a notification is the MessagePack array [2, method, params]");
    bool has_msgid = is_type(root, TYPE_REQUEST) && read_msgid(root, &request->msgid);
    if (!is_type(root, TYPE_REQUEST) || evoron_value_count(root) != 4)
        return error_set(error, ERROR_BAD_REQUEST,
                         "a request is the MessagePack array [0, msgid, method, params]");
    return has_msgid ||
           error_set(error, ERROR_BAD_REQUEST, "msgid must be an unsigned 32-bit integer");
}

bool rpc_read_request(const struct evoron_message *message, struct rpc_request *request,
                      struct error *error)
{
    const struct evoron_value *root = evoron_message_value(message);
    *request = (struct rpc_request){.is_notification = is_type(root, TYPE_NOTIFICATION)};
    if (!check_head(root, request, error))
        return false;

    size_t count = evoron_value_count(root);
    request->method = evoron_value_text(evoron_value_at(root, count - 2));
    if (!request->method)
        return error_set(error, ERROR_BAD_REQUEST, "the method must be text");

    const struct evoron_value *params = evoron_value_at(root, count - 1);
    request->params = evoron_value_at(params, 0);
    if (evoron_value_kind(params) != EVORON_VALUE_LIST || evoron_value_count(params) > 1 ||
        (request->params && evoron_value_kind(request->params) != EVORON_VALUE_MAP))
        return error_set(error, ERROR_BAD_REQUEST, "params must be [] or a list of one map");
    return true;
}

bool rpc_read_answer(const struct evoron_message *message, struct rpc_answer *answer)
{
    const struct evoron_value *root = evoron_message_value(message);
    *answer = (struct rpc_answer){0};
    if (is_type(root, TYPE_NOTIFICATION)) {
        answer->event = evoron_value_text(evoron_value_at(root, 1));
        answer->value = evoron_value_at(evoron_value_at(root, 2), 0);
        return answer->event && answer->value;
    }
    const struct evoron_value *refusal = evoron_value_at(root, 2);
    answer->error_code = evoron_value_text(evoron_value_get(refusal, "code"));
    answer->error_message = evoron_value_text(evoron_value_get(refusal, "message"));
    answer->value = evoron_value_at(root, 3);
    return is_type(root, TYPE_RESPONSE) && read_msgid(root, &answer->msgid) && answer->value &&
           (evoron_value_kind(refusal) == EVORON_VALUE_NULL ||
            (answer->error_code && answer->error_message));
}

static void begin_message(struct writer *writer, enum message_type type)
{
    writer_begin_list(writer, NULL);
    writer_integer(writer, NULL, type);
}

static void begin_params(struct writer *writer, const char *name)
{
    writer_text(writer, NULL, name);
    writer_begin_list(writer, NULL);
}

void rpc_begin_request(struct writer *writer, uint32_t msgid, const char *method)
{
    begin_message(writer, TYPE_REQUEST);
    writer_integer(writer, NULL, msgid);
    begin_params(writer, method);
}

void rpc_end_request(struct writer *writer)
{
    writer_end(writer);
    writer_end(writer);
}

void rpc_begin_result(struct writer *writer, uint32_t msgid)
{
    begin_message(writer, TYPE_RESPONSE);
    writer_integer(writer, NULL, msgid);
    writer_null(writer, NULL);
}

void rpc_end_result(struct writer *writer)
{
    writer_end(writer);
}

void rpc_begin_event(struct writer *writer, const char *event)
{
    begin_message(writer, TYPE_NOTIFICATION);
    begin_params(writer, event);
}

void rpc_end_event(struct writer *writer)
{
    rpc_end_request(writer);
}

void rpc_write_error(struct writer *writer, uint32_t msgid, const struct error *error)
{
    begin_message(writer, TYPE_RESPONSE);
    writer_integer(writer, NULL, msgid);
    writer_begin_map(writer, NULL);
    writer_text(writer, "code", error_code_name(error->code));
    writer_text(writer, "message", error->message);
    writer_end(writer);
    writer_null(writer, NULL);
    writer_end(writer);
}
