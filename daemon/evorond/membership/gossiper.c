#include "daemon/evorond/membership/gossiper.h"

#include "daemon/common/swarm/engine/engine.h"
#include "daemon/common/swarm/scene/namesakes.h"
#include "daemon/evorond/membership/link_report.h"
#include "daemon/evorond/service/clock.h"
#include "daemon/evorond/transports/modem.h"
#include "daemon/evorond/transports/udp.h"

static void on_datagram(void *context, const struct datagram_arrival *arrival)
{
    struct gossiper *gossiper = context;
    gossip_receive(gossiper->bridge.gossip, &arrival->from, arrival->bytes, arrival->size,
                   arrival->time);
    gossiper_step(gossiper);
}

static void on_frame(void *context, const struct datagram_arrival *arrival)
{
    struct gossiper *gossiper = context;
    radio_receive(gossiper->bridge.radio, arrival->bytes, arrival->size, arrival->time);
    gossiper_step(gossiper);
}

static void publish_position(struct gossiper *gossiper, int64_t now)
{
    const struct position_fix *current = position_current(&gossiper->fixes, now);
    struct position_fix fix = current ? *current : (struct position_fix){0};
    if (position_fix_equal(&fix, &gossiper->published))
        return;
    if (!current && gossiper->published.expires_at <= now)
        log_warning(gossiper->log, "the position has expired; the vehicle has no cell without one");
    gossiper->published = fix;
    struct bridge_position position = {fix.source, fix.position, fix.taken_at};
    bridge_set_position(&gossiper->bridge, current ? &position : NULL, now);
}

void gossiper_step(struct gossiper *gossiper)
{
    int64_t now = clock_now();
    publish_position(gossiper, now);
    if (gossiper->modem)
        radio_set_connected(gossiper->bridge.radio, gossiper->modem->is_ready(gossiper->modem),
                            now);
    int64_t deadline = bridge_step(&gossiper->bridge, now);
    events_view_changed(gossiper->events);
    if (deadline == BRIDGE_DEPARTED) {
        uv_stop(gossiper->loop);
        return;
    }
    const struct position_fix *published = &gossiper->published;
    if (published->source && published->expires_at < deadline)
        deadline = published->expires_at;
    alarm_set(&gossiper->alarm, deadline > now ? deadline : now + 1);
}

void gossiper_step_if_due(struct gossiper *gossiper)
{
    if (clock_now() >= gossiper->alarm.deadline)
        gossiper_step(gossiper);
}

static void send_datagrams(void *context, const struct gossip_update *update)
{
    struct gossiper *gossiper = context;
    for (size_t done = 0; done < update->datagram_count;) {
        const struct gossip_datagram *next = &update->datagrams[done];
        int sent =
            gossiper->transport->send(gossiper->transport, next, update->datagram_count - done);
        if (sent < 0)
            gossip_send_failed(gossiper->bridge.gossip, &next->to, -sent, clock_now());
        done += sent > 0 ? (size_t)sent : 1;
    }
}

static void send_frame(void *context, const uint8_t *frame, size_t size)
{
    struct transport *modem = ((struct gossiper *)context)->modem;
    modem->send(modem, &(struct gossip_datagram){.data = frame, size}, 1);
}

struct place_words {
    char text[96];
};

/* Empty for NULL. */
static struct place_words describe_last_place(const struct plane *plane,
                                              const struct lost_vehicle *lost)
{
    struct place_words words = {""};
    if (!lost || !lost->has_position)
        return words;
    struct evoron_point point = evoron_position_to_point(lost->position);
    double age = fmax(clock_seconds(clock_now()) - lost->fixed_at, 0);
    if (plane->origin.kind == PLACE_NONE) {
        snprintf(words.text, sizeof words.text, "; %.0f s ago it was at east %.1f, north %.1f", age,
                 point.east, point.north);
    } else {
        struct place place = plane_unproject(plane, point);
        snprintf(words.text, sizeof words.text, "; %.0f s ago it was at %.6f, %.6f", age, place.lat,
                 place.lon);
    }
    return words;
}

