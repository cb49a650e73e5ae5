#include <inttypes.h>
#include <stdio.h>
#include <unistd.h>

#include "daemon/common/render/formats/json.h"
#include "daemon/common/render/formats/rows.h"
#include "daemon/common/render/text/units.h"
#include "daemon/common/render/tree.h"
#include "daemon/evoronctl/commands/commands.h"
#include "daemon/evoronctl/commands/target_stream.h"

struct assign_output {
    struct invocation *invocation;
    bool on_terminal;
    bool has_begun; /* not before the first answer, so that an early failure prints nothing */
    uint64_t count, on_land, held, beyond_forecast, passed_over; /* of the targets so far */
};

static void count_target(struct assign_output *output, const struct evoron_value *target)
{
    output->count++;
    output->on_land += tree_ends_on_land(target);
    output->held += tree_flag(target, "held");
    output->beyond_forecast += tree_flag(target, "beyond_forecast");
    output->passed_over += evoron_value_count(tree_get(target, "passed_over")) > 0;
}

static void warn_of(const struct assign_output *output, uint64_t count, const char *trouble)
{
    if (count > 0)
        reporter_warn(&output->invocation->reporter, "for %" PRIu64 " of %s, %s", count,
                      units_count((double)output->count, "target").text, trouble);
}

/* The CSV has no columns for these. */
static void warn_of_counts(const struct assign_output *output)
{
    warn_of(output, output->on_land, "the place is on land, outside the area or in a zone");
    warn_of(output, output->held, "the owner has failed and is held, so it may not go");
    warn_of(output, output->beyond_forecast, "the trip outlasts the forecast of the currents");
    warn_of(output, output->passed_over,
            "the cheapest vehicle is short of charge, and was passed over");
}

/* Rows on a terminal show the progress themselves, but a long march may come before the first. */
static void make_way_for_rows(const struct assign_output *output)
{
    if (!output->on_terminal)
        return;
    terminal_clear_progress(&output->invocation->progress);
    output->invocation->progress = terminal_no_progress();
}

static bool print_csv(void *context, const struct target_batch *batch)
{
    struct assign_output *output = context;
    make_way_for_rows(output);
    if (!output->has_begun && batch->is_cut_short)
        return true; /* CSV has no place for the error, so a short table would pass for whole. */
    if (!output->has_begun)
        rows_csv_heading(stdout);
    output->has_begun = true;
    TREE_EACH (target, batch->targets) {
        count_target(output, target.value);
        rows_csv_target(stdout, target.value, output->on_terminal);
    }
    return terminal_flush(&output->invocation->error);
}

static bool print_json(void *context, const struct target_batch *batch)
{
    struct assign_output *output = context;
    make_way_for_rows(output);
    if (!output->has_begun)
        fputs("{\"targets\":[", stdout);
    TREE_EACH (target, batch->targets) {
        count_target(output, target.value);
        if (output->has_begun || target.index > 0)
            putchar(',');
        if (!json_print(stdout, target.value, &output->invocation->error))
            return false;
    }
    output->has_begun = true;
    return terminal_flush(&output->invocation->error);
}

static void end_json(const struct assign_output *output, bool is_whole)
{
    const struct invocation *invocation = output->invocation;
    const struct evoron_value *status = evoron_message_value(invocation->status);
    const struct error *error = &invocation->error;
    putchar(']');
    if (output->count > 0 && tree_get(status, "energy_unit"))
        printf(",\"energy_unit\":\"%s\"", tree_is_described(status) ? "Wh" : "m2/s");
    if (!is_whole) {
        fputs(",\"error\":", stdout);
        json_print_failure(stdout, answerer_failure_code(&invocation->answerer, error),
                           error->message);
    }
    puts("}");
}

bool assign_run(struct invocation *invocation)
{
    struct assign_output output = {.invocation = invocation, .on_terminal = isatty(STDOUT_FILENO)};
    bool as_json = options_have(&invocation->options, OPTION_JSON);
    target_stream_share_columns(invocation);
    bool is_whole = target_stream_run(invocation, invocation->operands[0],
                                      as_json ? print_json : print_csv, &output);
    terminal_clear_progress(&invocation->progress);
    if (as_json && output.has_begun)
        end_json(&output, is_whole);
    if (!is_whole || !terminal_flush(&invocation->error))
        return false;
    warn_of_counts(&output);
    return true;
}
