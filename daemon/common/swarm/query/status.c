/* status, peers, vehicle and position: what the view holds, as it holds it. */
#include <math.h>
#include <stdio.h>

#include "daemon/common/swarm/engine/battery.h"
#include "daemon/common/swarm/query/reply.h"
#include "daemon/common/swarm/scene/agreement.h"
#include "daemon/common/swarm/scene/namesakes.h"

bool reply_position(const struct reply *reply)
{
    uint32_t key;
    if (!reply_find(reply, &key))
        return false;
    const struct view_vehicle *vehicle = reply_vehicle(reply, key);
    reply_write_position(reply, vehicle);
    reply_write_age(reply, vehicle->has_position, vehicle->fixed_at);
    writer_text(reply->writer, "source", vehicle->has_position ? vehicle->source : NULL);
    return true;
}

static void write_home(const struct reply *reply, uint32_t key)
{
    struct evoron_position home;
    if (battery_find_home(reply->scene, key, &home, &(struct error){0}))
        reply_write_point(reply, "home", evoron_position_to_point(home));
    else
        writer_null(reply->writer, "home");
}

static void write_abilities(struct writer *writer, const struct abilities *abilities)
{
    if (abilities->count == 0) {
        writer_null(writer, "abilities");
        return;
    }
    writer_begin_list(writer, "abilities");
    for (size_t i = 0; i < abilities->count; i++)
        writer_text(writer, NULL, abilities->words[i]);
    writer_end(writer);
}

bool reply_description(const struct reply *reply)
{
    static const struct description NOTHING;
    uint32_t key;
    if (!reply_find(reply, &key))
        return false;
    const struct view_vehicle *vehicle = reply_vehicle(reply, key);
    const struct description *description = vehicle->description ? vehicle->description : &NOTHING;
    writer_text(reply->writer, "id", vehicle->id);
    for (enum description_key i = 0; i < DESCRIPTION_NUMBERS; i++)
        reply_write_number(reply, description_key_name(i),
                           description_has(description, i) ? description_number(description, i)
                                                           : NAN);
    write_home(reply, key);
    write_abilities(reply->writer, &description->abilities);
    reply_write_condition(reply, key);
    writer_bool(reply->writer, "observer", vehicle->is_observer);
    return true;
}

/* Only a fleet file can be seen through the eyes of any of its vehicles. */
static bool find_viewpoint(const struct reply *reply, uint32_t *key)
{
    uint32_t own_key = reply->scene->own_key;
    if (!reply_find_optional(reply, key))
        return false;
    return own_key == EVORON_NO_KEY || *key == own_key ||
           error_set(reply->error, ERROR_BAD_REQUEST,
                     "a daemon knows only its own %s: ask the daemon of %s", reply->query->method,
                     words_quote(reply_id(reply, *key)).text);
}

bool reply_peers(const struct reply *reply)
{
    const struct roster *roster = &reply->scene->roster;
    struct writer *writer = reply->writer;
    uint32_t key;
    if (!find_viewpoint(reply, &key))
        return false;
    writer_begin_list(writer, "peers");
    for (size_t i = 0; i < roster->count; i++) {
        const struct view_vehicle *peer = roster_at(roster, i);
        if (roster->keys[i] == key)
            continue;
        writer_begin_map(writer, NULL);
        writer_text(writer, "id", peer->id);
        writer_text(writer, "state", peer->held ? "held" : "alive");
        char address[GOSSIP_ADDRESS_TEXT_SIZE];
        writer_text(writer, "address",
                    peer->address.port ? gossip_address_format(&peer->address, address) : NULL);
        reply_write_position(reply, peer);
        reply_write_age(reply, peer->has_position, peer->fixed_at);
        reply_write_condition(reply, roster->keys[i]);
        writer_bool(writer, "observer", peer->is_observer);
        writer_end(writer);
    }
    writer_end(writer);
    return true;
}

static void warn_of_shadow(const struct reply *reply, const struct view_vehicle *vehicle,
                           const struct view_vehicle *head)
{
    bool shares_spot = vehicle->position.east == head->position.east &&
                       vehicle->position.north == head->position.north;
    bool is_downstream = !shares_spot && evoron_model_is_papers(&reply->scene->model);
    char warning[384];
    snprintf(warning, sizeof warning, "%s has no water: it is shadowed by %s, %s", vehicle->id,
             head->id,
             is_downstream
                 ? "which is straight upstream; with a cruise_speed above 0, vehicles in "
                   "line with the flow each get a share"
                 : "which is on the same spot; whatever the cruise_speed, one of them must move");
    writer_text(reply->writer, NULL, warning);
}

static void write_warning(void *writer, const char *message)
{
    writer_text(writer, NULL, message);
}

/* A daemon warns of its own charge, and knows why it has none. */
static void warn_of_charge(const struct scene *scene, const struct reporter *reporter)
{
    const char *first = NULL;
    size_t count = 0;
    for (size_t i = 0; i < scene->roster.count; i++) {
        const struct view_vehicle *vehicle = roster_at(&scene->roster, i);
        if (vehicle->description && vehicle->description->battery > 0 && !vehicle->has_charge &&
            count++ == 0)
            first = vehicle->id;
    }
    if (count == 1)
        reporter_warn(reporter, "the charge of %s is not known, so its battery sets no limit",
                      first);
    else if (count > 1)
        reporter_warn(
            reporter,
            "the charge of %s and of %zu more is not known, so their batteries set no limit", first,
            count - 1);
}

