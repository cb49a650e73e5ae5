#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

#include "daemon/evoronctl/commands/commands.h"
#include "daemon/evoronctl/invocation/target_stream.h"
#include "daemon/render/map/map.h"
#include "daemon/render/reply/tree.h"

static bool has_bounds(const struct evoron_value *status)
{
    return strcmp(tree_text(status, "metric"), "energy") == 0 &&
           tree_number(tree_get(status, "flow"), "speed") > 0 &&
           tree_number(status, "cruise_speed") == 0;
}

static bool add_targets(void *map, const struct target_batch *batch)
{
    TREE_EACH (target, batch->targets)
        map_add_target(map, batch->points[target.index], tree_text(target.value, "owner"));
    return true;
}

static bool is_same_file(const char *path, const char *other)
{
    struct stat a, b;
    return other && stat(path, &a) == 0 && stat(other, &b) == 0 && S_ISREG(a.st_mode) &&
           a.st_dev == b.st_dev && a.st_ino == b.st_ino;
}

static bool check_output(const struct options *options, struct error *error)
{
    static const char *const OTHER_FORMATS[] = {".png", ".pdf", ".jpg", ".jpeg"};
    const char *path = options->output, *suffix = strrchr(path, '.');
    for (size_t i = 0; suffix && i < sizeof OTHER_FORMATS / sizeof *OTHER_FORMATS; i++)
        if (strcasecmp(suffix, OTHER_FORMATS[i]) == 0)
            return error_set(error, ERROR_BAD_REQUEST,
                             "plot writes SVG, not %s: convert it, for example with rsvg-convert",
                             suffix);
    if (is_same_file(path, options->fleet) || is_same_file(path, options->targets) ||
        is_same_file(path, options->area) || is_same_file(path, options->config))
        return error_set(error, ERROR_BAD_REQUEST, "the map would overwrite %s, which is an input",
                         path);
    return true;
}

/* The file is opened last, so that no refusal or bad input costs the user an earlier map. */
static bool write_map(const struct map *map, const char *path, struct error *error)
{
    if (!path || strcmp(path, "-") == 0) {
        map_draw(map, stdout);
        return true;
    }
    FILE *file = fopen(path, "we");
    if (file) {
        map_draw(map, file);
        bool whole = !ferror(file);
        if (fclose(file) == 0 && whole)
            return true;
    }
    return error_set(error, ERROR_BAD_FILE, "cannot write %s: %s", path, strerror(errno));
}

static bool plot(struct invocation *invocation, const struct map_subject *subject)
{
    const struct options *options = &invocation->options;
    struct map *map = map_create(subject, &invocation->error);
    bool ready = map && (!options->targets ||
                         target_stream_run(invocation, options->targets, add_targets, map));
    terminal_clear_progress(&invocation->progress);
    bool written = ready && map_place_labels(map, &invocation->error) &&
                   write_map(map, options->output, &invocation->error);
    map_destroy(map);
    return written;
}

bool plot_run(struct invocation *invocation)
{
    if (invocation->options.output && !check_output(&invocation->options, &invocation->error))
        return false;
    if (invocation->options.targets)
        target_stream_share_columns(invocation);
    const struct evoron_value *status = invocation_status(invocation);
    if (!status)
        return false;

    /* Where there are no bounds, `neighbours` still explains an id that cannot be drawn. */
    struct evoron_message *focus = NULL;
    if (invocation->operands[0]) {
        if (invocation_add_id(invocation))
            focus = invocation_ask(invocation, has_bounds(status) ? "bounds" : "neighbours");
        if (!focus)
            return false;
    }
    evoron_params_bool(invocation->params, "water", true);
    struct evoron_message *partition = invocation_ask(invocation, "partition");
    struct map_subject subject = {
        .status = status,
        .cells = tree_get(evoron_message_value(partition), "cells"),
        .water = tree_get(evoron_message_value(partition), "water"),
        .focus = invocation->operands[0],
        .bounds = has_bounds(status) ? evoron_message_value(focus) : NULL,
        .has_targets = invocation->options.targets != NULL,
    };
    bool plotted = partition && plot(invocation, &subject);
    evoron_message_destroy(partition);
    evoron_message_destroy(focus);
    return plotted;
}
