/* What a daemon asks of its configuration beyond each key being right on its own. */
#include "daemon/common/input/config/config_file.h"

#include <stdio.h>
#include <string.h>
#include <sys/un.h>
#include <sys/utsname.h>

#include "daemon/common/input/config/config_radio.h"
#include "daemon/common/input/config/schema.h"
#include "daemon/common/values/plane.h"

static bool settle_id(struct config *config, const char *id, struct error *error)
{
    struct utsname system = {0};
    if (!id && config->id[0])
        return true;
    if (id && !words_check_id(id, strlen(id), error))
        return error_prefix(error, "--id: ");
    if (!id &&
        (uname(&system) != 0 || !words_check_id(system.nodename, strlen(system.nodename), error))) {
        error_format(error, ERROR_BAD_FILE, "the host name cannot serve as an id; set one");
        return config_blame(config, "id", error);
    }
    snprintf(config->id, sizeof config->id, "%s", id ? id : system.nodename);
    return true;
}

static bool check_observer(const struct config *config, struct error *error)
{
    const char *key = config->position.kind != PLACE_NONE            ? "position"
                      : config->gpsd.enabled                         ? "gpsd"
                      : config->mavlink.address.kind != CHANNEL_NONE ? "mavlink"
                      : !description_is_empty(&config->vehicle)      ? "vehicle"
                                                                     : NULL;
    if (!config->observer || !key)
        return true;
    error_format(error, ERROR_BAD_FILE,
                 "an observer is no vehicle, and takes no position or description; remove this "
                 "key, or observer on line %zu",
                 schema_line(config, "observer"));
    return config_blame(config, key, error);
}

/* Only its file can tell a forecast from a tide table, so that is settled later. */
static bool may_have_shore(const struct config *config)
{
    return config->area || config->sea.currents.file;
}

static bool check_vehicle(const struct config *config, struct error *error)
{
    if (!description_is_whole(&config->vehicle))
        return true;
    if (config->origin.kind == PLACE_NONE || !may_have_shore(config)) {
        error_format(error, ERROR_BAD_FILE, "a described vehicle needs %s",
                     config->origin.kind == PLACE_NONE
                         ? "an origin, and an area or a forecast"
                         : "an area or a forecast, to tell where the water is");
        return config_blame(config, "vehicle", error);
    }
    struct evoron_position home;
    return !description_has(&config->vehicle, DESCRIPTION_HOME) ||
           plane_locate(&(struct plane){.origin = config->origin}, &config->vehicle.home, &home,
                        error) ||
           config_blame(config, "vehicle.home", error);
}

static bool check_clearance(const struct config *config, struct error *error)
{
    if (config->sea.clearance == 0 || may_have_shore(config))
        return true;
    error_format(error, ERROR_BAD_FILE,
                 "a clearance needs an area or a forecast, to tell where the shore is");
    return config_blame(config, "clearance", error);
}

static bool needs_cruise_speed(const struct config *config)
{
    return !config->observer && !description_is_whole(&config->vehicle);
}

static bool check_origin(const struct config *config, struct error *error)
{
    const char *key = config->position.kind == PLACE_GEOGRAPHIC      ? "position"
                      : config->gpsd.enabled                         ? "gpsd"
                      : config->mavlink.address.kind != CHANNEL_NONE ? "mavlink"
                      : config->area                                 ? "area"
                                                                     : NULL;
    if (!key || config->origin.kind != PLACE_NONE)
        return true;
    error_format(error, ERROR_BAD_FILE,
                 "latitudes need an origin; add origin: {lat: ..., lon: ...}, near the water and "
                 "the same on every vehicle");
    return config_blame(config, key, error);
}

static bool check_mavlink(const struct config *config, struct error *error)
{
    bool is_tuned = schema_line(config, "mavlink.system") || schema_line(config, "mavlink.timeout");
    if (!is_tuned || config->mavlink.address.kind != CHANNEL_NONE)
        return true;
    error_format(error, ERROR_BAD_FILE, "the address is missing; give one such as %s",
                 schema_find("mavlink.address")->example);
    return config_blame(config, "mavlink", error);
}

/* A march copes with a flow that outruns the vehicle. Whether there is one is settled later. */
static bool check_speeds(const struct config *config, struct error *error)
{
    bool may_march = config->sea.routes == ROUTES_AROUND_LAND || config->sea.currents.file;
    double least = may_march ? 0 : config->flow.speed;
    if (config->metric != EVORON_METRIC_TIME || config->cruise_speed > least ||
        !needs_cruise_speed(config))
        return true;
    error_format(error, ERROR_BAD_FILE,
                 "the time metric needs a cruise_speed above the flow's %g m/s, and it is %g",
                 config->flow.speed, config->cruise_speed);
    return config_blame(config, schema_line(config, "cruise_speed") ? "cruise_speed" : "metric",
                        error);
}

