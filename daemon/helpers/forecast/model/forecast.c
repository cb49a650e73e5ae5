#include "daemon/helpers/forecast/model/forecast.h"

#include <math.h>
#include <stdio.h>

#include "daemon/common/values/date.h"
#include "daemon/helpers/forecast/conventions/mapping.h"
#include "daemon/helpers/forecast/conventions/units.h"
#include "daemon/helpers/forecast/model/grid.h"
#include "daemon/helpers/forecast/model/sampler.h"
#include "daemon/helpers/forecast/model/scatter.h"
#include "daemon/helpers/forecast/model/turning.h"
#include "daemon/helpers/forecast/model/unstructured.h"
#include "daemon/helpers/forecast/run/caller.h"
#include "daemon/helpers/forecast/run/pool.h"

/* The fingerprint is of the values before they are turned, since sines differ between CPUs. */
#define FINGERPRINT_STEPS 1e4

static bool lay_out(struct layout *layout, const struct layout_source *source, struct error *error)
{
    if (source->time.length == 0)
        return error_set(error, ERROR_BAD_FILE,
                         "it has no times yet, so the file may be only partly written");
    if (source->dataset->is_scattered)
        return scatter_lay_out(layout, source, error);
    struct mesh_topology topology;
    if (!unstructured_find(&topology, source, error))
        return false;
    return topology.table ? unstructured_lay_out(layout, &topology, source, error)
                          : grid_lay_out(layout, source, error);
}

static void fold(struct forecast *forecast, double value)
{
    forecast->fingerprint =
        currents_fingerprint_add(forecast->fingerprint, value, FINGERPRINT_STEPS);
}

static void fold_frame(struct forecast *forecast, double depth)
{
    fold(forecast, depth);
    for (size_t i = 0; i < forecast->times.count; i++)
        fold(forecast, forecast->times.seconds[i]);
    for (size_t i = 0; i < forecast->mesh.node_count; i++) {
        fold(forecast, forecast->mesh.places[i].lat);
        fold(forecast, forecast->mesh.places[i].lon);
        caller_pulse_at(i);
    }
}

/* Gives how many sites have a value. */
static size_t take_slice(struct forecast *forecast, const struct evoron_velocity *slice)
{
    size_t wet = 0;
    for (size_t i = 0; i < mesh_site_count(&forecast->mesh); i++) {
        fold(forecast, slice[i].east);
        fold(forecast, slice[i].north);
        forecast->is_wet[i] |= !isnan(slice[i].east);
        wet += isnan(slice[i].east) ? 0 : 1;
        caller_pulse_at(i);
    }
    return wet;
}

/*
 * A file that is laid out first and filled in later ends in times with no values. So may a radar's,
 * but its gaps differ from one time to the next, and a model's do not.
 */
static bool check_counts(const struct forecast *forecast, const size_t *wet_counts, double depth,
                         struct error *error)
{
    size_t filled = forecast->times.count;
    while (filled > 0 && wet_counts[filled - 1] == 0)
        filled--;
    if (filled == 0)
        return error_set(error, ERROR_BAD_FILE,
                         "the forecast has no values in or near the water, at a depth of %g m",
                         depth);
    bool is_steady = true;
    for (size_t i = 1; i + 1 < filled; i++)
        is_steady &= wet_counts[i] == wet_counts[0];
    return filled == forecast->times.count || !is_steady ||
           error_set(error, ERROR_BAD_FILE,
                     "it has no values from %s on, so the file may be only partly written",
                     date_format(forecast->times.seconds[filled]).text);
}

static bool read_slices(struct forecast *forecast, struct sampler *sampler,
                        const struct evoron_velocity *axes, double depth, struct error *error)
{
    size_t sites = mesh_site_count(&forecast->mesh), times = forecast->times.count;
    struct evoron_velocity *slices = pool_take((axes ? times : 1) * sites, sizeof *slices);
    size_t *wet_counts = pool_take(times, sizeof *wet_counts);
    forecast->is_wet = pool_take(sites, sizeof *forecast->is_wet);
    forecast->velocities = axes ? slices : NULL;
    for (size_t i = 0; i < times; i++) {
        struct evoron_velocity *slice = slices + (axes ? i * sites : 0);
        uint64_t bytes = sites * sizeof *slice;
        caller_set_progress(i * bytes, times * bytes);
        if (!sampler_read(sampler, forecast->times.indices[i], slice, error))
            return false;
        wet_counts[i] = take_slice(forecast, slice);
        if (axes)
            turning_apply(axes, slice, sites);
    }
    return check_counts(forecast, wet_counts, depth, error);
}

bool forecast_read(struct forecast *forecast, const struct dataset *dataset,
                   const struct forecast_order *order, struct error *error)
{
    *forecast = (struct forecast){0};
    struct layout_source source = {.whole = dataset, .window = window_of(order)};
    if (!units_load(error) || !pair_find(&source.pair, dataset, order, error))
        return false;
    for (size_t i = 0; i < 2; i++)
        snprintf(forecast->variables.names[i], SEA_VARIABLE_SIZE, "%s",
                 source.pair.variables[i]->name);
    source.time = times_find(dataset, source.pair.variables[0]);
    struct dataset first = dataset_at_first(dataset, source.time.dimension);
    source.dataset = &first;
    source.mapping = mapping_find(dataset, source.pair.variables[0]);
    struct layout layout;
    struct sampler sampler;
    if (!lay_out(&layout, &source, error) ||
        !times_read(&forecast->times, dataset, &source.time, error) ||
        !sampler_open(&sampler, &layout, &source, order->depth, error))
        return false;
    forecast->mesh = layout.mesh;
    fold_frame(forecast, order->depth);
    struct turning turning = {0};
    if (order->wants_field && !turning_find(&turning, &layout, &source, error))
        return false;
    if (turning.is_new)
        fold(forecast, NAN);
    return read_slices(forecast, &sampler, turning.axes, order->depth, error);
}
