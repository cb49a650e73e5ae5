#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

#include "daemon/common/render/map/map.h"
#include "daemon/common/render/tree.h"
#include "daemon/evoronctl/commands/commands.h"
#include "daemon/evoronctl/commands/target_stream.h"

static bool has_bounds(const struct evoron_value *status)
{
    return strcmp(tree_text(status, "metric"), "energy") == 0 && !tree_is_described(status) &&
           tree_number(tree_get(status, "flow"), "speed") > 0 &&
           tree_number(status, "cruise_speed") == 0;
}

struct plotter {
    struct map *map;
    /* The targets that can be reached, while they are few enough for routes. */
    struct evoron_point ends[MAP_ROUTES_MAX];
    struct evoron_message *routes[MAP_ROUTES_MAX];
    uint64_t reached;
};

static bool add_targets(void *context, const struct target_batch *batch)
{
    struct plotter *plotter = context;
    TREE_EACH (target, batch->targets) {
        const char *owner = evoron_value_text(tree_get(target.value, "owner"));
        map_add_target(plotter->map, batch->points[target.index], owner);
        if (owner && plotter->reached++ < MAP_ROUTES_MAX)
            plotter->ends[plotter->reached - 1] = batch->points[target.index];
    }
    return true;
}

static bool add_routes(struct invocation *invocation, struct plotter *plotter)
{
    size_t count = plotter->reached <= MAP_ROUTES_MAX ? (size_t)plotter->reached : 0;
    for (size_t i = 0; i < count; i++) {
        struct evoron_point end = plotter->ends[i];
        terminal_show_progress(&invocation->progress, "Finding route %zu of %zu", i + 1, count);
        invocation_add_place(
            invocation, &(struct place){.kind = PLACE_PLANE, .east = end.east, .north = end.north});
        plotter->routes[i] = invocation_ask(invocation, "owner");
        if (!plotter->routes[i])
            return false;
        map_add_route(plotter->map, evoron_message_value(plotter->routes[i]));
    }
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
        is_same_file(path, options->area) || is_same_file(path, options->config) ||
        is_same_file(path, options->sea.currents.file) || is_same_file(path, options->vehicles) ||
        is_same_file(path, options->jobs))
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
    struct plotter plotter = {.map = map_create(subject, &invocation->error)};
    bool ready = plotter.map &&
                 (!options->targets ||
                  target_stream_run(invocation, options->targets, add_targets, &plotter)) &&
                 (!subject->shows_sea || add_routes(invocation, &plotter));
    terminal_clear_progress(&invocation->progress);
    bool written = ready && map_place_labels(plotter.map, &invocation->error) &&
                   write_map(plotter.map, options->output, &invocation->error);
    map_destroy(plotter.map);
    for (size_t i = 0; i < MAP_ROUTES_MAX; i++)
        evoron_message_destroy(plotter.routes[i]);
    return written;
}

bool plot_run(struct invocation *invocation)
{
    if (invocation->options.output && !check_output(&invocation->options, &invocation->error))
        return false;
    if (invocation->options.targets || invocation->options.jobs)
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
    if (tree_get(status, "currents")) /* which a daemon of 1.0 never has */
        evoron_params_bool(invocation->params, "arrows", true);
    struct evoron_message *partition = invocation_ask(invocation, "partition");
    /* A daemon that knows of no charge has no unit of energy either. */
    bool knows_charge = partition && tree_get(status, "energy_unit");
    struct evoron_message *peers = knows_charge ? invocation_ask(invocation, "peers") : NULL;
    struct evoron_message *own =
        peers && tree_get(status, "id") ? invocation_ask(invocation, "vehicle") : NULL;
    struct evoron_message *zones = peers ? invocation_ask(invocation, "zones") : NULL;
    bool is_answered = knows_charge ? zones && (own || !tree_get(status, "id")) : partition != NULL;
    bool has_plan = invocation->options.jobs || (knows_charge && !invocation->options.fleet);
    struct evoron_message *plan = is_answered && has_plan ? jobs_ask_plan(invocation, true) : NULL;
    struct map_subject subject = {
        .zones = tree_get(evoron_message_value(zones), "zones"),
        .peers = tree_get(evoron_message_value(peers), "peers"),
        .own = evoron_message_value(own),
        .status = status,
        .cells = tree_get(evoron_message_value(partition), "cells"),
        .water = tree_get(evoron_message_value(partition), "water"),
        .focus = invocation->operands[0],
        .bounds = has_bounds(status) ? evoron_message_value(focus) : NULL,
        .arrows = tree_get(evoron_message_value(partition), "arrows"),
        .plan = evoron_message_value(plan),
        .has_targets = invocation->options.targets != NULL,
        /* In one steady flow with straight trips, the dial in the margin says it all. */
        .shows_sea = tree_get(status, "currents") || tree_get(status, "resolution"),
    };
    bool plotted = is_answered && (plan || !has_plan) && plot(invocation, &subject);
    evoron_message_destroy(plan);
    evoron_message_destroy(zones);
    evoron_message_destroy(own);
    evoron_message_destroy(peers);
    evoron_message_destroy(partition);
    evoron_message_destroy(focus);
    return plotted;
}
