#include "daemon/evorond/membership/gossiper.h"

#include <string.h>

#include "daemon/evorond/service/clock.h"

struct id_list {
    const char *ids[GOSSIP_MAX_DEPENDANTS];
    size_t count;
};

static int64_t now_of(const struct member *member)
{
    return clock_now(member->udp.loop);
}

static void put_in_view(struct member *member, struct view_vehicle *vehicle)
{
    struct error error;
    if (view_put(member->view, vehicle, &error))
        return;
    log_warning(member->log, "cannot place \"%s\": %s", vehicle->id, error.message);
    vehicle->has_position = false;
    if (error.code == ERROR_NO_MEMORY || !view_put(member->view, vehicle, &error))
        member->view_behind = true;
}

static void put_peer(struct member *member, const struct gossip_peer *peer)
{
    struct view_vehicle vehicle = {
        .address = peer->address,
        .held = peer->held,
        .has_position = peer->has_position,
        .position = {.east = peer->position.east, .north = peer->position.north},
        .fixed_at = clock_seconds(peer->position.time),
    };
    memcpy(vehicle.id, peer->id, sizeof vehicle.id);
    put_in_view(member, &vehicle);
}

static void put_self(struct member *member)
{
    const struct fix *fix = &member->published;
    struct view_vehicle vehicle = {
        .has_position = fix->source != VIEW_SOURCE_UNKNOWN,
        .position = fix->position,
        .fixed_at = clock_seconds(fix->taken_at),
        .source = fix->source,
    };
    memcpy(vehicle.id, member->setup->config.id, sizeof vehicle.id);
    put_in_view(member, &vehicle);
}

static void add_id(void *context, const char *id)
{
    struct id_list *list = context;
    if (list->count < GOSSIP_MAX_DEPENDANTS)
        list->ids[list->count++] = id;
}

static void share_dependants(struct member *member)
{
    if (member->dependants_revision == view_dependants_revision(member->view))
        return;
    struct id_list list = {0};
    view_visit_dependants(member->view, add_id, &list);
    gossip_set_dependants(member->gossip, list.ids, list.count);
    member->dependants_revision = view_dependants_revision(member->view);
}

static void publish_position(struct member *member)
{
    const struct fix *current = position_current(&member->sources, now_of(member));
    struct fix fix = current ? *current : (struct fix){0};
    if (fix_equal(&fix, &member->published))
        return;
    if (!current && member->published.expires_at <= now_of(member))
        log_warning(member->log, "the position has expired; the vehicle has no cell without one");
    member->published = fix;
    put_self(member);
    share_dependants(member);
    struct gossip_position position = {
        .east = fix.position.east, .north = fix.position.north, .time = fix.taken_at};
    gossip_set_position(member->gossip, current ? &position : NULL, now_of(member));
}

static void announce(struct member *member, const char *event, const char *verb, const char *id)
{
    log_info(member->log, "\"%s\" %s", id, verb);
    events_announce_member(member->events, event, id);
}

