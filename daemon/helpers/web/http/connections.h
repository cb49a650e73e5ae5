/*
 * Who is connected. A client counts against the limit only while it is being answered. Those that
 * have yet to finish a request wait apart, and the one that has waited longest makes room for a
 * newcomer, so silent connections keep nobody out.
 */
#ifndef EVORON_DAEMON_HELPERS_WEB_HTTP_CONNECTIONS_H
#define EVORON_DAEMON_HELPERS_WEB_HTTP_CONNECTIONS_H

#include <pthread.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    LOBBY_SERVED_MAX = 64,
    LOBBY_WAITING_MAX = 128, /* browsers keep a few idle connections each */
    /* The rest is for those that were shown out, and whose threads have yet to end. */
    LOBBY_CAPACITY = 2 * (LOBBY_SERVED_MAX + LOBBY_WAITING_MAX),
};

enum guest_state {
    GUEST_ABSENT,
    GUEST_WAITING,
    GUEST_SERVED,
    GUEST_SHOWN_OUT,
};

struct guest {
    enum guest_state state;
    int fd;
    uint64_t ticket; /* lower for one that has waited longer */
};

/* Initialise the lock and zero the rest. */
struct lobby {
    pthread_mutex_t lock;
    struct guest guests[LOBBY_CAPACITY];
    uint64_t next_ticket;
};

/* A connection opens, and is about to be closed. NULL if there is no room at all. */
struct guest *lobby_enter(struct lobby *lobby, int fd);
void lobby_exit(struct lobby *lobby, struct guest *guest);

/* Its request is whole, and is answered. False if as many are being served as may be. */
bool lobby_begin_serving(struct lobby *lobby, struct guest *guest);
void lobby_end_serving(struct lobby *lobby, struct guest *guest);

#endif
