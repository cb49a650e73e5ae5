#include "daemon/helpers/web/http/http.h"

#include <assert.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/socket.h>

#include <microhttpd.h>

#include "daemon/helpers/web/feed/memstream.h"
#include "daemon/helpers/web/http/event_stream.h"
#include "daemon/helpers/web/paths/api.h"
#include "daemon/helpers/web/paths/site.h"

enum {
    HEAD_SIZE_MAX = 16 << 10,
    /* Well above that, since libmicrohttpd's own refusal of a long head names no limit. */
    CONNECTION_MEMORY = 128 << 10,
    BODY_SIZE_MAX = 1 << 20,
    STACK_SIZE = 1 << 20, /* small enough for every thread to fit in 32 bits of addresses */
    PATIENCE_S = 30,      /* with a client that neither sends nor reads */
};

static_assert(HEAD_SIZE_MAX == 16 << 10 && BODY_SIZE_MAX == 1 << 20 && CONNECTIONS_SERVED_MAX == 64,
              "the refusals name these");

/* Were an id ever taken for markup, the browser would still run nothing and fetch nothing. */
#define POLICY "default-src 'self'; base-uri 'none'; form-action 'none'; img-src 'self' data:"

static struct connection_slot *slot_of(struct MHD_Connection *connection)
{
    return MHD_get_connection_info(connection, MHD_CONNECTION_INFO_SOCKET_CONTEXT)->socket_context;
}

static int fd_of(struct MHD_Connection *connection)
{
    return MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd;
}

struct upload {
    char *text;
    size_t size;
    bool is_too_large;
};

struct caller {
    int fd;
    bool is_probed;
};

/*
 * A client that has hung up looks like one that has only finished sending, as `nc -N` does, until
 * it is sent something. An urgent byte resets the first, and is no part of what the second reads.
 */
static bool has_hung_up(void *context)
{
    struct caller *caller = context;
    struct pollfd watch = {.fd = caller->fd, .events = POLLRDHUP};
    if (poll(&watch, 1, 0) == 1 && !caller->is_probed) {
        caller->is_probed = send(caller->fd, "\n", 1, MSG_OOB | MSG_DONTWAIT) == 1;
        poll(&watch, 1, 0);
    }
    return watch.revents & (POLLHUP | POLLERR);
}

static bool is_reading(const char *method)
{
    return strcmp(method, MHD_HTTP_METHOD_GET) == 0 || strcmp(method, MHD_HTTP_METHOD_HEAD) == 0;
}

static bool takes_post(const struct http_server *server, const char *path)
{
    return server->has_control && api_command_at(path);
}

static const char *header(struct MHD_Connection *connection, const char *name)
{
    return MHD_lookup_connection_value(connection, MHD_HEADER_KIND, name);
}

static bool is_json(const char *type)
{
    size_t length = type ? strcspn(type, "; \t") : 0;
    return length == strlen(EXCHANGE_JSON) && strncasecmp(type, EXCHANGE_JSON, length) == 0;
}

/* A browser names the page that posts, and another port is another site. A program names none. */
static bool is_own_origin(const char *origin, const char *host)
{
    static const char SCHEME[] = "http://";
    return !origin || (strncasecmp(origin, SCHEME, strlen(SCHEME)) == 0 &&
                       strcasecmp(origin + strlen(SCHEME), host) == 0);
}

