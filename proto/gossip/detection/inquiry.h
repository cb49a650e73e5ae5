/*
 * The quick way to notice a failure, for a swarm in which a lap is long. Dependants hear from each
 * other every interval at any size, so they can miss each other soon.
 *
 * A vehicle that misses one opens an *inquiry*: it asks the suspect again and again, and has
 * *helpers* ask too. It convicts only after more asks than the loss can explain, and only if the
 * helpers have been answering, which shows that the fault is not its own. Then it spreads a
 * *verdict*. This is SWIM, with Lifeguard's care for local health (Dadgar, Phillips and Currey,
 * 2018). It departs from both in that a verdict drops nobody: it only opens a shorter inquiry.
 */
#ifndef EVORON_PROTO_GOSSIP_DETECTION_INQUIRY_H
#define EVORON_PROTO_GOSSIP_DETECTION_INQUIRY_H

#include "proto/gossip/detection/dependants.h"

enum {
    MAX_INQUIRIES = 2 * GOSSIP_MAX_DEPENDANTS,
    INQUIRY_HELPERS = 4,
};

struct member_inquiry {
    uint64_t suspect;
    uint32_t generation;
    uint32_t clearing_stamp; /* A record with this stamp or a later one ends the inquiry. */
    bool is_watched;         /* This vehicle missed the suspect itself. */
    bool has_verdict;        /* Another vehicle has convicted it. */
    bool has_proof;          /* The clearing stamp is that verdict's proof. */
    int64_t began_at, ask_at;
    unsigned asks;              /* Of the suspect. */
    unsigned requests, answers; /* To and from helpers. */
    uint64_t helpers[INQUIRY_HELPERS];
    bool has_answered[INQUIRY_HELPERS];
};

struct inquiries {
    struct membership *membership;
    const struct dependants *dependants;
    struct member_inquiry list[MAX_INQUIRIES];
    size_t count;
    int64_t update_at;
};

/* A datagram that an inquiry needs: to the suspect itself, or to a helper about the suspect. */
struct question {
    const struct swarm_member *to;
    uint64_t suspect;
};

/* Opens, ends and decides inquiries. Call it at `update_at`. */
void inquiries_update(struct inquiries *inquiries, int64_t now);

/* Takes the most urgent question. If none is due, it lowers `*wake_at` to when one will be. */
bool inquiries_take_question(struct inquiries *inquiries, int64_t now, struct question *question,
                             int64_t *wake_at);

/* A member is a dependant no more. It is watched until its next sign of life. */
void inquiries_note_parting(struct inquiries *inquiries, uint64_t handle);

void inquiries_note_answer(struct inquiries *inquiries, uint64_t helper);
void inquiries_note_verdict(struct inquiries *inquiries, const struct verdict *verdict,
                            int64_t now);

/* The longest silence that a dependant is allowed. */
int64_t inquiries_neighbour_timeout(const struct inquiries *inquiries, int64_t now);

#endif