static void tell_of_member(struct gossiper *gossiper, const struct bridge_news *news)
{
    static const struct {
        const char *event, *words;
    } MEMBER_NEWS[] = {
        [BRIDGE_JOINED] = {"join", "joined"},
        [BRIDGE_LEFT] = {"leave", "left"},
        [BRIDGE_FAILED] = {"fail", "failed"},
        [BRIDGE_EXPIRED] = {"expire", "did not return, and its hold has ended"},
    };
    const struct lost_vehicle *lost = lost_find(&gossiper->bridge.lost, news->id);
    log_info(gossiper->log, "\"%s\" %s%s", news->id, MEMBER_NEWS[news->kind].words,
             describe_last_place(&gossiper->setup->plane, lost).text);
    gossiper->has_newcomers |= news->kind == BRIDGE_JOINED;
    events_announce_member(gossiper->events, MEMBER_NEWS[news->kind].event, news->id,
                           news->kind == BRIDGE_FAILED ? lost : NULL);
}

static void tell_of_service(struct gossiper *gossiper, const char *id)
{
    static const char *const WORDS[] = {
        [SERVICE_IN] = "is in service",
        [SERVICE_OUT] = "is out of service",
        [SERVICE_LOW] = "is low on charge, and out of service until it has more",
        [SERVICE_UNDESCRIBED] = "is out of service, since the swarm is described and it is not",
    };
    enum service service = view_service(gossiper->bridge.view, id);
    log_info(gossiper->log, "\"%s\" %s", id, WORDS[service]);
    events_announce_service(gossiper->events, id, service);
}

static void notify(void *context, const struct bridge_news *news)
{
    struct gossiper *gossiper = context;
    if (news->kind == BRIDGE_NEW_FLOW) {
        struct view_flow flow = view_flow(gossiper->bridge.view);
        log_info(gossiper->log, "the flow is now %g m/s toward %g degrees", flow.speed,
                 flow.toward);
        events_announce_flow(gossiper->events);
    } else if (news->kind == BRIDGE_NEW_CURRENT) {
        events_announce_flow(gossiper->events);
    } else if (news->kind == BRIDGE_NEW_SERVICE) {
        tell_of_service(gossiper, news->id);
    } else if (news->kind != BRIDGE_TROUBLE) {
        tell_of_member(gossiper, news);
    } else if (news->id) {
        log_warning(gossiper->log, "cannot place \"%s\": %s", news->id, news->error->message);
    } else {
        log_warning(gossiper->log, "cannot apply the settings yet: %s", news->error->message);
    }
}

static void on_alarm(void *gossiper)
{
    gossiper_step(gossiper);
}

static bool on_seeds(void *context, const struct gossip_address *addresses, size_t count)
{
    struct gossiper *gossiper = context;
    struct error error;
    bool taken = gossip_set_seeds(gossiper->bridge.gossip, addresses, count, &error);
    gossiper_step(gossiper);
    return taken;
}

static void log_namesakes(void *log, const char *message)
{
    log_warning(log, "%s", message);
}

void gossiper_tick(struct gossiper *gossiper)
{
    if (gossiper->has_newcomers)
        namesakes_list_warnings(
            &view_engine(gossiper->bridge.view)->scene->roster,
            &(struct reporter){.warn = log_namesakes, .context = gossiper->log});
    gossiper->has_newcomers = false;
    bool is_alone = gossip_status(gossiper->bridge.gossip).alive == 1;
    gossiper->transport->tick(gossiper->transport, is_alone);
    if (gossiper->modem)
        gossiper->modem->tick(gossiper->modem, is_alone);
    if (bridge_catch_up(&gossiper->bridge, clock_now()) || gossiper->modem)
        gossiper_step(gossiper);
}

static struct bridge_settings settings_of(const struct gossiper *gossiper)
{
    struct bridge_settings settings = {setup_gossip_settings(gossiper->setup),
                                       gossiper->setup->settings};
    settings.gossip.framing = gossiper->transport->framing;
    return settings;
}

