#include "daemon/helpers/web/paths/exchange.h"

#include <string.h>

#include "daemon/common/render/formats/json.h"

void exchange_refuse(struct exchange *exchange, enum http_status status, const char *code,
                     const char *message)
{
    exchange->status = status;
    exchange->media_type = EXCHANGE_JSON;
    fseek(exchange->body, 0, SEEK_SET); /* A stream in memory ends where it was last written. */
    json_print_failure(exchange->body, code, message);
    putc('\n', exchange->body);
}

void exchange_pass_failure_on(struct exchange *exchange)
{
    const struct upstream_client *client = &exchange->client;
    exchange_refuse(exchange, client->is_unanswered ? HTTP_UNAVAILABLE : HTTP_BAD_REQUEST,
                    client->code, client->error.message);
}

void exchange_fail(struct exchange *exchange, const struct error *error)
{
    exchange_refuse(exchange, error->code == ERROR_NO_MEMORY ? HTTP_UNAVAILABLE : HTTP_BAD_REQUEST,
                    error_code_name(error->code), error->message);
}

const char *exchange_argument(const struct exchange *exchange, const char *name)
{
    for (size_t i = 0; i < exchange->argument_count; i++)
        if (strcmp(exchange->arguments[i].name, name) == 0)
            return exchange->arguments[i].value;
    return NULL;
}
