#include "daemon/evoronctl/invocation/invocation.h"

#include <stdio.h>
#include <string.h>

#include "daemon/input/text/words.h"
#include "daemon/render/formats/json.h"
#include "daemon/render/reply/tree.h"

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

bool session_begin(struct session *session, char *const *arguments)
{
    *session = (struct session){
        .source = {.options = &session->options, .reporter = &session->reporter},
        .params = evoron_params_create(),
        .progress = terminal_begin_progress(),
        .reporter = {.warn = warn, .progress = show_reading, .context = &session->progress},
    };
    if (!session->params)
        return error_no_memory(&session->error);
    if (!options_parse(&session->options, arguments, &session->error))
        return false;
    session_doubt_flow(session, session->options.flow);
    return true;
}

void session_end(struct session *session)
{
    evoron_message_destroy(session->status);
    evoron_params_destroy(session->params);
    source_close(&session->source);
}

bool session_add_id(struct session *session)
{
    if (!session->operands[0] && session->options.fleet)
        return error_set(&session->error, ERROR_BAD_REQUEST,
                         "with --fleet, give a vehicle's ID: the command positions lists them");
    return session_add_id_if_given(session);
}

bool session_add_id_if_given(struct session *session)
{
    const char *id = session->operands[0];
    if (!id)
        return true;
    evoron_params_text(session->params, "id", id);
    return words_check_id(id, strlen(id), &session->error);
}

void session_add_place(struct session *session, const struct place *place)
{
    if (place->kind == PLACE_GEOGRAPHIC) {
        evoron_params_number(session->params, "lat", place->lat);
        evoron_params_number(session->params, "lon", place->lon);
    } else {
        evoron_params_number(session->params, "east", place->east);
        evoron_params_number(session->params, "north", place->north);
    }
}

void session_doubt_flow(struct session *session, struct config_flow flow)
{
    if (flow.speed > FASTEST_CURRENT)
        reporter_warn(&session->reporter,
                      "%g m/s is faster than any current: a flow is SPEED@TOWARD", flow.speed);
}

struct evoron_message *session_ask(struct session *session, const char *method)
{
    struct evoron_params *params = session->params;
    struct evoron_params *fresh = evoron_params_create();
    if (!fresh) {
        error_no_memory(&session->error);
        return NULL;
    }
    session->params = fresh;
    struct evoron_message *reply = source_ask(&session->source, method, params, &session->error);
    evoron_params_destroy(params);
    return reply;
}

bool session_print(struct session *session, const struct evoron_value *reply,
                   session_printer *print)
{
    terminal_clear_progress(&session->progress);
    if (options_have(&session->options, OPTION_JSON))
        return json_print_line(stdout, reply, &session->error);
    return print(session, reply);
}

bool session_show(struct session *session, const char *method, session_printer *print)
{
    struct evoron_message *reply = session_ask(session, method);
    bool shown = reply && session_print(session, evoron_message_value(reply), print);
    evoron_message_destroy(reply);
    return shown;
}

const struct evoron_value *session_status(struct session *session)
{
    if (!session->status)
        session->status = source_ask(&session->source, "status", NULL, &session->error);
    return evoron_message_value(session->status);
}

bool session_plane(struct session *session, struct plane *plane)
{
    const struct evoron_value *status = session_status(session);
    const struct evoron_value *origin = tree_get(status, "origin");
    *plane = (struct plane){.origin = {.kind = origin ? PLACE_GEOGRAPHIC : PLACE_NONE,
                                       .lat = tree_number(origin, "lat"),
                                       .lon = tree_number(origin, "lon")}};
    return status != NULL;
}

bool session_need_origin(struct session *session, const struct plane *plane, const char *who)
{
    if (plane->origin.kind != PLACE_NONE)
        return true;
    if (session->options.fleet)
        return error_set(&session->error, ERROR_BAD_REQUEST,
                         "%s needs an origin: add --origin LAT,LON", who);
    return error_set(&session->error, ERROR_UNSUPPORTED,
                     "%s needs an origin, and the daemon has none: set origin in its configuration",
                     who);
}

bool session_lost_its_reader(const struct session *session)
{
    return session->error.code == ERROR_SYSTEM && terminal_reader_has_left();
}

enum exit_status session_exit_status(const struct session *session)
{
    enum error_code code = session->error.code;
    if (session->source.fault == SOURCE_SILENT)
        return EXIT_NO_DAEMON;
    if (session->source.fault == SOURCE_REFUSED || code == ERROR_UNSUPPORTED ||
        code == ERROR_NO_MEMORY)
        return EXIT_REFUSED;
    return EXIT_BAD_INPUT;
}
