/*
 * When to transmit, with no carrier sense and no common clock.
 *
 * The stations take turns in the order of their ids, with a *slot* each that holds one short frame.
 * Every frame that is heard says whose turn it was, and so when the own one comes. A station that
 * is silent or hidden keeps its slot, so no lost frame stops the *cycle*, as a lost token would.
 *
 * Some slots are *open*. A newcomer *knocks* in one of them at random, with a binary backoff, and
 * is *seated* once another station echoes it. A seated one that doubts whether it is heard now and
 * then listens in its turn.
 *
 * Unlike DESYNC (Degesys and others, 2007), this needs no word of collisions: stations that know
 * the same stations have none, whoever hears whom.
 */
#ifndef EVORON_PROTO_RADIO_TURNS_H
#define EVORON_PROTO_RADIO_TURNS_H

#include "proto/radio/stations.h"

/* The last turn that was heard or taken. */
struct turn_anchor {
    uint32_t station;
    int64_t ended_at;
    bool is_forming;
};

struct turns {
    const struct radio_settings *settings;
    const struct stations *stations;
    uint64_t random;
    uint32_t id;
    bool is_seated, has_listened;
    bool may_collide;       /* There was a sign of it since the last turn. */
    unsigned level;         /* Of the backoff. */
    unsigned countdown;     /* Pairs of slots until it knocks. */
    unsigned unnamed_turns; /* Since another station named this one. */
    double doubt; /* How often it has lately been told that it does not know the same stations. */
    struct turn_anchor anchor;
    int64_t forming_until;
    int64_t used_at;  /* The last slot that was taken or passed. */
    int64_t lent;     /* The slots that sequels have taken since. */
    int64_t last_gap; /* Between the last two own turns. */
};

/* Gives up any seat, and begins to knock. Set the first four members before. */
void turns_restart(struct turns *turns, int64_t now);

int64_t turns_slot(const struct turns *turns);

/* The time between two turns, by the plan or as it has lately been. A newcomer can only guess. */
int64_t turns_cycle(const struct turns *turns, int64_t now);

/* The time between two turns once the swarm has formed, with at least so many stations. */
int64_t turns_formed_cycle(const struct turns *turns, size_t fewest);

/* The longest between two knocks with those flags. */
int64_t turns_knock_gap(const struct turns *turns, unsigned flags);

/* A frame that began then. Its station is listed already, and `is_new` if this frame did that. */
void turns_note_frame(struct turns *turns, uint32_t station, unsigned flags, bool is_new,
                      int64_t began_at);

/* This station misses a neighbour's frames, or a neighbour misses its own. */
void turns_note_missed(struct turns *turns);

void turns_note_echo(struct turns *turns, int64_t now);

/* Another station has told whether it knows the same stations as this one. */
void turns_note_summary(struct turns *turns, bool is_same);

/* When the next slot begins that is of use. It may have begun a moment ago. */
int64_t turns_next(const struct turns *turns, int64_t now);

/* The same for the next open one. */
int64_t turns_next_open(const struct turns *turns, int64_t now);

/* Call in that slot, with whether the duty allows a frame. Returns whether one may go. */
bool turns_enter(struct turns *turns, bool is_free, int64_t now);

/* Whether the others seem to know other stations. */
bool turns_is_doubtful(const struct turns *turns);

/* Only where all would hear of it, and wait for it. */
bool turns_allow_sequel(const struct turns *turns);

/* Call if a frame goes in it, which keeps so many further slots. Returns the frame's flags. */
unsigned turns_take(struct turns *turns, unsigned further_slots, int64_t now);

#endif
