#include "daemon/common/input/currents/gaps.h"

#include <math.h>
#include <stdlib.h>

/* The water is sampled along this many lines, which gives the share to about a percent. */
enum { LINES = 256 };

struct gap_tally {
    const struct forecast_grid *grid;
    uint32_t *gap_counts; /* for each node, at how many times it is a gap */
    double length, length_in_gaps;
};

static size_t nearest_node(double offset, double spacing, uint32_t count)
{
    return (size_t)fmin(fmax(round(offset / spacing), 0), count - 1);
}

static void tally_stretch(struct gap_tally *tally, double north, double west, double east)
{
    const struct forecast_grid *grid = tally->grid;
    size_t row = nearest_node(north - grid->corner.north, grid->spacing, grid->rows);
    size_t first = nearest_node(west - grid->corner.east, grid->spacing, grid->columns);
    size_t last = nearest_node(east - grid->corner.east, grid->spacing, grid->columns);
    tally->length += east - west;
    for (size_t column = first; column <= last; column++) {
        double end =
            column == last ? east : grid->corner.east + ((double)column + 0.5) * grid->spacing;
        tally->length_in_gaps += (end - west) * tally->gap_counts[row * grid->columns + column];
        west = end;
    }
}

bool gaps_measure(const struct forecast_answer *answer, const struct multipolygon *water,
                  double *share, struct error *error)
{
    const struct forecast_grid *grid = &answer->grid;
    size_t nodes = (size_t)grid->columns * grid->rows;
    struct gap_tally tally = {.grid = grid, .gap_counts = calloc(nodes, sizeof(uint32_t))};
    double *crossings = calloc(water->point_count, sizeof *crossings);
    bool has_memory = tally.gap_counts && crossings;
    for (size_t time = 0; has_memory && time < grid->time_count; time++)
        for (size_t node = 0; node < nodes; node++)
            tally.gap_counts[node] += isnan(answer->velocities[time * nodes + node].east) != 0;

    struct evoron_box box = multipolygon_box(water);
    for (int line = 0; has_memory && line < LINES; line++) {
        double north = box.min.north + (box.max.north - box.min.north) * (line + 0.5) / LINES;
        size_t count = multipolygon_crossings(water, 0, water->ring_count, north, crossings);
        for (size_t i = 1; i < count; i += 2)
            tally_stretch(&tally, north, crossings[i - 1], crossings[i]);
    }
    *share = tally.length > 0 ? tally.length_in_gaps / tally.length / (double)grid->time_count : 0;
    free(tally.gap_counts);
    free(crossings);
    return has_memory || error_no_memory(error);
}
