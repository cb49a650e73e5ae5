/* The configuration, as values. docs/configuration.md describes each key. */
#ifndef EVORON_DAEMON_COMMON_INPUT_CONFIG_CONFIG_H
#define EVORON_DAEMON_COMMON_INPUT_CONFIG_CONFIG_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "daemon/common/input/config/channel_address.h"
#include "daemon/common/input/config/endpoint.h"
#include "daemon/common/values/description.h"
#include "daemon/common/values/job.h"
#include "daemon/common/values/place.h"
#include "daemon/common/values/sea.h"
#include "daemon/common/values/settings.h"
#include "daemon/common/values/words.h"
#include "lib/base/error.h"
#include "proto/radio/settings.h"

#define CONFIG_DEFAULT_SOCKET "/run/evoron/evorond.sock"

enum { CONFIG_KEYS_MAX = 96 };

struct config_peers {
    struct endpoint *items; /* names or addresses, without repeats */
    size_t count, capacity;
};

struct config_gpsd {
    bool enabled;
    struct endpoint address;
    char *device; /* NULL for any */
    double timeout;
};

struct config_mavlink {
    struct channel_address address; /* of no kind when off */
    uint32_t system;                /* 0 for any */
    double timeout;
};

struct config_radio {
    struct channel_address address; /* of no kind when off */
    struct radio_settings settings;
};

struct config_gossip {
    double interval, timeout, hold; /* seconds */
    uint32_t bandwidth;             /* bytes a second */
    uint32_t packet_size;           /* bytes */
};

/* Owns its strings, and may be moved by assignment. Paths are ready to open. */
struct config_jobs {
    enum goal goal;
    double patience; /* seconds; 0 is for ever */
};

struct config {
    char id[WORDS_ID_SIZE];
    char swarm[WORDS_ID_SIZE];
    struct endpoint listen; /* an address, never a name */
    struct config_peers peers;
    struct endpoint multicast; /* a group's address; port 0 when off */
    char *key_file;            /* NULL for none; see key_file.h */
    bool insecure;
    char *socket;
    char *state_dir;     /* where state.db lives; NULL for none */
    struct place origin; /* geographic, or none */
    struct place position;
    struct config_gpsd gpsd;
    struct config_mavlink mavlink;
    struct steady_flow flow;
    enum evoron_metric metric;
    double cruise_speed;
    struct description vehicle; /* settled */
    bool observer;              /* this computer is no vehicle */
    char *area;                 /* NULL for none; see geojson.h */
    struct sea_settings sea;
    struct config_jobs jobs;
    struct config_gossip gossip;
    struct config_radio radio;

    char *path;                    /* of the file itself */
    size_t lines[CONFIG_KEYS_MAX]; /* where each key stood, for config_blame */
};

/* The defaults, for the file at `path`, which may be NULL. After a failure there is nothing to
 * free. */
bool config_init(struct config *config, const char *path, struct error *error);

/* Also accepts a zeroed struct. */
void config_free(struct config *config);

#endif