static bool check_routes(const struct config *config, struct error *error)
{
    if (config->sea.routes != ROUTES_AROUND_LAND)
        return true;
    if (!may_have_shore(config))
        error_format(error, ERROR_BAD_FILE, "around_land needs an area, to tell where the land is");
    else if (config->cruise_speed == 0 && needs_cruise_speed(config))
        error_format(error, ERROR_BAD_FILE,
                     "around_land needs a cruise_speed above 0: at 0, a trip through slack water "
                     "is free and takes for ever");
    else
        return true;
    return config_blame(config, "routes", error);
}

static bool check_socket(const struct config *config, struct error *error)
{
    size_t most = sizeof((struct sockaddr_un *)NULL)->sun_path - 1;
    if (strlen(config->socket) <= most)
        return true;
    error_format(error, ERROR_BAD_FILE,
                 "the path is too long for a socket: %zu bytes, and the limit is %zu (%s)",
                 strlen(config->socket), most, config->socket);
    return config_blame(config, "socket", error);
}

static bool refuse_exposure(const struct config *config, const char *key,
                            const struct endpoint *endpoint, struct error *error)
{
    char text[ENDPOINT_TEXT_SIZE];
    error_format(error, ERROR_BAD_FILE,
                 "%s is beyond loopback, where anyone could forge positions; set key_file "
                 "(evoronctl keygen makes a key), or insecure: true",
                 endpoint_format(endpoint, text));
    return config_blame(config, key, error);
}

static bool check_exposure(const struct config *config, struct error *error)
{
    if (config->key_file || config->insecure)
        return true;
    if (endpoint_classify(&config->listen) != ENDPOINT_LOOPBACK)
        return refuse_exposure(config, "listen", &config->listen, error);
    if (config->multicast.port != 0)
        return refuse_exposure(config, "multicast", &config->multicast, error);
    /* Names pass: whatever they resolve to, a socket on loopback cannot send beyond it. */
    for (size_t i = 0; i < config->peers.count; i++)
        if (endpoint_classify(&config->peers.items[i]) == ENDPOINT_OTHER)
            return refuse_exposure(config, "peers", &config->peers.items[i], error);
    return true;
}

static bool is_ipv6(const struct endpoint *endpoint)
{
    return strchr(endpoint->host, ':') != NULL;
}

static bool check_group(const struct config *config, struct error *error)
{
    if (config->multicast.port == 0 || is_ipv6(&config->multicast) == is_ipv6(&config->listen))
        return true;
    error_format(error, ERROR_BAD_FILE, "the group and listen must both be IPv4, or both IPv6");
    return config_blame(config, "multicast", error);
}

static void warn_of_unreachable_peers(const struct config *config, const struct reporter *reporter)
{
    bool on_loopback = endpoint_classify(&config->listen) == ENDPOINT_LOOPBACK;
    bool on_both = strcmp(config->listen.host, "::") == 0;
    for (size_t i = 0; i < config->peers.count && !on_both; i++) {
        const struct endpoint *peer = &config->peers.items[i];
        enum endpoint_kind kind = endpoint_classify(peer);
        if (kind == ENDPOINT_NAME ||
            (is_ipv6(peer) == is_ipv6(&config->listen) && !(on_loopback && kind == ENDPOINT_OTHER)))
            continue;
        char to[ENDPOINT_TEXT_SIZE], from[ENDPOINT_TEXT_SIZE];
        reporter_warn(reporter, "%s:%zu: peers: %s cannot be reached from %s; set listen to %s:%d",
                      config->path, schema_line(config, "peers"), endpoint_format(peer, to),
                      endpoint_format(&config->listen, from), is_ipv6(peer) ? "[::]" : "0.0.0.0",
                      config->listen.port);
        return;
    }
}

static void warn_of_idle_currents(const struct config *config, const struct reporter *reporter)
{
    const struct currents_settings *currents = &config->sea.currents;
    bool is_tuned = currents->depth != 0 || currents->variables[0][0] || currents->unit != 0 ||
                    currents->offset != 0;
    if (is_tuned && !currents->file)
        reporter_warn(reporter, "%s:%zu: currents: without currents.file, its keys change nothing",
                      config->path, schema_line(config, "currents"));
}

bool config_load(struct config *config, const char *path, const char *id,
                 const struct reporter *reporter, struct error *error)
{
    if (!config_read(config, path, reporter, error))
        return false;
    if (!settle_id(config, id, error) || !check_observer(config, error) ||
        !check_vehicle(config, error) || !check_clearance(config, error) ||
        !check_origin(config, error) || !check_mavlink(config, error) ||
        !check_speeds(config, error) || !check_routes(config, error) ||
        !check_socket(config, error) || !check_exposure(config, error) ||
        !check_group(config, error) || !config_settle_radio(config, reporter, error)) {
        config_free(config);
        return false;
    }
    warn_of_unreachable_peers(config, reporter);
    warn_of_idle_currents(config, reporter);
    return true;
}
