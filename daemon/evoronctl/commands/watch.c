#include <poll.h>
#include <stdio.h>
#include <time.h>
#include <unistd.h>

#include "daemon/common/render/formats/json.h"
#include "daemon/evoronctl/commands/commands.h"

static bool print_event(struct invocation *invocation, const struct evoron_message *event)
{
    if (options_have(&invocation->options, OPTION_JSON))
        return json_print_event(stdout, event, &invocation->error);
    report_event(terminal_stream(stdout), event, time(NULL));
    return true;
}

/* Also wakes when the output's reader leaves, so that `watch | head -1` ends at once. */
static void await_event(const struct answerer *answerer)
{
    struct pollfd watched[] = {{.fd = evoron_client_fd(answerer->client), .events = POLLIN},
                               {.fd = STDOUT_FILENO}};
    poll(watched, 2, -1);
}

bool watch_run(struct invocation *invocation)
{
    struct evoron_message *reply = invocation_ask(invocation, "subscribe");
    bool going = reply != NULL;
    evoron_message_destroy(reply);
    while (going && !terminal_reader_has_left()) {
        struct evoron_message *event = NULL;
        going = answerer_take_event(&invocation->answerer, &event, &invocation->error);
        if (event)
            going = print_event(invocation, event) && terminal_flush(&invocation->error);
        else if (going)
            await_event(&invocation->answerer);
        evoron_message_destroy(event);
    }
    return going;
}
