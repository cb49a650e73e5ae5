#include <stdio.h>
#include <unistd.h>

#include "daemon/evoronctl/commands/commands.h"
#include "daemon/evoronctl/invocation/target_stream.h"
#include "daemon/render/formats/csv.h"
#include "daemon/render/formats/json.h"
#include "daemon/render/reply/tree.h"

struct assign_output {
    struct invocation *invocation;
    bool on_terminal;
    bool has_begun; /* not before the first answer, so that an early failure prints nothing */
};

static bool print_csv(void *context, const struct target_batch *batch)
{
    struct assign_output *output = context;
    if (!output->has_begun)
        csv_print_heading(stdout);
    output->has_begun = true;
    TREE_EACH (target, batch->targets)
        csv_print_target(stdout, target.value, output->on_terminal);
    return terminal_flush(&output->invocation->error);
}

static bool print_json(void *context, const struct target_batch *batch)
{
    struct assign_output *output = context;
    if (!output->has_begun)
        fputs("{\"targets\":[", stdout);
    TREE_EACH (target, batch->targets) {
        if (output->has_begun || target.index > 0)
            putchar(',');
        if (!json_print(stdout, target.value, &output->invocation->error))
            return false;
    }
    output->has_begun = true;
    return terminal_flush(&output->invocation->error);
}

bool assign_run(struct invocation *invocation)
{
    struct assign_output output = {.invocation = invocation, .on_terminal = isatty(STDOUT_FILENO)};
    bool as_json = options_have(&invocation->options, OPTION_JSON);
    target_stream_share_columns(invocation);
    if (output.on_terminal)
        invocation->progress = terminal_no_progress(); /* The rows show it. */
    if (!target_stream_run(invocation, invocation->operands[0], as_json ? print_json : print_csv,
                           &output))
        return false;
    terminal_clear_progress(&invocation->progress);
    if (as_json)
        puts("]}");
    return true;
}
