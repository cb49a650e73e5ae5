#include "daemon/common/render/tree.h"

#include <string.h>

bool tree_advance(struct tree_cursor *cursor, const struct evoron_value *list)
{
    if (cursor->value)
        cursor->index++;
    cursor->value = evoron_value_at(list, cursor->index);
    return cursor->value != NULL;
}

const struct evoron_value *tree_get(const struct evoron_value *map, const char *key)
{
    const struct evoron_value *value = evoron_value_get(map, key);
    return evoron_value_kind(value) == EVORON_VALUE_NULL ? NULL : value;
}

double tree_number(const struct evoron_value *map, const char *key)
{
    return evoron_value_number(evoron_value_get(map, key));
}

bool tree_flag(const struct evoron_value *map, const char *key)
{
    return evoron_value_bool(evoron_value_get(map, key));
}

const char *tree_text(const struct evoron_value *map, const char *key)
{
    const char *text = evoron_value_text(evoron_value_get(map, key));
    return text ? text : "";
}

const char *tree_id(const struct evoron_value *vehicle)
{
    const char *id = evoron_value_text(vehicle);
    return id ? id : tree_text(vehicle, "id");
}

struct evoron_point tree_point(const struct evoron_value *point)
{
    if (evoron_value_kind(point) == EVORON_VALUE_LIST)
        return (struct evoron_point){evoron_value_number(evoron_value_at(point, 0)),
                                     evoron_value_number(evoron_value_at(point, 1))};
    return (struct evoron_point){tree_number(point, "east"), tree_number(point, "north")};
}

struct plane tree_plane(const struct evoron_value *status)
{
    const struct evoron_value *origin = tree_get(status, "origin");
    return (struct plane){.origin = {.kind = origin ? PLACE_GEOGRAPHIC : PLACE_NONE,
                                     .lat = tree_number(origin, "lat"),
                                     .lon = tree_number(origin, "lon")}};
}

/* Without an area every place has a route, and none crosses land. */
bool tree_is_described(const struct evoron_value *reply)
{
    return strcmp(tree_text(reply, "energy_unit"), "Wh") == 0;
}

bool tree_is_idle(const struct evoron_value *vehicle)
{
    return tree_get(vehicle, "service") && strcmp(tree_text(vehicle, "service"), "in") != 0;
}

bool tree_ends_on_land(const struct evoron_value *trip)
{
    const struct evoron_value *inside = tree_get(trip, "inside");
    return inside && !evoron_value_bool(inside) &&
           (tree_flag(trip, "crosses_land") || !tree_get(trip, "energy"));
}

double tree_ring_area(const struct evoron_value *ring)
{
    struct evoron_point first = tree_point(evoron_value_at(ring, 0)), from = {0, 0};
    double twice = 0;
    TREE_EACH (corner, ring) {
        struct evoron_point at = tree_point(corner.value);
        struct evoron_point to = {at.east - first.east, at.north - first.north};
        twice += from.east * to.north - to.east * from.north;
        from = to;
    }
    return twice / 2;
}

double tree_polygon_area(const struct evoron_value *polygon)
{
    double area = 0;
    TREE_EACH (piece, polygon)
        TREE_EACH (ring, piece.value)
            area += tree_ring_area(ring.value);
    return area;
}

bool tree_find(const struct evoron_value *vehicles, const char *id, size_t *index)
{
    size_t low = 0, high = evoron_value_count(vehicles);
    while (low < high) {
        *index = low + (high - low) / 2;
        int order = strcmp(id, tree_id(evoron_value_at(vehicles, *index)));
        if (order == 0)
            return true;
        if (order < 0)
            high = *index;
        else
            low = *index + 1;
    }
    return false;
}
