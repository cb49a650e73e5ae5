/*
 * Which vehicle should go to a place: the cheapest that is in service, can be there in time, and
 * has the charge for it. An engine's own search knows nothing of deadlines or batteries. Where they
 * count, the vehicles' own trips are compared instead.
 */
#ifndef EVORON_DAEMON_COMMON_SWARM_ENGINE_CHOICE_H
#define EVORON_DAEMON_COMMON_SWARM_ENGINE_CHOICE_H

#include "daemon/common/swarm/engine/engine.h"

struct choice_request {
    struct evoron_position target;
    double within; /* seconds, or INFINITY */
    enum engine_search purpose;
};

struct owner_choice {
    struct engine_owner found;
    double charge_left; /* the owner's, as battery_charge_left() gives it */
    /* The cheaper vehicles that would fall below their reserves, with the cheapest first. */
    uint32_t passed_over[SCENE_DESCRIBED_MAX];
    size_t passed_over_count;
};

/* Some vehicle is serving. The owner's route lasts as an engine's results do. */
bool choice_make(struct engine *engine, const struct choice_request *request,
                 struct owner_choice *choice, struct error *error);

#endif