static bool write_warnings(const struct reply *reply, uint32_t key)
{
    const struct query_host *host = reply->query->host;
    writer_begin_list(reply->writer, "warnings");
    if (key != EVORON_NO_KEY && scene_is_serving(reply->scene, key)) {
        uint32_t head;
        if (!reply->engine->kind->shadowed_by(reply->engine, key, &head, reply->error))
            return false;
        if (head != EVORON_NO_KEY)
            warn_of_shadow(reply, reply_vehicle(reply, key), reply_vehicle(reply, head));
    }
    const struct reporter reporter = {.warn = write_warning, .context = reply->writer};
    namesakes_list_warnings(&reply->scene->roster, &reporter);
    scene_list_warnings(reply->scene, &reporter);
    if (host)
        host->write_warnings(host->context, reply->writer);
    else
        warn_of_charge(reply->scene, &reporter);
    writer_end(reply->writer);
    return true;
}

static void write_counters(const struct reply *reply)
{
    static const char *const OF_PACKETS[] = {"packets_sent", "bytes_sent", "packets_received",
                                             "packets_rejected"};
    const struct query_host *host = reply->query->host;
    const struct scene_counters *counters = &reply->scene->counters;
    struct writer *writer = reply->writer;
    writer_begin_map(writer, "counters");
    if (host)
        host->write_counters(host->context, writer);
    for (size_t i = 0; !host && i < sizeof OF_PACKETS / sizeof *OF_PACKETS; i++)
        writer_integer(writer, OF_PACKETS[i], 0);
    writer_integer(writer, "graph_insertions", (int64_t)counters->graph_insertions);
    writer_integer(writer, "graph_deletions", (int64_t)counters->graph_deletions);
    uint64_t updates =
        counters->past_cell_updates + reply->engine->kind->cell_updates(reply->engine);
    writer_integer(writer, "cell_updates", (int64_t)updates);
    writer_end(writer);
}

static void write_jobs(const struct reply *reply)
{
    const struct query_host *host = reply->query->host;
    if (host && host->write_jobs)
        host->write_jobs(host->context, reply->writer);
    else
        writer_null(reply->writer, "jobs");
}

static void write_gossip(const struct reply *reply)
{
    const struct query_host *host = reply->query->host;
    reply_write_number(reply, "timeout", host ? host->timeout : NAN);
    reply_write_number(reply, "neighbour_timeout", host ? host->neighbour_timeout : NAN);
    if (host) {
        host->write_links(host->context, reply->writer);
        return;
    }
    writer_begin_list(reply->writer, "links");
    writer_end(reply->writer);
    writer_integer(reply->writer, "links_omitted", 0);
    writer_null(reply->writer, "radio");
}

static void write_origin(const struct reply *reply)
{
    const struct place *origin = &reply->scene->plane.origin;
    if (origin->kind == PLACE_NONE) {
        writer_null(reply->writer, "origin");
        return;
    }
    writer_begin_map(reply->writer, "origin");
    reply_write_number(reply, "lat", origin->lat);
    reply_write_number(reply, "lon", origin->lon);
    writer_end(reply->writer);
}

static void write_variables(struct writer *writer, const struct currents_variables *variables)
{
    if (!variables) {
        writer_null(writer, "variables");
        return;
    }
    writer_begin_list(writer, "variables");
    writer_text(writer, NULL, variables->names[0]);
    writer_text(writer, NULL, variables->names[1]);
    writer_end(writer);
}

static void write_sea(const struct reply *reply)
{
    const struct view_settings *settings = &reply->scene->settings;
    writer_text(reply->writer, "engine", reply->engine->kind->name);
    reply_write_energy_unit(reply);
    reply_write_number(reply, "clearance", area_clearance(settings->area));
    reply_write_number(reply, "resolution",
                       settings->grid ? water_grid_resolution(settings->grid) : NAN);
    if (!settings->currents) {
        writer_null(reply->writer, "currents");
        return;
    }
    writer_begin_map(reply->writer, "currents");
    reply_write_number(reply, "from", currents_from(settings->currents));
    reply_write_number(reply, "to", currents_to(settings->currents));
    reply_write_number(reply, "date", settings->date);
    write_variables(reply->writer, currents_variables(settings->currents));
    writer_end(reply->writer);
}

bool reply_status(const struct reply *reply)
{
    const struct scene *scene = reply->scene;
    struct writer *writer = reply->writer;
    uint32_t key;
    if (!find_viewpoint(reply, &key))
        return false;
    writer_text(writer, "id", reply_id(reply, key));
    writer_text(writer, "swarm", scene->swarm);
    writer_text(writer, "version", BUILD_VERSION);
    write_origin(reply);
    reply_write_position(reply, key == EVORON_NO_KEY ? NULL : reply_vehicle(reply, key));
    writer_begin_map(writer, "flow");
    reply_write_flow(reply, scene_point_or_origin(scene, key));
    writer_end(writer);
    writer_text(writer, "metric", settings_metric_name(scene->settings.metric));
    reply_write_number(reply, "cruise_speed", scene->settings.cruise_speed);
    reply_write_members(reply);
    write_gossip(reply);
    write_jobs(reply);
    char digest[AGREEMENT_DIGEST_SIZE];
    writer_text(writer, "digest", agreement_digest(scene, digest));
    /* This brings the cell up to date, so it goes before the counters. */
    if (!write_warnings(reply, key))
        return false;
    write_counters(reply);
    write_sea(reply);
    writer_bool(writer, "observer", scene->settings.is_observer);
    return true;
}
