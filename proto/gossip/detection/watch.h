/* Whom a vehicle may hold an inquiry about, and on what timetable. */
#ifndef EVORON_PROTO_GOSSIP_DETECTION_WATCH_H
#define EVORON_PROTO_GOSSIP_DETECTION_WATCH_H

#include "proto/gossip/detection/dependants.h"

struct watch_timetable {
    int64_t period;                      /* In which news is expected. */
    int64_t opening, patience;           /* The silences at which an inquiry opens, and may end. */
    int64_t spacing, spacing_on_verdict; /* Between asks. */
};

/* For a member with that interval. */
struct watch_timetable watch_timetable(const struct pace *pace, const struct dependants *dependants,
                                       int64_t interval);

/* Whether this swarm is one for inquiries at all. */
bool watch_is_kept(const struct pace *pace);

/* Whether the member's silence is cause to open one. */
bool watch_covers(const struct pace *pace, const struct swarm_member *member, int64_t now);

/* The member that is watched besides the dependants, or NULL. */
const struct swarm_member *watch_extra_member(const struct membership *membership);

#endif
