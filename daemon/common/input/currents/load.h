/* Reads a tide table or a forecast, whichever a file holds. */
#ifndef EVORON_DAEMON_COMMON_INPUT_CURRENTS_LOAD_H
#define EVORON_DAEMON_COMMON_INPUT_CURRENTS_LOAD_H

#include <stdatomic.h>

#include "daemon/common/values/chart.h"
#include "daemon/common/values/currents.h"
#include "daemon/common/values/multipolygon.h"
#include "daemon/common/values/plane.h"
#include "daemon/common/values/reporter.h"
#include "daemon/common/values/sea.h"
#include "lib/base/error.h"

struct currents_request {
    const struct currents_settings *settings; /* with a file */
    struct plane plane;                       /* a forecast needs an origin */
    const struct multipolygon *water;         /* the area, or NULL for all that is in range */
    struct evoron_velocity flow;              /* holds where a forecast has nothing near */
    const atomic_bool *cancel;                /* may be NULL; another thread sets it to give up */
};

/*
 * It blocks, and any thread may call it. For a forecast without `water`, *shore becomes the wet
 * outline, which the caller owns. Otherwise, and after a failure, *shore is NULL.
 */
struct currents *currents_load(const struct currents_request *request, struct chart **shore,
                               const struct reporter *reporter, struct error *error);

/* Only a forecast's wet outline: all of it, or with an origin what is in range. */
struct chart *currents_load_shore(const struct currents_settings *settings,
                                  const struct plane *plane, const struct reporter *reporter,
                                  struct error *error);

#endif
