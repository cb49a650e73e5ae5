#include "daemon/evorond/sources/sources.h"

#include <assert.h>

#include "daemon/evorond/service/clock.h"
#include "daemon/evorond/sources/gpsd/gpsd.h"

/* Each outranks those below it. */
static const struct source_driver *const DRIVERS[] = {
    &GPSD_DRIVER,
};

enum { DRIVER_COUNT = sizeof DRIVERS / sizeof DRIVERS[0] };

static_assert((int)DRIVER_COUNT <= (int)POSITION_MAX_DRIVERS, "each driver needs a rank");

static bool take_fix(void *context, const struct source_fix *fix)
{
    struct source_slot *slot = context;
    struct sources *sources = slot->sources;
    unsigned index = (unsigned)(slot - sources->slots);
    const struct source_driver *driver = DRIVERS[index];
    struct place place = {
        .kind = PLACE_GEOGRAPHIC, .lat = fix->lat, .lon = remainder(fix->lon, 360)};
    struct evoron_position position;
    struct error error;
    slot->too_far = !plane_locate(&sources->setup->plane, &place, &position, &error);
    if (slot->too_far)
        return false;

    if (!isnan(fix->date)) {
        slot->has_date = true;
        slot->date_offset = fix->date - clock_seconds(fix->taken_at);
    }
    struct position_fix located = position_from_driver(driver->name, index, position, fix->taken_at,
                                                       driver->timeout(slot->host.config));
    slot->expires_at = located.expires_at;
    sources->on_fix(sources->context, located);
    return true;
}

/* A reload may turn a source on while the origin that it needs awaits a restart. */
static bool is_wanted(const struct source_driver *driver, const struct config *config)
{
    return driver->timeout(config) > 0 && config->origin.kind != PLACE_NONE;
}

void sources_tick(struct sources *sources)
{
    const struct config *config = &sources->setup->config;
    for (size_t i = 0; i < DRIVER_COUNT; i++) {
        struct source_slot *slot = &sources->slots[i];
        if (!slot->state && is_wanted(DRIVERS[i], config)) {
            slot->sources = sources;
            slot->host = (struct source_host){sources->loop, config, {take_fix, slot}};
            slot->state = DRIVERS[i]->open(&slot->host);
        }
        if (slot->state)
            DRIVERS[i]->tick(slot->state);
    }
}

void sources_close(struct sources *sources)
{
    for (size_t i = 0; i < DRIVER_COUNT; i++) {
        struct source_slot *slot = &sources->slots[i];
        if (slot->state)
            DRIVERS[i]->close(slot->state);
        slot->state = NULL;
        slot->too_far = false;
    }
}

void sources_list_warnings(const struct sources *sources, const struct reporter *reporter)
{
    for (size_t i = 0; i < DRIVER_COUNT; i++) {
        const struct source_slot *slot = &sources->slots[i];
        if (!slot->state)
            continue;
        bool delivers = slot->too_far || clock_now() < slot->expires_at;
        DRIVERS[i]->warn(slot->state, delivers, reporter);
        if (slot->too_far)
            reporter_warn(reporter,
                          "%s's last fix is more than 500 km from the origin, and is not used; "
                          "check `origin` if this lasts",
                          DRIVERS[i]->name);
    }
}

/* By rank, not by turns: two sources that disagree must not make the date jump to and fro. */
double sources_date(const struct sources *sources)
{
    for (size_t i = 0; i < DRIVER_COUNT; i++)
        if (sources->slots[i].has_date)
            return sources->slots[i].date_offset + clock_seconds(clock_now());
    return NAN;
}
