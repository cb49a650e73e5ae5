#include "daemon/common/invocation/fleet_view.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "daemon/common/input/config/config_file.h"
#include "daemon/common/input/positions/fleet_file.h"
#include "daemon/common/input/positions/vehicles_file.h"
#include "daemon/common/invocation/mean_place.h"
#include "daemon/common/settings_load.h"
#include "daemon/common/swarm/engine/battery.h"
#include "daemon/common/values/date.h"

/* What the files say of the vehicles. */
struct fleet_files {
    struct fleet fleet;
    struct vehicles_file vehicles;
};

static bool locate(const char *path, const struct fleet_vehicle *vehicle, const struct plane *plane,
                   struct evoron_position *position, struct error *error)
{
    return plane_locate(plane, &vehicle->place, position, error) ||
           error_prefix(error, "%s:%" PRIu64 ": vehicle %s: ", path, vehicle->line,
                        words_quote(vehicle->id).text);
}

/* One stray fix can drag the middle away from everyone, so the furthest is checked first. */
static bool centre_on_fleet(const char *path, const struct fleet *fleet, struct plane *plane,
                            struct error *error)
{
    struct mean_place middle = {0};
    for (size_t i = 0; i < fleet->count; i++)
        mean_place_add(&middle, fleet->vehicles[i].place.lat, fleet->vehicles[i].place.lon);
    plane->origin = mean_place_get(&middle);

    const struct fleet_vehicle *furthest = fleet->vehicles;
    double least = INFINITY;
    for (size_t i = 0; i < fleet->count; i++) {
        const struct fleet_vehicle *vehicle = &fleet->vehicles[i];
        double nearness = mean_place_nearness(&middle, vehicle->place.lat, vehicle->place.lon);
        if (nearness < least) {
            least = nearness;
            furthest = vehicle;
        }
    }
    struct evoron_position position;
    return locate(path, furthest, plane, &position, error);
}

static bool choose_plane(const struct options *options, const struct config *config,
                         const struct fleet *fleet, struct plane *plane, struct error *error)
{
    plane->origin = options_have(options, OPTION_ORIGIN) ? options->origin : config->origin;
    if (plane->origin.kind != PLACE_NONE)
        return true;
    if (!options->fleet && options->place.kind == PLACE_GEOGRAPHIC) {
        plane->origin = options->place;
        return true;
    }
    if (options->fleet && fleet->vehicles[0].place.kind == PLACE_GEOGRAPHIC)
        return centre_on_fleet(options->fleet, fleet, plane, error);
    if (options->area || config->area)
        return error_set(error, ERROR_BAD_REQUEST,
                         "%s is in metres, so an area needs an origin: add --origin LAT,LON",
                         options->fleet ? options->fleet : "the place");
    return true;
}

/* A flag's value is its own explanation, but one from a configuration needs its line. */
static bool blame(const struct options *options, const struct config *config, const char *key,
                  struct error *error)
{
    bool is_configured =
        (strcmp(key, "area") == 0 && !options->area) ||
        (strcmp(key, "clearance") == 0 && !options_have(options, OPTION_CLEARANCE)) ||
        (strcmp(key, "currents") == 0 && !options_have(options, OPTION_CURRENTS));
    return is_configured && config_blame(config, key, error);
}

static bool load_settings(struct view_settings *settings, const struct options *options,
                          enum fleet_use use, bool is_described, const struct config *config,
                          const struct plane *plane, const struct reporter *reporter,
                          struct error *error)
{
    struct steady_flow flow = options_have(options, OPTION_FLOW) ? options->flow : config->flow;
    *settings = (struct view_settings){
        .is_described = is_described,
        .flow = {.speed = flow.speed, .toward = flow.toward},
        .metric = options_have(options, OPTION_METRIC) ? options->metric : config->metric,
        .goal = options_have(options, OPTION_GOAL) ? options->goal : config->jobs.goal,
        .cruise_speed = options_have(options, OPTION_CRUISE_SPEED) ? options->cruise_speed
                                                                   : config->cruise_speed,
    };
    struct sea_settings sea = options_sea(options, config);
    /* An engine must still be made. No current depends on these, and they suit every engine. */
    if (use == FLEET_FOR_FLOW && sea.currents.file && settings->cruise_speed == 0) {
        settings->metric = EVORON_METRIC_ENERGY;
        settings->cruise_speed = 1;
    }
    if (settings->metric == EVORON_METRIC_TIME && view_settings_lack_speed(settings))
        return error_set(error, ERROR_BAD_REQUEST,
                         "the time metric needs --cruise-speed V, the speed through the water");
    if (is_described && !options->area && !config->area && !sea.currents.file)
        return error_set(
            error, ERROR_BAD_REQUEST,
            "described vehicles need --area FILE, or a forecast, to say where the water is");
    struct settings_request request = {plane, options->area ? options->area : config->area, &sea,
                                       reporter, NULL};
    const char *key;
    return settings_load(settings, &request, &key, error) || blame(options, config, key, error);
}

static bool set_date(struct view_settings *settings, const struct options *options,
                     const struct fleet *fleet, struct error *error)
{
    double date = isfinite(options->at)       ? options->at
                  : isfinite(fleet->last_fix) ? fleet->last_fix
                                              : date_now();
    settings->date = view_settings_choose_date(settings, date, NAN);
    if (view_check_date(settings, error))
        return true;
    return error_set(error, error->code, "%s; %s", error->message,
                     view_settings_currents(settings) ? "try --routes around_land"
                                                      : "choose a date within them with --at TIME");
}

