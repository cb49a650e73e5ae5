/* What vehicles share besides positions: descriptions, conditions and lasting entries. */
#ifndef EVORON_TESTS_SIM_SHARING_H
#define EVORON_TESTS_SIM_SHARING_H

#include "tests/sim/sim.h"

enum { SIM_LEAST_WHOLE = 50 }; /* A shorter description stands for abilities alone. */

/* The bytes are made up from `theme`. A size of 0 is no description. */
void sim_describe(struct sim *sim, size_t number, uint64_t theme, size_t size);
void sim_set_condition(struct sim *sim, size_t number, struct gossip_condition condition);

/* The lasting author that a vehicle writes as. */
uint64_t sim_author(size_t number);

/* Adds its next entry, with bytes made up from its name, and returns the entry's number. */
uint32_t sim_write(struct sim *sim, size_t number, size_t size);
void sim_forget(struct sim *sim, size_t number, size_t writer, uint32_t entry);

/* Gives every vehicle an entry of each of so many writers, which are numbered from `sim->count`. */
void sim_give_history(struct sim *sim, size_t writers);

/* Has one vehicle alone change some of those, and bring as many new ones, all too old to be news.
 */
void sim_change_history(struct sim *sim, size_t number, size_t first_writer, size_t count);

/* The entry as that vehicle holds it, or NULL. It aborts if the bytes are not the writer's. */
const struct store_entry *sim_entry(const struct sim *sim, size_t number, size_t writer,
                                    uint32_t entry);

/* Each that is up has every other's description and condition, and the same lasting entries. */
bool sim_shares_all(const struct sim *sim);

#endif
