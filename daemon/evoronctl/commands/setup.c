/* The commands that make a file for the configuration to name: a key, or a shore. */
#include <stdio.h>

#include "daemon/common/input/config/config_file.h"
#include "daemon/common/input/currents/load.h"
#include "daemon/evoronctl/commands/commands.h"
#include "proto/gossip/wire/key.h"

bool setup_run_keygen(struct invocation *invocation)
{
    struct gossip_key key;
    char text[GOSSIP_KEY_TEXT_SIZE];
    if (!gossip_key_generate(&key, &invocation->error))
        return false;
    gossip_key_format(&key, text);
    if (options_have(&invocation->options, OPTION_JSON))
        printf("{\"key\":\"%s\"}\n", text); /* Base64 needs no escapes. */
    else
        puts(text);
    return true;
}

/* The corners are whole ten-millionths of a degree, so `area` reads back the very same water. */
static void print_ring(const struct chart_ring *ring)
{
    for (size_t i = 0; i < ring->count; i++)
        printf("%c[%.10g,%.10g]", i == 0 ? '[' : ',', ring->points[i].lon, ring->points[i].lat);
    putchar(']');
}

static void print_shore(const struct chart *shore, double depth)
{
    printf("{\"type\":\"Feature\",\"properties\":{\"depth\":%.15g},"
           "\"geometry\":{\"type\":\"MultiPolygon\",\"coordinates\":[",
           depth);
    for (size_t i = 0; i < shore->polygon_count; i++) {
        for (size_t j = 0; j < shore->polygons[i].ring_count; j++) {
            fputs(j > 0 ? ",\n" : i > 0 ? ",\n[" : "\n[", stdout);
            print_ring(&shore->polygons[i].rings[j]);
        }
        putchar(']');
    }
    puts("\n]}}");
}

bool setup_run_shore(struct invocation *invocation)
{
    const struct options *options = &invocation->options;
    struct config config;
    if (!config_read(&config, options->config, &invocation->reporter, &invocation->error))
        return false;
    struct currents_settings settings = options_sea(options, &config).currents;
    settings.file = invocation->operands[0];
    struct plane plane = {options_have(options, OPTION_ORIGIN) ? options->origin : config.origin};
    struct chart *shore =
        currents_load_shore(&settings, &plane, &invocation->reporter, &invocation->error);
    config_free(&config);
    if (!shore)
        return false;
    terminal_clear_progress(&invocation->progress);
    print_shore(shore, settings.depth);
    chart_destroy(shore);
    return true;
}