static bool is_any_described(const struct fleet_files *files)
{
    for (size_t i = 0; i < files->fleet.count; i++) {
        const struct vehicle_row *row =
            vehicles_file_find(&files->vehicles, files->fleet.vehicles[i].id);
        if (row && description_is_whole(&row->description))
            return true;
    }
    return false;
}

static struct view *create_view(const struct options *options, enum fleet_use use,
                                const struct config *config, const struct fleet_files *files,
                                const struct reporter *reporter, struct error *error)
{
    const struct fleet *fleet = &files->fleet;
    struct plane plane;
    if (!choose_plane(options, config, fleet, &plane, error))
        return NULL;
    struct view_settings settings;
    struct view *view = NULL;
    if (load_settings(&settings, options, use, is_any_described(files), config, &plane, reporter,
                      error) &&
        set_date(&settings, options, fleet, error))
        view = view_create(NULL, config->swarm, &plane, &settings, error);
    view_settings_release(&settings);
    return view;
}

static bool put_vehicles(struct view *view, const char *path, const struct fleet *fleet,
                         struct error *error)
{
    for (size_t i = 0; i < fleet->count; i++) {
        const struct fleet_vehicle *row = &fleet->vehicles[i];
        struct view_vehicle vehicle = {.has_position = true, .fixed_at = -row->age};
        memcpy(vehicle.id, row->id, sizeof vehicle.id);
        if (!locate(path, row, view_plane(view), &vehicle.position, error) ||
            !view_put(view, &vehicle, error))
            return false;
    }
    return true;
}

/* Its own daemon would judge whether it is low, and here there is none. */
static bool describe_vehicle(struct view *view, const struct vehicle_row *row, struct error *error)
{
    struct engine *engine = view_engine(view);
    struct view_vehicle vehicle = *view_find(view, row->id);
    vehicle.description = &row->description;
    vehicle.has_charge = !isnan(row->charge);
    vehicle.charge = row->charge;
    if (!view_put(view, &vehicle, error))
        return false;
    uint32_t key = roster_find(&engine->scene->roster, row->id);
    if (description_has(&row->description, DESCRIPTION_HOME) &&
        !battery_find_home(engine->scene, key, &(struct evoron_position){0}, error))
        return false;
    double needed = NAN;
    if (vehicle.has_charge && !battery_charge_needed(engine, key, &needed, error))
        return false;
    vehicle.service = battery_is_low(&vehicle, needed, false) ? SERVICE_LOW : SERVICE_IN;
    return view_put(view, &vehicle, error);
}

/* One file may describe all that a team owns, so rows for others are no fault, unless all are. */
static bool describe_vehicles(struct view *view, const char *path,
                              const struct vehicles_file *vehicles, const struct reporter *reporter,
                              struct error *error)
{
    size_t found = 0;
    for (const struct vehicle_row *row = vehicles->rows.items;
         row < vehicles->rows.items + vehicles->rows.count; row++) {
        if (!view_find(view, row->id))
            continue;
        found++;
        if (!describe_vehicle(view, row, error))
            return error_prefix(error, "%s:%" PRIu64 ": ", path, row->line);
    }
    view_list_warnings(view, reporter);
    return found > 0 ||
           error_set(error, ERROR_BAD_FILE, "%s: none of its ids, such as %s, is in the fleet",
                     path, words_quote(vehicles->rows.items->id).text);
}

static bool read_files(struct fleet_files *files, const struct options *options,
                       const struct reporter *reporter, struct error *error)
{
    if (!options->fleet)
        return !options->vehicles ||
               error_set(error, ERROR_BAD_REQUEST, "--vehicles needs --fleet FILE");
    if (options->vehicles && strcmp(options->vehicles, "-") == 0 &&
        strcmp(options->fleet, "-") == 0)
        return error_set(error, ERROR_BAD_REQUEST,
                         "the fleet and the vehicles cannot both come from standard input");
    return fleet_read(&files->fleet, options->fleet, &options->columns, options->at, reporter,
                      error) &&
           (!options->vehicles ||
            vehicles_file_read(&files->vehicles, options->vehicles, reporter, error));
}

static void warn_of_the_unused(const struct options *options, const struct config *config,
                               const struct fleet_files *files, const struct reporter *reporter)
{
    if (isfinite(options->at) && isnan(files->fleet.last_fix) && !options->jobs &&
        !options_sea(options, config).currents.file)
        reporter_warn(reporter, "%s: there is no time column, so --at changes nothing",
                      options->fleet);
    if (options->fleet && !options->vehicles && description_is_whole(&config->vehicle))
        reporter_warn(reporter,
                      "%s: its vehicle describes no one in a fleet file; use --vehicles FILE",
                      options->config);
}

struct view *fleet_view_load(const struct options *options, enum fleet_use use,
                             const struct reporter *reporter, struct error *error)
{
    struct config config;
    struct fleet_files files = {.fleet.last_fix = NAN};
    if (!config_read(&config, options->config, reporter, error))
        return NULL;
    struct view *view = NULL;
    if (read_files(&files, options, reporter, error)) {
        warn_of_the_unused(options, &config, &files, reporter);
        view = create_view(options, use, &config, &files, reporter, error);
    }
    if (view && !(put_vehicles(view, options->fleet, &files.fleet, error) &&
                  (!options->vehicles ||
                   describe_vehicles(view, options->vehicles, &files.vehicles, reporter, error)))) {
        view_destroy(view);
        view = NULL;
    }
    vehicles_file_free(&files.vehicles);
    fleet_free(&files.fleet);
    config_free(&config);
    return view;
}
