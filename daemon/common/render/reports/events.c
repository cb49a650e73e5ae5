/* A line for each event. */
#include <string.h>

#include "daemon/common/render/reports/report.h"
#include "daemon/common/render/text/units.h"
#include "daemon/common/render/tree.h"

static void say(struct styled_stream out, const char *before, const char *text)
{
    fputs(before, out.file);
    styled_print(out, STYLE_PLAIN, text);
}

static void describe_cell(struct styled_stream out, const struct evoron_value *cell)
{
    const struct evoron_value *neighbours = tree_get(cell, "neighbours");
    if (!tree_get(cell, "position")) {
        fputs("none, for want of a position", out.file);
        return;
    }
    if (tree_is_idle(cell))
        say(out, "none, while its service is ", tree_text(cell, "service"));
    else if (tree_get(cell, "shadowed_by"))
        say(out, "shadowed by ", tree_text(cell, "shadowed_by"));
    else
        fputs(units_area(tree_number(cell, "area")).text, out.file);
    fprintf(out.file, " in a swarm of %.0f", tree_number(cell, "members"));
    TREE_EACH (neighbour, neighbours)
        say(out, neighbour.index > 0 ? ", " : "; neighbours ", tree_id(neighbour.value));
}

static void describe_flow(struct styled_stream out, const struct evoron_value *flow)
{
    fputs(units_flow(flow).text, out.file);
    if (tree_get(flow, "set_by"))
        say(out, ", set by ", tree_text(flow, "set_by"));
    else if (strcmp(tree_text(flow, "source"), "currents") == 0)
        fputs(", from the file of currents", out.file);
    else if (tree_flag(flow, "gap"))
        fputs(", as configured: the forecast has no value here", out.file);
    else
        fputs(", as configured", out.file);
}

static void describe_vehicle(struct styled_stream out, const struct evoron_value *vehicle)
{
    const struct evoron_value *position = tree_get(vehicle, "position");
    say(out, "", tree_id(vehicle));
    if (position)
        say(out, ", last at ", units_place(position).text);
    if (tree_get(position, "lat"))
        fprintf(out.file, " (%s)", units_place_in_minutes(position).text);
}

static void describe_service(struct styled_stream out, const struct evoron_value *vehicle)
{
    say(out, "", tree_id(vehicle));
    say(out, " is now ", tree_text(vehicle, "service"));
}

static void describe_job(struct styled_stream out, const struct evoron_value *job)
{
    const char *state = tree_text(job, "state");
    say(out, "", tree_id(job));
    say(out, " is ", state);
    if (strcmp(state, "open") == 0)
        say(out, ", at ", units_place(tree_get(job, "position")).text);
    else if (tree_get(job, "vehicle") && strcmp(state, "cancelled") != 0)
        say(out, " by ", tree_text(job, "vehicle"));
    if (*tree_text(job, "result"))
        say(out, ": ", tree_text(job, "result"));
}

/* The last also serves for the events of a newer daemon. */
static const struct event_kind {
    const char *name;
    enum style style;
    void (*describe)(struct styled_stream out, const struct evoron_value *body);
} KINDS[] = {
    {"cell", STYLE_BOLD, describe_cell},         {"flow", STYLE_CYAN, describe_flow},
    {"join", STYLE_GREEN, describe_vehicle},     {"leave", STYLE_YELLOW, describe_vehicle},
    {"fail", STYLE_RED, describe_vehicle},       {"expire", STYLE_RED, describe_vehicle},
    {"service", STYLE_YELLOW, describe_service}, {"job", STYLE_CYAN, describe_job},
    {NULL, STYLE_PLAIN, describe_vehicle},
};

void report_event(struct styled_stream out, const struct evoron_message *event, time_t when)
{
    const char *name = evoron_message_event(event);
    const struct event_kind *kind = KINDS;
    while (kind->name && strcmp(kind->name, name) != 0)
        kind++;

    char clock[16] = "";
    struct tm local;
    if (localtime_r(&when, &local))
        strftime(clock, sizeof clock, "%T", &local);
    fprintf(out.file, "%s  ", clock);
    styled_print(out, kind->style, units_phrase("%-6s ", name).text);
    kind->describe(out, evoron_message_value(event));
    putc('\n', out.file);
}