/* `command` is NULL for any request but a POST that --control allows. */
static bool admit(struct http_server *server, struct MHD_Connection *connection, const char *method,
                  const struct upload *command, struct exchange *exchange)
{
    const char *host = header(connection, MHD_HTTP_HEADER_HOST);
    size_t head_size =
        MHD_get_connection_info(connection, MHD_CONNECTION_INFO_REQUEST_HEADER_SIZE)->header_size;
    struct connection_slot *slot = slot_of(connection);
    if (head_size > HEAD_SIZE_MAX)
        exchange_refuse(exchange, HTTP_HEAD_TOO_LARGE, "too_large",
                        "a request's head may have at most 16 KiB");
    else if (server->listener.is_loopback && !listener_is_loopback_host(host))
        exchange_refuse(exchange, HTTP_FORBIDDEN, "forbidden",
                        "Host must be localhost or a loopback address");
    else if (!is_reading(method) && !command)
        exchange_refuse(exchange, HTTP_METHOD_NOT_ALLOWED, "bad_request",
                        server->has_control
                            ? "besides GET and HEAD, this server takes only POST, to /api/add_jobs "
                              "and /api/cancel_job"
                            : "without --control this server changes nothing, and takes only GET "
                              "and HEAD");
    else if (command && !is_own_origin(header(connection, MHD_HTTP_HEADER_ORIGIN), host))
        exchange_refuse(exchange, HTTP_FORBIDDEN, "forbidden",
                        "Origin names another site, which may change nothing");
    else if (command && !is_json(header(connection, MHD_HTTP_HEADER_CONTENT_TYPE)))
        exchange_refuse(exchange, HTTP_FORBIDDEN, "forbidden",
                        "Content-Type must be " EXCHANGE_JSON);
    else if (command && command->is_too_large)
        exchange_refuse(exchange, HTTP_BODY_TOO_LARGE, "too_large",
                        "a request's body may have at most 1 MiB");
    else if (!slot || !connections_begin_serving(&server->connections, slot))
        exchange_refuse(exchange, HTTP_UNAVAILABLE, "too_large",
                        "at most 64 clients are served at once");
    return exchange->status == HTTP_OK;
}

static enum MHD_Result take_argument(void *context, enum MHD_ValueKind kind, const char *name,
                                     size_t name_size, const char *value, size_t value_size)
{
    (void)kind;
    struct exchange *exchange = context;
    if (exchange->argument_count == EXCHANGE_ARGUMENTS_MAX)
        exchange_refuse(exchange, HTTP_BAD_REQUEST, "bad_request", "there are too many arguments");
    else if (strlen(name) != name_size || (value && strlen(value) != value_size))
        exchange_refuse(exchange, HTTP_BAD_REQUEST, "bad_request", "an argument holds a zero byte");
    else if (name_size > 0 || value)
        exchange->arguments[exchange->argument_count++] =
            (struct url_argument){name, value ? value : ""};
    return exchange->status == HTTP_OK ? MHD_YES : MHD_NO;
}

static void add_headers(const struct http_server *server, const struct exchange *exchange,
                        struct MHD_Response *response)
{
    MHD_add_response_header(response, MHD_HTTP_HEADER_CONTENT_TYPE,
                            exchange->is_event_stream ? "text/event-stream" : exchange->media_type);
    MHD_add_response_header(response, MHD_HTTP_HEADER_CACHE_CONTROL, "no-store");
    MHD_add_response_header(response, "X-Content-Type-Options", "nosniff");
    MHD_add_response_header(response, "Content-Security-Policy",
                            server->shows_tiles ? POLICY " http: https:" : POLICY);
    if (server->has_control) /* Another site could frame the page, and lure clicks onto it. */
        MHD_add_response_header(response, "X-Frame-Options", "DENY");
    if (exchange->status == HTTP_METHOD_NOT_ALLOWED)
        MHD_add_response_header(response, MHD_HTTP_HEADER_ALLOW,
                                takes_post(server, exchange->path) ? "POST" : "GET, HEAD");
}

/* NULL for lack of memory. */
static struct MHD_Response *make_response(struct http_server *server,
                                          struct MHD_Connection *connection,
                                          const struct exchange *exchange, struct memstream *body)
{
    char *text = memstream_close(body);
    if (exchange->is_event_stream) {
        free(text);
        return event_stream_respond(server->subscription, fd_of(connection));
    }
    struct MHD_Response *response =
        text ? MHD_create_response_from_buffer(body->size, text, MHD_RESPMEM_MUST_FREE) : NULL;
    if (!response)
        free(text);
    return response;
}

