/*
 * The mean cost from one point takes a march, and the search tries some tens of points. So it runs
 * on a rough grid, and only its end and the vehicle's own position are priced on the true one.
 */
#include "daemon/common/swarm/station/station.h"

#include <math.h>
#include <stdlib.h>

#include "daemon/common/swarm/station/search.h"

/* As shares of the cell's size. The mean is so flat that a miss by the last costs about 0.1 %. */
static const double FIRST_STEP = 0.15, LAST_STEP = 0.02;
/* A place out of reach counts as this many times the dearest, so that none is given up lightly. */
static const double UNREACHED_PENALTY = 100;

enum {
    ROUGH_NODES = 1000, /* in the cell */
    ROUGH_PLACES = 256,
    TRUE_PLACES = 1024,
    CANDIDATES = 12,
    TRIES = 2,
};

/* The places that stand for the cell, and a way to price them. */
struct sample {
    const struct routed_request *request;
    struct evoron_sea sea;
    enum evoron_status status; /* the first failure, after which every mean is INFINITY */
    double penalty;
    size_t count;
    struct evoron_position places[TRUE_PLACES];
    double costs[TRUE_PLACES];
    struct evoron_point points[TRUE_PLACES];
};

struct sample_mean {
    double reached; /* over the places that have a route; NAN if none has */
    double penalised;
};

static struct evoron_position position_of(struct evoron_point point)
{
    struct evoron_position position = {0};
    /* The water lies within range, and so does every vehicle. */
    (void)evoron_position_from_point(point, &position);
    return position;
}

static bool price_places(struct sample *sample, struct evoron_point from)
{
    if (sample->status == EVORON_OK)
        sample->status = evoron_march_costs_for(&sample->sea, sample->request->kind,
                                                position_of(from), sample->places, sample->count,
                                                sample->request->progress, sample->costs, NULL);
    return sample->status == EVORON_OK;
}

static struct sample_mean mean_of_costs(const struct sample *sample)
{
    double sum = 0, reached = 0, count = (double)sample->count;
    for (size_t i = 0; sample->status == EVORON_OK && i < sample->count; i++)
        if (isfinite(sample->costs[i])) {
            sum += sample->costs[i];
            reached++;
        }
    if (reached == 0)
        return (struct sample_mean){NAN, INFINITY};
    return (struct sample_mean){sum / reached, (sum + (count - reached) * sample->penalty) / count};
}

static double mean_from(void *context, struct evoron_point from)
{
    price_places(context, from);
    return mean_of_costs(context).penalised;
}

/* Keeps the places that the vehicle can reach, which is all but a few at the cell's edge. */
static void draw_sample(struct sample *sample, const struct evoron_grid *grid, size_t count)
{
    sample->sea.grid = grid;
    sample->count = count;
    sample->penalty = 0;
    if (!spread_places(sample->request->cell, sample->points, count)) {
        sample->status = EVORON_NO_MEMORY;
        return;
    }
    for (size_t i = 0; i < count; i++)
        sample->places[i] = position_of(sample->points[i]);
    if (!price_places(sample, sample->request->vehicle))
        return;
    sample->count = 0;
    for (size_t i = 0; i < count; i++)
        if (isfinite(sample->costs[i])) {
            sample->penalty = fmax(sample->penalty, UNREACHED_PENALTY * sample->costs[i]);
            sample->costs[sample->count] = sample->costs[i];
            sample->places[sample->count++] = sample->places[i];
        }
}

static double size_of(const struct multipolygon *cell)
{
    return sqrt(multipolygon_measure(cell, &(struct evoron_point){0}));
}

static struct evoron_point search(struct sample *sample)
{
    const struct routed_request *request = sample->request;
    draw_sample(sample, request->rough_grid ? request->rough_grid : request->sea.grid,
                ROUGH_PLACES);

    /* If the current outruns the vehicle, the rest of its cell may be in reach only from here. */
    struct descent_spot candidates[1 + CANDIDATES] = {{.point = request->vehicle}};
    if (!spread_places(request->cell, sample->points, CANDIDATES)) {
        sample->status = EVORON_NO_MEMORY;
        return request->vehicle;
    }
    for (size_t i = 0; i < CANDIDATES; i++)
        candidates[1 + i].point = sample->points[i];
    double size = size_of(request->cell);
    struct descent descent = {mean_from, sample, request->cell, FIRST_STEP * size,
                              LAST_STEP * size};
    return descent_from_best(&descent, candidates, 1 + CANDIDATES, TRIES).point;
}

double station_rough_resolution(const struct multipolygon *cell)
{
    return size_of(cell) / sqrt(ROUGH_NODES);
}

enum evoron_status station_for_routes(const struct routed_request *request, struct station *station)
{
    struct sample *sample = calloc(1, sizeof *sample);
    if (!sample)
        return EVORON_NO_MEMORY;
    sample->request = request;
    sample->sea = request->sea;
    struct evoron_point found = search(sample);

    draw_sample(sample, request->sea.grid, TRUE_PLACES);
    struct sample_mean here = mean_of_costs(sample);
    price_places(sample, found);
    struct sample_mean there = mean_of_costs(sample);
    if (here.penalised <= there.penalised && multipolygon_contains(request->cell, request->vehicle))
        *station = (struct station){request->vehicle, here.reached, here.reached};
    else
        *station = (struct station){found, here.reached, there.reached};

    enum evoron_status status = sample->status;
    free(sample);
    return status;
}
