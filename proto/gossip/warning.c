#include "proto/gossip/warning.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "proto/gossip/state.h"

/* The cursor runs over these, then the twins, then the table. */
enum {
    SLOT_ALONE,
    SLOT_UNOPENED,
    SLOT_NEWER,
    SLOT_SEND_FAILED,
    SLOT_FULL,
    SLOT_STORE_FULL,
    SLOT_FLOW,
    SLOT_TWINS,
    SLOT_MEMBERS = SLOT_TWINS + MAX_TWINS,
};

/* What is checked for each member. */
enum { CHECK_SETTINGS, CHECK_SIZE, CHECK_RATE, MEMBER_CHECKS };

enum {
    /* A trouble that goes on shows itself at least once in so many timeouts. */
    RECENT_TIMEOUTS = 2,
    /* Every vehicle is alone for a moment when it starts. */
    STARTING_INTERVALS = 2,
};

static bool is_recent(const struct membership *membership, int64_t time, int64_t now)
{
    return now - time < RECENT_TIMEOUTS * membership->pace.timeout;
}

static bool check_alone(const struct gossip *gossip, int64_t now, struct gossip_warning *warning)
{
    const struct membership *membership = &gossip->membership;
    if (membership->table.alive > 0 ||
        now - membership->self.started_at < STARTING_INTERVALS * membership->settings.interval)
        return false;
    for (size_t i = 0; i < gossip->sender.search.seed_count; i++) {
        const struct search_seed *seed = &gossip->sender.search.seeds[i];
        if (!seed->is_self) {
            *warning = (struct gossip_warning){GOSSIP_WARNING_ALONE, .address = seed->address};
            return true;
        }
    }
    return false;
}

static bool check_incident(const struct membership *membership, const struct incident *incident,
                           enum gossip_warning_kind kind, int64_t now,
                           struct gossip_warning *warning)
{
    *warning = (struct gossip_warning){kind, .address = incident->address, incident->number};
    return is_recent(membership, incident->at, now);
}

static bool check_twin(const struct membership *membership, const struct twin *twin, int64_t now,
                       struct gossip_warning *warning)
{
    const struct profile *own = &membership->self.profile;
    const struct swarm_member *member = member_table_find(&membership->table, twin->handle);
    if (!is_recent(membership, twin->at, now) || (!member && twin->handle != own->handle))
        return false;
    *warning =
        (struct gossip_warning){GOSSIP_WARNING_SHARED_ID, .id = member ? member->peer.id : own->id};
    return true;
}

/* The settings in which a difference from that member does not matter. */
static unsigned unused_settings(const struct gossip *gossip, const struct gossip_peer *peer)
{
    const struct membership *membership = &gossip->membership;
    unsigned unused = 0;
    if (membership->flow.value.is_set)
        unused |= 1U << GOSSIP_SETTING_FLOW;
    if (gossip_is_described(gossip) || peer->condition.service == GOSSIP_SERVICE_OBSERVER ||
        membership->self.condition.service == GOSSIP_SERVICE_OBSERVER)
        unused |= 1U << GOSSIP_SETTING_CRUISE_SPEED;
    if (!peer->has_store)
        unused |= 1U << GOSSIP_SETTING_JOBS_GOAL;
    return unused;
}

static bool check_member(const struct gossip *gossip, size_t slot, int64_t now,
                         struct gossip_warning *warning)
{
    const struct membership *membership = &gossip->membership;
    const struct swarm_member *member = member_table_at(&membership->table, slot / MEMBER_CHECKS);
    *warning = (struct gossip_warning){.id = member->peer.id};
    switch (slot % MEMBER_CHECKS) {
    case CHECK_SIZE:
        warning->kind = GOSSIP_WARNING_SHORT_DATAGRAMS;
        warning->number = size_limit_at(&member->link.size, now);
        return member->state == MEMBER_ALIVE && warning->number < GOSSIP_MAX_PACKET_SIZE;
    case CHECK_RATE:
        warning->kind = GOSSIP_WARNING_SLOW_LINK;
        return member->link.throttle.rate != 0 && pace_is_heard(&membership->pace, member, now);
    default:
        warning->kind = GOSSIP_WARNING_SETTINGS;
        warning->settings =
            settings_hashes_compare(&membership->self.profile.hashes, &member->hashes);
        warning->settings &= ~unused_settings(gossip, &member->peer);
        return member_is_present(member) && warning->settings != 0;
    }
}

