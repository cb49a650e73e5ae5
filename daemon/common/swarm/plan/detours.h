/*
 * How much longer than the straight line the way round land is, between each job and each other
 * place. It is the same for every vehicle and every current, so one rough march for a place serves
 * for as long as the place and the water last.
 */
#ifndef EVORON_DAEMON_COMMON_SWARM_PLAN_DETOURS_H
#define EVORON_DAEMON_COMMON_SWARM_PLAN_DETOURS_H

#include "daemon/common/swarm/scene/scene.h"

/* The jobs come first, and then where the vehicles start and have their homes. */
struct places {
    struct evoron_position *items;
    size_t count, job_count;
};

/* Starts as {0}. */
struct detours {
    struct water_grid *fine, *rough; /* NULL while trips are straight */
    struct places places;
    float *metres; /* by place and then job; NAN until it is known, and INFINITY for no way */
};

void detours_free(struct detours *detours);

/* Turns to these places, and marches only for those that are new. It keeps a copy of them. */
bool detours_update(struct detours *detours, const struct scene *scene, const struct places *places,
                    struct error *error);

/* The length of the way as a multiple of the straight line. It is 1 unless one is a job. */
double detours_stretch(const struct detours *detours, size_t from, size_t to);

#endif
