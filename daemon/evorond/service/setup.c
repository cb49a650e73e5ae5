#include "daemon/evorond/service/setup.h"

#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <uv.h>

#include "daemon/common/input/config/config_file.h"
#include "daemon/common/input/config/key_file.h"
#include "daemon/common/input/config/schema.h"
#include "daemon/common/settings_load.h"
#include "daemon/common/swarm/scene/agreement.h"
#include "daemon/evorond/service/clock.h"

static void keep_warning(void *context, const char *message)
{
    struct setup *setup = context;
    if (setup->warning_count < SETUP_MAX_WARNINGS &&
        (setup->warnings[setup->warning_count] = strdup(message)))
        setup->warning_count++;
}

static void warn_of_packet_size(const struct config *config, const struct reporter *reporter)
{
    if (config->gossip.packet_size > GOSSIP_MAX_PACKET_SIZE)
        reporter_warn(reporter,
                      "%s:%zu: gossip.packet_size: no packet is longer than %d bytes, so %u counts "
                      "as that",
                      config->path, schema_line(config, "gossip.packet_size"),
                      GOSSIP_MAX_PACKET_SIZE, (unsigned)config->gossip.packet_size);
}

static bool load_named(struct setup *setup, const struct reporter *reporter,
                       const atomic_bool *cancel, struct error *error)
{
    const struct config *config = &setup->config;
    warn_of_packet_size(config, reporter);
    setup->plane = (struct plane){.origin = config->origin};
    if (config->position.kind != PLACE_NONE &&
        !plane_locate(&setup->plane, &config->position, &setup->position, error))
        return config_blame(config, "position", error);
    if (config->key_file && !key_file_read(&setup->keyring, config->key_file, reporter, error))
        return config_blame(config, "key_file", error);
    setup->settings = (struct view_settings){
        .flow = {.speed = config->flow.speed, .toward = config->flow.toward},
        .metric = config->metric,
        .goal = config->jobs.goal,
        .cruise_speed = config->cruise_speed,
        .is_described = description_is_whole(&config->vehicle),
        .is_observer = config->observer,
    };
    struct settings_request request = {&setup->plane, config->area, &config->sea, reporter, cancel};
    const char *key;
    return settings_load(&setup->settings, &request, &key, error) ||
           config_blame(config, key, error);
}

/* The computer's memory, or a lower limit on this process. libuv gives 0 where it knows of none. */
static double memory_allowed(void)
{
    struct rlimit addresses = {.rlim_cur = RLIM_INFINITY}, data = addresses;
    getrlimit(RLIMIT_AS, &addresses);
    getrlimit(RLIMIT_DATA, &data);
    const uint64_t limits[] = {uv_get_total_memory(), uv_get_constrained_memory(),
                               addresses.rlim_cur, data.rlim_cur};
    double least = INFINITY;
    for (size_t i = 0; i < sizeof limits / sizeof *limits; i++)
        if (limits[i] != 0)
            least = fmin(least, (double)limits[i]);
    return least;
}

bool setup_load(struct setup *setup, const char *path, const char *id, const atomic_bool *cancel,
                struct error *error)
{
    *setup = (struct setup){.memory = memory_allowed()};
    struct reporter reporter = {.warn = keep_warning, .context = setup};
    if (config_load(&setup->config, path, id, &reporter, error) &&
        load_named(setup, &reporter, cancel, error))
        return true;
    setup_free(setup);
    return false;
}

void setup_free(struct setup *setup)
{
    config_free(&setup->config);
    view_settings_release(&setup->settings);
    for (size_t i = 0; i < setup->warning_count; i++)
        free(setup->warnings[i]);
    explicit_bzero(setup, sizeof *setup);
}

/* The vehicle's own marches must find room beside the largest that anyone can ask for. */
static void warn_of_memory(const struct setup *setup, const struct reporter *reporter)
{
    static const double MIB = 1 << 20;
    double needed = view_memory_needed(&setup->settings);
    if (2 * needed > setup->memory)
        reporter_warn(
            reporter,
            "too little memory: one march can take %.0f MiB, several may run at once, "
            "and the daemon can have only %.0f MiB; raise the resolution's metres, or cut "
            "the area down",
            needed / MIB, setup->memory / MIB);
}

void setup_list_warnings(const struct setup *setup, const struct reporter *reporter)
{
    if (setup->awaiting_restart[0] != '\0')
        reporter_warn(reporter, "these changes need a restart: %s", setup->awaiting_restart);
    warn_of_memory(setup, reporter);
    for (size_t i = 0; i < setup->warning_count; i++)
        reporter_warn(reporter, "%s", setup->warnings[i]);
}

/* The socket knows the interface, so gossip needs no %zone, which may not exist yet. */
static struct gossip_address address_of(struct endpoint endpoint)
{
    struct sockaddr_storage address;
    endpoint.host[strcspn(endpoint.host, "%")] = '\0';
    if (endpoint.port == 0 || !endpoint_to_sockaddr(&endpoint, &address))
        return (struct gossip_address){0};
    return gossip_address_from_socket((const struct sockaddr *)&address);
}

struct gossip_settings setup_gossip_settings(const struct setup *setup)
{
    const struct config_gossip *gossip = &setup->config.gossip;
    struct gossip_settings settings = {
        .interval = clock_milliseconds(gossip->interval),
        .timeout = clock_milliseconds(gossip->timeout),
        .hold = clock_milliseconds(gossip->hold),
        .bandwidth = gossip->bandwidth,
        .packet_size = gossip->packet_size,
        /* Whoever sets the bandwidth knows the link, and gets a strict cap. */
        .may_burst = schema_line(&setup->config, "gossip.bandwidth") == 0,
        .keyring = setup->keyring,
        .group = address_of(setup->config.multicast),
        .address = address_of(setup->config.listen),
    };
    agreement_hashes(&setup->plane, &setup->settings, settings.hashes);
    return settings;
}
