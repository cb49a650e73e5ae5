#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "daemon/evoronctl/command.h"
#include "daemon/render/formats/json.h"
#include "daemon/render/reply/tree.h"
#include "daemon/render/text/units.h"

static void say(const char *before, const char *text)
{
    fputs(before, stdout);
    terminal_print(stdout, STYLE_PLAIN, text);
}

static void describe_cell(const struct evoron_value *cell)
{
    const struct evoron_value *neighbours = tree_get(cell, "neighbours");
    if (!tree_get(cell, "position")) {
        fputs("none, for want of a position", stdout);
        return;
    }
    if (tree_get(cell, "shadowed_by"))
        say("shadowed by ", tree_text(cell, "shadowed_by"));
    else
        fputs(units_area(tree_number(cell, "area")).text, stdout);
    printf(" in a swarm of %.0f", tree_number(cell, "members"));
    TREE_EACH (neighbour, neighbours)
        say(neighbour.index > 0 ? ", " : "; neighbours ", tree_id(neighbour.value));
}

static void describe_flow(const struct evoron_value *flow)
{
    fputs(units_flow(flow).text, stdout);
    if (tree_get(flow, "set_by"))
        say(", set by ", tree_text(flow, "set_by"));
    else
        fputs(", as configured", stdout);
}

static void describe_vehicle(const struct evoron_value *vehicle)
{
    say("", tree_id(vehicle));
}

/* The last also serves for the events of a newer daemon. */
static const struct kind {
    const char *name;
    enum style style;
    void (*describe)(const struct evoron_value *body);
} KINDS[] = {
    {"cell", STYLE_BOLD, describe_cell},     {"flow", STYLE_CYAN, describe_flow},
    {"join", STYLE_GREEN, describe_vehicle}, {"leave", STYLE_YELLOW, describe_vehicle},
    {"fail", STYLE_RED, describe_vehicle},   {NULL, STYLE_PLAIN, describe_vehicle},
};

static bool print_event(struct session *session, const struct evoron_message *event)
{
    if (options_have(&session->options, OPTION_JSON))
        return json_print_event(stdout, event, &session->error);

    const char *name = evoron_message_event(event);
    const struct kind *kind = KINDS;
    while (kind->name && strcmp(kind->name, name) != 0)
        kind++;

    char clock[16] = "";
    struct tm local;
    if (localtime_r(&(time_t){time(NULL)}, &local))
        strftime(clock, sizeof clock, "%T", &local);
    printf("%s  ", clock);
    terminal_print(stdout, kind->style, units_phrase("%-5s  ", name).text);
    kind->describe(evoron_message_value(event));
    putchar('\n');
    return true;
}

/* Also wakes when the output's reader leaves, so that `watch | head -1` ends at once. */
static void await_event(const struct source *source)
{
    struct pollfd watched[] = {{.fd = evoron_client_fd(source->client), .events = POLLIN},
                               {.fd = STDOUT_FILENO}};
    poll(watched, 2, -1);
}

bool watch_run(struct session *session)
{
    struct evoron_message *reply = session_ask(session, "subscribe");
    bool going = reply != NULL;
    evoron_message_destroy(reply);
    while (going && !terminal_reader_has_left()) {
        struct evoron_message *event = NULL;
        going = source_take_event(&session->source, &event, &session->error);
        if (event)
            going = print_event(session, event) && terminal_flush(&session->error);
        else if (going)
            await_event(&session->source);
        evoron_message_destroy(event);
    }
    return going;
}
