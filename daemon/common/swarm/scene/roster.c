#include "daemon/common/swarm/scene/roster.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void roster_free(struct roster *roster)
{
    for (size_t i = 0; roster->description_count > 0 && i < roster->count; i++)
        free((void *)roster_at(roster, i)->description);
    free(roster->vehicles);
    free(roster->keys);
    *roster = (struct roster){0};
}

static bool grow(struct roster *roster, size_t capacity)
{
    struct view_vehicle *vehicles = realloc(roster->vehicles, capacity * sizeof *vehicles);
    if (!vehicles)
        return false;
    roster->vehicles = vehicles;
    uint32_t *keys = realloc(roster->keys, capacity * sizeof *keys);
    if (!keys)
        return false;
    roster->keys = keys;
    for (; roster->capacity < capacity; roster->capacity++)
        keys[roster->capacity] = (uint32_t)roster->capacity;
    return true;
}

struct description *roster_copy_description(const struct description *description)
{
    struct description *copy = malloc(sizeof *copy);
    if (copy)
        *copy = *description;
    return copy;
}

bool roster_copy(struct roster *copy, const struct roster *roster)
{
    if (roster->count == 0)
        return true;
    if (!grow(copy, roster->capacity))
        return false;
    memcpy(copy->vehicles, roster->vehicles, roster->capacity * sizeof *copy->vehicles);
    memcpy(copy->keys, roster->keys, roster->capacity * sizeof *copy->keys);
    copy->count = roster->count;
    for (size_t i = 0; roster->description_count > 0 && i < copy->count; i++) {
        struct view_vehicle *vehicle = &copy->vehicles[copy->keys[i]];
        if (vehicle->description)
            vehicle->description = roster_copy_description(vehicle->description);
        copy->description_count += vehicle->description != NULL;
    }
    return copy->description_count == roster->description_count;
}

/* How many ids come before this one. */
static size_t rank_of(const struct roster *roster, const char *id)
{
    size_t low = 0;
    for (size_t high = roster->count; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (strcmp(roster_at(roster, middle)->id, id) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

bool roster_add(struct roster *roster, const char *id, uint32_t *key)
{
    if (roster->count == roster->capacity && !grow(roster, roster->count + roster->count / 2 + 8))
        return false;
    size_t rank = rank_of(roster, id);
    *key = roster->keys[roster->count];
    memmove(&roster->keys[rank + 1], &roster->keys[rank], (roster->count - rank) * sizeof *key);
    roster->keys[rank] = *key;
    roster->count++;
    roster->vehicles[*key] = (struct view_vehicle){0};
    snprintf(roster->vehicles[*key].id, WORDS_ID_SIZE, "%s", id);
    return true;
}

void roster_replace(struct roster *roster, uint32_t key, const struct view_vehicle *vehicle)
{
    const struct description *old = roster->vehicles[key].description;
    roster->description_count += vehicle->description != NULL;
    roster->description_count -= old != NULL;
    if (old != vehicle->description)
        free((void *)old);
    roster->vehicles[key] = *vehicle;
}

void roster_remove(struct roster *roster, uint32_t key)
{
    size_t rank = rank_of(roster, roster->vehicles[key].id);
    roster_replace(roster, key, &(struct view_vehicle){0});
    roster->count--;
    memmove(&roster->keys[rank], &roster->keys[rank + 1], (roster->count - rank) * sizeof key);
    roster->keys[roster->count] = key;
}

uint32_t roster_find(const struct roster *roster, const char *id)
{
    size_t rank = rank_of(roster, id);
    if (rank == roster->count || strcmp(roster_at(roster, rank)->id, id) != 0)
        return EVORON_NO_KEY;
    return roster->keys[rank];
}

int roster_compare(const struct roster *roster, uint32_t a, uint32_t b)
{
    return strcmp(roster->vehicles[a].id, roster->vehicles[b].id);
}

bool roster_is_same_position(const struct view_vehicle *a, const struct view_vehicle *b)
{
    if (!a->has_position || !b->has_position)
        return a->has_position == b->has_position;
    return a->position.east == b->position.east && a->position.north == b->position.north;
}

bool roster_is_same_description(const struct view_vehicle *a, const struct view_vehicle *b)
{
    return a->description == b->description ||
           (a->description && b->description && description_equal(a->description, b->description));
}

static int compare_keys(const void *a, const void *b, void *roster)
{
    return roster_compare(roster, *(const uint32_t *)a, *(const uint32_t *)b);
}

void roster_sort(const struct roster *roster, uint32_t *keys, size_t count)
{
    qsort_r(keys, count, sizeof *keys, compare_keys, (void *)roster);
}
