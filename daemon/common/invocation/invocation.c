#include "daemon/common/invocation/invocation.h"

#include <stdio.h>
#include <string.h>

#include "daemon/common/render/formats/json.h"
#include "daemon/common/render/tree.h"
#include "daemon/common/values/words.h"

static const double FASTEST_CURRENT = 15; /* m/s, with room to spare */

static void warn(void *context, const char *message)
{
    terminal_clear_progress(context);
    terminal_warn(message);
}

static void show_reading(void *context, uint64_t bytes, uint64_t total)
{
    if (total > 0)
        terminal_show_progress(context, "Reading: %.0f %% of %.0f MB",
                               100.0 * (double)bytes / (double)total, (double)total / 1e6);
    else
        terminal_show_progress(context, "Reading: %.0f MB", (double)bytes / 1e6);
}

static bool show_marching(void *context, double share)
{
    terminal_show_progress(context, "Marching: %.0f %%", 100 * share);
    return true;
}

bool invocation_begin(struct invocation *invocation, char *const *argv)
{
    *invocation = (struct invocation){
        .argv = argv,
        .answerer = {.options = &invocation->options,
                     .reporter = &invocation->reporter,
                     .progress = {show_marching, &invocation->progress}},
        .params = evoron_params_create(),
        .progress = terminal_begin_progress(),
        .reporter = {.warn = warn, .progress = show_reading, .context = &invocation->progress},
    };
    if (!invocation->params)
        return error_no_memory(&invocation->error);
    if (!options_parse(&invocation->options, argv + (*argv != NULL), &invocation->error))
        return false;
    invocation_doubt_flow(invocation, invocation->options.flow);
    return true;
}

void invocation_end(struct invocation *invocation)
{
    evoron_message_destroy(invocation->status);
    evoron_params_destroy(invocation->params);
    answerer_close(&invocation->answerer);
}

bool invocation_add_id(struct invocation *invocation)
{
    if (!invocation->operands[0] && invocation->options.fleet)
        return error_set(&invocation->error, ERROR_BAD_REQUEST,
                         "with --fleet, give a vehicle's ID: the command positions lists them");
    return invocation_add_id_if_given(invocation);
}

bool invocation_add_id_if_given(struct invocation *invocation)
{
    const char *id = invocation->operands[0];
    if (!id)
        return true;
    evoron_params_text(invocation->params, "id", id);
    return words_check_id(id, strlen(id), &invocation->error);
}

void invocation_add_place(struct invocation *invocation, const struct place *place)
{
    if (place->kind == PLACE_GEOGRAPHIC) {
        evoron_params_number(invocation->params, "lat", place->lat);
        evoron_params_number(invocation->params, "lon", place->lon);
    } else {
        evoron_params_number(invocation->params, "east", place->east);
        evoron_params_number(invocation->params, "north", place->north);
    }
}

void invocation_doubt_flow(struct invocation *invocation, struct steady_flow flow)
{
    if (flow.speed > FASTEST_CURRENT)
        reporter_warn(&invocation->reporter,
                      "%g m/s is faster than any current: a flow is SPEED@TOWARD", flow.speed);
}

struct evoron_message *invocation_ask(struct invocation *invocation, const char *method)
{
    struct evoron_params *params = invocation->params;
    struct evoron_params *fresh = evoron_params_create();
    if (!fresh) {
        error_no_memory(&invocation->error);
        return NULL;
    }
    invocation->params = fresh;
    struct evoron_message *reply =
        answerer_ask(&invocation->answerer, method, params, &invocation->error);
    evoron_params_destroy(params);
    return reply;
}

bool invocation_print(struct invocation *invocation, const struct evoron_value *reply,
                      report_printer *print)
{
    terminal_clear_progress(&invocation->progress);
    if (options_have(&invocation->options, OPTION_JSON))
        return json_print_line(stdout, reply, &invocation->error);
    return print(terminal_stream(stdout), reply, &invocation->error);
}

bool invocation_show(struct invocation *invocation, const char *method, report_printer *print)
{
    struct evoron_message *reply = invocation_ask(invocation, method);
    bool shown = reply && invocation_print(invocation, evoron_message_value(reply), print);
    evoron_message_destroy(reply);
    return shown;
}

bool invocation_export(struct invocation *invocation, const char *method,
                       void (*print)(FILE *out, const struct evoron_value *reply))
{
    struct evoron_message *reply = invocation_ask(invocation, method);
    bool answered = reply != NULL;
    terminal_clear_progress(&invocation->progress);
    if (answered)
        print(stdout, evoron_message_value(reply));
    evoron_message_destroy(reply);
    return answered;
}

const struct evoron_value *invocation_status(struct invocation *invocation)
{
    if (!invocation->status)
        invocation->status =
            answerer_ask(&invocation->answerer, "status", NULL, &invocation->error);
    return evoron_message_value(invocation->status);
}

bool invocation_plane(struct invocation *invocation, struct plane *plane)
{
    const struct evoron_value *status = invocation_status(invocation);
    *plane = tree_plane(status);
    return status != NULL;
}

bool invocation_need_origin(struct invocation *invocation, const struct plane *plane,
                            const char *who)
{
    if (plane->origin.kind != PLACE_NONE)
        return true;
    if (invocation->options.fleet)
        return error_set(&invocation->error, ERROR_BAD_REQUEST,
                         "%s needs an origin: add --origin LAT,LON", who);
    return error_set(&invocation->error, ERROR_UNSUPPORTED,
                     "%s needs an origin, and the daemon has none: set origin in its configuration",
                     who);
}

bool invocation_blame_version(struct invocation *invocation, const char *method,
                              const char *version)
{
    const char *code = answerer_failure_code(&invocation->answerer, &invocation->error);
    return strcmp(code, error_code_name(ERROR_UNKNOWN_METHOD)) == 0 &&
           error_set(&invocation->error, ERROR_UNSUPPORTED,
                     "the daemon is too old for %s, which needs version %s or later", method,
                     version);
}

bool invocation_lost_its_reader(const struct invocation *invocation)
{
    return invocation->error.code == ERROR_SYSTEM && terminal_reader_has_left();
}

enum exit_status invocation_exit_status(const struct invocation *invocation)
{
    enum error_code code = invocation->error.code;
    if (invocation->answerer.fault == ANSWERER_SILENT)
        return EXIT_NO_DAEMON;
    if (invocation->answerer.fault == ANSWERER_REFUSED || code == ERROR_UNSUPPORTED ||
        code == ERROR_NO_MEMORY)
        return EXIT_REFUSED;
    return EXIT_BAD_INPUT;
}
