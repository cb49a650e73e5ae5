#include "daemon/helpers/web/http/connections.h"

#include <sys/socket.h>

static size_t count(const struct lobby *lobby, enum guest_state state)
{
    size_t found = 0;
    for (size_t i = 0; i < LOBBY_CAPACITY; i++)
        found += lobby->guests[i].state == state;
    return found;
}

static struct guest *find_earliest(struct lobby *lobby, enum guest_state state)
{
    struct guest *earliest = NULL;
    for (struct guest *guest = lobby->guests; guest < lobby->guests + LOBBY_CAPACITY; guest++)
        if (guest->state == state && (!earliest || guest->ticket < earliest->ticket))
            earliest = guest;
    return earliest;
}

static void seat(struct lobby *lobby, struct guest *guest)
{
    if (count(lobby, GUEST_WAITING) == LOBBY_WAITING_MAX) {
        struct guest *longest = find_earliest(lobby, GUEST_WAITING);
        longest->state = GUEST_SHOWN_OUT;
        shutdown(longest->fd, SHUT_RDWR); /* Its own thread wakes, and closes it. */
    }
    guest->state = GUEST_WAITING;
    guest->ticket = lobby->next_ticket++;
}

struct guest *lobby_enter(struct lobby *lobby, int fd)
{
    pthread_mutex_lock(&lobby->lock);
    struct guest *guest = find_earliest(lobby, GUEST_ABSENT);
    if (guest) {
        guest->fd = fd;
        seat(lobby, guest);
    }
    pthread_mutex_unlock(&lobby->lock);
    return guest;
}

void lobby_exit(struct lobby *lobby, struct guest *guest)
{
    pthread_mutex_lock(&lobby->lock);
    guest->state = GUEST_ABSENT;
    pthread_mutex_unlock(&lobby->lock);
}

bool lobby_begin_serving(struct lobby *lobby, struct guest *guest)
{
    pthread_mutex_lock(&lobby->lock);
    bool has_room = count(lobby, GUEST_SERVED) < LOBBY_SERVED_MAX;
    if (has_room)
        guest->state = GUEST_SERVED;
    pthread_mutex_unlock(&lobby->lock);
    return has_room;
}

void lobby_end_serving(struct lobby *lobby, struct guest *guest)
{
    pthread_mutex_lock(&lobby->lock);
    if (guest->state == GUEST_SERVED)
        seat(lobby, guest);
    pthread_mutex_unlock(&lobby->lock);
}
