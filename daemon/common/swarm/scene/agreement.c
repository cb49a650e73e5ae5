#include "daemon/common/swarm/scene/agreement.h"

#include <inttypes.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include <sodium.h>

enum { TEXT_SIZE = 80 };

/* What must be the same throughout a swarm, in the one form from which both answers are made. */
struct terms {
    double lat, lon; /* of the origin; infinite without one */
    const char *metric;
    double cruise_speed;
    double flow_speed, flow_toward;
    uint64_t area;
    /* These came after the first release, and each is empty at its default. */
    char currents[TEXT_SIZE], routes[TEXT_SIZE], resolution[TEXT_SIZE], clearance[TEXT_SIZE];
};

/* Adding 0 turns -0 into 0. */
static struct terms terms_of(const struct plane *plane, const struct view_settings *settings)
{
    bool has_origin = plane->origin.kind != PLACE_NONE;
    struct terms terms = {
        .lat = has_origin ? plane->origin.lat + 0.0 : INFINITY,
        .lon = has_origin ? plane->origin.lon + 0.0 : INFINITY,
        .metric = settings_metric_name(settings->metric),
        .cruise_speed = settings->cruise_speed + 0.0,
        .flow_speed = settings->flow.speed + 0.0,
        .flow_toward = settings->flow.speed > 0 ? settings->flow.toward + 0.0 : 0,
        .area = area_fingerprint(settings->is_area_implicit ? NULL : settings->area),
    };
    if (settings->currents)
        snprintf(terms.currents, TEXT_SIZE, "%" PRIu64 ",%.17g,%.17g",
                 currents_fingerprint(settings->currents), settings->depth + 0.0,
                 settings->offset + 0.0);
    if (settings->routes != ROUTES_STRAIGHT)
        snprintf(terms.routes, TEXT_SIZE, "%s", sea_routes_name(settings->routes));
    if (settings->resolution > 0)
        snprintf(terms.resolution, TEXT_SIZE, "%.17g", settings->resolution);
    if (area_clearance(settings->area) > 0)
        snprintf(terms.clearance, TEXT_SIZE, "%.17g", area_clearance(settings->area));
    return terms;
}

__attribute__((format(printf, 1, 2))) static uint32_t hash_text(const char *format, ...)
{
    char text[TEXT_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    return gossip_hash(text, strlen(text));
}

static uint32_t hash_unless_default(const char *text)
{
    return text[0] == '\0' ? 0 : hash_text("%s", text);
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
    hashes[GOSSIP_SETTING_CURRENTS] = hash_unless_default(terms.currents);
    hashes[GOSSIP_SETTING_ROUTES] = hash_unless_default(terms.routes);
    hashes[GOSSIP_SETTING_RESOLUTION] = hash_unless_default(terms.resolution);
    hashes[GOSSIP_SETTING_CLEARANCE] = hash_unless_default(terms.clearance);
    enum goal goal = view_settings_goal(settings);
    bool is_usual = goal == view_settings_goal(&(struct view_settings){.metric = settings->metric});
    hashes[GOSSIP_SETTING_JOBS_GOAL] = hash_unless_default(is_usual ? "" : goal_name(goal));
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

/* A plain vehicle that is in service adds nothing, as in the first release. */
static void digest_vehicle(crypto_generichash_state *state, const struct scene *scene, uint32_t key)
{
    const struct view_vehicle *vehicle = scene_vehicle(scene, key);
    const struct description *description = scene_description(scene, key);
    digest_text(state, vehicle->id);
    digest_text(state, vehicle->held ? "held" : "");
    if (!vehicle->is_observer && scene_service(scene, key) != SERVICE_IN)
        digest_text(state, service_name(scene_service(scene, key)));
    if (!description)
        return;
    for (enum description_key i = 0; i < DESCRIPTION_NUMBERS; i++)
        digest_number(state, description_number(description, i) + 0.0);
    const struct place *home = &description->home;
    digest_number(state, (home->kind == PLACE_GEOGRAPHIC ? home->lat : home->north) + 0.0);
    digest_number(state, (home->kind == PLACE_GEOGRAPHIC ? home->lon : home->east) + 0.0);
    for (size_t i = 0; i < description->abilities.count; i++)
        digest_text(state, description->abilities.words[i]);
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
    digest_number(&state, scene->settings.is_described ? -1 : terms.cruise_speed);
    digest_number(&state, terms.flow_speed);
    digest_number(&state, terms.flow_toward);
    digest_bits(&state, terms.area);
    if (terms.currents[0] || terms.routes[0] || terms.resolution[0]) {
        digest_text(&state, terms.currents);
        digest_text(&state, terms.routes);
        digest_text(&state, terms.resolution);
        digest_bits(&state, view_settings_currents(&scene->settings) != NULL);
    }
    if (terms.clearance[0])
        digest_text(&state, terms.clearance);
    if (area_closed_fingerprint(scene->settings.area) != 0)
        digest_bits(&state, area_closed_fingerprint(scene->settings.area));
    for (size_t i = 0; i < scene->roster.count; i++)
        digest_vehicle(&state, scene, scene->roster.keys[i]);
    crypto_generichash_final(&state, digest, sizeof digest);
    return sodium_bin2hex(text, AGREEMENT_DIGEST_SIZE, digest, AGREEMENT_DIGEST_SIZE / 2);
}
