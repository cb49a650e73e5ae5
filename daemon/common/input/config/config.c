#include "daemon/common/input/config/config.h"

#include <stdlib.h>
#include <string.h>

bool config_init(struct config *config, const char *path, struct error *error)
{
    *config = (struct config){
        .swarm = "evoron",
        .listen = {"127.0.0.1", 7766},
        .socket = strdup(CONFIG_DEFAULT_SOCKET),
        .gpsd = {.address = {"127.0.0.1", 2947}, .timeout = 60},
        .mavlink = {.timeout = 60},
        .metric = EVORON_METRIC_ENERGY,
        .jobs = {.patience = 120},
        .gossip = {.interval = 1, .timeout = 5, .bandwidth = 4000, .packet_size = 1200},
        .radio.settings = {.frame_size = 200, .duty = 100},
        .path = path ? strdup(path) : NULL,
    };
    if (config->socket && (!path || config->path))
        return true;
    config_free(config);
    return error_no_memory(error);
}

void config_free(struct config *config)
{
    free(config->peers.items);
    free(config->key_file);
    free(config->socket);
    free(config->state_dir);
    free(config->gpsd.device);
    free(config->area);
    free((char *)config->sea.currents.file);
    free(config->path);
    *config = (struct config){0};
}
