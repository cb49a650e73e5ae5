/* Any bytes as a configuration, and as a key file. */
#include <math.h>

#include "daemon/common/input/config/config_file.h"
#include "daemon/common/input/config/key_file.h"
#include "tests/fuzz/fuzz.h"
#include "tests/fuzz/memory_file.h"

static void check_config(const struct config *config)
{
    assert(words_check_id(config->id, strlen(config->id), &(struct error){0}));
    assert(config->key_file || config->insecure ||
           (endpoint_classify(&config->listen) == ENDPOINT_LOOPBACK && !config->multicast.port));
    assert(config->flow.speed >= 0 && config->flow.toward >= 0 && config->flow.toward < 360);
    assert(config->metric == EVORON_METRIC_ENERGY || config->cruise_speed > config->flow.speed);
    assert(config->gossip.interval > 0 && config->gossip.packet_size >= 200);
    assert(fabs(config->origin.lat) <= 90 && fabs(config->origin.lon) <= 180);
    for (size_t i = 0; i < config->peers.count; i++) {
        struct endpoint again;
        char text[ENDPOINT_TEXT_SIZE];
        endpoint_format(&config->peers.items[i], text);
        assert(endpoint_parse(text, &again, &(struct error){0}));
        assert(endpoint_equal(&again, &config->peers.items[i]));
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct memory_file file = memory_file_open(data, size);
    struct error error = {0};
    struct config config;
    if (config_load(&config, file.path, NULL, NULL, &error)) {
        check_config(&config);
        config_free(&config);
    } else {
        memory_file_check_error(&file, &error);
    }

    struct gossip_keyring keyring;
    if (!key_file_read(&keyring, file.path, NULL, &error))
        memory_file_check_error(&file, &error);
    close(file.descriptor);
    return 0;
}
