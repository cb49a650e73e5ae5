#include "daemon/evoronctl/command.h"

#include <stdio.h>
#include <string.h>

#include "daemon/common/values/words.h"
#include "daemon/evoronctl/commands/commands.h"

#define LIVE (OPTIONS_DAEMON | OPTION_JSON) /* needs a daemon */
#define QUERY (LIVE | OPTION_FLEET)
#define TRIP (QUERY | OPTIONS_PLACE | OPTION_WITHIN | OPTIONS_ROUTE_FORMAT)

const struct command command_table[] = {
    {"status", NULL, "[ID]", QUERY, call_run_status, "this vehicle, its settings and its warnings",
     "status"},
    {"peers", NULL, "[ID]", QUERY, call_run_peers,
     "the other vehicles, and how fresh their positions are", "peers --json"},
    {"positions", NULL, "", QUERY | OPTION_TSV, positions_run, "where every vehicle is",
     "positions --fleet fleet.csv --tsv"},
    {"lost", NULL, "", LIVE | OPTION_TSV | OPTION_GEOJSON | OPTION_GPX, call_run_lost,
     "where each vehicle that failed or left was last", "lost"},
    {"neighbours", "neighbors", "[ID]", QUERY | OPTION_TSV, call_run_neighbours,
     "whose cells border a vehicle's", "neighbours auv3"},
    {"cell", NULL, "[ID]", QUERY | OPTION_EDGES | OPTION_GEOJSON, call_run_cell,
     "a vehicle's water", "cell auv3 --geojson"},
    {"partition", NULL, "", QUERY | OPTION_GEOJSON | OPTION_TSV, call_run_partition,
     "every vehicle's water", "partition --fleet fleet.csv --flow 0.5@90"},
    {"station", NULL, "[ID]", QUERY, call_run_station, "where in its cell a vehicle should wait",
     "station auv3"},
    {"graph", NULL, "[ID]", QUERY | OPTION_EDGES | OPTION_DOT, call_run_graph,
     "a vehicle's dominance graph", "graph auv3 --dot"},
    {"bounds", NULL, "[ID]", QUERY, call_run_bounds, "the bounds on a cell and on its neighbours",
     "bounds auv3"},
    {"owner", NULL, "PLACE", TRIP, call_run_owner, "who reaches a place at the least cost, and how",
     "owner --lat 54.51 --lon 10.20"},
    {"trip", NULL, "PLACE [ID]", TRIP | OPTION_HOME, call_run_trip,
     "a vehicle's best trip to a place, or --home", "trip --east 800 --north -250 auv3"},
    {"assign", NULL, "TARGETS.csv", QUERY | OPTION_COLUMNS, assign_run,
     "the owner of each target in a file, as CSV", "assign targets.csv"},
    {"jobs", NULL, "", LIVE | OPTION_ALL | OPTION_CSV | OPTION_GEOJSON, jobs_run_list,
     "the unfinished jobs, and who will do them", "jobs --all --csv"},
    {"job add", NULL, "[JOBS.csv]", LIVE | OPTIONS_PLACE | OPTIONS_JOB | OPTION_COLUMNS,
     jobs_run_add, "add a file of jobs, or one at a PLACE",
     "job add --lat 54.51 --lon 10.20 --within 2h"},
    {"job take", NULL, "", LIVE, jobs_run_take, "take this vehicle's next job", "job take"},
    {"job done", NULL, "JOB", LIVE | OPTION_RESULT, jobs_run_done, "finish a job",
     "job done s1 --result clear"},
    {"job release", NULL, "JOB", LIVE, jobs_run_release, "hand a job back, for another vehicle",
     "job release s2"},
    {"job cancel", NULL, "JOB", LIVE, jobs_run_cancel, "end a job, from any vehicle",
     "job cancel s3"},
    {"plan", NULL, "[ID]", QUERY | OPTION_JOBS | OPTION_COLUMNS | OPTIONS_ROUTE_FORMAT,
     jobs_run_plan, "who does which jobs, and when", "plan --fleet fleet.csv --jobs jobs.csv"},
    {"plot", NULL, "[ID]",
     OPTIONS_DAEMON | OPTION_FLEET | OPTION_TARGETS | OPTION_JOBS | OPTION_COLUMNS | OPTION_OUTPUT,
     plot_run, "an SVG map of the partition", "plot auv3 --targets targets.csv -o map.svg"},
    {"serve", NULL, "", OPTIONS_DAEMON | OPTION_FLEET | OPTIONS_SERVER, serve_run,
     "a live map for a browser, with JSON and metrics", "serve --listen 127.0.0.1:8080"},
    {"watch", NULL, "", LIVE, watch_run, "a line for each event, as it happens", "watch"},
    {"position", NULL, "[ID]", QUERY, call_run_position, "this vehicle's position and its source",
     "position"},
    {"position set", NULL, "PLACE", LIVE | OPTIONS_PLACE | OPTION_TTL, call_run_position_set,
     "tell this vehicle where it is", "position set --lat 54.51 --lon 10.20 --ttl 300"},
    {"position clear", NULL, "", LIVE, call_run_position_clear, "withdraw that position",
     "position clear"},
    {"vehicle", NULL, "[ID]", QUERY, call_run_vehicle,
     "a vehicle's description, charge and service", "vehicle auv3"},
    {"vehicle set", NULL, "", LIVE | OPTION_CHARGE | OPTION_SERVICE | OPTION_TTL,
     call_run_vehicle_set, "give this vehicle's charge, or take it out of service",
     "vehicle set --service out"},
    {"flow", NULL, "[PLACE]", QUERY | OPTIONS_PLACE | OPTION_CURRENTS, call_run_flow,
     "the current in force, at the vehicle or at a place", "flow --lat 54.51 --lon 10.20"},
    {"flow set", NULL, "SPEED@TOWARD", LIVE, call_run_flow_set,
     "set the current for the whole swarm", "flow set 0.8@200"},
    {"flow reset", NULL, "", LIVE, call_run_flow_reset,
     "return each vehicle to its configured current", "flow reset"},
    {"zones", NULL, "", LIVE, zone_run_list, "the water that is closed", "zones"},
    {"zone add", NULL, "FILE.geojson", LIVE | OPTION_ID | OPTION_FOR, zone_run_add,
     "close some water, for the whole swarm", "zone add lane.geojson --id lane --for 2h"},
    {"zone remove", NULL, "NAME", LIVE, zone_run_remove, "open it again", "zone remove lane"},
    {"replay", NULL, "TRACKS.csv ID", LIVE | OPTION_RATE | OPTION_AT | OPTION_COLUMNS, replay_run,
     "feed a recorded track to the daemon", "replay tracks.csv auv3 --rate 60"},
    {"sail", NULL, "", OPTIONS_DAEMON | OPTION_RATE, sail_run,
     "stand in for a vehicle that does its jobs", "sail --rate 60"},
    {"shore", NULL, "FORECAST.nc", OPTION_DEPTH | OPTION_ORIGIN | OPTION_CONFIG, setup_run_shore,
     "a forecast's water, as GeoJSON for area", "shore forecast.nc --depth 5"},
    {"scatter", NULL, "[N]", OPTION_VEHICLES | OPTION_AREA | OPTION_ORIGIN | OPTION_SEED,
     scatter_run, "a made-up fleet of N vehicles, as CSV", "scatter 8 --origin 54.51,10.20"},
    {"keygen", NULL, "", OPTION_JSON, setup_run_keygen, "a new key, for key_file", "keygen"},
    {"help", NULL, "[COMMAND]", 0, NULL, "a command's options, and an example",
     "help position set"},
    {0},
};

