#include "daemon/evorond/membership/bridge.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "daemon/common/swarm/engine/engine.h"
#include "daemon/evorond/membership/carried.h"
#include "daemon/evorond/membership/losses.h"
#include "daemon/evorond/service/clock.h"
#include "proto/gossip/values/times.h"

struct dependant_ids {
    const char *ids[GOSSIP_MAX_DEPENDANTS];
    size_t count;
};

static void notify(const struct bridge *bridge, enum bridge_news_kind kind, const char *id,
                   const struct error *error)
{
    bridge->host.notify(bridge->host.context, &(struct bridge_news){kind, id, error});
}

/* A vehicle whose position the view refuses is still a member. */
static void put_in_view(struct bridge *bridge, struct view_vehicle vehicle)
{
    struct error error;
    if (view_put(bridge->view, &vehicle, &error))
        return;
    notify(bridge, BRIDGE_TROUBLE, vehicle.id, &error);
    vehicle.has_position = false;
    if (error.code == ERROR_NO_MEMORY || !view_put(bridge->view, &vehicle, &error))
        bridge->view_behind = true;
}

/* One that is unknown, or no vehicle, counts as in service, which is no news. */
static enum service service_of(const struct bridge *bridge, const char *id)
{
    const struct view_vehicle *known = view_find(bridge->view, id);
    return known && !known->is_observer ? view_service(bridge->view, id) : SERVICE_IN;
}

/* Nor is it news that a description is still on its way. */
static void notify_of_service(const struct bridge *bridge, const char *id, enum service former)
{
    const struct gossip_peer *peer = gossip_peer(bridge->gossip, id);
    enum service service = service_of(bridge, id);
    if (service != former && !(service == SERVICE_UNDESCRIBED && peer && peer->is_described))
        notify(bridge, BRIDGE_NEW_SERVICE, id, NULL);
}

/* After a restart or a reload, the former description serves until the new one has come. */
static void put_peer_in_view(struct bridge *bridge, const struct gossip_peer *peer)
{
    struct view_vehicle vehicle = carried_vehicle(peer);
    const struct view_vehicle *known = view_find(bridge->view, peer->id);
    const struct store_entry *entry = gossip_description(bridge->gossip, peer);
    struct description description;
    struct error error;
    if (!entry)
        vehicle.description = known && peer->is_described ? known->description : NULL;
    else if (carried_read_description(entry->bytes, entry->size, &description, &error))
        vehicle.description = &description;
    else
        bridge->view_behind |= error.code == ERROR_NO_MEMORY;
    put_in_view(bridge, vehicle);
}

static void apply_change(struct bridge *bridge, const struct gossip_change *change)
{
    const struct gossip_peer *peer = change->peer;
    const struct view_vehicle *known = view_find(bridge->view, peer->id);
    bool was_alive = known && !known->held;
    enum service former = service_of(bridge, peer->id);
    bool is_gone = change->kind == GOSSIP_FAILED || change->kind == GOSSIP_LEFT;
    bool is_alive = !is_gone && !peer->held;
    struct error error;
    if (!losses_track(&bridge->lost, &bridge->unplaced, known, change) && !error_no_memory(&error))
        notify(bridge, BRIDGE_TROUBLE, peer->id, &error);
    if (is_gone)
        view_remove(bridge->view, peer->id);
    else
        put_peer_in_view(bridge, peer);

    bridge->members_revision += change->kind != GOSSIP_MOVED;
    if (change->kind == GOSSIP_LEFT)
        notify(bridge, BRIDGE_LEFT, peer->id, NULL);
    else if (is_alive != was_alive)
        notify(bridge, is_alive ? BRIDGE_JOINED : BRIDGE_FAILED, peer->id, NULL);
    if (change->kind == GOSSIP_FAILED && peer->held)
        notify(bridge, BRIDGE_EXPIRED, peer->id, NULL);
    if (!is_gone)
        notify_of_service(bridge, peer->id, former);
}

void bridge_recall_lost(struct bridge *bridge, const struct lost_list *earlier)
{
    struct error error;
    if (!losses_recall(&bridge->lost, earlier, bridge->view) && !error_no_memory(&error))
        notify(bridge, BRIDGE_TROUBLE, bridge->own.id, &error);
}

static bool try_flow(struct view_settings *settings, const struct view_flow *flow)
{
    struct view_settings trial = *settings;
    struct error error;
    trial.flow = *flow;
    if (!view_check_settings(&trial, &error))
        return false;
    *settings = trial;
    return true;
}

