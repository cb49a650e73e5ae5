/*
 * The mean cost from one point takes a march, and the search tries some tens of points. So it runs
 * on a rough grid, and only its end and the vehicle's own position are priced on the true one.
 */
#include "daemon/common/swarm/station/routed.h"

#include <math.h>
#include <stdlib.h>

#include "daemon/common/swarm/station/confine.h"
#include "daemon/common/swarm/station/descent.h"
#include "daemon/common/swarm/station/spread.h"

/* As shares of the cell's size. The mean is so flat that a miss by the last costs about 0.1 %. */
static const double FIRST_STEP = 0.15, LAST_STEP = 0.02;
/* A place out of reach counts as this many times the dearest, so that none is given up lightly. */
static const double UNREACHED_PENALTY = 100;
/* A rough grid that cuts off more of the cell than this share has lost a channel. */
static const double LOST_SHARE_MAX = 0.005;

enum {
    ROUGH_NODES = 1000, /* in the cell */
    ROUGH_PLACES = 256,
    TRUE_PLACES = 1024,
    CANDIDATES = 12,
    TRIES = 2,
};

/* The places that stand for the cell, and a way to price them. */
struct survey {
    const struct routed_request *request;
    struct evoron_sea sea;
    enum evoron_status status; /* the first failure, after which every mean is INFINITY */
    double penalty;
    size_t count;
    struct evoron_position places[TRUE_PLACES];
    double costs[TRUE_PLACES];
    struct evoron_point points[TRUE_PLACES];
};

struct survey_mean {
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

static bool price_places(struct survey *survey, struct evoron_point from)
{
    if (survey->status == EVORON_OK)
        survey->status =
            evoron_march_costs(&survey->sea, position_of(from), survey->places, survey->count,
                               survey->request->progress, survey->costs);
    return survey->status == EVORON_OK;
}

static struct survey_mean mean_of_costs(const struct survey *survey)
{
    double sum = 0, reached = 0, count = (double)survey->count;
    for (size_t i = 0; survey->status == EVORON_OK && i < survey->count; i++)
        if (isfinite(survey->costs[i])) {
            sum += survey->costs[i];
            reached++;
        }
    if (reached == 0)
        return (struct survey_mean){NAN, INFINITY};
    return (struct survey_mean){sum / reached, (sum + (count - reached) * survey->penalty) / count};
}

static double mean_from(void *context, struct evoron_point from)
{
    price_places(context, from);
    return mean_of_costs(context).penalised;
}

/* Keeps the places that the vehicle can reach, which is all but a few at the cell's edge. */
static void begin_survey(struct survey *survey, const struct evoron_grid *grid, size_t count)
{
    survey->sea.grid = grid;
    survey->count = count;
    survey->penalty = 0;
    if (!spread_places(survey->request->cell, survey->points, count)) {
        survey->status = EVORON_NO_MEMORY;
        return;
    }
    for (size_t i = 0; i < count; i++)
        survey->places[i] = position_of(survey->points[i]);
    if (!price_places(survey, survey->request->vehicle))
        return;
    survey->count = 0;
    for (size_t i = 0; i < count; i++)
        if (isfinite(survey->costs[i])) {
            survey->penalty = fmax(survey->penalty, UNREACHED_PENALTY * survey->costs[i]);
            survey->costs[survey->count] = survey->costs[i];
            survey->places[survey->count++] = survey->places[i];
        }
}

static double size_of(const struct multipolygon *cell)
{
    return sqrt(multipolygon_measure(cell, &(struct evoron_point){0}));
}

static struct evoron_point search(struct survey *survey)
{
    const struct routed_request *request = survey->request;
    if (request->rough_grid)
        begin_survey(survey, request->rough_grid, ROUGH_PLACES);
    if (!request->rough_grid || (double)survey->count < (1 - LOST_SHARE_MAX) * ROUGH_PLACES)
        begin_survey(survey, request->sea.grid, ROUGH_PLACES);

    /* If the current outruns the vehicle, the rest of its cell may be in reach only from here. */
    struct descent_spot candidates[1 + CANDIDATES] = {{.point = request->vehicle}};
    if (!spread_places(request->cell, survey->points, CANDIDATES)) {
        survey->status = EVORON_NO_MEMORY;
        return request->vehicle;
    }
    for (size_t i = 0; i < CANDIDATES; i++)
        candidates[1 + i].point = survey->points[i];
    double size = size_of(request->cell);
    struct descent descent = {mean_from, survey, request->cell, FIRST_STEP * size,
                              LAST_STEP * size};
    return descent_from_best(&descent, candidates, 1 + CANDIDATES, TRIES).point;
}

double station_rough_resolution(const struct multipolygon *cell)
{
    return size_of(cell) / sqrt(ROUGH_NODES);
}

enum evoron_status station_for_routes(const struct routed_request *request, struct station *station)
{
    struct survey *survey = calloc(1, sizeof *survey);
    if (!survey)
        return EVORON_NO_MEMORY;
    survey->request = request;
    survey->sea = request->sea;
    struct evoron_point found = search(survey);

    begin_survey(survey, request->sea.grid, TRUE_PLACES);
    struct survey_mean here = mean_of_costs(survey);
    price_places(survey, found);
    struct survey_mean there = mean_of_costs(survey);
    if (here.penalised <= there.penalised && multipolygon_contains(request->cell, request->vehicle))
        *station = (struct station){request->vehicle, here.reached, here.reached};
    else
        *station = (struct station){found, here.reached, there.reached};

    enum evoron_status status = survey->status;
    free(survey);
    return status;
}