static const struct command *find_by_name(const char *name)
{
    for (const struct command *command = command_table; command->name; command++)
        if (strcmp(name, command->name) == 0 ||
            (command->alias && strcmp(name, command->alias) == 0))
            return command;
    return NULL;
}

static const char *second_word(const struct command *command, const char *first)
{
    size_t length = strlen(first);
    bool follows = strncmp(command->name, first, length) == 0 && command->name[length] == ' ';
    return follows ? command->name + length + 1 : NULL;
}

/* The "clear" of `position clear` is one, and so is a slip for it, but an ID is not. */
static bool is_second_word(const char *first, const char *word, bool spots_slips)
{
    struct suggestion suggestion = {.typed = word};
    for (const struct command *command = command_table; command->name; command++)
        if (second_word(command, first))
            words_suggest(&suggestion, second_word(command, first));
    return words_suggested(&suggestion) && (spots_slips || suggestion.distance == 0);
}

/* What was probably meant, or NULL. */
static const char *guess(const char *typed)
{
    static const struct {
        const char *typed, *meant;
    } SYNONYMS[] = {{"map", "plot"},       {"web", "serve"},    {"members", "peers"},
                    {"list", "positions"}, {"current", "flow"}, {"version", "--version"}};
    for (size_t i = 0; i < sizeof SYNONYMS / sizeof *SYNONYMS; i++)
        if (strcmp(typed, SYNONYMS[i].typed) == 0)
            return SYNONYMS[i].meant;

    struct suggestion suggestion = {.typed = typed};
    for (const struct command *command = command_table; command->name; command++)
        words_suggest(&suggestion, command->name);
    return words_suggested(&suggestion);
}

