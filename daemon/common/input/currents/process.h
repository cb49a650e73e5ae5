/* One run of the helper that reads forecasts. It may crash or hang without harm to its caller. */
#ifndef EVORON_DAEMON_COMMON_INPUT_CURRENTS_PROCESS_H
#define EVORON_DAEMON_COMMON_INPUT_CURRENTS_PROCESS_H

#include <stdatomic.h>
#include <sys/types.h>

#include "daemon/common/input/currents/answer.h"

struct forecast_process {
    pid_t id; /* 0 once it has been reaped */
    int socket;
    const atomic_bool *cancel;
};

/* `file` is the open forecast, and `cancel` may be NULL. A failure leaves nothing to end. */
bool process_start(struct forecast_process *process, int file, const struct forecast_order *order,
                   const atomic_bool *cancel, struct error *error);

struct answer_source process_source(struct forecast_process *process);

void process_end(struct forecast_process *process);

#endif
