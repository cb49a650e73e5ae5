#include "daemon/helpers/forecast/model/sampler.h"

#include <math.h>
#include <string.h>

#include "daemon/common/values/currents.h"
#include "daemon/helpers/forecast/run/pool.h"
#include "lib/angle.h"

/* A larger direction, such as 999, marks a gap. */
#define DIRECTION_DEGREES_MAX 720

static struct pins pins_for(const struct sampler *sampler, int component, size_t time, size_t level)
{
    struct pins pins = {0};
    pins_add(&pins, sampler->source->time.dimension, time);
    pins_add(&pins, sampler->levels.dimensions[component], level);
    return pins;
}

bool sampler_open(struct sampler *sampler, const struct layout *layout,
                  const struct layout_source *source, double depth, struct error *error)
{
    *sampler = (struct sampler){.layout = layout, .source = source};
    if (!levels_choose(&sampler->levels, layout, source, depth, error))
        return false;
    const struct selection *sites = &layout->sites;
    size_t count = selection_size(sites);
    struct pins pins = pins_for(sampler, 0, 0, 0);
    sampler->site_masks = masks_find(source->whole, sites, &pins);
    for (int i = 0; i < 2; i++) {
        const struct selection *own = &layout->components[i];
        if (own->rows.dimension != sites->rows.dimension ||
            own->columns.dimension != sites->columns.dimension)
            sampler->component_masks[i] = masks_find(source->whole, own, &pins);
        sampler->at_level[i] = pool_take(count, sizeof(double));
        sampler->sums[i] = pool_take(count, sizeof(double));
    }
    sampler->weights = pool_take(count, sizeof(double));
    if (layout->is_staggered)
        sampler->stored =
            pool_take((sites->rows.count + 1) * (sites->columns.count + 1), sizeof(double));
    return true;
}

/* Each site takes the mean of the values round it that are not missing. */
static void centre(const struct selection *sites, const struct selection *own, const double *stored,
                   double *centred)
{
    size_t down = own->rows.count - sites->rows.count;
    size_t across = own->columns.count - sites->columns.count;
    for (size_t row = 0; row < sites->rows.count; row++) {
        for (size_t column = 0; column < sites->columns.count; column++) {
            double sum = 0, count = 0;
            for (size_t i = 0; i <= down; i++) {
                for (size_t j = 0; j <= across; j++) {
                    double value = stored[(row + i) * own->columns.count + column + j];
                    sum += isnan(value) ? 0 : value;
                    count += !isnan(value);
                }
            }
            *centred++ = count > 0 ? sum / count : NAN;
        }
    }
}

static bool read_component(struct sampler *sampler, int component, size_t time, size_t level,
                           struct error *error)
{
    const struct layout *layout = sampler->layout;
    const struct velocity_pair *pair = &sampler->source->pair;
    const struct selection *own = &layout->components[component];
    double *values = layout->is_staggered ? sampler->stored : sampler->at_level[component];
    struct pins pins = pins_for(sampler, component, time, level), with_range = pins;
    pins_add(&with_range, pair->dimension, (size_t)component);
    with_range.heeds_range = true;
    if (!selection_read(own, pair->variables[component], &with_range, values, error) ||
        !masks_apply(&sampler->component_masks[component], &pins, &values, 1, error))
        return false;
    if (layout->is_staggered)
        centre(&layout->sites, own, values, sampler->at_level[component]);
    return true;
}

/* Before anything is interpolated. Slack water needs no direction. */
static void resolve_direction(const struct sampler *sampler)
{
    const struct velocity_pair *pair = &sampler->source->pair;
    double *u = sampler->at_level[0], *v = sampler->at_level[1];
    for (size_t i = 0; i < selection_size(&sampler->layout->sites); i++) {
        double speed = u[i], degrees = speed == 0 ? 0 : v[i] * pair->units[1];
        bool is_known = speed >= 0 && fabs(degrees) <= DIRECTION_DEGREES_MAX;
        struct angle angle = angle_from_degrees(is_known ? degrees + 180 * pair->is_from : 0);
        u[i] = is_known ? speed * angle.sin : NAN;
        v[i] = is_known ? speed * angle.cos : NAN;
    }
}

/* In a channel one cell wide, both sides are walls, and nothing flows across it. */
static void close_walls(const struct sampler *sampler)
{
    const struct selection *sites = &sampler->layout->sites;
    double *u = sampler->at_level[0], *v = sampler->at_level[1];
    for (size_t i = 0; i < selection_size(sites); i++)
        if (isnan(u[i]) != isnan(v[i]))
            *(isnan(u[i]) ? &u[i] : &v[i]) = 0;
}

static bool add_level(struct sampler *sampler, size_t time, size_t level, struct error *error)
{
    if (!read_component(sampler, 0, time, level, error) ||
        !read_component(sampler, 1, time, level, error))
        return false;
    if (sampler->source->pair.is_polar)
        resolve_direction(sampler);
    /* Only a mask tells such a channel from the land. */
    if (sampler->layout->is_staggered && sampler->site_masks.count > 0)
        close_walls(sampler);
    struct pins pins = pins_for(sampler, 0, time, level);
    if (!masks_apply(&sampler->site_masks, &pins, sampler->at_level, 2, error))
        return false;

    for (size_t i = 0; i < selection_size(&sampler->layout->sites); i++) {
        double weight = levels_weight(&sampler->levels, level, i);
        if (isnan(sampler->at_level[0][i]) || isnan(sampler->at_level[1][i]))
            continue;
        sampler->sums[0][i] += weight * sampler->at_level[0][i];
        sampler->sums[1][i] += weight * sampler->at_level[1][i];
        sampler->weights[i] += weight;
    }
    return true;
}

bool sampler_read(struct sampler *sampler, size_t time, struct evoron_velocity *velocities,
                  struct error *error)
{
    size_t count = selection_size(&sampler->layout->sites);
    memset(sampler->sums[0], 0, count * sizeof(double));
    memset(sampler->sums[1], 0, count * sizeof(double));
    memset(sampler->weights, 0, count * sizeof(double));
    for (size_t level = 0; level < sampler->levels.count; level++)
        if (sampler->levels.is_used[level] && !add_level(sampler, time, level, error))
            return false;

    const struct velocity_pair *pair = &sampler->source->pair;
    for (size_t i = 0; i < count; i++) {
        velocities[i] = (struct evoron_velocity){NAN, NAN};
        if (!(sampler->weights[i] > 0))
            continue;
        double u = pair->units[0] * sampler->sums[0][i] / sampler->weights[i];
        double v = pair->units[pair->is_polar ? 0 : 1] * sampler->sums[1][i] / sampler->weights[i];
        if (!(u * u + v * v <= CURRENTS_SPEED_MAX * CURRENTS_SPEED_MAX))
            return error_set(error, ERROR_BAD_FILE,
                             "%s and %s give a current of %.4g m/s, and the limit is 15 m/s; "
                             "check their units and their mark for missing values, or set "
                             "currents.unit",
                             pair->variables[0]->name, pair->variables[1]->name, hypot(u, v));
        velocities[i] = (struct evoron_velocity){(float)u, (float)v};
    }
    return true;
}
