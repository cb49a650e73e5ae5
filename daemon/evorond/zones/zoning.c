#include "daemon/evorond/zones/zoning.h"

#include <float.h>
#include <stdio.h>

#include "daemon/common/swarm/query/params.h"
#include "daemon/common/values/date.h"
#include "daemon/evorond/service/clock.h"
#include "daemon/evorond/zones/zone_entries.h"

struct zone_change {
    struct transaction transaction;
    struct zoning *zoning;
};

static bool read_entries(const struct zoning *zoning, struct zone_entries *entries,
                         struct error *error)
{
    return zone_entries_read(entries, gossip_store(zoning->saver->gossip), &zoning->setup->plane,
                             error);
}

/* NULL when out of memory. */
static struct zones *list_in_force(const struct zoning *zoning, int64_t now)
{
    struct zone_entries entries = {0};
    struct zones *zones = zones_create();
    bool is_whole = zones && read_entries(zoning, &entries, &(struct error){0}) &&
                    ARRAY_RESERVE(&zones->list, entries.count);
    for (size_t i = 0; is_whole && i < entries.count; i++) {
        if (!zone_entries_is_in_force(&entries, i, clock_seconds(now)))
            continue;
        zones->list.items[zones->list.count++] = entries.items[i].zone;
        entries.items[i].zone.shape = (struct multipolygon){0};
    }
    zone_entries_free(&entries);
    if (is_whole)
        return zones;
    zones_release(zones);
    return NULL;
}

static void log_those_lacking(struct log *log, const struct zones *zones, const struct zones *other,
                              const char *words)
{
    for (size_t i = 0; i < zones_count(zones); i++)
        if (!zones_find(other, zones->list.items[i].id))
            log_info(log, "the zone \"%s\" is %s", zones->list.items[i].id, words);
}

bool zoning_update(struct zoning *zoning, int64_t now)
{
    const struct store *store = gossip_store(zoning->saver->gossip);
    bool has_ended = zones_count(zoning->zones) > 0 && now >= zoning->next_end;
    if (!has_ended && store->edition == zoning->edition)
        return false;
    uint64_t fingerprint = zone_entries_fingerprint(store);
    if (!has_ended && fingerprint == zoning->fingerprint) {
        zoning->edition = store->edition;
        return false;
    }
    struct zones *zones = list_in_force(zoning, now);
    if (!zones)
        return false;
    log_those_lacking(zoning->log, zones, zoning->zones, "closed");
    log_those_lacking(zoning->log, zoning->zones, zones, "open again");
    zones_release(zoning->zones);
    zoning->zones = zones;
    zoning->edition = store->edition;
    zoning->fingerprint = fingerprint;
    double end = INFINITY;
    for (size_t i = 0; i < zones->list.count; i++)
        end = fmin(end, zones->list.items[i].until);
    zoning->next_end = now + clock_milliseconds(end - clock_seconds(now));
    return true;
}

static void on_saved(void *context, const struct error *failure)
{
    struct zone_change *change = context;
    change->zoning->unsaved--;
    if (failure)
        change->zoning->failure = *failure;
    free(change);
}

/*
 * The rank is the date, so that of two changes made apart the later wins. A wrong date cannot make
 * it lose to one that it knew of. The entry that it replaces is left for the next change to forget,
 * or a peer that heard of that first would open the water for a moment.
 */
static bool submit(struct zoning *zoning, const struct zone *zone, double lifetime, int64_t now,
                   struct error *error)
{
    struct zone_entries entries = {0};
    struct writer bytes = {0};
    int64_t rank = clock_milliseconds(date_now());
    struct zone_change *change = malloc(sizeof *change);
    bool is_ready = (change || error_no_memory(error)) && read_entries(zoning, &entries, error);
    for (const struct zone_entry *entry = entries.items;
         is_ready && entry < entries.items + entries.count; entry++)
        if (strcmp(entry->zone.id, zone->id) == 0 && entry->rank >= rank)
            rank = entry->rank + (entry->rank < INT64_MAX);
    zone_entry_write(zone, rank, lifetime, &zoning->setup->plane, &bytes);
    is_ready = is_ready && writer_check(&bytes, error);
    if (is_ready) {
        *change = (struct zone_change){{.done = on_saved, .context = change}, zoning};
        transaction_add(&change->transaction, bytes.data, bytes.size, now);
        for (size_t i = 0; i < entries.count; i++)
            if (!zone_entries_is_in_force(&entries, i, clock_seconds(now)))
                transaction_forget(&change->transaction, entries.items[i].author,
                                   entries.items[i].number);
        if (zoning->unsaved++ == 0)
            zoning->failure.code = ERROR_NONE;
        saver_submit(zoning->saver, &change->transaction);
    } else {
        free(change);
    }
    writer_free(&bytes);
    zone_entries_free(&entries);
    return is_ready;
}

static bool read_id(const struct evoron_value *params, struct zone *zone, struct error *error)
{
    const char *id = NULL;
    if (!params_id(params, &id, error))
        return false;
    if (!id)
        return error_set(error, ERROR_BAD_REQUEST, "give the zone's name as id");
    snprintf(zone->id, sizeof zone->id, "%s", id);
    return words_check_id(id, strlen(id), error);
}

static bool check_room(const struct zoning *zoning, const char *id, struct error *error)
{
    return zones_find(zoning->zones, id) ||
           zones_count(zoning->zones) + zoning->unsaved < ZONES_MAX ||
           error_set(error, ERROR_TOO_LARGE, "the swarm is at its limit of %d zones; remove one",
                     ZONES_MAX);
}

bool zoning_add(struct zoning *zoning, const struct evoron_value *params, int64_t now,
                struct error *error)
{
    const struct area *area = zoning->setup->settings.area;
    if (!area)
        return error_set(error, ERROR_UNSUPPORTED,
                         "a zone needs an area or a forecast, and this daemon has neither");
    struct zone zone = {0};
    double lifetime = 0;
    bool is_added = read_id(params, &zone, error) && check_room(zoning, zone.id, error) &&
                    params_number(params, "ttl", 0, DBL_MAX, &lifetime, error) &&
                    zone_read_shape(evoron_value_get(params, "polygon"), 1, &zone.shape, error) &&
                    zone_check_shape(&zone.shape, area, error) &&
                    submit(zoning, &zone, lifetime, now, error);
    multipolygon_free(&zone.shape);
    return is_added;
}

bool zoning_remove(struct zoning *zoning, const struct evoron_value *params, int64_t now,
                   struct error *error)
{
    struct zone zone = {0};
    if (!read_id(params, &zone, error))
        return false;
    if (!zones_find(zoning->zones, zone.id))
        return error_set(error, ERROR_BAD_REQUEST, "no zone is called %s",
                         words_quote(zone.id).text);
    return submit(zoning, &zone, 0, now, error);
}

void zoning_free(struct zoning *zoning)
{
    zones_release(zoning->zones);
}
