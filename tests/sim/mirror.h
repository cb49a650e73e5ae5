/*
 * A vehicle's view as a daemon would keep it: built from the reported changes alone, and fed to a
 * dominance graph whose roots are the vehicle's dependants.
 */
#ifndef EVORON_TESTS_SIM_MIRROR_H
#define EVORON_TESTS_SIM_MIRROR_H

#include <evoron/evoron.h>

#include "proto/gossip/gossip.h"

struct mirror_peer {
    bool present, held, has_position;
    struct gossip_position position; /* At the simulator's time, as the vehicle reckons it. */
};

struct mirror_tally {
    uint64_t changes[GOSSIP_LEFT + 1]; /* By kind. */
    uint64_t flows;
};

struct mirror {
    size_t count, id_length;
    size_t own;
    struct mirror_peer *peers; /* By number. */
    struct evoron_graph *graph;
    uint64_t revision; /* Of the graph, when the dependants were last set. */
};

/* An id is the number in four digits, padded to the length. */
void mirror_name(size_t number, size_t length, char id[GOSSIP_MAX_ID_LENGTH + 1]);

void mirror_init(struct mirror *mirror, const char *id, size_t count,
                 const struct evoron_model *model);
void mirror_free(struct mirror *mirror);

/* Returns false if the change cannot follow from what was reported before. */
bool mirror_apply(struct mirror *mirror, const struct gossip_change *change, int64_t clock);

/* NULL for no position. */
void mirror_place_self(struct mirror *mirror, const struct gossip_position *position);

/* Returns whether there was anything new to tell. */
bool mirror_tell_dependants(struct mirror *mirror, struct gossip *gossip);

#endif
