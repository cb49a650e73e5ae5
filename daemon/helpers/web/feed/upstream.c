#include "daemon/helpers/web/feed/upstream.h"

#include <stdio.h>

bool upstream_is_file(const struct upstream *upstream)
{
    return upstream->answerer->options->fleet != NULL;
}

static struct evoron_message *ask(struct inquiry *inquiry, struct answerer *answerer,
                                  const char *method, const struct evoron_params *params)
{
    answerer->fault = ANSWERER_BLAMELESS;
    struct evoron_message *reply = answerer_ask(answerer, method, params, &inquiry->error);
    inquiry->is_unanswered = answerer->fault == ANSWERER_SILENT;
    snprintf(inquiry->code, sizeof inquiry->code, "%s",
             reply ? "" : answerer_failure_code(answerer, &inquiry->error));
    return reply;
}

struct evoron_message *inquiry_ask(struct inquiry *inquiry, const char *method,
                                   const struct evoron_params *params)
{
    struct upstream *upstream = inquiry->upstream;
    struct evoron_message *reply;
    if (upstream_is_file(upstream)) {
        pthread_mutex_lock(&upstream->turn);
        reply = ask(inquiry, upstream->answerer, method, params);
        pthread_mutex_unlock(&upstream->turn);
        return reply;
    }
    inquiry->own.options = upstream->answerer->options;
    reply = ask(inquiry, &inquiry->own, method, params);
    if (inquiry->is_unanswered)
        inquiry_hang_up(inquiry);
    return reply;
}

void inquiry_hang_up(struct inquiry *inquiry)
{
    answerer_close(&inquiry->own);
    inquiry->own = (struct answerer){0};
}
