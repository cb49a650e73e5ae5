#include "daemon/common/input/config/schema.h"

#include <assert.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/common/values/duration.h"
#include "daemon/common/values/number.h"
#include "lib/base/array.h"
#include "lib/base/utf8.h"
#include "proto/gossip/gossip.h"

enum { PEERS_MAX = 10000 };

#define METRES_MOST 500000
#define SECONDS_LEAST 0.001
#define SECONDS_MOST (365.0 * 86400)
#define UDP_PAYLOAD_MOST 65507

/* Each of these is a setting's `store`. */
#define STORE(name)                                                                          \
    static bool name(const struct setting *setting, const char *text, struct config *config, \
                     struct error *error)

static void *field(const struct setting *setting, struct config *config)
{
    return (char *)config + setting->offset;
}

STORE(store_name)
{
    if (!words_check_id(text, strlen(text), error))
        return false;
    snprintf(field(setting, config), WORDS_ID_SIZE, "%s", text);
    return true;
}

static bool replace_text(char **owned, const char *folder, size_t folder_length, const char *text,
                         struct error *error)
{
    size_t length = strlen(text);
    if (length == 0 || !utf8_is_printable(text, length))
        return error_set(error, ERROR_BAD_FILE, "%s is not a path", words_quote(text).text);
    free(*owned);
    *owned = malloc(folder_length + length + 1);
    if (!*owned)
        return error_no_memory(error);
    memcpy(*owned, folder, folder_length);
    memcpy(*owned + folder_length, text, length + 1);
    return true;
}

STORE(store_path)
{
    const char *slash = strrchr(config->path, '/');
    size_t folder_length = slash && *text != '/' ? (size_t)(slash + 1 - config->path) : 0;
    return replace_text(field(setting, config), config->path, folder_length, text, error);
}

STORE(store_device)
{
    return words_include("any", text) || replace_text(field(setting, config), "", 0, text, error);
}

STORE(store_flag)
{
    if (!words_include("true false yes no on off", text))
        return error_set(error, ERROR_BAD_FILE, "%s is not true or false", words_quote(text).text);
    *(bool *)field(setting, config) = words_include("true yes on", text);
    return true;
}

STORE(store_duration)
{
    return duration_parse(text, setting->least, setting->most, field(setting, config), error);
}

STORE(store_number)
{
    return number_parse_within(text, setting->least, setting->most, field(setting, config), error);
}

STORE(store_count)
{
    double number;
    if (!number_parse_within(text, setting->least, setting->most, &number, error))
        return false;
    if (number != floor(number))
        return error_set(error, ERROR_BAD_FILE, "%s is not a whole number", words_quote(text).text);
    *(uint32_t *)field(setting, config) = (uint32_t)number;
    return true;
}

STORE(store_metres)
{
    double *metres = field(setting, config);
    if (!number_parse(text, metres, error))
        return false;
    return fabs(*metres) <= METRES_MOST ||
           error_set(error, ERROR_TOO_LARGE, "%s is beyond the limit of 500 km from the origin",
                     words_quote(text).text);
}

STORE(store_latitude)
{
    return place_parse_latitude(text, field(setting, config), error);
}

STORE(store_longitude)
{
    return place_parse_longitude(text, field(setting, config), error);
}

STORE(store_place)
{
    return place_parse(text, field(setting, config), error);
}

STORE(store_speed)
{
    return settings_parse_speed(text, field(setting, config), error);
}

STORE(store_direction)
{
    return settings_parse_direction(text, field(setting, config), error);
}

STORE(store_flow)
{
    return settings_parse_flow(text, field(setting, config), error);
}

STORE(store_metric)
{
    return settings_parse_metric(text, field(setting, config), error);
}

STORE(store_goal)
{
    return goal_parse(text, field(setting, config), error);
}

STORE(store_depth)
{
    return sea_parse_depth(text, field(setting, config), error);
}

