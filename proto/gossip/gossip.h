/*
 * The gossip of one vehicle, as a state machine without I/O. docs/gossip.md describes it.
 *
 * Tell it what happened (gossip_receive, gossip_set_position and the like), then call gossip_step,
 * and call it again at the deadline that it gives. Only the step has effects: it says what changed
 * in the swarm and which datagrams to send.
 *
 * Times are milliseconds on a clock that never steps back, and that runs on while the computer
 * sleeps. Nothing reads a wall clock or draws random bytes, so the same calls always give the same
 * datagrams.
 *
 * Each folder uses only those listed before it:
 *
 *     wire/        the bytes of a datagram
 *     values/      what passes between gossip and its caller
 *     store/       entries that every vehicle comes to hold
 *     links/       what the way to one peer is like
 *     membership/  who is in the swarm, and what a record means
 *     detection/   what silence means
 *     schedule/    what to send next, within the budget
 *
 * receive.c takes a datagram through them.
 */
#ifndef EVORON_PROTO_GOSSIP_GOSSIP_H
#define EVORON_PROTO_GOSSIP_GOSSIP_H

#include "lib/base/error.h"
#include "proto/gossip/store/store.h"
#include "proto/gossip/values/types.h"

enum { GOSSIP_ENTROPY_SIZE = 32 };

/* The same on every machine and in every version, if the bytes are: hash text, not doubles. */
uint32_t gossip_hash(const void *data, size_t size);

struct gossip;

/*
 * `id` is 1 to 64 bytes of UTF-8 without control characters. `entropy` must be fresh random bytes
 * at every start: the nonces come from it. Returns NULL on failure.
 */
struct gossip *gossip_create(const char *id, const char *swarm,
                             const struct gossip_settings *settings,
                             const uint8_t entropy[GOSSIP_ENTROPY_SIZE], int64_t now,
                             struct error *error);
void gossip_destroy(struct gossip *gossip);

/* Every setting may change at any time. */
void gossip_configure(struct gossip *gossip, const struct gossip_settings *settings, int64_t now);

/* Replaces the addresses to contact; the vehicle's own is harmless. Failure keeps the old ones. */
bool gossip_set_seeds(struct gossip *gossip, const struct gossip_address *seeds, size_t count,
                      struct error *error);

/* NULL is no position, which is how a vehicle starts. It lasts until the next call. */
void gossip_set_position(struct gossip *gossip, const struct gossip_position *position,
                         int64_t now);

/* A new service is sent at once. A new charge waits for the next record, an interval at most. */
void gossip_set_condition(struct gossip *gossip, struct gossip_condition condition, int64_t now);

/*
 * Copies up to GOSSIP_MAX_DESCRIPTION_SIZE bytes, which mean nothing to gossip. A size of 0 is no
 * description, which is how a vehicle starts. The same bytes again change nothing. Only one that
 * `is_whole` makes the vehicle described; any other has just its abilities.
 */
void gossip_set_description(struct gossip *gossip, const void *bytes, size_t size, bool is_whole,
                            int64_t now);

/*
 * These are store_put and store_forget for a lasting author. Peers hear of it from the next step
 * on, so save first what must be on disk before they do. They also load what was saved.
 */
enum store_outcome gossip_put_entry(struct gossip *gossip, uint64_t author, uint32_t number,
                                    const void *bytes, size_t size, int64_t written_at);
enum store_outcome gossip_forget_entries(struct gossip *gossip, struct store_gap gap);

/* This is store_doubt_age, for an entry that has just been loaded. */
void gossip_doubt_age(struct gossip *gossip, uint64_t author);

/*
 * Replaces the list of peers whose cells depend on this vehicle: they hear of it first, and of each
 * other, and it watches over them. Call it when the list changes. Unknown ids are skipped, and so
 * are all past GOSSIP_MAX_DEPENDANTS.
 */
void gossip_set_dependants(struct gossip *gossip, const char *const *ids, size_t count);

/* `speed` is 0 to GOSSIP_MAX_FLOW_SPEED, and `toward` any finite angle. */
void gossip_set_flow(struct gossip *gossip, double speed, double toward, int64_t now);
void gossip_reset_flow(struct gossip *gossip, int64_t now);

/*
 * Takes any bytes from any socket, unicast or multicast. What it cannot use, it counts. Returns
 * false if memory ran out: some of the packet was then lost, which later gossip makes good.
 * `arrived_at` is when it reached the computer, which may be before the `now` of an earlier call.
 */
bool gossip_receive(struct gossip *gossip, const struct gossip_address *from, const void *data,
                    size_t size, int64_t arrived_at);

/* A datagram could not be sent, for a cause given as a positive errno. */
void gossip_send_failed(struct gossip *gossip, const struct gossip_address *to, int cause,
                        int64_t now);

/* Announces the departure. Keep stepping until update.departed, which takes 2 s at most. */
void gossip_leave(struct gossip *gossip, int64_t now);

void gossip_step(struct gossip *gossip, int64_t now, struct gossip_update *update);

/* Takes no longer in a large swarm than in a small one. */
struct gossip_status gossip_status(const struct gossip *gossip);

const struct gossip_flow *gossip_flow(const struct gossip *gossip);

/* Pointers into it last until the next call that may change `gossip`. */
const struct store *gossip_store(const struct gossip *gossip);

/* Whether any member is described, this vehicle included, as of the last step. */
bool gossip_is_described(const struct gossip *gossip);

/* NULL if the peer has no description, or it has yet to come. It is in the store. */
const struct store_entry *gossip_description(const struct gossip *gossip,
                                             const struct gossip_peer *peer);

/* An alive or held peer, or NULL. The pointer lasts until the next gossip_receive. */
const struct gossip_peer *gossip_peer(const struct gossip *gossip, const char *id);

/* `peer` is from gossip_peer or gossip_next_peer. */
struct gossip_link gossip_link(const struct gossip *gossip, const struct gossip_peer *peer,
                               int64_t now);

/* All of those, in no useful order: start with `size_t cursor = 0` and call until NULL. */
const struct gossip_peer *gossip_next_peer(const struct gossip *gossip, size_t *cursor);

#endif
