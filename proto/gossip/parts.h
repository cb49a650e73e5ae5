/*
 * What the files of the state machine offer one another:
 *
 *     self.c     the own record; outbidding a former self; giving way to a twin
 *     members.c  what records and silence mean for a peer
 *     pace.c     how long news should take, and so the timeout
 *     flow.c     the swarm-wide flow
 *     receive.c  what a packet changes, and which reply it earns
 *     pull.c     asking for what is missing, and answering
 *     source.c   whom to ask
 *     courier.c  having peers carry a new position, and carrying theirs
 *     duties.c   whom to write to next
 *     send.c     sharing the budget among the duties, and composing the packets
 */
#ifndef EVORON_PROTO_GOSSIP_PARTS_H
#define EVORON_PROTO_GOSSIP_PARTS_H

#include "proto/gossip/state.h"

static inline int64_t least(int64_t a, int64_t b)
{
    return a < b ? a : b;
}

static inline int64_t greatest(int64_t a, int64_t b)
{
    return a > b ? a : b;
}

static inline uint32_t age_since(int64_t then, int64_t now)
{
    return (uint32_t)least(greatest(now - then, 0), UINT32_MAX);
}

/* Generations wrap round, so that any can be outbid. */
static inline bool generation_is_newer(uint32_t a, uint32_t b)
{
    return a != b && a - b < UINT32_C(1) << 31;
}

/* self.c */

/* Makes a new edition of the own record, which everyone is then owed. */
void self_stamp(struct gossip *gossip, int64_t now);
/* Begins a generation above that one. */
void self_renew(struct gossip *gossip, uint32_t above, int64_t now);
struct packet_header self_header(const struct gossip *gossip, uint32_t flags, int64_t now);
uint16_t self_digest(const struct gossip *gossip, uint32_t salt);
/* Whether this very run wrote the record. */
bool self_wrote(const struct gossip *gossip, const struct record *record);
void self_hear(struct gossip *gossip, const struct record *record, int64_t now);

/* members.c */

/* Returns NULL if the vehicle is new and there is no memory for it. */
struct member *members_apply_profile(struct gossip *gossip, const struct profile *profile,
                                     const struct gossip_address *from);
void members_apply_record(struct gossip *gossip, const struct record *record, uint64_t via,
                          int64_t now);
void members_set_address(struct gossip *gossip, struct member *member,
                         const struct gossip_address *address);
void members_check_origin(struct gossip *gossip, struct member *member);
/* Acts on silence. It visits every member, and runs a few times in a round. */
void members_review(struct gossip *gossip, int64_t now);
struct record member_record(const struct member *member, int64_t now);
struct profile member_profile(const struct member *member);
/* Returns false when the packet is full. */
bool member_write(const struct member *member, bool with_profile, int64_t now,
                  struct packet_writer *writer);

/* pace.c */

/* How long the budget takes to tell everyone who does not hear the multicast. */
int64_t pace_lap(const struct gossip *gossip);
/* By how much telling everyone overruns an interval. */
int64_t pace_overrun(const struct gossip *gossip);
int64_t pace_timeout(const struct gossip *gossip);
int64_t pace_timeout_of(const struct gossip *gossip, const struct member *member);
/* The age past which news should have been replaced. */
int64_t pace_stale_age(const struct gossip *gossip);
/* Of the member's news, less what a longer interval than the own excuses. */
int64_t pace_age_of(const struct gossip *gossip, const struct member *member, int64_t now);
/* Until the next review, when the oldest news has that age. */
int64_t pace_review_delay(const struct gossip *gossip, int64_t oldest);
/* Whether it is alive and in touch itself, not just by hearsay. */
bool pace_is_heard(const struct gossip *gossip, const struct member *member, int64_t now);
bool pace_hears_group(const struct gossip *gossip, const struct member *member, int64_t now);
void pace_note_gap(struct gossip *gossip, const struct member *member, int64_t gap);
uint16_t pace_census_to_tell(const struct gossip *gossip);
/* Whether much of the swarm has yet to be met. */
bool pace_is_joining(const struct gossip *gossip);
void pace_note_census(struct gossip *gossip, size_t census, int64_t now);

/* flow.c */

void flow_apply(struct gossip *gossip, const struct flow_order *order, int64_t now);
struct flow_order flow_current(const struct gossip *gossip, int64_t now);

/* pull.c */

void pull_write(struct gossip *gossip, uint64_t first, struct packet_writer *writer, int64_t now);
void pull_answer(struct gossip *gossip, const struct job *job, struct packet_writer *writer,
                 int64_t now);

/* source.c */

/* Notes a packet straight from a member, and whether it may know what this vehicle does not. */
void source_note(struct gossip *gossip, uint64_t handle, bool differs, bool is_new);
bool source_take_pull(struct gossip *gossip, int64_t now, struct job *job);

/* courier.c */

/* Shares out the telling of a new position, which follows the last stamp by `gap`. */
void courier_assign(struct gossip *gossip, int64_t gap, int64_t now);
/* Adds the errand that the packet's receiver was assigned, if any. */
void courier_write(const struct gossip *gossip, uint64_t receiver, struct packet_writer *writer);
void courier_accept(struct gossip *gossip, uint64_t subject, const struct errand *errand);
bool courier_take(const struct gossip *gossip, struct job *job);
/* Writes all that waits for the ward into one packet. Returns false if none is worth carrying. */
bool courier_compose(const struct gossip *gossip, uint64_t ward, size_t limit, int64_t now,
                     struct packet_writer *writer);
void courier_finish(struct gossip *gossip, uint64_t ward);

/* duties.c */

/* Takes the duty's next job, if it has one now. */
bool duties_take(struct gossip *gossip, enum duty duty, int64_t now, struct job *job);
void duties_queue_reply(struct gossip *gossip, const struct job *job);
/* For a duty that has no job now, and expects one then. */
void duties_wake_at(struct gossip *gossip, int64_t time);
/* Begins a lap in which everyone who lacks the own record is told. */
void duties_tell_everyone(struct gossip *gossip);

/* send.c */

/* Fills in the update's datagrams, and returns when there may be more. */
int64_t send_what_is_due(struct gossip *gossip, int64_t now, struct gossip_update *update);

/* gossip.c */

uint64_t gossip_random(struct gossip *gossip);

/* warning.c */

void warning_note_twin(struct gossip *gossip, uint64_t handle, int64_t now);

#endif
