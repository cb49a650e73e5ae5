/*
 * A record's key is the vehicle's id, and its time that of the fix. Its value is a map with `state`
 * and a place as a request would give it: in degrees if possible, since the origin may change.
 */
#include "daemon/evorond/state/lost_store.h"

#include <stdio.h>

#include "daemon/common/swarm/query/params.h"
#include "proto/tree/message.h"
#include "proto/tree/writer.h"

static const char KIND[] = "lost";

static void write_place(struct writer *value, const struct plane *plane, struct evoron_point point)
{
    if (plane->origin.kind == PLACE_NONE) {
        writer_number(value, "east", point.east);
        writer_number(value, "north", point.north);
    } else {
        struct place place = plane_unproject(plane, point);
        writer_number(value, "lat", place.lat);
        writer_number(value, "lon", place.lon);
    }
}

static void encode(struct records *changes, const struct plane *plane,
                   const struct lost_vehicle *vehicle)
{
    struct writer value = {0};
    writer_begin_map(&value, NULL);
    writer_text(&value, "state", lost_state_name(vehicle->state));
    if (vehicle->has_position)
        write_place(&value, plane, evoron_position_to_point(vehicle->position));
    writer_end(&value);
    changes->failed |= value.failed;
    records_add(changes,
                (struct record){KIND, vehicle->id, vehicle->fixed_at, value.data, value.size});
    writer_free(&value);
}

/* A place that does not lie on this plane is unknown here, and stays on the disk. */
static bool decode(const struct record *record, const struct plane *plane,
                   struct lost_vehicle *vehicle)
{
    struct error error;
    if (strcmp(record->kind, KIND) != 0 ||
        !words_check_id(record->key, strlen(record->key), &error))
        return false;
    struct evoron_message *message = message_decode(record->value, record->size, &error);
    const struct evoron_value *value = evoron_message_value(message);
    const char *state = evoron_value_text(evoron_value_get(value, "state"));
    bool has_left = state && strcmp(state, lost_state_name(LOST_LEFT)) == 0;
    *vehicle = (struct lost_vehicle){.state = has_left ? LOST_LEFT : LOST_FAILED,
                                     .fixed_at = record->time};
    snprintf(vehicle->id, sizeof vehicle->id, "%s", record->key);
    vehicle->has_position = params_position(value, plane, &vehicle->position, &error);
    evoron_message_destroy(message);
    return true;
}

static bool is_same(const struct lost_vehicle *a, const struct lost_vehicle *b)
{
    return a->state == b->state && a->has_position == b->has_position &&
           (!a->has_position || a->fixed_at == b->fixed_at);
}

/* Changes that come while a write is pending go together in the next. */
static void save(struct lost_store *store)
{
    const struct lost_list *lost = &store->bridge->lost;
    struct lost_list *stored = &store->stored;
    if (!store->disk->is_open || store->write.is_pending || store->revision == lost->revision)
        return;
    struct records *changes = &store->write.changes;
    for (size_t i = 0; i < stored->count; i++)
        if (!lost_find(lost, stored->items[i].id))
            records_add(changes, (struct record){.kind = KIND, .key = stored->items[i].id});
    for (size_t i = 0; i < lost->count; i++) {
        const struct lost_vehicle *old = lost_find(stored, lost->items[i].id);
        if (!old || !is_same(old, &lost->items[i]))
            encode(changes, view_plane(store->bridge->view), &lost->items[i]);
    }
    changes->failed |= !ARRAY_RESERVE(stored, lost->count);
    bool has_changes = changes->count > 0 || changes->failed;
    if (has_changes && !disk_write(store->disk, &store->write, &(struct error){0}))
        return;
    store->revision = lost->revision;
    for (stored->count = 0; stored->count < lost->count; stored->count++)
        stored->items[stored->count] = lost->items[stored->count];
}

/* After a failure the disk is opened again, and the merge writes what is missing. */
static void on_written(void *store, const struct error *failure)
{
    (void)failure;
    save(store);
}

static void on_before_sleep(uv_prepare_t *prepare)
{
    save(prepare->data);
}

void lost_store_init(struct lost_store *store, struct disk *disk, struct bridge *bridge)
{
    *store = (struct lost_store){
        .disk = disk, .bridge = bridge, .write = {.done = on_written, .context = store}};
    uv_prepare_init(disk->loop, &store->before_sleep);
    store->before_sleep.data = store;
    uv_prepare_start(&store->before_sleep, on_before_sleep);
}

void lost_store_close(struct lost_store *store)
{
    if (store->disk)
        save(store);
}

void lost_store_free(struct lost_store *store)
{
    lost_free(&store->stored);
}

void lost_store_merge(struct lost_store *store, const struct records *found)
{
    lost_free(&store->stored);
    for (size_t i = 0; i < found->count; i++) {
        struct lost_vehicle vehicle;
        if (decode(&found->items[i], view_plane(store->bridge->view), &vehicle))
            (void)lost_put(&store->stored, &vehicle, SIZE_MAX);
    }
    bridge_recall_lost(store->bridge, &store->stored);
    save(store);
}
