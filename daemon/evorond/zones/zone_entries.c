#include "daemon/evorond/zones/zone_entries.h"

#include <stdio.h>

#include "daemon/evorond/service/clock.h"
#include "proto/gossip/wire/hash.h"
#include "proto/tree/message.h"
#include "proto/tree/stream.h"

enum { KIND = 'z' };
enum { FIELD_ID, FIELD_RANK, FIELD_LIFETIME, FIELD_LAT, FIELD_LON, FIELD_POLYGON };

static const double MILLIMETRE = 0.001;

/* Integers take half the bytes of a cell's numbers, which counts on a radio. */
static void write_polygon(const struct multipolygon *shape, struct writer *writer)
{
    writer_begin_list(writer, NULL);
    for (size_t i = 0; i < shape->ring_count; i++) {
        const struct multipolygon_ring *ring = &shape->rings[i];
        if (!ring->is_hole)
            writer_begin_list(writer, NULL);
        writer_begin_list(writer, NULL);
        for (size_t j = ring->first; j < ring->first + ring->count - 1; j++) {
            writer_begin_list(writer, NULL);
            writer_integer(writer, NULL, llround(shape->points[j].east / MILLIMETRE));
            writer_integer(writer, NULL, llround(shape->points[j].north / MILLIMETRE));
            writer_end(writer);
        }
        writer_end(writer);
        if (i + 1 == shape->ring_count || !ring[1].is_hole)
            writer_end(writer);
    }
    writer_end(writer);
}

/* The kind is also the MessagePack of its own number. */
void zone_entry_write(const struct zone *zone, int64_t rank, double lifetime,
                      const struct plane *plane, struct writer *writer)
{
    writer_integer(writer, NULL, KIND);
    writer_begin_list(writer, NULL);
    writer_text(writer, NULL, zone->id);
    writer_integer(writer, NULL, rank);
    writer_integer(writer, NULL, clock_milliseconds(lifetime));
    writer_number(writer, NULL, plane->origin.lat);
    writer_number(writer, NULL, plane->origin.lon);
    write_polygon(&zone->shape, writer);
    writer_end(writer);
}

/* The origin may have changed since the zone was saved. */
static bool move_to_plane(struct multipolygon *shape, const struct plane *from,
                          const struct plane *to, struct error *error)
{
    for (size_t i = 0; !place_equal(&from->origin, &to->origin) && i < shape->point_count; i++) {
        struct place place = plane_unproject(from, shape->points[i]);
        struct evoron_position position;
        if (!plane_locate(to, &place, &position, error))
            return false;
        shape->points[i] = evoron_position_to_point(position);
    }
    return true;
}

static bool read_fields(const struct evoron_value *fields, int64_t written_at,
                        const struct plane *plane, struct zone_entry *entry, struct error *error)
{
    const char *id = evoron_value_text(evoron_value_at(fields, FIELD_ID));
    const struct evoron_value *polygon = evoron_value_at(fields, FIELD_POLYGON);
    double lifetime = evoron_value_number(evoron_value_at(fields, FIELD_LIFETIME));
    struct plane theirs = {{PLACE_GEOGRAPHIC,
                            .lat = evoron_value_number(evoron_value_at(fields, FIELD_LAT)),
                            .lon = evoron_value_number(evoron_value_at(fields, FIELD_LON))}};
    if (!id || !(fabs(theirs.origin.lat) <= 90 && fabs(theirs.origin.lon) <= 180))
        return error_set(error, ERROR_BAD_REQUEST, "it is no zone");
    snprintf(entry->zone.id, sizeof entry->zone.id, "%s", id);
    entry->rank = evoron_value_integer(evoron_value_at(fields, FIELD_RANK));
    entry->zone.until = lifetime > 0 ? clock_seconds(written_at) + lifetime / 1000 : INFINITY;
    return words_check_id(id, strlen(id), error) &&
           (evoron_value_count(polygon) == 0 ||
            (zone_read_shape(polygon, MILLIMETRE, &entry->zone.shape, error) &&
             move_to_plane(&entry->zone.shape, &theirs, plane, error)));
}

/* Fails only for want of memory. */
static bool add_entry(struct zone_entries *entries, uint64_t author, const struct store_entry *held,
                      const struct plane *plane, struct error *error)
{
    if (!rpc_value_is_whole(held->bytes + 1, held->size - 1U))
        return true;
    struct zone_entry entry = {.author = author, .number = held->number};
    struct evoron_message *message = message_decode(held->bytes + 1, held->size - 1U, error);
    bool is_added =
        message &&
        read_fields(evoron_message_value(message), held->written_at, plane, &entry, error) &&
        (ARRAY_PUSH(entries, entry) || error_no_memory(error));
    if (!is_added)
        multipolygon_free(&entry.zone.shape);
    evoron_message_destroy(message);
    return is_added || error->code != ERROR_NO_MEMORY;
}

static bool is_zone(const struct store_author *author, const struct store_entry *entry)
{
    return store_is_lasting(author->id) && entry->bytes[0] == KIND;
}

uint64_t zone_entries_fingerprint(const struct store *store)
{
    uint64_t sum = 0;
    for (size_t i = 0; i < store->authors.count; i++) {
        const struct store_author *author = &store->authors.items[i];
        for (size_t j = 0; j < author->entries.count; j++) {
            const struct store_entry *entry = &author->entries.items[j];
            if (is_zone(author, entry))
                sum += hash_mix(hash_mix(author->id + entry->number) + (uint64_t)entry->written_at);
        }
    }
    return sum;
}

static int compare(const void *left, const void *right)
{
    const struct zone_entry *a = left, *b = right;
    int by_id = strcmp(a->zone.id, b->zone.id);
    if (by_id != 0)
        return by_id;
    if (a->rank != b->rank)
        return a->rank > b->rank ? -1 : 1;
    if (a->author != b->author)
        return a->author > b->author ? -1 : 1;
    return (a->number < b->number) - (a->number > b->number);
}

bool zone_entries_read(struct zone_entries *entries, const struct store *store,
                       const struct plane *plane, struct error *error)
{
    for (size_t i = 0; i < store->authors.count; i++) {
        const struct store_author *author = &store->authors.items[i];
        for (size_t j = 0; j < author->entries.count; j++) {
            const struct store_entry *entry = &author->entries.items[j];
            if (is_zone(author, entry) && !add_entry(entries, author->id, entry, plane, error))
                return false;
        }
    }
    if (entries->count > 0)
        qsort(entries->items, entries->count, sizeof *entries->items, compare);
    return true;
}

void zone_entries_free(struct zone_entries *entries)
{
    for (size_t i = 0; i < entries->count; i++)
        multipolygon_free(&entries->items[i].zone.shape);
    free(entries->items);
}

bool zone_entries_is_in_force(const struct zone_entries *entries, size_t index, double now)
{
    const struct zone *zone = &entries->items[index].zone;
    bool is_latest = index == 0 || strcmp(zone->id, entries->items[index - 1].zone.id) != 0;
    return is_latest && zone->shape.ring_count > 0 && now < zone->until;
}