static bool is_same_flow(const struct view_flow *a, const struct view_flow *b)
{
    return a->speed == b->speed && a->toward == b->toward && a->set_at == b->set_at &&
           strcmp(a->set_by, b->set_by) == 0;
}

/* When the swarm becomes described, or ceases to be, that changes the service of the others. */
static void notify_of_undescribed(const struct bridge *bridge)
{
    const struct scene *scene = view_engine(bridge->view)->scene;
    for (size_t i = 0; i < scene->roster.count; i++) {
        const struct view_vehicle *vehicle = roster_at(&scene->roster, i);
        if (vehicle->service == SERVICE_IN && !vehicle->is_observer &&
            !roster_is_described(vehicle))
            notify_of_service(bridge, vehicle->id,
                              scene->settings.is_described ? SERVICE_IN : SERVICE_UNDESCRIBED);
    }
}

/* The flow is the swarm's if there is one; failing that the last one set; else the file's. */
static void apply_settings(struct bridge *bridge)
{
    struct view_flow last = view_settings(bridge->view)->flow;
    struct view_flow last_in_force = view_flow(bridge->view);
    bool was_described = view_settings(bridge->view)->is_described;
    struct view_settings settings = bridge->configured;
    settings.date = view_settings_choose_date(&settings, bridge->system_date, bridge->fix_date);
    const struct gossip_flow *set = gossip_flow(bridge->gossip);
    struct view_flow wanted = {
        .speed = set->speed, .toward = set->toward, .set_at = clock_seconds(set->time)};
    memcpy(wanted.set_by, set->set_by, sizeof wanted.set_by);
    bridge->flow_refused = set->is_set && !try_flow(&settings, &wanted);
    if (bridge->flow_refused && last.set_by[0] != '\0')
        try_flow(&settings, &last);

    struct error error;
    if (!view_configure(bridge->view, &settings, &error)) {
        bridge->view_behind = true;
        notify(bridge, BRIDGE_TROUBLE, NULL, &error);
        return;
    }
    if (settings.is_described != was_described)
        notify_of_undescribed(bridge);
    struct view_flow in_force = view_flow(bridge->view);
    if (!is_same_flow(&in_force, &last_in_force))
        notify(bridge, is_same_flow(&settings.flow, &last) ? BRIDGE_NEW_CURRENT : BRIDGE_NEW_FLOW,
               NULL, NULL);
}

static void add_dependant(void *context, const char *id)
{
    struct dependant_ids *list = context;
    if (list->count < GOSSIP_MAX_DEPENDANTS)
        list->ids[list->count++] = id;
}

bool bridge_has_new_dependants(const struct bridge *bridge)
{
    return bridge->dependants_revision != view_dependants_revision(bridge->view);
}

/* Returns whether there was anything new to tell. */
static bool share_dependants(struct bridge *bridge)
{
    if (!bridge_has_new_dependants(bridge))
        return false;
    /* Read first, since another thread may bring newer ones meanwhile. */
    bridge->dependants_revision = view_dependants_revision(bridge->view);
    struct dependant_ids list = {0};
    view_visit_dependants(bridge->view, add_dependant, &list);
    gossip_set_dependants(bridge->gossip, list.ids, list.count);
    return true;
}

static struct radio_update step_radio(struct bridge *bridge, int64_t now)
{
    if (!bridge->radio)
        return (struct radio_update){.deadline = NEVER, .departed = true};
    struct radio_update update = radio_step(bridge->radio, now);
    if (update.size > 0)
        bridge->host.transmit(bridge->host.context, update.frame, update.size);
    return update;
}

/* A new dependant is owed the own position at once, which takes one more step of gossip. */
int64_t bridge_step(struct bridge *bridge, int64_t now)
{
    struct radio_update on_air = step_radio(bridge, now);
    struct gossip_update update;
    do {
        gossip_step(bridge->gossip, now, &update);
        bridge->host.send(bridge->host.context, &update);
        for (size_t i = 0; i < update.change_count; i++)
            apply_change(bridge, &update.changes[i]);
        if (update.flow_changed)
            apply_settings(bridge);
    } while (!update.departed && share_dependants(bridge));
    return update.departed && on_air.departed ? BRIDGE_DEPARTED
                                              : least(update.deadline, on_air.deadline);
}

