#include "daemon/evorond/service/warning_log.h"

#include <stdio.h>
#include <string.h>

#include "daemon/evorond/daemon.h"
#include "daemon/evorond/service/clock.h"
#include "proto/gossip/warning.h"

static void list_setup(const struct daemon *daemon, const struct reporter *reporter)
{
    const struct setup *setup = &daemon->setup;
    if (daemon->reload.failure.code != ERROR_NONE)
        reporter_warn(reporter, "the last reload failed: %s", daemon->reload.failure.message);
    if (setup->awaiting_restart[0] != '\0')
        reporter_warn(reporter, "these changes need a restart: %s", setup->awaiting_restart);
    for (size_t i = 0; i < setup->warning_count; i++)
        reporter_warn(reporter, "%s", setup->warnings[i]);
}

static void list_sockets(const struct daemon *daemon, const struct reporter *reporter)
{
    const struct udp *udp = &daemon->member.udp;
    char text[ENDPOINT_TEXT_SIZE];
    if (udp->bind_trouble != 0)
        reporter_warn(reporter, "cannot listen on %s yet: %s; waiting for the network",
                      endpoint_format(&udp->listen, text), uv_strerror(udp->bind_trouble));
    else if (udp->group_trouble != 0)
        reporter_warn(reporter, "cannot join the group %s yet: %s; waiting for the network",
                      endpoint_format(&udp->group, text), uv_strerror(udp->group_trouble));
    for (size_t i = 0; i < daemon->seeds.count; i++) {
        const struct seed *seed = &daemon->seeds.list[i];
        if (seed->trouble != 0)
            reporter_warn(reporter, "cannot look up the peer %s: %s; still trying",
                          endpoint_format(&seed->endpoint, text), uv_strerror(seed->trouble));
    }
    if (daemon->server.accept_errno != 0)
        reporter_warn(reporter, "cannot accept more clients for now: %s",
                      uv_strerror(-daemon->server.accept_errno));
}

static void list_gpsd(const struct daemon *daemon, const struct reporter *reporter)
{
    const struct config_gpsd *config = &daemon->setup.config.gpsd;
    const struct fix *last = &daemon->member.sources.fallback;
    char text[ENDPOINT_TEXT_SIZE];
    if (!config->enabled)
        return;
    if (daemon->gpsd.trouble != 0)
        reporter_warn(reporter, "cannot reach gpsd at %s: %s; still trying",
                      endpoint_format(&config->address, text), uv_strerror(daemon->gpsd.trouble));
    else if (daemon->gpsd_too_far)
        reporter_warn(reporter, "gpsd's last fix is more than 500 km from the origin, and is not "
                                "used; check `origin` if this lasts");
    else if (last->source != VIEW_SOURCE_GPSD || last->expires_at <= clock_now(&daemon->loop))
        reporter_warn(reporter, "gpsd has no fix%s%s", config->device ? " from " : "",
                      config->device ? words_quote(config->device).text : "");
}

static void list_flow(const struct daemon *daemon, const struct reporter *reporter)
{
    const struct gossip_flow *flow = gossip_flow(daemon->member.gossip);
    if (daemon->member.flow_refused)
        reporter_warn(reporter,
                      "the flow set by \"%s\", %g m/s, is not below cruise_speed; keeping the last",
                      flow->set_by, flow->speed);
}

static void list_all_but_gossip(const struct daemon *daemon, const struct reporter *reporter)
{
    list_setup(daemon, reporter);
    list_sockets(daemon, reporter);
    list_gpsd(daemon, reporter);
    list_flow(daemon, reporter);
}

void warnings_list(const struct daemon *daemon, const struct reporter *reporter)
{
    list_all_but_gossip(daemon, reporter);
    size_t cursor = 0;
    struct gossip_warning warning;
    char text[GOSSIP_WARNING_TEXT_SIZE];
    while (gossip_next_warning(daemon->member.gossip, clock_now(&daemon->loop), &cursor, &warning))
        reporter_warn(reporter, "%s", gossip_warning_format(&warning, text));
}

struct report {
    struct daemon *daemon;
    struct warnings_logged in_force;
    char status[NOTIFIER_STATUS_SIZE];
};

static bool is_among(const struct warnings_logged *logged, uint32_t topic)
{
    for (size_t i = 0; i < logged->count; i++)
        if (logged->topics[i] == topic)
            return true;
    return false;
}

static void report_topic(struct report *report, uint32_t topic, const char *message)
{
    if (report->in_force.count == WARNINGS_MAX_LOGGED)
        return;
    if (report->in_force.count == 0) {
        size_t used = strlen(report->status);
        snprintf(report->status + used, sizeof report->status - used, "; %s", message);
    }
    report->in_force.topics[report->in_force.count++] = topic;
    if (!is_among(&report->daemon->warnings_logged, topic))
        log_warning(&report->daemon->log, "%s", message);
}

static void report_message(void *report, const char *message)
{
    report_topic(report, gossip_hash(message, strlen(message)), message);
}

/* Those that name no vehicle quote the latest address, and are no news when only that changes. */
static void report_gossip(struct report *report)
{
    const struct daemon *daemon = report->daemon;
    size_t cursor = 0;
    struct gossip_warning warning;
    char text[GOSSIP_WARNING_TEXT_SIZE];
    while (
        report->in_force.count < WARNINGS_MAX_LOGGED &&
        gossip_next_warning(daemon->member.gossip, clock_now(&daemon->loop), &cursor, &warning)) {
        gossip_warning_format(&warning, text);
        if (warning.id)
            report_message(report, text);
        else
            report_topic(report, warning.kind, text);
    }
}

void warnings_report(struct daemon *daemon)
{
    struct report report = {.daemon = daemon};
    size_t members = gossip_status(daemon->member.gossip).alive;
    bool has_position = daemon->member.published.source != VIEW_SOURCE_UNKNOWN;
    snprintf(report.status, sizeof report.status, "%s: %zu member%s%s", daemon->setup.config.id,
             members, members == 1 ? "" : "s", has_position ? "" : ", no position");
    list_all_but_gossip(daemon, &(struct reporter){.warn = report_message, .context = &report});
    report_gossip(&report);
    daemon->warnings_logged = report.in_force;
    notifier_status(&daemon->notifier, report.status);
}
