#include "daemon/helpers/web/feed/upstream.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

enum { CONNECT_TIMEOUT_MS = 1000 }; /* It takes no time, unless the daemon is stuck. */

static const double ASKER_CHECK = 0.1; /* seconds */

struct open_question {
    struct upstream_client *client;
    int daemon_fd; /* -1 for a fleet file */
    LIST_ENTRY(open_question) links;
};

bool upstream_is_file(const struct upstream *upstream)
{
    return upstream->answerer->options->fleet != NULL;
}

static void check_asker(struct open_question *question)
{
    struct upstream_client *client = question->client;
    if (!client->asker.has_gone || !client->asker.has_gone(client->asker.context))
        return;
    client->is_abandoned = true;
    if (question->daemon_fd >= 0)
        shutdown(question->daemon_fd, SHUT_RDWR); /* The thread that waits there wakes. */
    monitor_announce(&client->upstream->monitor);
}

static _Noreturn void *watch_askers(void *context)
{
    struct upstream *upstream = context;
    for (;;) {
        threads_sleep(ASKER_CHECK);
        monitor_enter(&upstream->monitor);
        for (struct open_question *question = LIST_FIRST(&upstream->questions); question;
             question = LIST_NEXT(question, links))
            check_asker(question);
        while (LIST_EMPTY(&upstream->questions))
            monitor_wait(&upstream->monitor, INFINITY);
        monitor_leave(&upstream->monitor);
    }
}

bool upstream_start(struct upstream *upstream, struct answerer *answerer, struct error *error)
{
    *upstream = (struct upstream){.answerer = answerer};
    monitor_init(&upstream->monitor);
    return threads_start(watch_askers, upstream, error);
}

static struct evoron_message *leave_unanswered(struct upstream_client *client, const char *cause)
{
    error_set(&client->error, ERROR_SYSTEM, "%s", cause);
    snprintf(client->code, sizeof client->code, "no_daemon");
    client->is_unanswered = true;
    return NULL;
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

static bool is_still_wanted(void *context, double share)
{
    (void)share;
    const struct upstream_client *client = context;
    return !client->is_abandoned;
}

/* False if the question is abandoned first. */
static bool take_turn(struct upstream_client *client)
{
    struct upstream *upstream = client->upstream;
    monitor_enter(&upstream->monitor);
    while (upstream->is_taken && !client->is_abandoned)
        monitor_wait(&upstream->monitor, INFINITY);
    bool has_turn = !client->is_abandoned;
    upstream->is_taken |= has_turn;
    monitor_leave(&upstream->monitor);
    return has_turn;
}

static struct evoron_message *ask_file(struct upstream_client *client, const char *method,
                                       const struct evoron_params *params)
{
    struct upstream *upstream = client->upstream;
    if (!take_turn(client))
        return NULL;
    upstream->answerer->progress = (struct evoron_progress){is_still_wanted, client};
    struct evoron_message *reply = ask(client, upstream->answerer, method, params);
    monitor_enter(&upstream->monitor);
    upstream->is_taken = false;
    monitor_announce(&upstream->monitor);
    monitor_leave(&upstream->monitor);
    return reply;
}

static struct evoron_message *ask_watched(struct upstream_client *client, int daemon_fd,
                                          const char *method, const struct evoron_params *params)
{
    struct upstream *upstream = client->upstream;
    struct open_question question = {.client = client, .daemon_fd = daemon_fd};
    monitor_enter(&upstream->monitor);
    LIST_INSERT_HEAD(&upstream->questions, &question, links);
    monitor_announce(&upstream->monitor);
    monitor_leave(&upstream->monitor);

    struct evoron_message *reply = upstream_is_file(upstream)
                                       ? ask_file(client, method, params)
                                       : ask(client, &client->own, method, params);
    monitor_enter(&upstream->monitor);
    LIST_REMOVE(&question, links);
    monitor_leave(&upstream->monitor);
    if (!client->is_abandoned)
        return reply;
    evoron_message_destroy(reply);
    return leave_unanswered(client, "nobody waits for the answer");
}

static struct evoron_message *ask_daemon(struct upstream_client *client, const char *method,
                                         const struct evoron_params *params)
{
    struct answerer *own = &client->own;
    if (!own->client) {
        own->options = client->upstream->answerer->options;
        own->client = evoron_client_create();
        if (evoron_client_connect(own->client, own->options->socket, CONNECT_TIMEOUT_MS) !=
            EVORON_CLIENT_OK)
            return leave_unanswered(client, evoron_client_error_message(own->client));
    }
    /* A copy, since a failure closes the client's own, and its number may then be another's. */
    int fd = fcntl(evoron_client_fd(own->client), F_DUPFD_CLOEXEC, 0);
    if (fd < 0)
        return leave_unanswered(client, strerror(errno));
    struct evoron_message *reply = ask_watched(client, fd, method, params);
    close(fd);
    return reply;
}

struct evoron_message *upstream_ask(struct upstream_client *client, const char *method,
                                    const struct evoron_params *params)
{
    client->is_abandoned = false;
    if (upstream_is_file(client->upstream))
        return ask_watched(client, -1, method, params);
    struct evoron_message *reply = ask_daemon(client, method, params);
    if (client->is_unanswered)
        upstream_disconnect(client);
    return reply;
}

/* A daemon before 1.2 refuses, which does no harm. */
bool upstream_give_way(struct upstream_client *client)
{
    if (upstream_is_file(client->upstream))
        return true;
    evoron_message_destroy(upstream_ask(client, "give_way", NULL));
    client->own.is_patient = !client->is_unanswered;
    return !client->is_unanswered;
}

void upstream_disconnect(struct upstream_client *client)
{
    answerer_close(&client->own);
    client->own = (struct answerer){0};
}