static void apply_change(struct member *member, const struct gossip_change *change)
{
    const struct gossip_peer *peer = change->peer;
    const struct view_vehicle *known = view_find(member->view, peer->id);
    bool was_alive = known && !known->held;
    bool is_gone = change->kind == GOSSIP_FAILED || change->kind == GOSSIP_LEFT;
    bool is_alive = !is_gone && !peer->held;
    if (is_gone)
        view_remove(member->view, peer->id);
    else
        put_peer(member, peer);

    if (change->kind == GOSSIP_LEFT)
        announce(member, "leave", "left", peer->id);
    else if (is_alive && !was_alive)
        announce(member, "join", "joined", peer->id);
    else if (was_alive && !is_alive)
        announce(member, "fail", "failed", peer->id);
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

/* The flow is the swarm's if there is one; failing that the last one set; else the file's. */
static void configure_view(struct member *member)
{
    struct view_flow last = view_settings(member->view)->flow;
    struct view_settings settings = setup_view_settings(member->setup);
    const struct gossip_flow *set = gossip_flow(member->gossip);
    struct view_flow wanted = {
        .speed = set->speed, .toward = set->toward, .set_at = clock_seconds(set->time)};
    memcpy(wanted.set_by, set->set_by, sizeof wanted.set_by);
    member->flow_refused = set->is_set && !try_flow(&settings, &wanted);
    if (member->flow_refused && last.set_by[0] != '\0')
        try_flow(&settings, &last);

    struct error error;
    if (!view_configure(member->view, &settings, &error)) {
        log_warning(member->log, "cannot apply the settings yet: %s", error.message);
        member->view_behind = true;
    } else if (!is_same_flow(&settings.flow, &last)) {
        log_info(member->log, "the flow is now %g m/s toward %g degrees", settings.flow.speed,
                 settings.flow.toward);
        events_announce_flow(member->events);
    }
}

static void send_datagrams(struct member *member, const struct gossip_datagram *datagrams,
                           size_t count)
{
    for (size_t done = 0; done < count;) {
        int sent = udp_send(&member->udp, &datagrams[done], count - done);
        if (sent > 0)
            done += (size_t)sent;
        else
            gossip_send_failed(member->gossip, &datagrams[done++].to, -sent, now_of(member));
    }
}

static void on_timer(uv_timer_t *timer)
{
    member_step(timer->data);
}

/* Never 0: libuv would run the timer again at once, before it looks at any socket. */
static void step_again_at(struct member *member, int64_t deadline)
{
    if (member->published.source != VIEW_SOURCE_UNKNOWN && member->published.expires_at < deadline)
        deadline = member->published.expires_at;
    if (deadline == member->timer_deadline && uv_is_active((uv_handle_t *)&member->timer))
        return;
    member->timer_deadline = deadline;
    int64_t delay = deadline - now_of(member);
    uv_timer_start(&member->timer, on_timer, delay > 0 ? (uint64_t)delay : 1, 0);
}

void member_step(struct member *member)
{
    publish_position(member);
    struct gossip_update update;
    gossip_step(member->gossip, now_of(member), &update);
    send_datagrams(member, update.datagrams, update.datagram_count);
    for (size_t i = 0; i < update.change_count; i++)
        apply_change(member, &update.changes[i]);
    if (update.flow_changed)
        configure_view(member);
    share_dependants(member);
    events_view_changed(member->events);

    if (update.departed)
        uv_stop(member->udp.loop);
    else
        step_again_at(member, update.deadline);
}

static void on_datagram(void *context, const struct gossip_address *from, const void *bytes,
                        size_t size)
{
    struct member *member = context;
    gossip_receive(member->gossip, from, bytes, size, now_of(member));
    member_step(member);
}

void member_tick(struct member *member)
{
    udp_tick(&member->udp);
    if (!member->view_behind)
        return;
    member->view_behind = false;
    configure_view(member);
    put_self(member);
    size_t cursor = 0;
    for (const struct gossip_peer *peer; (peer = gossip_next_peer(member->gossip, &cursor));)
        put_peer(member, peer);
    member_step(member);
}

void member_reconfigure(struct member *member)
{
    struct gossip_settings settings = setup_gossip_settings(member->setup);
    gossip_configure(member->gossip, &settings, now_of(member));
    configure_view(member);
    member_step(member);
}

static bool create_gossip(struct member *member, struct error *error)
{
    uint8_t entropy[GOSSIP_ENTROPY_SIZE];
    int status = uv_random(NULL, NULL, entropy, sizeof entropy, 0, NULL);
    if (status != 0)
        return error_set(error, ERROR_SYSTEM, "cannot draw random bytes: %s", uv_strerror(status));
    const struct config *config = &member->setup->config;
    struct gossip_settings settings = setup_gossip_settings(member->setup);
    member->gossip =
        gossip_create(config->id, config->swarm, &settings, entropy, now_of(member), error);
    return member->gossip != NULL;
}

bool member_open(struct member *member, uv_loop_t *loop, struct error *error)
{
    const struct setup *setup = member->setup;
    const struct config *config = &setup->config;
    uv_timer_init(loop, &member->timer);
    member->timer.data = member;
    member->udp.loop = loop;
    member->udp.listen = config->listen;
    member->udp.group = config->multicast;
    member->udp.on_datagram = on_datagram;
    member->udp.context = member;
    if (config->position.kind != PLACE_NONE)
        position_offer(&member->sources,
                       fix_make(VIEW_SOURCE_CONFIG, setup->position, now_of(member), 0));

    struct view_settings settings = setup_view_settings(setup);
    member->view = view_create(config->id, config->swarm, &setup->plane, &settings, error);
    return member->view && create_gossip(member, error) && udp_open(&member->udp, error);
}

void member_free(struct member *member)
{
    if (member->gossip)
        gossip_destroy(member->gossip);
    view_destroy(member->view);
}