static void refuse_name(const char *name, struct error *error)
{
    const char *meant = guess(name);
    if (meant)
        error_set(error, ERROR_BAD_REQUEST, "unknown command %s: did you mean \"%s\"?",
                  words_quote(name).text, meant);
    else
        error_set(error, ERROR_BAD_REQUEST, "unknown command %s: evoronctl --help lists them",
                  words_quote(name).text);
}

const struct command *command_find(const char *const *words, const struct options *options,
                                   const char *const **operands, struct error *error)
{
    char joined[128];
    const char *name = *words++;
    if (*words && is_second_word(name, *words, !options->fleet)) {
        snprintf(joined, sizeof joined, "%s %s", name, *words++);
        name = joined;
    }
    *operands = words;
    const struct command *command = find_by_name(name);
    if (!command)
        refuse_name(name, error);
    return command;
}

static bool check_options(const struct command *command, const struct options *options,
                          struct error *error)
{
    option_set fleet_only =
        command->options & OPTION_FLEET ? OPTIONS_WITH_FLEET & ~command->options : 0;
    /* A script may well pass --socket to every command. */
    option_set foreign = options->given & ~(command->options | fleet_only | OPTIONS_DAEMON);
    option_set formats = options->given & OPTIONS_FORMAT;
    option_set later_formats = formats & (formats - 1);
    /* `flow` needs no vehicles, so for it a file of currents stands in for a daemon too. */
    option_set files = options->given & command->options & OPTIONS_INSTEAD_OF_DAEMON;

    if (foreign)
        return error_set(error, ERROR_BAD_REQUEST, "%s does not take %s: see evoronctl help %s",
                         command->name, options_name(foreign), command->name);
    if (!files && options_have(options, fleet_only))
        return error_set(error, ERROR_BAD_REQUEST,
                         "%s needs --fleet FILE%s: a daemon answers by its own settings",
                         options_name(options->given & fleet_only),
                         command->options & OPTION_CURRENTS ? " or --currents FILE" : "");
    if (files && options->socket)
        return error_set(error, ERROR_BAD_REQUEST, "give %s or --socket, not both",
                         options_name(files));
    if (later_formats)
        return error_set(error, ERROR_BAD_REQUEST, "give %s or %s, not both", options_name(formats),
                         options_name(later_formats));
    if (options_have(options, OPTION_HOME) && options_have(options, OPTIONS_PLACE))
        return error_set(error, ERROR_BAD_REQUEST, "give a place or --home, not both");
    const char *place = strstr(command->operands, "PLACE");
    bool needs_place = options_have(options, OPTIONS_PLACE) ||
                       (place == command->operands && !options_have(options, OPTION_HOME));
    if ((command->options & OPTIONS_PLACE) && needs_place && options->place.kind == PLACE_NONE)
        return error_set(error, ERROR_BAD_REQUEST,
                         "%s needs a place: either --lat A --lon B, or --east A --north B",
                         command->name);
    return true;
}

/* Walks the operands as help shows them, beside those that were given. */
static bool check_operands(const struct command *command, const char *const *operands,
                           struct error *error)
{
    for (const char *shown = command->operands; *shown;) {
        int length = (int)strcspn(shown, " ");
        bool is_place = strncmp(shown + (*shown == '['), "PLACE", strlen("PLACE")) == 0;
        if (!is_place && *operands)
            operands++;
        else if (!is_place && *shown != '[')
            return error_set(error, ERROR_BAD_REQUEST, "%s needs %.*s, as in: evoronctl %s",
                             command->name, length, shown, command->example);
        shown += length + (shown[length] == ' ');
    }
    if (!*operands)
        return true;
    if ((command->options & OPTION_FLEET) && strcasestr(*operands, ".csv"))
        return error_set(error, ERROR_BAD_REQUEST, "unexpected %s: a fleet file goes after --fleet",
                         words_quote(*operands).text);
    return error_set(error, ERROR_BAD_REQUEST, "unexpected %s: %s takes %s",
                     words_quote(*operands).text, command->name,
                     *command->operands ? command->operands : "no arguments");
}

static bool suits(const struct command *command, const struct options *options,
                  const char *const *operands, struct error *error)
{
    return check_options(command, options, error) && check_operands(command, operands, error);
}

bool command_check_usage(const struct command *command, const struct options *options,
                         const char *const *operands, struct error *error)
{
    if (!command->run || suits(command, options, operands, error))
        return true;
    /* As in `flow 0.5@90`, which lacks its "set". */
    for (const struct command *other = command_table; other->name; other++)
        if (second_word(other, command->name) &&
            suits(other, options, operands, &(struct error){0}))
            return error_set(error, ERROR_BAD_REQUEST, "%s only reports: did you mean \"%s\"?",
                             command->name, other->name);
    return false;
}
