#include "daemon/common/invocation/answerer.h"

#include <limits.h>
#include <math.h>

#include "daemon/common/swarm/query/query.h"
#include "proto/rpc/params.h"
#include "proto/tree/message.h"

enum {
    TIMEOUT_S = 10,
    /* On a small computer: 10,000 cells of a ragged lake, or the tens of marches for a station. */
    LONG_TIMEOUT_S = 120,
};

void answerer_close(struct answerer *answerer)
{
    evoron_client_destroy(answerer->client);
    view_destroy(answerer->view);
}

static int timeout_ms(const struct answerer *answerer, const char *method)
{
    double seconds = answerer->is_patient || query_is_long(method) ? LONG_TIMEOUT_S : TIMEOUT_S;
    if (options_have(answerer->options, OPTION_TIMEOUT))
        seconds = answerer->options->timeout;
    return (int)fmin(ceil(seconds * 1000), INT_MAX);
}

static bool check(struct answerer *answerer, enum evoron_client_status status, struct error *error)
{
    if (status == EVORON_CLIENT_OK)
        return true;
    if (status == EVORON_CLIENT_NO_MEMORY)
        return error_no_memory(error);
    if (status != EVORON_CLIENT_BAD_ARGUMENT)
        answerer->fault = status == EVORON_CLIENT_REFUSED ? ANSWERER_REFUSED : ANSWERER_SILENT;
    return error_set(error, ERROR_BAD_REQUEST, "%s", evoron_client_error_message(answerer->client));
}

static struct evoron_message *ask_daemon(struct answerer *answerer, const char *method,
                                         const struct evoron_params *params, struct error *error)
{
    int timeout = timeout_ms(answerer, method);
    enum evoron_client_status status = EVORON_CLIENT_OK;
    struct evoron_message *reply = NULL;
    if (!answerer->client) {
        answerer->client = evoron_client_create();
        status = evoron_client_connect(answerer->client, answerer->options->socket, timeout);
    }
    if (status == EVORON_CLIENT_OK)
        status = evoron_client_call(answerer->client, method, params, timeout, &reply);
    return check(answerer, status, error) ? reply : NULL;
}

static struct evoron_message *ask_view(struct answerer *answerer, const char *method,
                                       const struct evoron_params *params, struct error *error)
{
    if (!answerer->view)
        answerer->view =
            fleet_view_load(answerer->options, answerer->use, answerer->reporter, error);
    if (!answerer->view)
        return NULL;
    view_report_progress(answerer->view, &answerer->progress);
    struct evoron_message *decoded = params ? params_decode(params, error) : NULL;
    if (params && !decoded)
        return NULL;

    struct query query = {.method = method, .params = evoron_message_value(decoded)};
    struct writer writer = {0};
    struct evoron_message *reply = NULL;
    if (query_answer(answerer->view, &query, &writer, error) && writer_check(&writer, error))
        reply = message_decode(writer.data, writer.size, error);
    else
        answerer->fault = ANSWERER_REFUSED;
    writer_free(&writer);
    evoron_message_destroy(decoded);
    return reply;
}

struct evoron_message *answerer_ask(struct answerer *answerer, const char *method,
                                    const struct evoron_params *params, struct error *error)
{
    return options_have(answerer->options, OPTIONS_INSTEAD_OF_DAEMON)
               ? ask_view(answerer, method, params, error)
               : ask_daemon(answerer, method, params, error);
}

const char *answerer_failure_code(const struct answerer *answerer, const struct error *error)
{
    if (answerer->fault == ANSWERER_SILENT)
        return "no_daemon";
    const char *refusal = evoron_client_error_code(answerer->client);
    return *refusal ? refusal : error_code_name(error->code);
}

bool answerer_take_event(struct answerer *answerer, struct evoron_message **event,
                         struct error *error)
{
    enum evoron_client_status status = evoron_client_next_event(answerer->client, 0, event);
    return status == EVORON_CLIENT_TIMED_OUT || check(answerer, status, error);
}