static bool check_slot(const struct gossip *gossip, size_t slot, int64_t now,
                       struct gossip_warning *warning)
{
    const struct membership *all = &gossip->membership;
    const struct incidents *seen = &all->incidents;
    switch (slot) {
    case SLOT_ALONE:
        return check_alone(gossip, now, warning);
    case SLOT_UNOPENED:
        return check_incident(all, &seen->unopened, GOSSIP_WARNING_UNOPENED, now, warning);
    case SLOT_NEWER:
        return check_incident(all, &seen->newer, GOSSIP_WARNING_NEWER_VERSION, now, warning);
    case SLOT_SEND_FAILED:
        return check_incident(all, &seen->send_failed, GOSSIP_WARNING_SEND_FAILED, now, warning);
    case SLOT_FULL:
        return check_incident(all, &seen->full, GOSSIP_WARNING_FULL, now, warning);
    case SLOT_STORE_FULL:
        return check_incident(all, &seen->store_full, GOSSIP_WARNING_STORE_FULL, now, warning);
    case SLOT_FLOW:
        *warning =
            (struct gossip_warning){GOSSIP_WARNING_FLOW_OVERRULED, .id = all->flow.value.set_by};
        return all->flow.overruled_own;
    default:
        if (slot < SLOT_MEMBERS)
            return check_twin(all, &seen->twins[slot - SLOT_TWINS], now, warning);
        return check_member(gossip, slot - SLOT_MEMBERS, now, warning);
    }
}

bool gossip_next_warning(const struct gossip *gossip, int64_t now, size_t *cursor,
                         struct gossip_warning *warning)
{
    while (*cursor < SLOT_MEMBERS + MEMBER_CHECKS * gossip->membership.table.count) {
        if (check_slot(gossip, (*cursor)++, now, warning))
            return true;
    }
    return false;
}

static const char *consequence_of(unsigned settings)
{
    if (settings & 1U << GOSSIP_SETTING_ORIGIN)
        return "its position is not used";
    if (settings == 1U << GOSSIP_SETTING_HOLD)
        return "the two may disagree on a failed vehicle's water";
    if (settings == 1U << GOSSIP_SETTING_JOBS_GOAL)
        return "the two may plan the jobs differently";
    return "its cell may not fit this one";
}

static void format_settings(const struct gossip_warning *warning, char *text, size_t size)
{
    static const char *const names[GOSSIP_SETTING_COUNT] = {
        "flow",       "metric",      "cruise_speed",     "area",
        "origin",     "gossip.hold", "currents setting", "routes setting",
        "resolution", "clearance",   "jobs.goal"};
    char list[GOSSIP_WARNING_TEXT_SIZE / 2] = "";
    for (unsigned i = 0; i < GOSSIP_SETTING_COUNT; i++) {
        if (!(warning->settings & 1U << i))
            continue;
        size_t length = strlen(list);
        const char *joint = warning->settings >> i == 1 ? " and " : ", ";
        snprintf(list + length, sizeof list - length, "%s%s", length > 0 ? joint : "", names[i]);
    }
    snprintf(text, size, "%s has a different %s, so %s", warning->id, list,
             consequence_of(warning->settings));
}

/* No text holds a figure that drifts, because each new text is logged. */
const char *gossip_warning_format(const struct gossip_warning *warning,
                                  char text[GOSSIP_WARNING_TEXT_SIZE])
{
    const size_t size = GOSSIP_WARNING_TEXT_SIZE;
    const char *id = warning->id;
    char address[GOSSIP_ADDRESS_TEXT_SIZE];
    gossip_address_format(&warning->address, address);
    switch (warning->kind) {
    case GOSSIP_WARNING_ALONE:
        snprintf(text, size,
                 "alone, although peers is set: check the link, the firewall, the swarm's name and "
                 "the key");
        break;
    case GOSSIP_WARNING_SETTINGS:
        format_settings(warning, text, size);
        break;
    case GOSSIP_WARNING_SHARED_ID:
        snprintf(text, size, "two live vehicles share the id %s, and only one is heard: rename one",
                 id);
        break;
    case GOSSIP_WARNING_UNOPENED:
        snprintf(text, size, "packets from %s fail to open: check that key_file is the same there",
                 address);
        break;
    case GOSSIP_WARNING_NEWER_VERSION:
        snprintf(text, size,
                 "%s sends packets of the newer version %" PRIu32 ": upgrade this vehicle", address,
                 warning->number);
        break;
    case GOSSIP_WARNING_SEND_FAILED:
        snprintf(text, size, "cannot send to %s: %s", address, strerror((int)warning->number));
        break;
    case GOSSIP_WARNING_FULL:
        snprintf(text, size, "the swarm is at its limit of 10,000 vehicles, and more are ignored");
        break;
    case GOSSIP_WARNING_STORE_FULL:
        snprintf(text, size,
                 "what the swarm shares is at its limit of 32 MiB, and more is ignored");
        break;
    case GOSSIP_WARNING_FLOW_OVERRULED:
        snprintf(text, size,
                 "the flow that was set here lost to one that %s set, perhaps earlier: check it",
                 id);
        break;
    case GOSSIP_WARNING_SHORT_DATAGRAMS:
        snprintf(text, size,
                 "the link to %s drops long datagrams, so they are kept to %" PRIu32
                 " bytes: lower gossip.packet_size",
                 id, warning->number);
        break;
    case GOSSIP_WARNING_SLOW_LINK:
        snprintf(text, size,
                 "the link to %s is slow and datagrams queue on it, so less is sent: lower "
                 "gossip.bandwidth",
                 id);
        break;
    }
    return text;
}
