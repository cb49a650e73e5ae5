#include "daemon/helpers/web/feed/upstream.h"

#include <stdio.h>

bool upstream_is_file(const struct upstream *upstream)
{
    return upstream->answerer->options->fleet != NULL;
}

static struct evoron_message *ask(struct upstream_client *client, struct answerer *answerer,
                                  const char *method, const struct evoron_params *params)
{
    answerer->fault = ANSWERER_BLAMELESS;
    struct evoron_message *reply = answerer_ask(answerer, method, params, &client->error);
    client->is_unanswered = answerer->fault == ANSWERER_SILENT;
    snprintf(client->code, sizeof client->code, "%s",
             reply ? "" : answerer_failure_code(answerer, &client->error));
    return reply;
}

struct evoron_message *upstream_ask(struct upstream_client *client, const char *method,
                                    const struct evoron_params *params)
{
    struct upstream *upstream = client->upstream;
    struct evoron_message *reply;
    if (upstream_is_file(upstream)) {
        pthread_mutex_lock(&upstream->turn);
        reply = ask(client, upstream->answerer, method, params);
        pthread_mutex_unlock(&upstream->turn);
        return reply;
    }
    client->own.options = upstream->answerer->options;
    reply = ask(client, &client->own, method, params);
    if (client->is_unanswered)
        upstream_disconnect(client);
    return reply;
}

void upstream_disconnect(struct upstream_client *client)
{
    answerer_close(&client->own);
    client->own = (struct answerer){0};
}
