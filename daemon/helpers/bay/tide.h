/* The made-up bay's currents, on a grid over the box of its coast. */
#ifndef EVORON_DAEMON_HELPERS_BAY_TIDE_H
#define EVORON_DAEMON_HELPERS_BAY_TIDE_H

#include <stdbool.h>

#include <evoron/field.h>

#include "daemon/helpers/bay/coast.h"

enum {
    TIDE_SPACING = 75, /* metres */
    TIDE_COLUMNS = (COAST_EAST - COAST_WEST) / TIDE_SPACING,
    TIDE_ROWS = (COAST_NORTH - COAST_SOUTH) / TIDE_SPACING,
};

struct tide {
    bool is_wet[TIDE_ROWS][TIDE_COLUMNS];
    struct evoron_velocity flood[TIDE_ROWS][TIDE_COLUMNS]; /* at its strongest */
    struct evoron_velocity gyres[TIDE_ROWS][TIDE_COLUMNS]; /* steady */
};

void tide_solve(struct tide *tide, const struct coast *coast);

struct evoron_point tide_node(int row, int column);

/* The flood is strongest at hour 0. */
struct evoron_velocity tide_at(const struct tide *tide, int row, int column, double hours);

#endif
