#include "proto/gossip/warning.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "proto/gossip/parts.h"

/* The cursor runs over these, then the twins, then the table. */
enum {
    SLOT_ALONE,
    SLOT_UNOPENED,
    SLOT_NEWER,
    SLOT_SEND_FAILED,
    SLOT_FULL,
    SLOT_TWINS,
    SLOT_MEMBERS = SLOT_TWINS + MAX_TWINS,
};

void warning_note_twin(struct gossip *gossip, uint64_t handle, int64_t now)
{
    struct twin *slot = &gossip->incidents.twins[0];
    for (size_t i = 1; i < MAX_TWINS && slot->handle != handle; i++) {
        struct twin *twin = &gossip->incidents.twins[i];
        if (twin->handle == handle || twin->at < slot->at)
            slot = twin;
    }
    *slot = (struct twin){handle, now};
}

static bool is_recent(const struct gossip *gossip, int64_t time, int64_t now)
{
    return now - time < 2 * pace_timeout(gossip);
}

/* Every vehicle is alone for a moment when it starts. */
static bool check_alone(const struct gossip *gossip, int64_t now, struct gossip_warning *warning)
{
    if (gossip->alive > 0 || now - gossip->self.started_at < 2 * gossip->settings.interval)
        return false;
    for (size_t i = 0; i < gossip->search.seed_count; i++) {
        const struct seed *seed = &gossip->search.seeds[i];
        if (!seed->is_self) {
            *warning = (struct gossip_warning){GOSSIP_WARNING_ALONE, .address = seed->address};
            return true;
        }
    }
    return false;
}

static bool check_incident(const struct gossip *gossip, const struct incident *incident,
                           enum gossip_warning_kind kind, int64_t now,
                           struct gossip_warning *warning)
{
    *warning = (struct gossip_warning){kind, .address = incident->address, incident->number};
    return is_recent(gossip, incident->at, now);
}

static bool check_twin(const struct gossip *gossip, const struct twin *twin, int64_t now,
                       struct gossip_warning *warning)
{
    const struct member *member = table_find(&gossip->table, twin->handle);
    if (!is_recent(gossip, twin->at, now) ||
        (!member && twin->handle != gossip->self.profile.handle))
        return false;
    *warning = (struct gossip_warning){GOSSIP_WARNING_SHARED_ID,
                                       .id = member ? member->peer.id : gossip->self.profile.id};
    return true;
}

static bool check_settings(const struct gossip *gossip, const struct member *member,
                           struct gossip_warning *warning)
{
    *warning = (struct gossip_warning){GOSSIP_WARNING_SETTINGS, .id = member->peer.id};
    for (unsigned i = 0; i < PACKET_BASIC_HASHES; i++) {
        bool overridden = i == GOSSIP_SETTING_FLOW && gossip->flow.value.is_set;
        if (!overridden && member->hashes[i] != gossip->self.profile.hashes[i])
            warning->settings |= 1U << i;
    }
    return member_is_present(member) && warning->settings != 0;
}

static bool check_slot(const struct gossip *gossip, size_t slot, int64_t now,
                       struct gossip_warning *warning)
{
    const struct incidents *seen = &gossip->incidents;
    switch (slot) {
    case SLOT_ALONE:
        return check_alone(gossip, now, warning);
    case SLOT_UNOPENED:
        return check_incident(gossip, &seen->unopened, GOSSIP_WARNING_UNOPENED, now, warning);
    case SLOT_NEWER:
        return check_incident(gossip, &seen->newer, GOSSIP_WARNING_NEWER_VERSION, now, warning);
    case SLOT_SEND_FAILED:
        return check_incident(gossip, &seen->send_failed, GOSSIP_WARNING_SEND_FAILED, now, warning);
    case SLOT_FULL:
        return check_incident(gossip, &seen->full, GOSSIP_WARNING_FULL, now, warning);
    default:
        if (slot < SLOT_MEMBERS)
            return check_twin(gossip, &seen->twins[slot - SLOT_TWINS], now, warning);
        return check_settings(gossip, table_at(&gossip->table, slot - SLOT_MEMBERS), warning);
    }
}

bool gossip_next_warning(const struct gossip *gossip, int64_t now, size_t *cursor,
                         struct gossip_warning *warning)
{
    while (*cursor < SLOT_MEMBERS + gossip->table.count) {
        if (check_slot(gossip, (*cursor)++, now, warning))
            return true;
    }
    return false;
}

static void format_settings(const struct gossip_warning *warning, char *text, size_t size)
{
    static const char *const names[GOSSIP_SETTING_COUNT] = {"flow", "metric", "cruise_speed",
                                                            "area", "origin"};
    char list[64] = "";
    for (unsigned i = 0; i < GOSSIP_SETTING_COUNT; i++) {
        if (!(warning->settings & 1U << i))
            continue;
        size_t length = strlen(list);
        const char *joint = warning->settings >> i == 1 ? " and " : ", ";
        snprintf(list + length, sizeof list - length, "%s%s", length > 0 ? joint : "", names[i]);
    }
    bool is_lost = warning->settings & 1U << GOSSIP_SETTING_ORIGIN;
    snprintf(text, size, "%s has a different %s, so %s", warning->id, list,
             is_lost ? "its position is not used" : "its cell may not fit this one");
}

const char *gossip_warning_format(const struct gossip_warning *warning,
                                  char text[GOSSIP_WARNING_TEXT_SIZE])
{
    const size_t size = GOSSIP_WARNING_TEXT_SIZE;
    char address[GOSSIP_ADDRESS_TEXT_SIZE];
    gossip_address_format(&warning->address, address);
    switch (warning->kind) {
    case GOSSIP_WARNING_ALONE:
        snprintf(text, size,
                 "alone, although peers is set: check the link, the firewall, the swarm's name "
                 "and the key");
        break;
    case GOSSIP_WARNING_SETTINGS:
        format_settings(warning, text, size);
        break;
    case GOSSIP_WARNING_SHARED_ID:
        snprintf(text, size, "two live vehicles share the id %s, and only one is heard: rename one",
                 warning->id);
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
    }
    return text;
}
