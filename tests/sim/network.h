/* How the simulator's datagrams travel. Stories use sim.h. */
#ifndef EVORON_TESTS_SIM_NETWORK_H
#define EVORON_TESTS_SIM_NETWORK_H

#include "tests/sim/sim.h"

/* Checks the datagram against its sender's caps, and sends it on its way or loses it. */
void network_send(struct sim *sim, size_t from, const struct gossip_datagram *datagram);
bool network_reaches(const struct sim *sim, size_t from, size_t to);

#endif
