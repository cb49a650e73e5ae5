/* The times of a forecast. */
#ifndef EVORON_DAEMON_HELPERS_FORECAST_CONVENTIONS_TIMES_H
#define EVORON_DAEMON_HELPERS_FORECAST_CONVENTIONS_TIMES_H

#include "daemon/helpers/forecast/file/dataset.h"

struct time_axis {
    int dimension;                   /* NO_DIMENSION for currents that have none */
    size_t length;                   /* in the file */
    const struct variable *variable; /* NULL if the file gives no time at all */
};

struct forecast_times {
    size_t count;
    double *seconds; /* Unix seconds, rising */
    size_t *indices; /* where each lies along the axis */
};

struct time_axis times_find(const struct dataset *dataset, const struct variable *velocity);

/* Where a time is repeated, as when runs of a model are joined, the later record counts. */
bool times_read(struct forecast_times *times, const struct dataset *dataset,
                const struct time_axis *axis, struct error *error);

#endif
