/* Everyone's cells at one moment, built in O(n log n), and who owns a place. Immutable. */
#ifndef EVORON_PARTITION_H
#define EVORON_PARTITION_H

#include <stddef.h>
#include <stdint.h>

#include <evoron/cell.h>
#include <evoron/model.h>
#include <evoron/plane.h>
#include <evoron/status.h>

#ifdef __cplusplus
extern "C" {
#endif

struct evoron_partition;

struct evoron_claim {
    uint32_t key;
    struct evoron_trip trip;
};

/* A vehicle's key is its index, and ties go to the lower: give the positions in order of id. */
enum evoron_status evoron_partition_create(const struct evoron_model *model,
                                           const struct evoron_position *positions, size_t count,
                                           struct evoron_partition **partition);
void evoron_partition_destroy(struct evoron_partition *partition);

/* The very cell that the vehicle's own graph gives. EVORON_NO_POSITION for an unknown key. */
enum evoron_status evoron_partition_cell(const struct evoron_partition *partition, uint32_t key,
                                         struct evoron_cell *cell);

/*
 * The cheapest vehicle for a target and, unless `runner_up` is NULL, the next cheapest, shadowed or
 * not; its key is EVORON_NO_KEY in a fleet of one. At equal cost the vehicle further upstream comes
 * first, then the lower key. Allocates nothing. EVORON_NO_POSITION for an empty fleet.
 */
enum evoron_status evoron_partition_owner(const struct evoron_partition *partition,
                                          struct evoron_position target, struct evoron_claim *owner,
                                          struct evoron_claim *runner_up);

#ifdef __cplusplus
}
#endif

#endif
