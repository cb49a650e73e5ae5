/* A request and its response, apart from how HTTP carries them. */
#ifndef EVORON_DAEMON_HELPERS_WEB_PATHS_EXCHANGE_H
#define EVORON_DAEMON_HELPERS_WEB_PATHS_EXCHANGE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>

#include "daemon/helpers/web/feed/upstream.h"

enum { EXCHANGE_ARGUMENTS_MAX = 16 }; /* more than any path takes */

enum http_status {
    HTTP_OK = 200,
    HTTP_BAD_REQUEST = 400,
    HTTP_FORBIDDEN = 403,
    HTTP_NOT_FOUND = 404,
    HTTP_METHOD_NOT_ALLOWED = 405,
    HTTP_BODY_TOO_LARGE = 413,
    HTTP_TOO_SOON = 429,
    HTTP_HEAD_TOO_LARGE = 431,
    HTTP_UNAVAILABLE = 503,
};

struct url_argument {
    const char *name, *value;
};

struct exchange {
    const char *path;
    struct url_argument arguments[EXCHANGE_ARGUMENTS_MAX];
    size_t argument_count;
    const char *posted; /* the body of a POST, or NULL */
    size_t posted_size;
    struct upstream_client client;

    enum http_status status;
    const char *media_type;
    FILE *body;
    bool is_event_stream; /* then it has no body of its own */
};

#define EXCHANGE_JSON "application/json"

/* These answer with {code, message}, in place of anything that the body holds so far. */
void exchange_refuse(struct exchange *exchange, enum http_status status, const char *code,
                     const char *message);
/* For a question that failed. */
void exchange_pass_failure_on(struct exchange *exchange);
/* For a failure of our own. */
void exchange_fail(struct exchange *exchange, const struct error *error);

/* NULL if it was not given. */
const char *exchange_argument(const struct exchange *exchange, const char *name);

#endif
