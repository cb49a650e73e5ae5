/* A disk for the saver, which takes its time, can be full, and loses what was not synced. */
#ifndef EVORON_TESTS_SIM_DISK_H
#define EVORON_TESTS_SIM_DISK_H

#include "daemon/evorond/state/saver.h"
#include "tests/support/random.h"

/* Starts zeroed. Times are on the vehicle's clock. */
struct sim_disk {
    bool is_full;       /* May be edited at any time. */
    int64_t date_error; /* What the next start takes the ages to be more than they are. */

    struct saver *saver;
    struct random *random;
    int64_t now, due_at;
    struct records synced, unsynced;
    bool is_open, is_writing;
};

/* Starts the saver, which is given what the disk holds a little later. */
void sim_disk_mount(struct sim_disk *disk, struct saver *saver, struct gossip *gossip,
                    struct random *random, int64_t now);

/* Call before each step of the saver, which may change `due_at`. */
void sim_disk_step(struct sim_disk *disk, int64_t now);

/* A write that was under way has either reached the disk or not. */
void sim_disk_cut_power(struct sim_disk *disk);

void sim_disk_free(struct sim_disk *disk);

#endif
