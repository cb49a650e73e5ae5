#include "daemon/evorond/sources/sources.h"

#include <assert.h>
#include <stdlib.h>

#include "daemon/evorond/service/clock.h"
#include "daemon/evorond/sources/freshness.h"

/* Each outranks those below it. */
static const struct source_driver *const DRIVERS[] = {
    &MAVLINK_DRIVER,
    &GPSD_DRIVER,
};

enum {
    DRIVER_COUNT = sizeof DRIVERS / sizeof DRIVERS[0],
    REPEATING_MS = 5000, /* a source still repeats itself if it did within this time */
};

static_assert((int)DRIVER_COUNT <= (int)POSITION_MAX_DRIVERS, "each driver needs a rank");

struct open_source {
    struct sources *sources;
    unsigned index; /* in DRIVERS */
    struct source_host host;
    void *state;

    struct freshness freshness;
    int64_t repeats_until;
    bool too_far;       /* its last fix was */
    int64_t expires_at; /* of its last usable fix */
    double date_offset; /* Unix seconds less those of the daemon's clock, or NAN */
};

static bool take_fix(void *context, const struct source_fix *fix)
{
    struct open_source *source = context;
    struct sources *sources = source->sources;
    const struct source_driver *driver = DRIVERS[source->index];
    struct place place = {.kind = PLACE_GEOGRAPHIC, .lat = fix->lat, .lon = fix->lon};
    struct evoron_position position;
    struct error error;
    source->too_far = !plane_locate(&sources->setup->plane, &place, &position, &error);
    if (source->too_far)
        return false;

    int64_t taken_at;
    bool is_new = freshness_judge(&source->freshness, fix, &taken_at);
    source->repeats_until = is_new ? 0 : fix->arrival.read_at + REPEATING_MS;
    if (!is_new)
        return false;
    struct position_fix located = position_from_driver(
        driver->name, source->index, position, taken_at, driver->timeout(source->host.config));
    source->expires_at = located.expires_at;
    sources->on_fix(sources->context, located);
    return true;
}

static void take_date(void *context, double date, int64_t at)
{
    struct open_source *source = context;
    source->date_offset = date - clock_seconds(at);
}

/* A reload may turn a source on while the origin that it needs awaits a restart. */
static bool is_wanted(const struct source_driver *driver, const struct config *config)
{
    return driver->timeout(config) > 0 && config->origin.kind != PLACE_NONE;
}

/* Returns NULL when out of memory. */
static struct open_source *open_source(struct sources *sources, unsigned index)
{
    struct open_source *source = malloc(sizeof *source);
    if (!source)
        return NULL;
    *source = (struct open_source){
        .sources = sources,
        .index = index,
        .host = {.loop = sources->loop,
                 .log = sources->log,
                 .config = &sources->setup->config,
                 .sink = {.take_fix = take_fix, .take_date = take_date, .context = source}},
        .date_offset = NAN,
    };
    source->state = DRIVERS[index]->open(&source->host);
    if (source->state)
        return source;
    free(source);
    return NULL;
}

static void close_source(struct sources *sources, unsigned index)
{
    if (sources->open[index])
        DRIVERS[index]->close(sources->open[index]->state);
    free(sources->open[index]);
    sources->open[index] = NULL;
}

void sources_tick(struct sources *sources)
{
    for (unsigned i = 0; i < DRIVER_COUNT; i++) {
        if (!sources->open[i] && is_wanted(DRIVERS[i], &sources->setup->config))
            sources->open[i] = open_source(sources, i);
        if (sources->open[i])
            DRIVERS[i]->tick(sources->open[i]->state);
    }
}

void sources_reconfigure(struct sources *sources, const struct config *old)
{
    const struct config *config = &sources->setup->config;
    for (unsigned i = 0; i < DRIVER_COUNT; i++)
        if (!is_wanted(DRIVERS[i], config) || !DRIVERS[i]->is_same(config, old))
            close_source(sources, i);
    sources_tick(sources);
}

void sources_close(struct sources *sources)
{
    for (unsigned i = 0; i < DRIVER_COUNT; i++)
        close_source(sources, i);
}

static void list_warnings_of(const struct open_source *source, const struct reporter *reporter)
{
    const struct source_driver *driver = DRIVERS[source->index];
    int64_t now = clock_now();
    driver->warn(source->state, source->too_far || now < source->expires_at, reporter);
    if (source->too_far)
        reporter_warn(reporter,
                      "%s's last fix is more than 500 km from the origin, and is not used; "
                      "check `origin` if this lasts",
                      driver->name);
    else if (now >= source->expires_at && now < source->repeats_until)
        reporter_warn(reporter, "%s only repeats an old fix; its receiver may have died",
                      driver->name);
}

void sources_list_warnings(const struct sources *sources, const struct reporter *reporter)
{
    for (unsigned i = 0; i < DRIVER_COUNT; i++)
        if (sources->open[i])
            list_warnings_of(sources->open[i], reporter);
}

/* By rank, not by turns: two sources that disagree must not make the date jump to and fro. */
double sources_date(const struct sources *sources)
{
    for (unsigned i = 0; i < DRIVER_COUNT; i++)
        if (sources->open[i] && !isnan(sources->open[i]->date_offset))
            return sources->open[i]->date_offset + clock_seconds(clock_now());
    return NAN;
}

struct source_charge sources_charge(const struct sources *sources)
{
    struct source_charge charge = {.percent = NAN};
    for (unsigned i = 0; i < DRIVER_COUNT && isnan(charge.percent); i++)
        if (sources->open[i] && DRIVERS[i]->charge)
            charge = DRIVERS[i]->charge(sources->open[i]->state);
    return charge;
}