STORE(store_variable)
{
    char(*names)[SEA_VARIABLE_SIZE] = field(setting, config);
    size_t length = strlen(text);
    if (length == 0 || length >= SEA_VARIABLE_SIZE || !utf8_is_printable(text, length))
        return error_set(error, ERROR_BAD_FILE, "%s is not the name of a variable",
                         words_quote(text).text);
    if (names[1][0] || strcmp(names[0], text) == 0)
        return error_set(error, ERROR_BAD_FILE, "give two different names, such as %s",
                         setting->example);
    memcpy(names[names[0][0] != '\0'], text, length + 1);
    return true;
}

STORE(store_unit)
{
    return sea_parse_unit(text, field(setting, config), error);
}

STORE(store_offset)
{
    return sea_parse_offset(text, field(setting, config), error);
}

STORE(store_routes)
{
    return sea_parse_routes(text, field(setting, config), error);
}

STORE(store_resolution)
{
    return sea_parse_resolution(text, field(setting, config), error);
}

STORE(store_clearance)
{
    return sea_parse_clearance(text, field(setting, config), error);
}

STORE(store_rating)
{
    double number;
    return number_parse(text, &number, error) &&
           description_set(&config->vehicle, setting->key, number, error);
}

STORE(store_ability)
{
    return abilities_add(field(setting, config), text, strlen(text), error);
}

STORE(store_endpoint)
{
    return endpoint_parse(text, field(setting, config), error);
}

STORE(store_listen)
{
    struct endpoint *listen = field(setting, config);
    if (!endpoint_parse(text, listen, error))
        return false;
    if (words_include("localhost", listen->host))
        snprintf(listen->host, sizeof listen->host, "127.0.0.1");
    enum endpoint_kind kind = endpoint_classify(listen);
    return kind == ENDPOINT_LOOPBACK || kind == ENDPOINT_OTHER ||
           error_set(error, ERROR_BAD_FILE,
                     "%s is a %s; give an address of this computer, or 0.0.0.0 for all of them",
                     words_quote(text).text, kind == ENDPOINT_NAME ? "name" : "multicast group");
}

STORE(store_group)
{
    struct endpoint *group = field(setting, config);
    if (!endpoint_parse(text, group, error))
        return false;
    return endpoint_classify(group) == ENDPOINT_MULTICAST ||
           error_set(error, ERROR_BAD_FILE, "%s is not a multicast group, such as %s",
                     words_quote(text).text, setting->example);
}

STORE(store_peer)
{
    struct config_peers *peers = field(setting, config);
    struct endpoint peer;
    if (!endpoint_parse(text, &peer, error))
        return false;
    if (endpoint_classify(&peer) == ENDPOINT_MULTICAST)
        return error_set(error, ERROR_BAD_FILE, "%s is a group; give it as multicast",
                         words_quote(text).text);
    if (peers->count == PEERS_MAX)
        return error_set(error, ERROR_TOO_LARGE, "there are more than the limit of 10,000");
    return ARRAY_PUSH(peers, peer) || error_no_memory(error);
}

STORE(store_gpsd)
{
    struct config_gpsd *gpsd = field(setting, config);
    gpsd->enabled = true;
    return words_include("true yes on", text) || endpoint_parse(text, &gpsd->address, error);
}

STORE(store_channel)
{
    return channel_address_parse(text, field(setting, config), error);
}

STORE(store_system)
{
    return words_include("any", text) || store_count(setting, text, config, error) ||
           error_set(error, ERROR_BAD_FILE, "%s is not any, or a system id from 1 to 255",
                     words_quote(text).text);
}

#define AT(member) .offset = offsetof(struct config, member)
#define SECONDS(least_) .least = (least_), .most = SECONDS_MOST

