/*
 * Not getopt_long, which accepts abbreviations: each would be a promise that the next new option
 * could break.
 */
#include "daemon/common/invocation/options.h"

#include <ctype.h>
#include <float.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "daemon/common/input/text/timestamp.h"
#include "daemon/common/values/duration.h"
#include "daemon/common/values/number.h"
#include "daemon/common/values/words.h"

const struct option_entry option_table[] = {
    {OPTION_SOCKET, "--socket", NULL, "PATH", "the daemon's socket (default: $EVORON_SOCKET)"},
    {OPTION_TIMEOUT, "--timeout", NULL, "S", "how long to wait for each of its answers"},
    {OPTION_JSON, "--json", NULL, NULL, "print the reply as one JSON object"},
    {OPTION_HELP, "--help", "-h", NULL, "show help, for the command if one is given"},
    {OPTION_VERSION, "--version", NULL, NULL, "show the version"},
    {OPTION_FLEET, "--fleet", NULL, "FILE", "answer from a CSV file of positions, with no daemon"},
    {OPTION_VEHICLES, "--vehicles", NULL, "FILE", "a CSV file that describes those vehicles"},
    {OPTION_CONFIG, "--config", NULL, "FILE", "take the settings from an evorond configuration"},
    {OPTION_FLOW, "--flow", NULL, "SPEED@TOWARD", "the current, in m/s and degrees, as in 0.5@90"},
    {OPTION_METRIC, "--metric", NULL, "M", "energy (the default) or time"},
    {OPTION_CRUISE_SPEED, "--cruise-speed", NULL, "V", "in m/s; see evorond.yaml(5)"},
    {OPTION_AREA, "--area", NULL, "FILE", "GeoJSON of the water to share"},
    {OPTION_CURRENTS, "--currents", NULL, "FILE",
     "a tide table (CSV) or a forecast (NetCDF, GRIB, S-111)"},
    {OPTION_DEPTH, "--depth", NULL, "METRES", "where to read a forecast, below the surface"},
    {OPTION_ROUTES, "--routes", NULL, "KIND", "straight (the default) or around_land"},
    {OPTION_RESOLUTION, "--resolution", NULL, "METRES", "between the march's nodes (default auto)"},
    {OPTION_CLEARANCE, "--clearance", NULL, "METRES",
     "that routes keep from the shore (default 0)"},
    {OPTION_GOAL, "--goal", NULL, "GOAL", "what a plan strives for: cheapest or soonest"},
    {OPTION_ORIGIN, "--origin", NULL, "LAT,LON", "where the plane touches the Earth"},
    {OPTION_AT, "--at", NULL, "TIME", "the moment in the file, as in 2020-06-30T00:30:00Z"},
    {OPTION_COLUMNS, "--columns", NULL, "NAMES", "the file's columns, as in id=A,east=B,north=C"},
    {OPTION_LAT, "--lat", NULL, "DEGREES", "the place's latitude, with --lon"},
    {OPTION_LON, "--lon", NULL, "DEGREES", "its longitude"},
    {OPTION_EAST, "--east", NULL, "METRES",
     "the place's distance east of the origin, with --north"},
    {OPTION_NORTH, "--north", NULL, "METRES", "its distance north"},
    {OPTION_HOME, "--home", NULL, NULL, "the vehicle's home, instead of a place"},
    {OPTION_WITHIN, "--within", NULL, "DURATION", "how soon to be there, as in 90min"},
    {OPTION_ID, "--id", NULL, "NAME", "what to call the new job or zone"},
    {OPTION_FOR, "--for", NULL, "DURATION", "how long the zone lasts (default: until removed)"},
    {OPTION_DURATION, "--duration", NULL, "DURATION", "how long the vehicle stays there"},
    {OPTION_NEEDS, "--needs", NULL, "WORDS", "the abilities that it takes, as in ctd,camera"},
    {OPTION_ONLY, "--only", NULL, "ID", "the one vehicle that may do it"},
    {OPTION_NOTE, "--note", NULL, "TEXT", "for people or mission software"},
    {OPTION_RESULT, "--result", NULL, "TEXT", "what came of it"},
    {OPTION_ALL, "--all", NULL, NULL, "list the finished jobs too"},
    {OPTION_JOBS, "--jobs", NULL, "FILE", "plan a CSV file's jobs instead, and change nothing"},
    {OPTION_CHARGE, "--charge", NULL, "PERCENT", "what is in the battery"},
    {OPTION_SERVICE, "--service", NULL, "in|out", "whether the vehicle gets water and jobs"},
    {OPTION_TTL, "--ttl", NULL, "S", "how long what is set lasts (default 60; 0 is for ever)"},
    {OPTION_RATE, "--rate", NULL, "X", "how many times faster than life (default 1)"},
    {OPTION_SEED, "--seed", NULL, "N", "which of the possible fleets (default 1)"},
    {OPTION_TARGETS, "--targets", NULL, "FILE",
     "add a CSV file's targets, in their owners' colours"},
    {OPTION_OUTPUT, "--output", "-o", "FILE", "write there instead of standard output"},
    {OPTION_LISTEN, "--listen", NULL, "HOST:PORT", "where to serve (default 127.0.0.1:7767)"},
    {OPTION_INSECURE, "--insecure", NULL, NULL, "allow an address beyond loopback"},
    {OPTION_CONTROL, "--control", NULL, NULL, "let the map add and cancel jobs"},
    {OPTION_TILES, "--tiles", NULL, "URL", "a tile server, to draw under the map"},
    {OPTION_TILES_CREDIT, "--tiles-credit", NULL, "TEXT", "the credit that its owner asks for"},
    {OPTION_EDGES, "--edges", NULL, NULL, "list the edges too"},
    {OPTION_GEOJSON, "--geojson", NULL, NULL, "print GeoJSON, for a GIS"},
    {OPTION_GPX, "--gpx", NULL, NULL, "print GPX, for a chart plotter"},
    {OPTION_WAYPOINTS, "--waypoints", NULL, NULL, "print the route as a mission, for an autopilot"},
    {OPTION_DOT, "--dot", NULL, NULL, "print DOT, for Graphviz"},
    {OPTION_CSV, "--csv", NULL, NULL, "print CSV, for a spreadsheet"},
    {OPTION_TSV, "--tsv", NULL, NULL, "print tab-separated lines, for shell scripts"},
    {0},
};

