#include "daemon/evoronctl/commands/target_stream.h"

#include <inttypes.h>
#include <string.h>

#include "daemon/common/input/positions/targets.h"
#include "daemon/common/render/tree.h"
#include "proto/tree/stream.h"

enum {
    FIRST_BATCH_SIZE = 512,
    FIRST_DESCRIBED_BATCH_SIZE = 64,
    LARGEST_BATCH_SIZE = 8192,
    BATCH_BYTES_MAX = RPC_MAX_REQUEST_SIZE / 2,
    TARGET_BYTES = 48, /* in a request, besides its id */
};

/*
 * In seconds. A daemon whose vehicles move marches anew for every batch, so batches grow while they
 * take long enough to suggest that, and are still far from the timeout.
 */
static const double SLOW_BATCH = 0.05, TOO_SLOW_TO_GROW = 1;

struct target_stream {
    struct invocation *invocation;
    const char *path;
    struct targets *targets;
    struct plane plane;
    struct evoron_point points[LARGEST_BATCH_SIZE];
    size_t count, bytes, batch_size;
    uint64_t answered;
    bool skips_runners_up, ended;
};

static void pass_warning_on(void *context, const char *message)
{
    const struct target_stream *stream = context;
    reporter_warn(&stream->invocation->reporter, "%s", message);
}

static void show_progress(void *context, uint64_t bytes, uint64_t total)
{
    const struct target_stream *stream = context;
    struct progress *progress = &stream->invocation->progress;
    if (total > 0)
        terminal_show_progress(progress, "Assigned %" PRIu64 " targets, %.0f %% of the file",
                               stream->answered, 100.0 * (double)bytes / (double)total);
    else
        terminal_show_progress(progress, "Assigned %" PRIu64 " targets", stream->answered);
}

/* The place is checked here as well as by whoever answers, since only we know its line. */
static bool add_target(struct target_stream *stream, const struct target *target)
{
    struct invocation *invocation = stream->invocation;
    struct evoron_position position;
    if ((target->place.kind == PLACE_GEOGRAPHIC &&
         !invocation_need_origin(invocation, &stream->plane, "a latitude")) ||
        !plane_locate(&stream->plane, &target->place, &position, &invocation->error))
        return error_prefix(&invocation->error, "%s:%" PRIu64 ": ", stream->path, target->line);

    stream->points[stream->count++] = evoron_position_to_point(position);
    stream->bytes += TARGET_BYTES + strlen(target->id);
    evoron_params_begin_map(invocation->params, NULL);
    evoron_params_text(invocation->params, "id", target->id);
    invocation_add_place(invocation, &target->place);
    evoron_params_end(invocation->params);
    return true;
}

/* After a failure the params still hold the rows before the bad one. */
static bool read_batch(struct target_stream *stream)
{
    struct invocation *invocation = stream->invocation;
    bool is_sound = true;
    evoron_params_begin_list(invocation->params, "targets");
    stream->count = stream->bytes = 0;
    while (is_sound && !stream->ended && stream->count < stream->batch_size &&
           stream->bytes < BATCH_BYTES_MAX) {
        struct target target;
        enum read_status status = targets_next(stream->targets, &target, &invocation->error);
        stream->ended = status == READ_END;
        is_sound = stream->ended || (status == READ_ITEM && add_target(stream, &target));
    }
    evoron_params_end(invocation->params);
    return is_sound;
}

static bool check_count(struct target_stream *stream, const struct evoron_value *targets)
{
    return evoron_value_count(targets) == stream->count ||
           error_set(&stream->invocation->error, ERROR_UNSUPPORTED,
                     "the daemon answered for %zu targets of %zu", evoron_value_count(targets),
                     stream->count);
}

static void pace(struct target_stream *stream, double seconds)
{
    if (!stream->invocation->options.fleet && seconds > SLOW_BATCH && seconds < TOO_SLOW_TO_GROW &&
        stream->batch_size < LARGEST_BATCH_SIZE)
        stream->batch_size *= 2;
}

static bool run_batch(struct target_stream *stream, target_taker *take, void *context)
{
    struct target_batch batch = {.points = stream->points, .is_cut_short = !read_batch(stream)};
    if (stream->skips_runners_up)
        evoron_params_bool(stream->invocation->params, "runner_up", false);
    double asked_at = terminal_now();
    struct evoron_message *reply = invocation_ask(stream->invocation, "assign");
    pace(stream, terminal_now() - asked_at);
    batch.targets = tree_get(evoron_message_value(reply), "targets");
    bool taken = reply && check_count(stream, batch.targets) && take(context, &batch);
    stream->answered += stream->count;
    evoron_message_destroy(reply);
    return taken && !batch.is_cut_short;
}

void target_stream_share_columns(struct invocation *invocation)
{
    if (invocation->options.fleet)
        invocation->options.columns.found = invocation->columns_found;
}

static bool check_columns_found(struct invocation *invocation, const char *path)
{
    const struct columns *columns = &invocation->options.columns;
    for (enum column_role role = 0; columns->found && role < COLUMN_ROLES; role++)
        if (columns->names[role][0] && !columns->found[role])
            return columns_refuse_absent(columns, role, &invocation->error) ||
                   error_prefix(&invocation->error, "%s and %s: ", invocation->options.fleet, path);
    return true;
}

/* Only --json shows them. A daemon of 1.0.0, which names no engine, would refuse the argument. */
static bool may_skip_runners_up(struct invocation *invocation)
{
    return !options_have(&invocation->options, OPTION_JSON) &&
           tree_get(invocation_status(invocation), "engine");
}

bool target_stream_run(struct invocation *invocation, const char *path, target_taker *take,
                       void *context)
{
    const struct options *options = &invocation->options;
    if (options->fleet && strcmp(options->fleet, "-") == 0 && strcmp(path, "-") == 0)
        return error_set(&invocation->error, ERROR_BAD_REQUEST,
                         "the fleet and the targets cannot both come from standard input");

    struct target_stream stream = {
        .invocation = invocation, .path = path, .batch_size = FIRST_BATCH_SIZE};
    struct reporter reporter = {
        .warn = pass_warning_on, .progress = show_progress, .context = &stream};
    stream.targets = targets_open(path, &options->columns, &reporter, &invocation->error);
    bool going = stream.targets && invocation_plane(invocation, &stream.plane) &&
                 check_columns_found(invocation, path);
    stream.skips_runners_up = going && may_skip_runners_up(invocation);
    /* A described vehicle's way home takes a march for each target. */
    if (going && tree_is_described(invocation_status(invocation))) {
        invocation->answerer.is_patient = true;
        stream.batch_size = FIRST_DESCRIBED_BATCH_SIZE;
    }
    while (going && !stream.ended)
        going = run_batch(&stream, take, context);
    targets_close(stream.targets);
    return going;
}