static const struct setting settings[] = {
    {"id", store_name, "glider-7", AT(id)},
    {"swarm", store_name, "evoron", AT(swarm)},
    {"listen", store_listen, "127.0.0.1:7766", AT(listen)},
    {"peers", store_peer, "[10.0.0.1:7766, \"[fd00::2]:7766\"]", AT(peers), .shape = SETTING_LIST},
    {"multicast", store_group, "239.255.77.66:7767", AT(multicast), .optional = true},
    {"key_file", store_path, "swarm.key", AT(key_file), .optional = true},
    {"insecure", store_flag, "false", AT(insecure)},
    {"socket", store_path, CONFIG_DEFAULT_SOCKET, AT(socket)},
    {"state_dir", store_path, "/var/lib/evoron", AT(state_dir), .optional = true},
    {"origin", store_place, "{lat: 54.5, lon: 10.2}", AT(origin), .shape = SETTING_SECTION,
     .optional = true},
    {"origin.lat", store_latitude, "54.5", AT(origin.lat)},
    {"origin.lon", store_longitude, "10.2", AT(origin.lon)},
    {"position", NULL, "{lat: 54.5, lon: 10.2} or {east: 120, north: -40}", AT(position),
     .shape = SETTING_SECTION, .optional = true},
    {"position.lat", store_latitude, "54.5", AT(position.lat)},
    {"position.lon", store_longitude, "10.2", AT(position.lon)},
    {"position.east", store_metres, "120", AT(position.east)},
    {"position.north", store_metres, "-40", AT(position.north)},
    {"gpsd", store_gpsd, "{address: 127.0.0.1:2947}", AT(gpsd), .shape = SETTING_SECTION,
     .optional = true},
    {"gpsd.address", store_endpoint, "127.0.0.1:2947", AT(gpsd.address)},
    {"gpsd.device", store_device, "/dev/ttyACM0", AT(gpsd.device), .optional = true},
    {"gpsd.timeout", store_duration, "60", AT(gpsd.timeout), SECONDS(SECONDS_LEAST)},
    {"mavlink", store_channel, "udpin:127.0.0.1:14551", AT(mavlink.address),
     .shape = SETTING_SECTION, .optional = true},
    {"mavlink.address", store_channel, "udpin:127.0.0.1:14551", AT(mavlink.address)},
    {"mavlink.system", store_system, "1", AT(mavlink.system), .least = 1, .most = UINT8_MAX},
    {"mavlink.timeout", store_duration, "60", AT(mavlink.timeout), SECONDS(SECONDS_LEAST)},
    {"flow", store_flow, "{speed: 0.5, toward: 90}", AT(flow), .shape = SETTING_SECTION},
    {"flow.speed", store_speed, "0.5", AT(flow.speed)},
    {"flow.toward", store_direction, "90", AT(flow.toward)},
    {"metric", store_metric, "energy", AT(metric)},
    {"cruise_speed", store_speed, "1.5", AT(cruise_speed)},
    {"vehicle", NULL, "{speed: 1.5, power: 75, hotel_load: 25}", AT(vehicle),
     .shape = SETTING_SECTION, .optional = true},
    {"vehicle.speed", store_rating, "1.5", .key = DESCRIPTION_SPEED, .optional = true},
    {"vehicle.power", store_rating, "75", .key = DESCRIPTION_POWER, .optional = true},
    {"vehicle.hotel_load", store_rating, "25", .key = DESCRIPTION_HOTEL_LOAD, .optional = true},
    {"vehicle.top_speed", store_rating, "2", .key = DESCRIPTION_TOP_SPEED},
    {"vehicle.exponent", store_rating, "3", .key = DESCRIPTION_EXPONENT},
    {"vehicle.battery", store_rating, "500", .key = DESCRIPTION_BATTERY, .optional = true},
    {"vehicle.reserve", store_rating, "20", .key = DESCRIPTION_RESERVE},
    {"vehicle.home", store_place, "{lat: 54.5, lon: 10.2} or {east: 120, north: -40}",
     AT(vehicle.home), .shape = SETTING_SECTION, .optional = true},
    {"vehicle.home.lat", store_latitude, "54.5", AT(vehicle.home.lat)},
    {"vehicle.home.lon", store_longitude, "10.2", AT(vehicle.home.lon)},
    {"vehicle.home.east", store_metres, "120", AT(vehicle.home.east)},
    {"vehicle.home.north", store_metres, "-40", AT(vehicle.home.north)},
    {"vehicle.abilities", store_ability, "[ctd, camera]", AT(vehicle.abilities),
     .shape = SETTING_LIST},
    {"observer", store_flag, "false", AT(observer)},
    {"area", store_path, "lake.geojson", AT(area), .optional = true},
    {"currents", store_path, "forecast.nc", AT(sea.currents.file), .shape = SETTING_SECTION,
     .optional = true},
    {"currents.file", store_path, "forecast.nc", AT(sea.currents.file), .optional = true},
    {"currents.depth", store_depth, "10", AT(sea.currents.depth)},
    {"currents.variables", store_variable, "[uo, vo]", AT(sea.currents.variables),
     .shape = SETTING_LIST},
    {"currents.unit", store_unit, "cm/s", AT(sea.currents.unit), .optional = true},
    {"currents.offset", store_offset, "-86400", AT(sea.currents.offset)},
    {"routes", store_routes, "around_land", AT(sea.routes)},
    {"resolution", store_resolution, "auto", AT(sea.resolution)},
    {"clearance", store_clearance, "10", AT(sea.clearance)},
    {"jobs", NULL, "{goal: soonest}", AT(jobs), .shape = SETTING_SECTION},
    {"jobs.goal", store_goal, "soonest", AT(jobs.goal)},
    {"jobs.patience", store_duration, "120", AT(jobs.patience), SECONDS(0)},
    {"gossip", NULL, "{interval: 1, timeout: 5}", AT(gossip), .shape = SETTING_SECTION},
    {"gossip.interval", store_duration, "1", AT(gossip.interval), SECONDS(SECONDS_LEAST)},
    {"gossip.timeout", store_duration, "5", AT(gossip.timeout), SECONDS(SECONDS_LEAST)},
    {"gossip.hold", store_duration, "0", AT(gossip.hold), SECONDS(0)},
    {"gossip.bandwidth", store_count, "4000", AT(gossip.bandwidth), .least = 1, .most = 1e9},
    {"gossip.packet_size", store_count, "1200", AT(gossip.packet_size),
     .least = GOSSIP_MIN_PACKET_SIZE, .most = UDP_PAYLOAD_MOST},
    {"radio", store_channel, "serial:/dev/ttyUSB0:9600", AT(radio.address),
     .shape = SETTING_SECTION, .optional = true},
    {"radio.address", store_channel, "serial:/dev/ttyUSB0:9600", AT(radio.address)},
    {"radio.rate", store_number, "1200", AT(radio.settings.rate), .least = 1, .most = 1e9},
    {"radio.preamble", store_duration, "0.05", AT(radio.settings.preamble), .most = 60},
    {"radio.frame_size", store_count, "200", AT(radio.settings.frame_size),
     .least = RADIO_MIN_FRAME_SIZE, .most = RADIO_MAX_FRAME_SIZE},
    {"radio.duty", store_number, "10", AT(radio.settings.duty), .least = 0.01, .most = 100},
    {.name = NULL},
};

static_assert(sizeof settings / sizeof *settings - 1 <= CONFIG_KEYS_MAX, "a line for every key");

const struct setting *schema_all(void)
{
    return settings;
}

const struct setting *schema_find(const char *name)
{
    for (const struct setting *setting = settings; setting->name; setting++)
        if (strcmp(setting->name, name) == 0)
            return setting;
    return NULL;
}

size_t schema_line(const struct config *config, const char *name)
{
    const struct setting *setting = schema_find(name);
    return setting ? config->lines[setting - settings] : 0;
}