static enum MHD_Result respond(struct http_server *server, struct MHD_Connection *connection,
                               const char *path, const char *method, const struct upload *command)
{
    struct memstream body;
    if (!memstream_open(&body))
        return MHD_NO;
    struct caller caller = {.fd = fd_of(connection)};
    struct exchange exchange = {
        .path = path,
        .client = {.upstream = server->upstream, .asker = {has_hung_up, &caller}},
        .status = HTTP_OK,
        .body = body.out,
    };
    if (command) {
        exchange.posted = command->text ? command->text : "";
        exchange.posted_size = command->size;
    }
    if (admit(server, connection, method, command, &exchange))
        MHD_get_connection_values_n(connection, MHD_GET_ARGUMENT_KIND, take_argument, &exchange);
    if (exchange.status == HTTP_OK)
        site_answer(&exchange, server->cache);
    upstream_disconnect(&exchange.client);

    struct MHD_Response *response = make_response(server, connection, &exchange, &body);
    if (!response)
        return MHD_NO;
    add_headers(server, &exchange, response);
    enum MHD_Result queued = MHD_queue_response(connection, exchange.status, response);
    MHD_destroy_response(response);
    return queued;
}

/* What lies beyond the limit is read and dropped, so that the client gets to read the refusal. */
static bool keep_part(struct upload *upload, const char *part, size_t size)
{
    upload->is_too_large |= size > BODY_SIZE_MAX - upload->size;
    if (upload->is_too_large)
        return true;
    char *text = realloc(upload->text, upload->size + size);
    if (!text)
        return false;
    memcpy(text + upload->size, part, size);
    upload->text = text;
    upload->size += size;
    return true;
}

/*
 * This is called for the head, for each part of a body, and once more. A response before that last
 * call closes the connection, which suits only a request that is refused for its method.
 */
static enum MHD_Result on_request(void *context, struct MHD_Connection *connection,
                                  const char *path, const char *method, const char *version,
                                  const char *part, size_t *part_size, void **upload)
{
    (void)version;
    struct http_server *server = context;
    bool is_command = takes_post(server, path) && strcmp(method, MHD_HTTP_METHOD_POST) == 0;
    if (!*upload && (is_command || is_reading(method))) {
        *upload = calloc(1, sizeof(struct upload));
        return *upload ? MHD_YES : MHD_NO;
    }
    if (*part_size == 0)
        return respond(server, connection, path, method, is_command ? *upload : NULL);
    bool is_well = !is_command || keep_part(*upload, part, *part_size);
    *part_size = 0;
    return is_well ? MHD_YES : MHD_NO;
}

static void on_completion(void *context, struct MHD_Connection *connection, void **kept,
                          enum MHD_RequestTerminationCode reason)
{
    (void)reason;
    struct http_server *server = context;
    struct upload *upload = *kept;
    if (upload)
        free(upload->text);
    free(upload);
    *kept = NULL;
    if (slot_of(connection))
        connections_end_serving(&server->connections, slot_of(connection));
}

static void on_connection(void *context, struct MHD_Connection *connection, void **slot,
                          enum MHD_ConnectionNotificationCode code)
{
    struct http_server *server = context;
    if (code == MHD_CONNECTION_NOTIFY_STARTED)
        *slot = connections_add(&server->connections, fd_of(connection));
    else if (*slot)
        connections_remove(&server->connections, *slot);
}

bool http_start(struct http_server *server, struct error *error)
{
    pthread_mutex_init(&server->connections.lock, NULL);
    unsigned flags = MHD_USE_THREAD_PER_CONNECTION | MHD_USE_POLL_INTERNAL_THREAD | MHD_USE_ITC;
    /* clang-format off */
    struct MHD_Daemon *started = MHD_start_daemon(flags, 0, NULL, NULL, on_request, server,
        MHD_OPTION_LISTEN_SOCKET, server->listener.fd,
        MHD_OPTION_CONNECTION_LIMIT, (unsigned)CONNECTIONS_CAPACITY,
        MHD_OPTION_CONNECTION_MEMORY_LIMIT, (size_t)CONNECTION_MEMORY,
        MHD_OPTION_CONNECTION_TIMEOUT, (unsigned)PATIENCE_S,
        MHD_OPTION_THREAD_STACK_SIZE, (size_t)STACK_SIZE,
        MHD_OPTION_NOTIFY_CONNECTION, on_connection, server,
        MHD_OPTION_NOTIFY_COMPLETED, on_completion, server,
        MHD_OPTION_END);
    /* clang-format on */
    return started || error_set(error, ERROR_SYSTEM, "cannot start the HTTP server");
}
