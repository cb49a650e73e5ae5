#include "daemon/common/input/config/config_radio.h"

#include <string.h>

#include "daemon/common/input/config/config_file.h"
#include "daemon/common/input/config/schema.h"

/* A profile cannot announce a much longer wait between two frames. */
enum { LONGEST_WAIT_MS = 3600 * 1000 };

/* A byte on a serial line has a start bit and a stop bit. */
static const double BITS_PER_BAUD = 0.8;

static bool settle_rate(struct config *config, const struct reporter *reporter, struct error *error)
{
    const struct channel_address *address = &config->radio.address;
    double *rate = &config->radio.settings.rate;
    if (address->kind == CHANNEL_SERIAL) {
        double line = BITS_PER_BAUD * address->baud;
        if (*rate > line)
            reporter_warn(reporter,
                          "%s:%zu: radio.rate: the serial line carries only %g bits a second, so "
                          "%g counts as that",
                          config->path, schema_line(config, "radio.rate"), line, *rate);
        *rate = *rate == 0 ? line : fmin(*rate, line);
    }
    if (*rate > 0)
        return true;
    error_format(error, ERROR_BAD_FILE,
                 "radio.rate is missing; give the bits a second on the air, such as 1200");
    return config_blame(config, "radio", error);
}

static bool check_wait(const struct config *config, struct error *error)
{
    const struct radio_settings *settings = &config->radio.settings;
    int64_t wait = radio_duty_time(settings, radio_air_time(settings, RADIO_MIN_FRAME_SIZE));
    if (wait <= LONGEST_WAIT_MS)
        return true;
    error_format(error, ERROR_BAD_FILE,
                 "at this rate it allows one frame in %.1f hours, and the limit is one hour",
                 (double)wait / LONGEST_WAIT_MS);
    return config_blame(config, "radio.duty", error);
}

/* Whether it would listen on that socket's port, or send to it. Either host may be a wildcard. */
static bool meets_socket(const struct channel_address *address, const struct endpoint *socket)
{
    const struct endpoint *own = &address->endpoint;
    return !channel_address_is_stream(address) && own->port == socket->port &&
           (address->kind == CHANNEL_UDP_IN || endpoint_classify(own) == ENDPOINT_LOOPBACK ||
            endpoint_equal(own, socket));
}

static bool check_address(const struct config *config, struct error *error)
{
    const struct channel_address *address = &config->radio.address;
    const struct channel_address *autopilot = &config->mavlink.address;
    bool is_same_line = address->kind == CHANNEL_SERIAL && autopilot->kind == CHANNEL_SERIAL &&
                        strcmp(address->path, autopilot->path) == 0;
    if (is_same_line || channel_address_equal(address, autopilot) ||
        (autopilot->kind == CHANNEL_UDP_IN && meets_socket(address, &autopilot->endpoint)))
        error_format(error, ERROR_BAD_FILE,
                     "mavlink has this address too, and they cannot share it");
    else if (meets_socket(address, &config->listen))
        error_format(error, ERROR_BAD_FILE, "listen has this port too; take another");
    else if (!config->key_file && !config->insecure)
        error_format(error, ERROR_BAD_FILE,
                     "anyone with a radio could forge positions; set key_file (evoronctl keygen "
                     "makes a key), or insecure: true");
    else
        return true;
    return config_blame(config, "radio", error);
}

bool config_settle_radio(struct config *config, const struct reporter *reporter,
                         struct error *error)
{
    struct config_radio *radio = &config->radio;
    radio->settings.has_kiss = channel_address_is_stream(&radio->address);
    if (radio->address.kind != CHANNEL_NONE)
        return check_address(config, error) && settle_rate(config, reporter, error) &&
               check_wait(config, error);
    if (!schema_line(config, "radio.rate") && !schema_line(config, "radio.preamble") &&
        !schema_line(config, "radio.frame_size") && !schema_line(config, "radio.duty"))
        return true;
    error_format(error, ERROR_BAD_FILE, "the address is missing; give one such as %s",
                 schema_find("radio.address")->example);
    return config_blame(config, "radio", error);
}

bool config_radio_equal(const struct config_radio *a, const struct config_radio *b)
{
    return channel_address_equal(&a->address, &b->address) &&
           a->settings.rate == b->settings.rate && a->settings.preamble == b->settings.preamble &&
           a->settings.frame_size == b->settings.frame_size && a->settings.duty == b->settings.duty;
}
