/*
 * The recording's clock starts at the file's first fix, whoever's it is, or at --at. Replays of one
 * file that start together therefore keep in step.
 */
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

#include "daemon/common/input/positions/track.h"
#include "daemon/common/render/formats/json.h"
#include "daemon/common/render/text/units.h"
#include "daemon/common/values/date.h"
#include "daemon/evoronctl/commands/commands.h"

static const double LONGEST_NAP = 0.25; /* seconds, between redraws of the progress line */

struct replay {
    struct invocation *invocation;
    const char *path, *id;
    struct plane plane;
    double start, end; /* on the recording's clock */
    double began;      /* on ours */
    int64_t sent, skipped;
    struct error first_skip;
};

static void await_moment(struct replay *replay, double moment)
{
    double rate = replay->invocation->options.rate;
    for (;;) {
        double now = fmin(replay->start + (terminal_now() - replay->began) * rate, moment);
        terminal_show_progress(&replay->invocation->progress,
                               "Replaying %s: %" PRId64 " sent, %s to go",
                               date_format(floor(now)).text, replay->sent,
                               units_duration((replay->end - now) / rate).text);
        if (now >= moment)
            return;
        double nap = fmin((moment - now) / rate, LONGEST_NAP);
        nanosleep(&(struct timespec){.tv_nsec = (long)(nap * 1e9)}, NULL);
    }
}

/* A fix that is too far away is skipped, as one from a receiver would be. */
static bool send_fix(struct replay *replay, const struct track_fix *fix)
{
    struct invocation *invocation = replay->invocation;
    struct evoron_position position;
    struct error refusal;
    if (fix->place.kind == PLACE_GEOGRAPHIC &&
        !invocation_need_origin(invocation, &replay->plane, "a track in latitudes"))
        return false;
    if (!plane_locate(&replay->plane, &fix->place, &position, &refusal)) {
        if (replay->skipped++ == 0)
            error_set(&replay->first_skip, refusal.code, "%s:%" PRIu64 ": %s", replay->path,
                      fix->line, refusal.message);
        return true;
    }

    await_moment(replay, fix->time);
    invocation_add_place(invocation, &fix->place);
    evoron_params_number(invocation->params, "ttl", 0);
    struct evoron_message *reply = invocation_ask(invocation, "set_position");
    if (!reply)
        return false;
    evoron_message_destroy(reply);
    replay->sent++;
    return true;
}

/* Of the fixes up to the start, only the last is sent: it is where the vehicle then was. */
static bool send_track(struct replay *replay, struct track *track)
{
    struct track_fix fix, next;
    enum read_status status = track_next(track, &next, &replay->invocation->error);
    while (status == READ_ITEM) {
        fix = next;
        status = track_next(track, &next, &replay->invocation->error);
        bool is_outdated = status == READ_ITEM && next.time <= replay->start;
        if (status != READ_FAILED && !is_outdated && !send_fix(replay, &fix))
            return false;
    }
    return status == READ_END;
}

static bool print_summary(const struct replay *replay)
{
    struct invocation *invocation = replay->invocation;
    terminal_clear_progress(&invocation->progress);
    if (replay->sent == 0)
        return error_set(&invocation->error, ERROR_BAD_FILE, "%s; no fix was near enough to send",
                         replay->first_skip.message);
    if (replay->skipped > 0)
        reporter_warn(&invocation->reporter, "%s; skipped %" PRId64 " like it in all",
                      replay->first_skip.message, replay->skipped);
    if (!options_have(&invocation->options, OPTION_JSON)) {
        printf("Replayed %s of %s.\n", units_count((double)replay->sent, "position").text,
               replay->id);
        return true;
    }
    struct writer writer = {0};
    writer_begin_map(&writer, NULL);
    writer_text(&writer, "id", replay->id);
    writer_integer(&writer, "sent", replay->sent);
    writer_integer(&writer, "skipped", replay->skipped);
    writer_end(&writer);
    bool printed = json_print_written(stdout, &writer, &invocation->error);
    putchar('\n');
    writer_free(&writer);
    return printed;
}

bool replay_run(struct invocation *invocation)
{
    const struct options *options = &invocation->options;
    struct replay replay = {
        .invocation = invocation, .path = invocation->operands[0], .id = invocation->operands[1]};
    if (!words_check_id(replay.id, strlen(replay.id), &invocation->error))
        return false;
    struct track *track = track_open(replay.path, replay.id, &options->columns,
                                     &invocation->reporter, &invocation->error);
    if (!track)
        return false;

    replay.start = options_have(options, OPTION_AT) ? options->at : track_span(track).file_first;
    replay.end = track_span(track).last;
    replay.began = terminal_now();
    bool sent = invocation_plane(invocation, &replay.plane) && send_track(&replay, track);
    track_close(track);
    return sent && print_summary(&replay);
}
