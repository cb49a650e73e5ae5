#include "daemon/common/swarm/scene/lost.h"

void lost_free(struct lost_list *list)
{
    free(list->items);
    *list = (struct lost_list){0};
}

const char *lost_state_name(enum lost_state state)
{
    return state == LOST_LEFT ? "left" : "failed";
}

/* The count, if it is not listed. */
static size_t index_of(const struct lost_list *list, const char *id)
{
    size_t index = 0;
    while (index < list->count && strcmp(list->items[index].id, id) != 0)
        index++;
    return index;
}

const struct lost_vehicle *lost_find(const struct lost_list *list, const char *id)
{
    size_t index = index_of(list, id);
    return index < list->count ? &list->items[index] : NULL;
}

static void remove_at(struct lost_list *list, size_t index)
{
    list->count--;
    memmove(&list->items[index], &list->items[index + 1],
            (list->count - index) * sizeof *list->items);
    list->revision++;
}

bool lost_put(struct lost_list *list, const struct lost_vehicle *vehicle, size_t limit)
{
    size_t index = index_of(list, vehicle->id);
    list->revision++;
    if (index == list->count) {
        if (list->count == limit)
            remove_at(list, 0);
        return ARRAY_PUSH(list, *vehicle);
    }
    if (vehicle->has_position)
        list->items[index] = *vehicle;
    else
        list->items[index].state = vehicle->state;
    return true;
}

void lost_remove(struct lost_list *list, const char *id)
{
    size_t index = index_of(list, id);
    if (index < list->count)
        remove_at(list, index);
}