bool options_have(const struct options *options, option_set set)
{
    return (options->given & set) != 0;
}

struct sea_settings options_sea(const struct options *options, const struct config *config)
{
    struct sea_settings sea = config->sea;
    if (options_have(options, OPTION_CURRENTS))
        sea.currents.file = options->sea.currents.file;
    if (options_have(options, OPTION_DEPTH))
        sea.currents.depth = options->sea.currents.depth;
    if (options_have(options, OPTION_ROUTES))
        sea.routes = options->sea.routes;
    if (options_have(options, OPTION_RESOLUTION))
        sea.resolution = options->sea.resolution;
    if (options_have(options, OPTION_CLEARANCE))
        sea.clearance = options->sea.clearance;
    return sea;
}

const char *options_name(option_set set)
{
    const struct option_entry *entry = option_table;
    while (entry->name && !(entry->option & set))
        entry++;
    return entry->name;
}

bool options_parse_whole(const char *text, uint32_t least, uint32_t most, uint32_t *number,
                         struct error *error)
{
    double value;
    if (!number_parse_within(text, least, most, &value, error))
        return false;
    if (value != floor(value))
        return error_set(error, ERROR_BAD_REQUEST, "%s is not a whole number",
                         words_quote(text).text);
    *number = (uint32_t)value;
    return true;
}

static bool check_positive(const char *text, double number, struct error *error)
{
    return number > 0 ||
           error_set(error, ERROR_BAD_REQUEST, "%s is not above 0", words_quote(text).text);
}

static bool parse_charge(const char *text, double *percent, struct error *error)
{
    const char *end = text;
    bool has_sign = number_scan(&end, percent) && strcmp(words_skip_spaces(end), "%") == 0;
    return (has_sign || number_parse(text, percent, error)) && charge_check(*percent, error);
}

/* Where the value of an option goes, if it is kept as it was typed. */
static const char **text_slot(struct options *options, option_set option)
{
    switch (option) {
    case OPTION_SOCKET:
        return &options->socket;
    case OPTION_FLEET:
        return &options->fleet;
    case OPTION_VEHICLES:
        return &options->vehicles;
    case OPTION_JOBS:
        return &options->jobs;
    case OPTION_ID:
        return &options->id;
    case OPTION_ONLY:
        return &options->only;
    case OPTION_NOTE:
        return &options->note;
    case OPTION_RESULT:
        return &options->result;
    case OPTION_CONFIG:
        return &options->config;
    case OPTION_AREA:
        return &options->area;
    case OPTION_TARGETS:
        return &options->targets;
    case OPTION_OUTPUT:
        return &options->output;
    case OPTION_LISTEN:
        return &options->listen;
    case OPTION_TILES:
        return &options->tiles;
    case OPTION_TILES_CREDIT:
        return &options->tiles_credit;
    case OPTION_CURRENTS:
        return &options->sea.currents.file;
    default:
        return NULL;
    }
}

