#include "daemon/evorond/membership/losses.h"

#include <string.h>

#include "daemon/evorond/membership/carried.h"

static struct lost_vehicle last_place_of(const struct view_vehicle *vehicle)
{
    struct lost_vehicle last = {.has_position = vehicle->has_position,
                                .position = vehicle->position,
                                .fixed_at = vehicle->fixed_at};
    memcpy(last.id, vehicle->id, sizeof last.id);
    return last;
}

/* A farewell has no position, and nor has a vehicle that fails during a dive: so keep the last. */
static bool track_unplaced(struct lost_list *unplaced, const struct view_vehicle *known,
                           const struct gossip_peer *peer)
{
    if (!known || known->has_position == peer->has_position)
        return true;
    struct lost_vehicle last = last_place_of(known);
    if (known->has_position)
        return lost_put(unplaced, &last, VIEW_VEHICLES_MAX);
    lost_remove(unplaced, peer->id);
    return true;
}

static bool list_as_lost(struct lost_list *lost, struct lost_list *unplaced,
                         const struct gossip_change *change)
{
    struct view_vehicle vehicle = carried_vehicle(change->peer);
    const struct lost_vehicle *earlier = lost_find(unplaced, vehicle.id);
    struct lost_vehicle last = earlier ? *earlier : last_place_of(&vehicle);
    last.state = change->kind == GOSSIP_LEFT ? LOST_LEFT : LOST_FAILED;
    lost_remove(unplaced, vehicle.id);
    return lost_put(lost, &last, LOST_MAX);
}

static bool list_as_found(struct lost_list *lost, struct lost_list *unplaced,
                          const struct gossip_peer *peer)
{
    const struct lost_vehicle *last = lost_find(lost, peer->id);
    bool is_listed = true;
    if (last && !peer->has_position)
        is_listed = lost_put(unplaced, last, VIEW_VEHICLES_MAX);
    else
        lost_remove(unplaced, peer->id);
    lost_remove(lost, peer->id);
    return is_listed;
}

bool losses_track(struct lost_list *lost, struct lost_list *unplaced,
                  const struct view_vehicle *known, const struct gossip_change *change)
{
    bool is_whole = track_unplaced(unplaced, known, change->peer);
    if (change->kind == GOSSIP_FAILED || change->kind == GOSSIP_LEFT || change->peer->held)
        is_whole &= list_as_lost(lost, unplaced, change);
    else if (!known || known->held)
        is_whole &= list_as_found(lost, unplaced, change->peer);
    return is_whole;
}

bool losses_recall(struct lost_list *lost, const struct lost_list *earlier, const struct view *view)
{
    struct lost_list merged = {.revision = lost->revision + 1};
    bool is_whole = true;
    for (size_t i = 0; i < earlier->count; i++) {
        const struct view_vehicle *member = view_find(view, earlier->items[i].id);
        if (!member || member->held)
            is_whole &= lost_put(&merged, &earlier->items[i], LOST_MAX);
    }
    for (size_t i = 0; i < lost->count; i++)
        is_whole &= lost_put(&merged, &lost->items[i], LOST_MAX);
    lost_free(lost);
    *lost = merged;
    return is_whole;
}
