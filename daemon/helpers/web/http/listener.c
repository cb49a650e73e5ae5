#include "daemon/helpers/web/http/listener.h"

#include <errno.h>
#include <netdb.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "daemon/common/values/words.h"

static const char DEFAULT_ADDRESS[] = "127.0.0.1:7767";

static bool ends_with(const char *text, const char *end)
{
    size_t length = strlen(text);
    return length >= strlen(end) && strcasecmp(text + length - strlen(end), end) == 0;
}

/* RFC 6761 keeps these names for loopback. */
static bool is_localhost(const char *name)
{
    return strcasecmp(name, "localhost") == 0 || strcasecmp(name, "localhost.") == 0 ||
           ends_with(name, ".localhost");
}

/* The port of an endpoint may be neither missing nor 0, so such a text borrows one. */
static bool parse_host(const char *text, size_t length, struct endpoint *endpoint)
{
    char whole[ENDPOINT_TEXT_SIZE];
    if (length >= ENDPOINT_HOST_SIZE)
        return false;
    snprintf(whole, sizeof whole, "%.*s:1", (int)length, text);
    if (!endpoint_parse(whole, endpoint, &(struct error){0}))
        return false;
    endpoint->port = 0;
    return true;
}

bool listener_is_loopback_host(const char *host)
{
    struct endpoint endpoint;
    if (!host || !(endpoint_parse(host, &endpoint, &(struct error){0}) ||
                   parse_host(host, strlen(host), &endpoint)))
        return false;
    return is_localhost(endpoint.host) || endpoint_classify(&endpoint) == ENDPOINT_LOOPBACK;
}

static bool describe(const struct sockaddr *address, socklen_t size, struct endpoint *endpoint)
{
    char port[sizeof "65535"];
    if (getnameinfo(address, size, endpoint->host, sizeof endpoint->host, port, sizeof port,
                    NI_NUMERICHOST | NI_NUMERICSERV) != 0)
        return false;
    endpoint->port = (uint16_t)strtoul(port, NULL, 10);
    return true;
}

static struct addrinfo *resolve(const char *text, struct error *error)
{
    struct endpoint endpoint;
    bool wants_any_port = ends_with(text, ":0") && parse_host(text, strlen(text) - 2, &endpoint);
    if (!wants_any_port && !endpoint_parse(text, &endpoint, error))
        return NULL;

    char port[sizeof "65535"];
    snprintf(port, sizeof port, "%d", endpoint.port);
    const struct addrinfo hints = {.ai_flags = AI_NUMERICSERV, .ai_socktype = SOCK_STREAM};
    const char *host = is_localhost(endpoint.host) ? "127.0.0.1" : endpoint.host;
    struct addrinfo *found = NULL;
    int failure = getaddrinfo(host, port, &hints, &found);
    if (failure)
        error_set(error, ERROR_BAD_REQUEST, "cannot look up %s: %s", words_quote(host).text,
                  gai_strerror(failure));
    return found;
}

static bool listen_at(struct listener *listener, const struct addrinfo *address)
{
    struct sockaddr_storage bound;
    socklen_t size = sizeof bound;
    listener->fd = socket(address->ai_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    return listener->fd >= 0 &&
           setsockopt(listener->fd, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int)) == 0 &&
           bind(listener->fd, address->ai_addr, address->ai_addrlen) == 0 &&
           listen(listener->fd, SOMAXCONN) == 0 &&
           getsockname(listener->fd, (struct sockaddr *)&bound, &size) == 0 &&
           describe((struct sockaddr *)&bound, size, &listener->bound);
}

static bool check_exposure(const struct options *options, const char *address, struct error *error)
{
    if (options_have(options, OPTION_CONTROL))
        return error_set(error, ERROR_BAD_REQUEST,
                         "--control needs an address on loopback, since anyone who can reach %s "
                         "could send the vehicles anywhere: use an SSH tunnel",
                         address);
    return options_have(options, OPTION_INSECURE) ||
           error_set(error, ERROR_BAD_REQUEST,
                     "anyone who can reach %s would see the swarm, with no password and no "
                     "encryption: add --insecure if that is what you want",
                     address);
}

bool listener_open(struct listener *listener, const struct options *options, struct error *error)
{
    const char *text = options->listen ? options->listen : DEFAULT_ADDRESS;
    struct addrinfo *address = resolve(text, error);
    if (!address)
        return error_prefix(error, "--listen: ");

    *listener = (struct listener){.fd = -1};
    listener->is_loopback = describe(address->ai_addr, address->ai_addrlen, &listener->bound) &&
                            endpoint_classify(&listener->bound) == ENDPOINT_LOOPBACK;
    bool is_open =
        (listener->is_loopback || check_exposure(options, text, error)) &&
        (listen_at(listener, address) ||
         error_set(error, ERROR_SYSTEM, "cannot listen on %s (%s): choose another with --listen",
                   text, strerror(errno)));
    if (!is_open && listener->fd >= 0)
        close(listener->fd);
    freeaddrinfo(address);
    return is_open;
}
