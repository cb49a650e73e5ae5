/* How the numbers that a variable stores become values: sections 2.5.1 and 8.1 of CF. */
#ifndef EVORON_DAEMON_HELPERS_FORECAST_FILE_PACKING_H
#define EVORON_DAEMON_HELPERS_FORECAST_FILE_PACKING_H

#include "daemon/helpers/forecast/file/dataset.h"

enum { PACKING_MARKS_MAX = 8 };

struct packing {
    double scale, offset;
    /* Integers whose sign the format has wrong are brought into the `wrap` from `lowest` up. */
    double wrap, lowest;
    double marks[PACKING_MARKS_MAX]; /* the stored numbers that mean "missing" */
    size_t mark_count;
    bool is_whole;      /* it stores integers */
    double least, most; /* of the stored numbers that are valid */
};

/*
 * Only heed the valid range of measurements. Tools that shift longitudes or join times leave the
 * old range on the new coordinates.
 */
bool packing_read(struct packing *packing, const struct variable *variable, bool heeds_range,
                  struct error *error);

/* In place. What is missing becomes NAN. */
void packing_undo(const struct packing *packing, double *numbers, size_t count);

#endif
