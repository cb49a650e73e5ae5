/* The commands for jobs and plans. */
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "daemon/common/input/positions/jobs_file.h"
#include "daemon/common/render/formats/route.h"
#include "daemon/common/render/formats/rows.h"
#include "daemon/common/render/tree.h"
#include "daemon/evoronctl/commands/commands.h"
#include "daemon/evoronctl/commands/target_stream.h"

static void add_text_if_given(struct evoron_params *params, const char *key, const char *text)
{
    if (text && *text)
        evoron_params_text(params, key, text);
}

static void add_job(struct invocation *invocation, const struct job *job, const struct place *place)
{
    struct evoron_params *params = invocation->params;
    evoron_params_begin_map(params, NULL);
    invocation_add_place(invocation, place);
    add_text_if_given(params, "id", job->id);
    add_text_if_given(params, "only", job->only);
    add_text_if_given(params, "note", job->note);
    if (isfinite(job->within))
        evoron_params_number(params, "within", job->within);
    evoron_params_number(params, "duration", job->duration);
    evoron_params_begin_list(params, "needs");
    for (size_t i = 0; i < job->needs.count; i++)
        evoron_params_text(params, NULL, job->needs.words[i]);
    evoron_params_end(params);
    evoron_params_end(params);
}

static struct evoron_message *ask(struct invocation *invocation, const char *method)
{
    struct evoron_message *reply = invocation_ask(invocation, method);
    terminal_clear_progress(&invocation->progress);
    if (!reply)
        invocation_blame_version(invocation, "jobs", "1.2");
    return reply;
}

/* A refusal that starts with "job N: " is the fault of that job's line. */
static void blame_line(struct invocation *invocation, const char *path,
                       const struct jobs_file *jobs)
{
    static const char START[] = "job ";
    const struct error refusal = invocation->error;
    if (strncmp(refusal.message, START, strlen(START)) != 0)
        return;
    char *end;
    size_t number = strtoul(refusal.message + strlen(START), &end, 10);
    if (*end != ':' || number == 0 || number > jobs->rows.count)
        return;
    error_format(&invocation->error, ERROR_BAD_FILE, "%s:%" PRIu64 "%s", path,
                 jobs->rows.items[number - 1].line, end);
    if (strcmp(answerer_failure_code(&invocation->answerer, &refusal), "conflict") != 0)
        invocation->answerer.fault = ANSWERER_BLAMELESS;
}

/* The fleet file is read first, since it may be the one that has a column of --columns. */
static bool read_file(struct invocation *invocation, const char *path, struct jobs_file *jobs)
{
    const struct options *options = &invocation->options;
    if (options->fleet && strcmp(options->fleet, "-") == 0 && strcmp(path, "-") == 0)
        return error_set(&invocation->error, ERROR_BAD_REQUEST,
                         "the fleet and the jobs cannot both come from standard input");
    target_stream_share_columns(invocation);
    double now = isfinite(options->at) ? options->at : (double)time(NULL);
    return (!options->fleet || invocation_status(invocation)) &&
           jobs_file_read(jobs, path, &options->columns, now, &invocation->reporter,
                          &invocation->error);
}

static struct evoron_message *ask_with_file(struct invocation *invocation, const char *method,
                                            const char *path)
{
    struct jobs_file jobs = {0};
    struct evoron_message *reply = NULL;
    if (read_file(invocation, path, &jobs)) {
        evoron_params_begin_list(invocation->params, "jobs");
        for (size_t i = 0; i < jobs.rows.count; i++)
            add_job(invocation, &jobs.rows.items[i].job, &jobs.rows.items[i].place);
        evoron_params_end(invocation->params);
        reply = ask(invocation, method);
        if (!reply)
            blame_line(invocation, path, &jobs);
    }
    free(jobs.rows.items);
    return reply;
}

/* These two take over the reply, and pass on a NULL as a failure. */
static bool show(struct invocation *invocation, struct evoron_message *reply, report_printer *print)
{
    bool is_shown = reply && invocation_print(invocation, evoron_message_value(reply), print);
    evoron_message_destroy(reply);
    return is_shown;
}

static bool export_degrees(struct invocation *invocation, struct evoron_message *reply,
                           route_printer *print)
{
    struct plane plane;
    bool is_printed = reply && invocation_plane(invocation, &plane) &&
                      invocation_need_origin(invocation, &plane, "a place in degrees") &&
                      print(stdout, evoron_message_value(reply), &invocation->error);
    evoron_message_destroy(reply);
    return is_printed;
}

static bool take_option(const char *text, const char *name,
                        bool (*take)(char *, const char *, struct error *), char *kept,
                        struct error *error)
{
    return !text || take(kept, text, error) || error_prefix(error, "%s: ", name);
}

