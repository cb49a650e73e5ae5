/*
 * A swarm of real state machines on virtual time, over a network that can be made to misbehave.
 * Everything follows from the seed. The simulator aborts, naming the seed, if a vehicle ever breaks
 * its caps, spins, or reports a change that makes no sense.
 *
 * Vehicles are numbered from 0. Times are milliseconds.
 */
#ifndef EVORON_TESTS_SIM_SIM_H
#define EVORON_TESTS_SIM_SIM_H

#include "daemon/evorond/membership/bridge.h"
#include "proto/gossip/warning.h"
#include "tests/sim/queue.h"
#include "tests/support/random.h"

#define SECONDS(count) ((int64_t)((count)*1000.0))
#define MINUTES(count) SECONDS((count)*60)

enum { SIM_MAX_SEEDS = 4, SIM_RECENT_FRAMES = 64 };

/* What is left zero has a default. */
struct sim_options {
    int seed;
    size_t count;
    double side;      /* Of the square in which they are scattered: 1,000 m. */
    size_t id_length; /* 4. */
    bool ipv6, multicast, unsealed;
    int64_t hold;
    uint32_t bandwidth, packet_size; /* A bandwidth that is given is a strict cap. */
};

struct sim_vehicle {
    /* These may be edited before a start, and the settings before sim_reconfigure too. */
    char id[GOSSIP_MAX_ID_LENGTH + 1];
    const char *swarm;
    struct gossip_settings settings;
    struct radio_settings radio;             /* A rate of 0 is none. */
    size_t seeds[SIM_MAX_SEEDS], seed_count; /* Hosts: at first, just 0. */
    size_t description_size;                 /* Of the one that it starts with. */
    size_t host;   /* Decides its address: at first its number, and less than twice the count. */
    int64_t clock; /* Its own time less the simulator's. */

    /* These may be edited at any time. */
    bool deaf;
    int send_error; /* An errno with which every send fails, or 0. */
    double east_speed, north_speed;
    int64_t radio_rate;      /* Bytes a second that its radio sends, from a deep queue; or 0. */
    int64_t latency;         /* Added to the delay of all that it sends. */
    size_t longest_datagram; /* That gets through to it or from it; or 0. */

    struct sim *sim;
    struct bridge bridge;  /* The daemon's own glue between gossip and the view. */
    struct gossip *gossip; /* The bridge's; NULL while it is down. */
    bool has_position;
    struct gossip_position position; /* As last published, at the simulator's time. */
    int64_t publish_period, publish_at, deadline, frozen_until;
    int64_t excess, excess_at; /* Thousandths of a byte sent beyond the bandwidth. */
    int64_t radio_free_at;
    double on_air_until, air_excess; /* The second is the air time beyond its duty. */
    int64_t stepped_at;
    unsigned idle_steps;
};

struct sim_network {
    double loss, duplication;
    int64_t delay, jitter; /* A datagram takes from `delay` to the sum, so jitter reorders. */
    double range;          /* In metres; 0 is unlimited. */
};

struct sim_air {
    int64_t delay, spread; /* Between two vehicles a frame always takes from `delay` to the sum. */
    int64_t jitter;        /* A frame starts up to so much late. */
    /* Sees every frame, with the `tap_context`. */
    void (*tap)(void *context, size_t from, const uint8_t *frame, size_t size);

    struct transmission {
        size_t from;
        int64_t start, end;
    } recent[SIM_RECENT_FRAMES];
    size_t count;
    uint64_t collisions; /* Each vehicle that loses a frame by one counts. */
};

struct sim_tally {
    uint64_t changes[GOSSIP_LEFT + 1]; /* By kind. */
    uint64_t flows;
    uint64_t false_drops; /* Of vehicles that were up. */
};

/* What runs on each vehicle beside the bridge. `step` returns when to call it again. */
struct sim_software {
    void (*start)(void *context, size_t number);
    void (*stop)(void *context, size_t number);
    int64_t (*step)(void *context, size_t number);
    void *context;
};

struct sim {
    struct sim_options options;
    struct random random;
    int64_t now;
    size_t count;
    struct sim_vehicle *vehicles;
    struct sim_network network;
    struct sim_air air;
    struct evoron_model model;
    struct sim_tally tally;             /* Over all vehicles. */
    uint64_t bytes, bytes_out_of_reach; /* Sent by all. */
    /* Sees every datagram that is sent. */
    void (*tap)(void *context, size_t from, const struct gossip_datagram *datagram);
    void *tap_context;
    struct sim_software software; /* Or zero. */

    bool *blocked;   /* By sender, then receiver. */
    size_t *tenants; /* By host. */
    struct queue queue;
};

/* All are down at first, each with a position. */
struct sim *sim_create(struct sim_options options);
void sim_destroy(struct sim *sim);
void sim_run(struct sim *sim, int64_t duration);
_Noreturn void sim_abort(const struct sim *sim, size_t number, const char *why);

/* The defaults of evorond, with a key. */
struct gossip_settings sim_default_settings(void);
struct gossip_address sim_address(const struct sim *sim, size_t host);
size_t sim_host(const struct gossip_address *address);

/* Lives. */
void sim_start(struct sim *sim, size_t number);
/* One after another, at random moments within that time. */
void sim_start_all(struct sim *sim, int64_t within);
void sim_kill(struct sim *sim, size_t number);
/* It stops once it has said farewell. */
void sim_leave(struct sim *sim, size_t number);
/* As SIGSTOP would: datagrams wait for it. */
void sim_freeze(struct sim *sim, size_t number, int64_t duration);
void sim_reconfigure(struct sim *sim, size_t number);
/* Lets it act on what was just done to its state machine. */
void sim_step(struct sim *sim, size_t number);
int64_t sim_clock(const struct sim *sim, size_t number);

/* Positions, in metres. */
void sim_move(struct sim *sim, size_t number, double east, double north);
void sim_clear_position(struct sim *sim, size_t number);
/* It publishes every period from `first` on, and moves at its speeds. A period of 0 stops it. */
void sim_publish_every(struct sim *sim, size_t number, int64_t period, int64_t first);
/* Each takes a random heading and moment, and publishes once a second. */
void sim_cruise(struct sim *sim, double speed);
void sim_halt(struct sim *sim);

/* Links. */
void sim_block(struct sim *sim, size_t from, size_t to);
void sim_cut(struct sim *sim, size_t a, size_t b);
void sim_isolate(struct sim *sim, size_t number);
/* Parts those below that number from the rest. */
void sim_split(struct sim *sim, size_t first_of_rest);
void sim_repair(struct sim *sim);
/* Delivers a datagram at once, as if from that host. */
void sim_inject(struct sim *sim, size_t host, size_t to, const void *data, size_t size);

#endif
