/* What an eavesdropper would have: every datagram that was sent while the recording ran. */
#ifndef EVORON_TESTS_SIM_RECORDING_H
#define EVORON_TESTS_SIM_RECORDING_H

#include "tests/sim/sim.h"

struct recording {
    struct flight **items;
    size_t count, capacity;
};

/* Datagrams are noted whether or not they arrive. */
void recording_start(struct recording *recording, struct sim *sim);
void recording_stop(struct sim *sim);
void recording_free(struct recording *recording);

/* How many went from one host to another. */
size_t recording_count(const struct recording *recording, size_t from, size_t to);

/* Delivers them all to that vehicle, in order and 10 ms apart, as if from that host. */
void recording_play(const struct recording *recording, struct sim *sim, size_t host, size_t to);

#endif