static struct evoron_message *add_one(struct invocation *invocation)
{
    const struct options *options = &invocation->options;
    struct error *error = &invocation->error;
    struct job job = {
        .within = options_have(options, OPTION_WITHIN) ? options->within : (double)INFINITY,
        .duration = options->duration,
        .needs = options->needs,
    };
    if (!take_option(options->id, "--id", job_take_id, job.id, error) ||
        !take_option(options->only, "--only", job_take_id, job.only, error) ||
        !take_option(options->note, "--note", job_take_text, job.note, error))
        return NULL;
    evoron_params_begin_list(invocation->params, "jobs");
    add_job(invocation, &job, &options->place);
    evoron_params_end(invocation->params);
    return ask(invocation, "add_jobs");
}

bool jobs_run_add(struct invocation *invocation)
{
    const char *path = invocation->operands[0];
    option_set given = invocation->options.given;
    if (path && given & (OPTIONS_PLACE | OPTIONS_JOB))
        return error_set(&invocation->error, ERROR_BAD_REQUEST,
                         "%s is for one job: a file has a column for it",
                         options_name(given & (OPTIONS_PLACE | OPTIONS_JOB)));
    if (!path && !(given & OPTIONS_PLACE))
        return error_set(&invocation->error, ERROR_BAD_REQUEST,
                         "job add needs a CSV file, or a place: either --lat A --lon B, or --east "
                         "A --north B");
    return show(invocation,
                path ? ask_with_file(invocation, "add_jobs", path) : add_one(invocation),
                report_added_jobs);
}

bool jobs_run_list(struct invocation *invocation)
{
    const struct options *options = &invocation->options;
    evoron_params_bool(invocation->params, "all", options_have(options, OPTION_ALL));
    struct evoron_message *reply = ask(invocation, "jobs");
    if (options_have(options, OPTION_GEOJSON))
        return export_degrees(invocation, reply, route_print_jobs_geojson);
    if (!options_have(options, OPTION_CSV))
        return show(invocation, reply, report_jobs);
    struct plane plane;
    bool is_known = reply && invocation_plane(invocation, &plane);
    if (is_known)
        rows_csv_jobs(stdout, evoron_message_value(reply), &plane, isatty(STDOUT_FILENO));
    evoron_message_destroy(reply);
    return is_known;
}

bool jobs_run_take(struct invocation *invocation)
{
    return show(invocation, ask(invocation, "take_job"), report_taken_job);
}

static bool change(struct invocation *invocation, const char *method)
{
    return invocation_add_id(invocation) && show(invocation, ask(invocation, method), report_job);
}

bool jobs_run_done(struct invocation *invocation)
{
    char result[JOB_TEXT_SIZE] = "";
    if (!take_option(invocation->options.result, "--result", job_take_text, result,
                     &invocation->error))
        return false;
    add_text_if_given(invocation->params, "result", result);
    return change(invocation, "finish_job");
}

bool jobs_run_release(struct invocation *invocation)
{
    return change(invocation, "release_job");
}

bool jobs_run_cancel(struct invocation *invocation)
{
    return change(invocation, "cancel_job");
}

struct evoron_message *jobs_ask_plan(struct invocation *invocation, bool wants_routes)
{
    const char *path = invocation->options.jobs;
    evoron_params_bool(invocation->params, "routes", wants_routes);
    return path ? ask_with_file(invocation, "plan", path) : ask(invocation, "plan");
}

static void warn_of_route(const struct evoron_value *reply, const struct reporter *reporter)
{
    const struct evoron_value *plans = tree_get(reply, "plans");
    bool crosses_land = false;
    TREE_EACH (plan, plans) {
        const struct evoron_value *stops = tree_get(plan.value, "stops");
        TREE_EACH (stop, stops)
            crosses_land |= tree_flag(stop.value, "crosses_land");
    }
    if (crosses_land)
        reporter_warn(reporter, "a route leaves the water; look at it on a chart before a vehicle "
                                "follows it");
}

/* A mission is for one vehicle, which is the daemon's own unless another is named. */
static bool add_mission_id(struct invocation *invocation)
{
    if (invocation->operands[0] || invocation->options.fleet)
        return invocation_add_id(invocation);
    const struct evoron_value *status = invocation_status(invocation);
    if (status)
        evoron_params_text(invocation->params, "id", tree_id(status));
    return status;
}

bool jobs_run_plan(struct invocation *invocation)
{
    const struct options *options = &invocation->options;
    if (options->fleet && !options->jobs)
        return error_set(&invocation->error, ERROR_BAD_REQUEST,
                         "a fleet file has no jobs: add --jobs JOBS.csv");
    bool is_mission = options_have(options, OPTION_WAYPOINTS);
    if (!(is_mission ? add_mission_id(invocation) : invocation_add_id_if_given(invocation)))
        return false;
    bool is_one = invocation->operands[0];
    if (!options_have(options, OPTIONS_ROUTE_FORMAT))
        return show(invocation,
                    jobs_ask_plan(invocation, is_one && options_have(options, OPTION_JSON)),
                    is_one ? report_vehicle_plan : report_plan);
    struct evoron_message *reply = jobs_ask_plan(invocation, true);
    warn_of_route(evoron_message_value(reply), &invocation->reporter);
    return export_degrees(invocation, reply,
                          is_mission                          ? route_print_plan_mission
                          : options_have(options, OPTION_GPX) ? route_print_plan_gpx
                                                              : route_print_plan_geojson);
}