/* The dependants come first, so that the position goes to those whom it concerns from there. */
void bridge_set_position(struct bridge *bridge, const struct bridge_position *position, int64_t now)
{
    struct bridge_position own = position ? *position : (struct bridge_position){0};
    bridge->own.has_position = position != NULL;
    bridge->own.position = own.position;
    bridge->own.fixed_at = clock_seconds(own.taken_at);
    bridge->own.source = own.source;
    put_in_view(bridge, bridge->own);
    share_dependants(bridge);

    struct gossip_position told = {
        .east = own.position.east, .north = own.position.north, .time = own.taken_at};
    gossip_set_position(bridge->gossip, position ? &told : NULL, now);
}

static void share_condition(struct bridge *bridge, int64_t now)
{
    gossip_set_condition(bridge->gossip, carried_condition(&bridge->own), now);
    put_in_view(bridge, bridge->own);
}

bool bridge_set_condition(struct bridge *bridge, enum service service, double charge, int64_t now)
{
    struct view_vehicle *own = &bridge->own;
    bool has_charge = !isnan(charge);
    if (service == own->service && has_charge == own->has_charge &&
        (!has_charge || charge == own->charge))
        return false;
    enum service former = service_of(bridge, own->id);
    own->service = service;
    own->has_charge = has_charge;
    own->charge = has_charge ? charge : 0;
    share_condition(bridge, now);
    notify_of_service(bridge, own->id, former);
    return true;
}

static void describe(struct bridge *bridge, const struct description *description, bool is_observer,
                     int64_t now)
{
    struct writer bytes = {0};
    carried_write_description(description, &bytes);
    if (!bytes.failed)
        gossip_set_description(bridge->gossip, bytes.data, bytes.size,
                               description_is_whole(description), now);
    bridge->view_behind |= bytes.failed;
    writer_free(&bytes);
    bridge->description = *description;
    bridge->own.description = description_is_empty(description) ? NULL : &bridge->description;
    bridge->own.is_observer = is_observer;
    share_condition(bridge, now);
}

void bridge_describe(struct bridge *bridge, const struct description *description, bool is_observer,
                     int64_t now)
{
    enum service former = service_of(bridge, bridge->own.id);
    describe(bridge, description, is_observer, now);
    notify_of_service(bridge, bridge->own.id, former);
}

bool bridge_set_dates(struct bridge *bridge, double system, double fix)
{
    const struct view_settings *settings = view_settings(bridge->view);
    bridge->system_date = system;
    bridge->fix_date = fix;
    if (view_settings_choose_date(settings, system, fix) == settings->date)
        return false;
    apply_settings(bridge);
    return true;
}

bool bridge_catch_up(struct bridge *bridge, int64_t now)
{
    if (!bridge->view_behind)
        return false;
    bridge->view_behind = false;
    apply_settings(bridge);
    bridge_describe(bridge, &bridge->description, bridge->own.is_observer, now);
    size_t cursor = 0;
    for (const struct gossip_peer *peer; (peer = gossip_next_peer(bridge->gossip, &cursor));)
        put_peer_in_view(bridge, peer);
    return true;
}

void bridge_configure_view(struct bridge *bridge, const struct view_settings *settings)
{
    bridge->configured = *settings;
    apply_settings(bridge);
}

bool bridge_open(struct bridge *bridge, const struct bridge_options *options, int64_t now,
                 struct error *error)
{
    *bridge = (struct bridge){.host = options->host, .configured = options->settings.view};
    snprintf(bridge->own.id, sizeof bridge->own.id, "%s", options->id);
    bridge->view =
        view_create(options->id, options->swarm, options->plane, &options->settings.view, error);
    if (bridge->view)
        bridge->gossip = gossip_create(options->id, options->swarm, &options->settings.gossip,
                                       options->entropy, now, error);
    if (bridge->gossip)
        describe(bridge, &options->description, options->settings.view.is_observer, now);
    if (bridge->gossip && options->radio)
        bridge->radio = radio_create(bridge->gossip, options->radio,
                                     options->entropy + GOSSIP_ENTROPY_SIZE, now);
    bool is_open = bridge->gossip && (bridge->radio || !options->radio || error_no_memory(error));
    if (!is_open)
        bridge_close(bridge);
    return is_open;
}

void bridge_close(struct bridge *bridge)
{
    radio_destroy(bridge->radio);
    gossip_destroy(bridge->gossip);
    view_destroy(bridge->view);
    lost_free(&bridge->lost);
    lost_free(&bridge->unplaced);
    *bridge = (struct bridge){0};
}
