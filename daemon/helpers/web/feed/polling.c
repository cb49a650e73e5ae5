#include "daemon/helpers/web/feed/polling.h"

#include <math.h>
#include <stdlib.h>

#include "daemon/common/invocation/terminal.h"
#include "daemon/helpers/web/feed/layers.h"

/* Seconds. */
static const double CHECK_PERIOD = 0.02; /* between looks at the cache, which cost no question */
static const double ROUND_PAUSE = 1;     /* lets every page read a round's last items */

/* A fleet file has no other work, but a click on the map must get its turn at it. */
void polling_rest(const struct poll_thread *thread, double began, double share, double period)
{
    static const double FILE_SHARE = 0.9;
    double worked = terminal_now() - began;
    double owed = worked / (thread->cache->is_file ? FILE_SHARE : share) - worked;
    threads_sleep(fmax(thread->client.is_unanswered ? 0 : owed, period - worked));
}

layer_basis polling_due_basis(struct layer_cache *cache, enum layer_kind kind,
                              enum layer_kind source)
{
    layer_basis basis = cache_basis(cache, source);
    if (basis != NO_BASIS && basis != cache_basis(cache, kind))
        return basis;
    threads_sleep(CHECK_PERIOD);
    return NO_BASIS;
}

void polling_store_failure(struct poll_thread *thread, enum layer_kind kind, layer_basis basis)
{
    const struct upstream_client *client = &thread->client;
    cache_store(thread->cache, kind, layers_failure(client->code, client->error.message), basis);
}

struct evoron_message *polling_ask_about(struct poll_thread *thread, const char *method,
                                         const char *id)
{
    struct evoron_params *params = evoron_params_create();
    if (!params)
        return NULL;
    evoron_params_text(params, "id", id);
    struct evoron_message *reply = upstream_ask(&thread->client, method, params);
    evoron_params_destroy(params);
    return reply;
}

FILE *polling_add_item(struct round *round)
{
    if (ftell(round->found.out) > 0)
        putc(',', round->found.out);
    return round->found.out;
}

static void store_round(struct poll_thread *thread, struct round *round, layer_basis basis)
{
    char *json;
    if (fflush(round->found.out) == 0 && asprintf(&json, "[%s]", round->found.text) > 0)
        cache_store(thread->cache, round->kind, json, basis);
    round->stored_at = terminal_now();
}

void polling_store_progress(struct poll_thread *thread, struct round *round)
{
    if (terminal_now() - round->stored_at > POLLING_PERIOD)
        store_round(thread, round, NO_BASIS);
}

void polling_end_round(struct poll_thread *thread, struct round *round, layer_basis basis)
{
    store_round(thread, round, thread->client.is_unanswered ? NO_BASIS : basis);
    free(memstream_close(&round->found));
    threads_sleep(ROUND_PAUSE);
}
