/*
 * The simulator's radio channel. It is half duplex and has no carrier sense: a frame is lost to a
 * vehicle that transmits, or that hears any other frame, while it arrives. Who hears whom, and the
 * random loss, are as for datagrams.
 */
#ifndef EVORON_TESTS_SIM_AIR_H
#define EVORON_TESTS_SIM_AIR_H

#include "tests/sim/sim.h"

/* As the default keys give it on a serial line. */
struct radio_settings sim_serial_radio(double baud);

/* Gives each vehicle that radio, and no UDP. */
struct sim *sim_create_on_air(struct sim_options options, struct radio_settings radio);

/* The air time of a position of 44 bytes from each vehicle. */
int64_t sim_round(const struct sim *sim);

struct radio_status sim_radio_status(const struct sim *sim, size_t number);

/* It aborts if the vehicle exceeds its frame size or its duty, or its last frame is not out yet. */
void air_transmit(struct sim *sim, size_t from, const uint8_t *frame, size_t size);

/* Call at the end of the frame's arrival. */
void air_deliver(struct sim *sim, size_t to, const struct flight *flight);

#endif
