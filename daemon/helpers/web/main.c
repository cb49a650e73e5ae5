/*
 * evoron-web: the program that `evoronctl serve` turns into, with the same arguments. It is apart
 * so that no other command has to load libmicrohttpd and its TLS library.
 */
#include <locale.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "daemon/common/invocation/invocation.h"
#include "daemon/helpers/web/feed/poller.h"
#include "daemon/helpers/web/http/http.h"
#include "daemon/helpers/web/paths/site.h"

struct web_program {
    struct invocation invocation;
    struct upstream upstream;
    struct poller poller;
    struct subscription subscription;
    struct http_server server;
};

/* A fleet file must be sound. A daemon may yet come. */
static bool try_upstream(struct invocation *invocation)
{
    bool answered = invocation_status(invocation) != NULL;
    terminal_clear_progress(&invocation->progress);
    invocation->progress = terminal_no_progress();
    if (answered || invocation->answerer.fault != ANSWERER_SILENT)
        return answered;
    terminal_warn(invocation->error.message);
    invocation->answerer.fault = ANSWERER_BLAMELESS;
    return true;
}

static bool start(struct web_program *program)
{
    struct invocation *invocation = &program->invocation;
    struct error *error = &invocation->error;
    struct http_server *server = &program->server;
    if (!listener_open(&server->listener, &invocation->options, error) || !try_upstream(invocation))
        return false;
    if (!site_check_leaflet(error))
        terminal_warn(error->message);

    server->upstream = &program->upstream;
    server->cache = &program->poller.cache;
    server->subscription = &program->subscription;
    server->shows_tiles = invocation->options.tiles != NULL;
    server->has_control = options_have(&invocation->options, OPTION_CONTROL);
    return upstream_start(&program->upstream, &invocation->answerer, error) &&
           poller_start(&program->poller, &program->upstream, error) &&
           subscription_start(&program->subscription, &program->upstream, error) &&
           http_start(server, error);
}

/* It holds nothing worth saving, and a thread may be in the middle of a long answer. */
static void stop(int signal)
{
    (void)signal;
    _exit(EXIT_DONE);
}

int main(int argc, char **argv)
{
    (void)argc;
    static struct web_program program;
    setlocale(LC_CTYPE, "C.UTF-8");
    signal(SIGPIPE, SIG_IGN);
    signal(SIGINT, stop);
    signal(SIGTERM, stop);

    if (!invocation_begin(&program.invocation, argv) || !start(&program)) {
        terminal_clear_progress(&program.invocation.progress);
        terminal_complain(program.invocation.error.message);
        return (int)invocation_exit_status(&program.invocation);
    }
    char address[ENDPOINT_TEXT_SIZE];
    printf("Serving the map at http://%s/\n",
           endpoint_format(&program.server.listener.bound, address));
    fflush(stdout);
    for (;;)
        pause();
}
