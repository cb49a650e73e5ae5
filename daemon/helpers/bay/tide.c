/*
 * The tide lifts the whole bay at once, so the flood is the flow through the mouth that brings each
 * node the same water: the slope of a potential. Two steady gyres turn on top of it, along the
 * contours of a stream function. Each solves Poisson's equation, and neither crosses a shore.
 */
#include "daemon/helpers/bay/tide.h"

#include <math.h>

/* In m/s, at the fastest node. */
static const double FLOOD_SPEED = 1.1, GYRE_SPEED = 0.6;
/* Makes the inner gyre the stronger, since the flood dies away toward the head of the bay. */
static const double GYRE_BIAS = -0.6;
/* The moon's tide. */
static const double PERIOD_HOURS = 12.42;
/* Near the best for a grid of this size, which then settles within the sweeps. */
static const double OVER_RELAXATION = 1.95;
enum { SWEEPS = 1000 };

/* A potential is 0 at the mouth and level across a shore. A stream function is 0 at both. */
struct surface {
    const struct tide *tide;
    bool is_potential;
    double heights[TIDE_ROWS][TIDE_COLUMNS];
};

struct evoron_point tide_node(int row, int column)
{
    return (struct evoron_point){COAST_WEST + (column + 0.5) * TIDE_SPACING,
                                 COAST_SOUTH + (row + 0.5) * TIDE_SPACING};
}

/* From a wet node to the next. The box leaves a dry margin on every side but the mouth's. */
static double rise(const struct surface *surface, int row, int column, int north, int east)
{
    double here = surface->heights[row][column];
    if (column + east < 0)
        return -here;
    if (!surface->tide->is_wet[row + north][column + east])
        return surface->is_potential ? 0 : -here;
    return surface->heights[row + north][column + east] - here;
}

static void relax(struct surface *surface)
{
    for (int row = 0; row < TIDE_ROWS; row++) {
        for (int column = 0; column < TIDE_COLUMNS; column++) {
            if (!surface->tide->is_wet[row][column])
                continue;
            double source =
                surface->is_potential ? 1 : GYRE_BIAS + cos(M_PI * column / TIDE_COLUMNS);
            double rises = rise(surface, row, column, 0, 1) + rise(surface, row, column, 0, -1) +
                           rise(surface, row, column, 1, 0) + rise(surface, row, column, -1, 0);
            surface->heights[row][column] += OVER_RELAXATION * (rises + source) / 4;
        }
    }
}

static struct evoron_point flow_of(const struct surface *surface, int row, int column)
{
    if (!surface->tide->is_wet[row][column])
        return (struct evoron_point){0, 0};
    double east = rise(surface, row, column, 0, 1) - rise(surface, row, column, 0, -1);
    double north = rise(surface, row, column, 1, 0) - rise(surface, row, column, -1, 0);
    return surface->is_potential ? (struct evoron_point){east, north}
                                 : (struct evoron_point){north, -east};
}

static void solve(struct surface *surface, double top_speed,
                  struct evoron_velocity velocities[TIDE_ROWS][TIDE_COLUMNS])
{
    for (int sweep = 0; sweep < SWEEPS; sweep++)
        relax(surface);
    double fastest = 0;
    for (int node = 0; node < TIDE_ROWS * TIDE_COLUMNS; node++) {
        struct evoron_point flow = flow_of(surface, node / TIDE_COLUMNS, node % TIDE_COLUMNS);
        fastest = fmax(fastest, hypot(flow.east, flow.north));
    }
    for (int node = 0; node < TIDE_ROWS * TIDE_COLUMNS; node++) {
        struct evoron_point flow = flow_of(surface, node / TIDE_COLUMNS, node % TIDE_COLUMNS);
        velocities[node / TIDE_COLUMNS][node % TIDE_COLUMNS] = (struct evoron_velocity){
            (float)(flow.east * top_speed / fastest), (float)(flow.north * top_speed / fastest)};
    }
}

void tide_solve(struct tide *tide, const struct coast *coast)
{
    for (int row = 0; row < TIDE_ROWS; row++)
        for (int column = 0; column < TIDE_COLUMNS; column++)
            tide->is_wet[row][column] = row > 0 && row < TIDE_ROWS - 1 &&
                                        column < TIDE_COLUMNS - 1 &&
                                        coast_is_water(coast, tide_node(row, column));
    solve(&(struct surface){.tide = tide, .is_potential = true}, FLOOD_SPEED, tide->flood);
    solve(&(struct surface){.tide = tide, .is_potential = false}, GYRE_SPEED, tide->gyres);
}

struct evoron_velocity tide_at(const struct tide *tide, int row, int column, double hours)
{
    float strength = (float)cos(2 * M_PI * hours / PERIOD_HOURS);
    struct evoron_velocity flood = tide->flood[row][column], gyre = tide->gyres[row][column];
    return (struct evoron_velocity){strength * flood.east + gyre.east,
                                    strength * flood.north + gyre.north};
}