bool gossiper_set_peers(struct gossiper *gossiper, const struct config_peers *peers,
                        struct error *error)
{
    return gossiper->transport->set_peers(gossiper->transport, peers, error);
}

void gossiper_reconfigure(struct gossiper *gossiper)
{
    const struct config *config = &gossiper->setup->config;
    struct bridge_settings settings = settings_of(gossiper);
    gossip_configure(gossiper->bridge.gossip, &settings.gossip, clock_now());
    if (config->observer)
        gossiper->fixes = (struct position_fixes){0};
    bridge_describe(&gossiper->bridge, &config->vehicle, config->observer, clock_now());
    gossiper_step(gossiper);
}

void gossiper_list_warnings(const struct gossiper *gossiper, const struct reporter *reporter)
{
    gossiper->transport->list_warnings(gossiper->transport, reporter);
    if (gossiper->modem)
        gossiper->modem->list_warnings(gossiper->modem, reporter);
    if (gossiper->modem && gossiper->modem->is_ready(gossiper->modem))
        link_report_warn_of_radio(gossiper->bridge.radio, &gossiper->setup->config, reporter);
    const struct gossip_flow *flow = gossip_flow(gossiper->bridge.gossip);
    if (gossiper->bridge.flow_refused)
        reporter_warn(reporter,
                      "the flow set by \"%s\", %g m/s, is not below cruise_speed; keeping the last",
                      flow->set_by, flow->speed);
}

static bool has_radio(const struct config *config)
{
    return config->radio.address.kind != CHANNEL_NONE;
}

static bool open_bridge(struct gossiper *gossiper, struct error *error)
{
    const struct setup *setup = gossiper->setup;
    struct bridge_options options = {
        .id = setup->config.id,
        .swarm = setup->config.swarm,
        .plane = &setup->plane,
        .settings = settings_of(gossiper),
        .description = setup->config.vehicle,
        .radio = has_radio(&setup->config) ? &setup->config.radio.settings : NULL,
        .host = {.send = send_datagrams,
                 .transmit = send_frame,
                 .notify = notify,
                 .context = gossiper},
    };
    int status = uv_random(NULL, NULL, options.entropy, sizeof options.entropy, 0, NULL);
    if (status != 0)
        return error_set(error, ERROR_SYSTEM, "cannot draw random bytes: %s", uv_strerror(status));
    return bridge_open(&gossiper->bridge, &options, clock_now(), error);
}

bool gossiper_open(struct gossiper *gossiper, struct error *error)
{
    const struct setup *setup = gossiper->setup;
    const struct config *config = &setup->config;
    gossiper->alarm = (struct alarm){.on_ring = on_alarm, .context = gossiper};
    if (config->position.kind != PLACE_NONE)
        position_offer(&gossiper->fixes, position_from_config(setup->position, clock_now()));
    if (!alarm_open(&gossiper->alarm, gossiper->loop, error))
        return false;
    struct transport_host host = {gossiper->loop, gossiper->log, on_datagram, on_seeds, gossiper};
    gossiper->transport = udp_open(&host, &config->listen, &config->multicast, error);
    if (!gossiper->transport || !open_bridge(gossiper, error))
        return false;
    host.on_datagram = on_frame;
    return !has_radio(config) ||
           (gossiper->modem = modem_open(&host, &config->radio.address, error));
}

void gossiper_close(struct gossiper *gossiper)
{
    if (gossiper->transport)
        gossiper->transport->close(gossiper->transport);
    if (gossiper->modem)
        gossiper->modem->close(gossiper->modem);
    alarm_close(&gossiper->alarm);
}

void gossiper_free(struct gossiper *gossiper)
{
    bridge_close(&gossiper->bridge);
    if (gossiper->transport)
        gossiper->transport->free(gossiper->transport);
    if (gossiper->modem)
        gossiper->modem->free(gossiper->modem);
}
