#include "daemon/evorond/service/lookup.h"

#include <errno.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

enum { STACK_SIZE = 512 << 10 }; /* the resolver keeps a few buffers of 64 KiB on it */

struct lookup {
    lookup_fn *done;
    void *context;
    struct endpoint endpoint;
    int family;

    pthread_mutex_t lock; /* for the rest */
    uv_async_t answered;
    bool abandoned; /* `answered` is being closed */
    int owners;     /* the loop and the thread */
    int status;
    struct addrinfo *found;
};

static void release(struct lookup *lookup)
{
    pthread_mutex_lock(&lookup->lock);
    bool is_last = --lookup->owners == 0;
    pthread_mutex_unlock(&lookup->lock);
    if (!is_last)
        return;
    if (lookup->found)
        freeaddrinfo(lookup->found);
    pthread_mutex_destroy(&lookup->lock);
    free(lookup);
}

static int translate(int resolver_status)
{
    switch (resolver_status) {
    case 0:
        return 0;
    case EAI_NONAME:
        return UV_EAI_NONAME;
    case EAI_NODATA:
    case EAI_ADDRFAMILY:
        return UV_EAI_NODATA;
    case EAI_AGAIN:
        return UV_EAI_AGAIN;
    case EAI_MEMORY:
        return UV_EAI_MEMORY;
    default:
        return resolver_status == EAI_SYSTEM && errno != 0 ? -errno : UV_EAI_FAIL;
    }
}

static void *resolve_off_loop(void *context)
{
    struct lookup *lookup = context;
    char port[sizeof "65535"];
    snprintf(port, sizeof port, "%u", (unsigned)lookup->endpoint.port);
    /* Any one socket type will do: without it, each address comes once for every type. */
    struct addrinfo hints = {
        .ai_flags = AI_NUMERICSERV, .ai_family = lookup->family, .ai_socktype = SOCK_DGRAM};
    struct addrinfo *found = NULL;
    int status = translate(getaddrinfo(lookup->endpoint.host, port, &hints, &found));

    pthread_mutex_lock(&lookup->lock);
    lookup->status = status;
    lookup->found = status == 0 ? found : NULL;
    if (!lookup->abandoned)
        uv_async_send(&lookup->answered);
    pthread_mutex_unlock(&lookup->lock);
    release(lookup);
    return NULL;
}

static void on_answered(uv_async_t *answered)
{
    struct lookup *lookup = answered->data;
    lookup_abandon(lookup); /* its memory lasts until the loop's turn ends */
    lookup->done(lookup->context, lookup->status, lookup->found);
}

static bool start_thread(struct lookup *lookup)
{
    pthread_attr_t attributes;
    pthread_t thread;
    if (pthread_attr_init(&attributes) != 0)
        return false;
    pthread_attr_setdetachstate(&attributes, PTHREAD_CREATE_DETACHED);
    pthread_attr_setstacksize(&attributes, STACK_SIZE);
    bool started = pthread_create(&thread, &attributes, resolve_off_loop, lookup) == 0;
    pthread_attr_destroy(&attributes);
    return started;
}

struct lookup *lookup_start(uv_loop_t *loop, const struct endpoint *endpoint, int family,
                            lookup_fn *done, void *context)
{
    struct lookup *lookup = malloc(sizeof *lookup);
    if (!lookup)
        return NULL;
    *lookup = (struct lookup){
        .done = done, .context = context, .endpoint = *endpoint, .family = family, .owners = 2};
    if (uv_async_init(loop, &lookup->answered, on_answered) != 0) {
        free(lookup);
        return NULL;
    }
    lookup->answered.data = lookup;
    pthread_mutex_init(&lookup->lock, NULL);
    if (start_thread(lookup))
        return lookup;
    lookup->owners = 1;
    lookup_abandon(lookup);
    return NULL;
}

static void on_closed(uv_handle_t *answered)
{
    release(answered->data);
}

void lookup_abandon(struct lookup *lookup)
{
    if (!lookup || lookup->abandoned)
        return;
    pthread_mutex_lock(&lookup->lock);
    lookup->abandoned = true;
    pthread_mutex_unlock(&lookup->lock);
    uv_close((uv_handle_t *)&lookup->answered, on_closed);
}