static bool parse_value(struct options *options, option_set option, const char *text,
                        struct error *error)
{
    switch (option) {
    case OPTION_TIMEOUT:
        return duration_parse(text, 0, DBL_MAX, &options->timeout, error) &&
               check_positive(text, options->timeout, error);
    case OPTION_RATE:
        return number_parse(text, &options->rate, error) &&
               check_positive(text, options->rate, error);
    case OPTION_TTL:
        return duration_parse(text, 0, DBL_MAX, &options->ttl, error);
    case OPTION_FOR:
        return duration_parse(text, 0, DBL_MAX, &options->ttl, error) &&
               check_positive(text, options->ttl, error);
    case OPTION_WITHIN:
        return duration_parse(text, 0, DBL_MAX, &options->within, error) &&
               check_positive(text, options->within, error);
    case OPTION_DURATION:
        return duration_parse(text, 0, JOB_SECONDS_MAX, &options->duration, error);
    case OPTION_NEEDS:
        return abilities_parse(&options->needs, text, error);
    case OPTION_GOAL:
        return goal_parse(text, &options->goal, error);
    case OPTION_CHARGE:
        return parse_charge(text, &options->charge, error);
    case OPTION_SERVICE:
        return service_parse(text, &options->service, error);
    case OPTION_CLEARANCE:
        return sea_parse_clearance(text, &options->sea.clearance, error);
    case OPTION_SEED:
        return options_parse_whole(text, 0, UINT32_MAX, &options->seed, error);
    case OPTION_FLOW:
        return settings_parse_flow(text, &options->flow, error);
    case OPTION_METRIC:
        return settings_parse_metric(text, &options->metric, error);
    case OPTION_CRUISE_SPEED:
        return settings_parse_speed(text, &options->cruise_speed, error);
    case OPTION_DEPTH:
        return sea_parse_depth(text, &options->sea.currents.depth, error);
    case OPTION_ROUTES:
        return sea_parse_routes(text, &options->sea.routes, error);
    case OPTION_RESOLUTION:
        return sea_parse_resolution(text, &options->sea.resolution, error);
    case OPTION_ORIGIN:
        return place_parse(text, &options->origin, error);
    case OPTION_AT:
        return timestamp_parse(text, &options->at, error);
    case OPTION_COLUMNS:
        return columns_parse(text, &options->columns, error);
    case OPTION_LAT:
        return place_parse_latitude(text, &options->place.lat, error);
    case OPTION_LON:
        return place_parse_longitude(text, &options->place.lon, error);
    case OPTION_EAST:
        return number_parse(text, &options->place.east, error);
    case OPTION_NORTH:
        return number_parse(text, &options->place.north, error);
    default:
        return error_set(error, ERROR_BAD_REQUEST, "it takes no value");
    }
}

static const struct option_entry *find_option(const char *argument, struct error *error)
{
    char name[64];
    snprintf(name, sizeof name, "%.*s", (int)strcspn(argument, "="), argument);
    struct suggestion suggestion = {.typed = name};
    for (const struct option_entry *entry = option_table; entry->name; entry++) {
        if (strcmp(name, entry->name) == 0 || (entry->letter && strcmp(name, entry->letter) == 0))
            return entry;
        words_suggest(&suggestion, entry->name);
    }
    if (words_suggested(&suggestion))
        error_set(error, ERROR_BAD_REQUEST, "unknown option %s: did you mean %s?",
                  words_quote(name).text, suggestion.nearest);
    else
        error_set(error, ERROR_BAD_REQUEST,
                  "unknown option %s: see evoronctl --help, or put -- before an id like that",
                  words_quote(name).text);
    return NULL;
}

/* Leaves `*cursor` on the last argument that the option used. */
static bool parse_option(struct options *options, char *const **cursor, struct error *error)
{
    const struct option_entry *entry = find_option(**cursor, error);
    if (!entry)
        return false;
    const char *value = strchr(**cursor, '=');
    const char *next = (*cursor)[1];
    if (value)
        value++;
    else if (entry->value && next && strncmp(next, "--", 2) != 0)
        value = *++*cursor;

    options->given |= entry->option;
    if (entry->value && (!value || !*value))
        return error_set(error, ERROR_BAD_REQUEST, "%s needs a value: %s %s", entry->name,
                         entry->name, entry->value);
    const char **slot = text_slot(options, entry->option);
    if (slot)
        *slot = value;
    return slot || !value || parse_value(options, entry->option, value, error) ||
           error_prefix(error, "%s: ", entry->name);
}

static bool is_option(const char *argument)
{
    return argument[0] == '-' && argument[1] != '\0' && argument[1] != '.' &&
           !isdigit((unsigned char)argument[1]);
}

bool options_parse(struct options *options, char *const *arguments, struct error *error)
{
    *options = (struct options){.at = INFINITY, .rate = 1, .seed = 1};
    size_t word_count = 0;
    bool options_ended = false;
    for (; *arguments; arguments++) {
        if (options_ended || !is_option(*arguments)) {
            if (word_count < OPTIONS_WORDS_MAX)
                options->words[word_count++] = *arguments;
        } else if (strcmp(*arguments, "--") == 0) {
            options_ended = true;
        } else if (!parse_option(options, &arguments, error)) {
            return false;
        }
    }

    option_set place = options->given & OPTIONS_PLACE;
    if (place == (OPTION_LAT | OPTION_LON))
        options->place.kind = PLACE_GEOGRAPHIC;
    else if (place == (OPTION_EAST | OPTION_NORTH))
        options->place.kind = PLACE_PLANE;
    return true;
}
