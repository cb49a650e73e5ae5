#include "daemon/evoronctl/invocation/answerer.h"

#include <limits.h>
#include <math.h>
#include <string.h>

#include "daemon/evoronctl/invocation/fleet_view.h"
#include "daemon/swarm/query/query.h"
#include "proto/rpc/params.h"
#include "proto/tree/message.h"

enum {
    TIMEOUT_S = 10,
    PARTITION_TIMEOUT_S = 120, /* 10,000 cells of a ragged lake, on a small computer */
};

void source_close(struct source *source)
{
    evoron_client_destroy(source->client);
    view_destroy(source->view);
}

static int timeout_ms(const struct source *source, const char *method)
{
    double seconds = strcmp(method, "partition") == 0 ? PARTITION_TIMEOUT_S : TIMEOUT_S;
    if (options_have(source->options, OPTION_TIMEOUT))
        seconds = source->options->timeout;
    return (int)fmin(ceil(seconds * 1000), INT_MAX);
}

static bool check(struct source *source, enum evoron_client_status status, struct error *error)
{
    if (status == EVORON_CLIENT_OK)
        return true;
    if (status == EVORON_CLIENT_NO_MEMORY)
        return error_no_memory(error);
    if (status != EVORON_CLIENT_BAD_ARGUMENT)
        source->fault = status == EVORON_CLIENT_REFUSED ? SOURCE_REFUSED : SOURCE_SILENT;
    return error_set(error, ERROR_BAD_REQUEST, "%s", evoron_client_error_message(source->client));
}

static struct evoron_message *ask_daemon(struct source *source, const char *method,
                                         const struct evoron_params *params, struct error *error)
{
    int timeout = timeout_ms(source, method);
    enum evoron_client_status status = EVORON_CLIENT_OK;
    struct evoron_message *reply = NULL;
    if (!source->client) {
        source->client = evoron_client_create();
        status = evoron_client_connect(source->client, source->options->socket, timeout);
    }
    if (status == EVORON_CLIENT_OK)
        status = evoron_client_call(source->client, method, params, timeout, &reply);
    return check(source, status, error) ? reply : NULL;
}

static struct evoron_message *ask_view(struct source *source, const char *method,
                                       const struct evoron_params *params, struct error *error)
{
    if (!source->view)
        source->view = fleet_view_load(source->options, source->reporter, error);
    if (!source->view)
        return NULL;
    struct evoron_message *decoded = params ? params_decode(params, error) : NULL;
    if (params && !decoded)
        return NULL;

    struct query query = {.method = method, .params = evoron_message_value(decoded)};
    struct writer writer = {0};
    struct evoron_message *reply = NULL;
    if (query_answer(source->view, &query, &writer, error) && writer_check(&writer, error))
        reply = message_decode(writer.data, writer.size, error);
    else
        source->fault = SOURCE_REFUSED;
    writer_free(&writer);
    evoron_message_destroy(decoded);
    return reply;
}

struct evoron_message *source_ask(struct source *source, const char *method,
                                  const struct evoron_params *params, struct error *error)
{
    return source->options->fleet ? ask_view(source, method, params, error)
                                  : ask_daemon(source, method, params, error);
}

bool source_take_event(struct source *source, struct evoron_message **event, struct error *error)
{
    enum evoron_client_status status = evoron_client_next_event(source->client, 0, event);
    return status == EVORON_CLIENT_TIMED_OUT || check(source, status, error);
}
