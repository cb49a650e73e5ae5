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
    CONNECTIONS_SERVED_MAX = 64,
    CONNECTIONS_WAITING_MAX = 128, /* browsers keep a few idle connections each */
    /* The rest is for those that were shut down, and whose threads have yet to end. */
    CONNECTIONS_CAPACITY = 2 * (CONNECTIONS_SERVED_MAX + CONNECTIONS_WAITING_MAX),
};

enum slot_state {
    SLOT_FREE,
    SLOT_WAITING,
    SLOT_SERVED,
    SLOT_CLOSING,
};

struct connection_slot {
    enum slot_state state;
    int fd;
    uint64_t arrival; /* lower for one that has waited longer */
};

/* Initialise the lock and zero the rest. */
struct connection_table {
    pthread_mutex_t lock;
    struct connection_slot slots[CONNECTIONS_CAPACITY];
    uint64_t next_arrival;
};

/* A connection opens, and is about to be closed. NULL if there is no room at all. */
struct connection_slot *connections_add(struct connection_table *table, int fd);
void connections_remove(struct connection_table *table, struct connection_slot *slot);

/* Its request is whole, and is answered. False if as many are being served as may be. */
bool connections_begin_serving(struct connection_table *table, struct connection_slot *slot);
void connections_end_serving(struct connection_table *table, struct connection_slot *slot);

#endif
