#include "daemon/evorond/service/lookup.h"

#include <stdio.h>
#include <stdlib.h>

struct lookup {
    uv_getaddrinfo_t request;
    lookup_fn *done; /* NULL once abandoned */
    void *context;
};

static void on_answer(uv_getaddrinfo_t *request, int status, struct addrinfo *found)
{
    struct lookup *lookup = request->data;
    if (lookup->done)
        lookup->done(lookup->context, status, found);
    uv_freeaddrinfo(found);
    free(lookup);
}

struct lookup *lookup_start(uv_loop_t *loop, const struct endpoint *endpoint, int family,
                            lookup_fn *done, void *context)
{
    struct lookup *lookup = malloc(sizeof *lookup);
    if (!lookup)
        return NULL;
    *lookup = (struct lookup){.request.data = lookup, .done = done, .context = context};

    char port[sizeof "65535"];
    snprintf(port, sizeof port, "%u", (unsigned)endpoint->port);
    /* Any one socket type will do: without it, each address comes once for every type. */
    struct addrinfo hints = {
        .ai_flags = AI_NUMERICSERV, .ai_family = family, .ai_socktype = SOCK_DGRAM};
    if (uv_getaddrinfo(loop, &lookup->request, on_answer, endpoint->host, port, &hints) != 0) {
        free(lookup);
        return NULL;
    }
    return lookup;
}

void lookup_abandon(struct lookup *lookup)
{
    if (!lookup)
        return;
    lookup->done = NULL;
    uv_cancel((uv_req_t *)&lookup->request);
}
