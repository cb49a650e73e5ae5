#include "daemon/evorond/service/setup.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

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
        .cruise_speed = config->cruise_speed,
    };
    struct settings_request request = {&setup->plane, config->area, &config->sea, reporter, cancel};
    const char *key;
    return settings_load(&setup->settings, &request, &key, error) ||
           config_blame(config, key, error);
}

bool setup_load(struct setup *setup, const char *path, const char *id, const atomic_bool *cancel,
                struct error *error)
{
    *setup = (struct setup){0};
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

static bool is_same_place(const struct place *a, const struct place *b)
{
    if (a->kind != b->kind || a->kind == PLACE_NONE)
        return a->kind == b->kind;
    return a->kind == PLACE_PLANE ? a->east == b->east && a->north == b->north
                                  : a->lat == b->lat && a->lon == b->lon;
}

static void note_changes(struct setup *next, const struct config *old)
{
    const struct config *new = &next->config;
    const struct {
        const char *key;
        bool same;
    } fixed[] = {
        {"id", strcmp(new->id, old->id) == 0},
        {"swarm", strcmp(new->swarm, old->swarm) == 0},
        {"listen", endpoint_equal(&new->listen, &old->listen)},
        {"multicast", endpoint_equal(&new->multicast, &old->multicast)},
        {"socket", strcmp(new->socket, old->socket) == 0},
        {"origin", is_same_place(&new->origin, &old->origin)},
        {"position", is_same_place(&new->position, &old->position)},
    };
    char *list = next->awaiting_restart;
    for (size_t i = 0; i < sizeof fixed / sizeof fixed[0]; i++) {
        size_t used = strlen(list);
        if (!fixed[i].same)
            snprintf(list + used, sizeof next->awaiting_restart - used, "%s%s", used ? ", " : "",
                     fixed[i].key);
    }
}

/* The new area and currents lie on the new origin's plane, so the running ones stay. */
static bool keep_water(struct setup *next, const struct setup *running, struct error *error)
{
    struct view_settings kept = running->settings;
    kept.flow = next->settings.flow;
    kept.metric = next->settings.metric;
    kept.cruise_speed = next->settings.cruise_speed;
    if (!view_check_settings(&kept, error))
        return config_blame(&next->config, "origin", error);
    view_settings_retain(&kept);
    view_settings_release(&next->settings);
    next->settings = kept;
    return true;
}

bool setup_inherit(struct setup *next, const struct setup *running, struct error *error)
{
    const struct config *old = &running->config;
    struct config *new = &next->config;
    bool is_exposed =
        endpoint_classify(&old->listen) != ENDPOINT_LOOPBACK || old->multicast.port != 0;
    if (is_exposed && !new->key_file && !new->insecure && old->key_file)
        return error_set(error, ERROR_BAD_FILE,
                         "%s: without key_file the daemon would be open on its present address; "
                         "restart it instead",
                         new->path);
    if (!is_same_place(&new->origin, &old->origin) && !keep_water(next, running, error))
        return false;
    char *socket = strdup(old->socket);
    if (!socket)
        return error_no_memory(error);
    note_changes(next, old);

    memcpy(new->id, old->id, sizeof new->id);
    memcpy(new->swarm, old->swarm, sizeof new->swarm);
    new->listen = old->listen;
    new->multicast = old->multicast;
    free(new->socket);
    new->socket = socket;
    new->origin = old->origin;
    new->position = old->position;
    next->plane = running->plane;
    return true;
}

void setup_list_warnings(const struct setup *setup, const struct reporter *reporter)
{
    if (setup->awaiting_restart[0] != '\0')
        reporter_warn(reporter, "these changes need a restart: %s", setup->awaiting_restart);
    for (size_t i = 0; i < setup->warning_count; i++)
        reporter_warn(reporter, "%s", setup->warnings[i]);
}

/* The socket knows the interface, so the group needs no %zone, which may not exist yet. */
static struct gossip_address group_address(struct endpoint group)
{
    struct sockaddr_storage address;
    group.host[strcspn(group.host, "%")] = '\0';
    if (group.port == 0 || !endpoint_to_sockaddr(&group, &address))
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
        .group = group_address(setup->config.multicast),
    };
    agreement_hashes(&setup->plane, &setup->settings, settings.hashes);
    return settings;
}
