/* Where each vehicle of a fleet is at one moment, and the fixes that tell it. */
#ifndef EVORON_DAEMON_COMMON_VALUES_FLEET_H
#define EVORON_DAEMON_COMMON_VALUES_FLEET_H

#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

#include "daemon/common/values/place.h"
#include "daemon/common/values/words.h"

enum { FLEET_VEHICLES_MAX = 10000 };

/* One vehicle's place at one time. */
struct track_fix {
    double time; /* Unix seconds */
    struct place place;
    uint64_t line;
};

struct fleet_vehicle {
    char id[WORDS_ID_SIZE];
    struct place place; /* of the same kind throughout a fleet */
    double age;         /* seconds from this fix to the fleet's moment; 0 without a time column */
    uint64_t line;      /* where the fix stands in the file */
};

struct fleet {
    struct fleet_vehicle *vehicles; /* sorted by id, bytewise */
    size_t count;                   /* at least 1 */
    double last_fix; /* Unix seconds of the latest among them; NAN without a time column */
};

static inline void fleet_free(struct fleet *fleet)
{
    free(fleet->vehicles);
    *fleet = (struct fleet){0};
}

#endif
