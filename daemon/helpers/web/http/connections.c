#include "daemon/helpers/web/http/connections.h"

#include <sys/socket.h>

static size_t count(const struct connection_table *table, enum slot_state state)
{
    size_t found = 0;
    for (size_t i = 0; i < CONNECTIONS_CAPACITY; i++)
        found += table->slots[i].state == state;
    return found;
}

static struct connection_slot *find_earliest(struct connection_table *table, enum slot_state state)
{
    struct connection_slot *earliest = NULL;
    for (struct connection_slot *slot = table->slots; slot < table->slots + CONNECTIONS_CAPACITY;
         slot++)
        if (slot->state == state && (!earliest || slot->arrival < earliest->arrival))
            earliest = slot;
    return earliest;
}

static void begin_waiting(struct connection_table *table, struct connection_slot *slot)
{
    if (count(table, SLOT_WAITING) == CONNECTIONS_WAITING_MAX) {
        struct connection_slot *longest = find_earliest(table, SLOT_WAITING);
        longest->state = SLOT_CLOSING;
        shutdown(longest->fd, SHUT_RDWR); /* Its own thread wakes, and closes it. */
    }
    slot->state = SLOT_WAITING;
    slot->arrival = table->next_arrival++;
}

struct connection_slot *connections_add(struct connection_table *table, int fd)
{
    pthread_mutex_lock(&table->lock);
    struct connection_slot *slot = find_earliest(table, SLOT_FREE);
    if (slot) {
        slot->fd = fd;
        begin_waiting(table, slot);
    }
    pthread_mutex_unlock(&table->lock);
    return slot;
}

void connections_remove(struct connection_table *table, struct connection_slot *slot)
{
    pthread_mutex_lock(&table->lock);
    slot->state = SLOT_FREE;
    pthread_mutex_unlock(&table->lock);
}

bool connections_begin_serving(struct connection_table *table, struct connection_slot *slot)
{
    pthread_mutex_lock(&table->lock);
    bool has_room = count(table, SLOT_SERVED) < CONNECTIONS_SERVED_MAX;
    if (has_room)
        slot->state = SLOT_SERVED;
    pthread_mutex_unlock(&table->lock);
    return has_room;
}

void connections_end_serving(struct connection_table *table, struct connection_slot *slot)
{
    pthread_mutex_lock(&table->lock);
    if (slot->state == SLOT_SERVED)
        begin_waiting(table, slot);
    pthread_mutex_unlock(&table->lock);
}
