/* The configuration file. docs/configuration.md describes each key. */
#ifndef EVORON_DAEMON_INPUT_CONFIG_CONFIG_H
#define EVORON_DAEMON_INPUT_CONFIG_CONFIG_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "daemon/input/config/endpoint.h"
#include "daemon/values/place.h"
#include "daemon/values/reporter.h"
#include "daemon/values/settings.h"
#include "daemon/values/words.h"
#include "lib/base/error.h"

#define CONFIG_DEFAULT_SOCKET "/run/evoron/evorond.sock"

enum {
    CONFIG_BYTES_MAX = 1 << 20,
    CONFIG_KEYS_MAX = 32,
};

struct config_peers {
    struct endpoint *endpoints; /* names or addresses, without repeats */
    size_t count;
};

struct config_gpsd {
    bool enabled;
    struct endpoint address;
    char *device; /* NULL for any */
    double timeout;
};

struct config_gossip {
    double interval, timeout, hold; /* seconds */
    uint32_t bandwidth;             /* bytes a second */
    uint32_t packet_size;           /* bytes */
};

/* Owns its strings, and may be moved by assignment. Paths are ready to open. */
struct config {
    char id[WORDS_ID_SIZE];
    char swarm[WORDS_ID_SIZE];
    struct endpoint listen; /* an address, never a name */
    struct config_peers peers;
    struct endpoint multicast; /* a group's address; port 0 when off */
    char *key_file;            /* NULL for none; see key_file.h */
    bool insecure;
    char *socket;
    struct place origin; /* geographic, or none */
    struct place position;
    struct config_gpsd gpsd;
    struct config_flow flow;
    enum config_metric metric;
    double cruise_speed;
    char *area; /* NULL for none; see geojson.h */
    struct config_gossip gossip;

    char *path;                    /* of the file itself */
    size_t lines[CONFIG_KEYS_MAX]; /* where each key stood, for config_blame */
};

/*
 * Reads the file and checks each key on its own, which is all that a caller who overrides some of
 * them can want. A NULL path gives the defaults. `id` stays empty unless the file gives it. After
 * a failure there is nothing to free.
 */
bool config_read(struct config *config, const char *path, const struct reporter *reporter,
                 struct error *error);

/*
 * config_read for a daemon. The id is `id`, or else the file's, or else the host name, and the
 * keys are checked against one another. The files that they name are not opened.
 */
bool config_load(struct config *config, const char *path, const char *id,
                 const struct reporter *reporter, struct error *error);

/*
 * Puts "FILE:LINE: KEY: " before an error that a key's value led to, such as one from reading
 * "area" or from projecting "position". Nested keys are written "gossip.hold". Returns false.
 */
bool config_blame(const struct config *config, const char *key, struct error *error);

/* Also accepts a zeroed struct. */
void config_free(struct config *config);

#endif
