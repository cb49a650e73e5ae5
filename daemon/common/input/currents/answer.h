/* Reads the helper's answer. A bad file may have corrupted the helper, so nothing is trusted. */
#ifndef EVORON_DAEMON_COMMON_INPUT_CURRENTS_ANSWER_H
#define EVORON_DAEMON_COMMON_INPUT_CURRENTS_ANSWER_H

#include <evoron/field.h>

#include "daemon/common/input/currents/protocol.h"
#include "daemon/common/values/chart.h"
#include "daemon/common/values/currents.h"
#include "daemon/common/values/reporter.h"
#include "lib/base/error.h"

struct answer_source {
    /* Gives exactly `size` bytes, or fails. */
    bool (*read)(void *context, void *data, size_t size, struct error *error);
    void *context;
};

/* It holds what the order asked for, and the rest is NULL. */
struct forecast_answer {
    struct forecast_grid grid;
    struct currents_variables variables;
    double *times;
    struct evoron_velocity *velocities; /* `east` is NAN in a gap */
    struct chart *shore;
};

/* `path` names the chart and starts each warning. After a failure there is nothing to free. */
bool answer_read(struct forecast_answer *answer, struct answer_source source,
                 const struct forecast_order *order, const char *path,
                 const struct reporter *reporter, struct error *error);

void answer_free(struct forecast_answer *answer);

#endif
