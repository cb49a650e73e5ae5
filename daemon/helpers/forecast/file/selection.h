/* Reads part of a variable, whatever the order of its dimensions. Missing values are NAN. */
#ifndef EVORON_DAEMON_HELPERS_FORECAST_FILE_SELECTION_H
#define EVORON_DAEMON_HELPERS_FORECAST_FILE_SELECTION_H

#include <stdint.h>

#include "daemon/helpers/forecast/file/dataset.h"

enum { PINS_MAX = 4 };

/* Indices in a row. Those outside the variable read as missing. */
struct span {
    int dimension;
    int64_t start;
    size_t count;
    size_t period; /* if not 0, the dimension closes on itself after so many */
};

/* Rows by columns. With `picks`, the columns are those rising indices of their dimension. */
struct selection {
    struct span rows, columns;
    const uint32_t *picks;
};

/* The one index to read along some other dimensions. Along any that remain, it is 0. */
struct pins {
    struct {
        int dimension;
        size_t index;
    } at[PINS_MAX];
    int count;
    bool heeds_range; /* see packing_read() */
};

/* One row. */
struct selection selection_along(int dimension, size_t start, size_t count);

size_t selection_size(const struct selection *selection);

void pins_add(struct pins *pins, int dimension, size_t index);

/* Whether the variable holds numbers, and varies only along what is selected or pinned. */
bool selection_suits(const struct selection *selection, const struct variable *variable,
                     const struct pins *pins);

/* Whether it also has each selected dimension. */
bool selection_is_spanned(const struct selection *selection, const struct variable *variable,
                          const struct pins *pins);

/* A variable that lacks a selected dimension is repeated along it. `pins` may be NULL. */
bool selection_read(const struct selection *selection, const struct variable *variable,
                    const struct pins *pins, double *values, struct error *error);

#endif
