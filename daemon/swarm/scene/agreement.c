#include "daemon/swarm/scene/agreement.h"

#include <inttypes.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include <sodium.h>

/* What must be the same throughout a swarm, in the one form from which both answers are made. */
struct terms {
    double lat, lon; /* of the origin; infinite without one */
    const char *metric;
    double cruise_speed;
    double flow_speed, flow_toward;
    uint64_t area;
};

/* Adding 0 turns -0 into 0. */
static struct terms terms_of(const struct plane *plane, const struct view_settings *settings)
{
    bool has_origin = plane->origin.kind != PLACE_NONE;
    return (struct terms){
        .lat = has_origin ? plane->origin.lat + 0.0 : INFINITY,
        .lon = has_origin ? plane->origin.lon + 0.0 : INFINITY,
        .metric = config_metric_name(settings->metric),
        .cruise_speed = settings->cruise_speed + 0.0,
        .flow_speed = settings->flow.speed + 0.0,
        .flow_toward = settings->flow.speed > 0 ? settings->flow.toward + 0.0 : 0,
        .area = area_fingerprint(settings->area),
    };
}

__attribute__((format(printf, 1, 2))) static uint32_t hash_text(const char *format, ...)
{
    char text[64];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    return gossip_hash(text, strlen(text));
}

void agreement_hashes(const struct plane *plane, const struct view_settings *settings,
                      uint32_t hashes[GOSSIP_SETTING_COUNT])
{
    struct terms terms = terms_of(plane, settings);
    hashes[GOSSIP_SETTING_FLOW] = hash_text("%.17g@%.17g", terms.flow_speed, terms.flow_toward);
    hashes[GOSSIP_SETTING_METRIC] = hash_text("%s", terms.metric);
    hashes[GOSSIP_SETTING_CRUISE_SPEED] = hash_text("%.17g", terms.cruise_speed);
    hashes[GOSSIP_SETTING_AREA] = hash_text("%" PRIu64, terms.area);
    hashes[GOSSIP_SETTING_ORIGIN] =
        isinf(terms.lat) ? hash_text("none") : hash_text("%.17g,%.17g", terms.lat, terms.lon);
}

static void digest_text(crypto_generichash_state *state, const char *text)
{
    crypto_generichash_update(state, (const unsigned char *)text, strlen(text) + 1);
}

static void digest_bits(crypto_generichash_state *state, uint64_t bits)
{
    unsigned char bytes[sizeof bits];
    for (size_t i = 0; i < sizeof bytes; i++)
        bytes[i] = (unsigned char)(bits >> 8 * i);
    crypto_generichash_update(state, bytes, sizeof bytes);
}

static void digest_number(crypto_generichash_state *state, double number)
{
    uint64_t bits;
    memcpy(&bits, &number, sizeof bits);
    digest_bits(state, bits);
}

const char *agreement_digest(const struct scene *scene, char text[AGREEMENT_DIGEST_SIZE])
{
    struct terms terms = terms_of(&scene->plane, &scene->settings);
    unsigned char digest[crypto_generichash_BYTES_MIN];
    crypto_generichash_state state;
    crypto_generichash_init(&state, NULL, 0, sizeof digest);
    digest_text(&state, scene->swarm);
    digest_number(&state, terms.lat);
    digest_number(&state, terms.lon);
    digest_text(&state, terms.metric);
    digest_number(&state, terms.cruise_speed);
    digest_number(&state, terms.flow_speed);
    digest_number(&state, terms.flow_toward);
    digest_bits(&state, terms.area);
    for (size_t i = 0; i < scene->roster.count; i++) {
        digest_text(&state, roster_at(&scene->roster, i)->id);
        digest_text(&state, roster_at(&scene->roster, i)->held ? "held" : "");
    }
    crypto_generichash_final(&state, digest, sizeof digest);
    return sodium_bin2hex(text, AGREEMENT_DIGEST_SIZE, digest, AGREEMENT_DIGEST_SIZE / 2);
}
