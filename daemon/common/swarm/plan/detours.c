#include "daemon/common/swarm/plan/detours.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "lib/base/array.h"

/* A march over this many takes about a millisecond. */
#define ROUGH_NODES 10000.0

void detours_free(struct detours *detours)
{
    water_grid_release(detours->fine);
    water_grid_release(detours->rough);
    free(detours->places.items);
    free(detours->metres);
    memset(detours, 0, sizeof *detours);
}

static double straight(const struct places *places, size_t from, size_t to)
{
    return plane_position_distance(places->items[from], places->items[to]);
}

static float *cell(const struct detours *detours, size_t from, size_t to)
{
    size_t job = from < to ? from : to;
    return &detours->metres[(from + to - job) * detours->places.job_count + job];
}

double detours_stretch(const struct detours *detours, size_t from, size_t to)
{
    size_t jobs = detours->places.job_count;
    double metres = from < jobs || to < jobs ? *cell(detours, from, to) : 0;
    return metres > 0 ? 1 + metres / straight(&detours->places, from, to) : 1;
}

static void lay_grids(struct detours *detours, const struct view_settings *settings)
{
    detours->fine = water_grid_retain(settings->grid);
    double nodes = (double)evoron_grid_node_count(water_grid_nodes(settings->grid));
    double resolution = water_grid_resolution(settings->grid) * sqrt(nodes / ROUGH_NODES);
    if (nodes > 2 * ROUGH_NODES)
        detours->rough = water_grid_create(settings->area, resolution, &(struct error){0});
}

static size_t index_of(const struct places *places, struct evoron_position position)
{
    size_t i = 0;
    while (i < places->count &&
           (places->items[i].east != position.east || places->items[i].north != position.north))
        i++;
    return i;
}

/* Lays the table out for the new places, with all that the old one knew of them. */
static bool carry_over(struct detours *detours, const struct places *places)
{
    struct detours old = *detours;
    detours->places = *places;
    detours->places.items = array_resize(NULL, places->count, sizeof *places->items);
    detours->metres = array_resize(NULL, places->count * places->job_count, sizeof(float));
    size_t *was = array_resize(NULL, places->count, sizeof *was);
    bool is_done = detours->places.items && detours->metres && was;
    for (size_t i = 0; is_done && i < places->count; i++) {
        detours->places.items[i] = places->items[i];
        was[i] = index_of(&old.places, places->items[i]);
        for (size_t job = 0; job <= i && job < places->job_count; job++) {
            bool is_known = was[i] < old.places.count && was[job] < old.places.job_count;
            *cell(detours, i, job) = job == i ? 0 : is_known ? *cell(&old, was[i], was[job]) : NAN;
        }
    }
    free(was);
    free(old.places.items);
    free(old.metres);
    return is_done;
}

static enum evoron_status march_from(const struct detours *detours, const struct water_grid *grid,
                                     size_t from, size_t count,
                                     const struct evoron_progress *progress, double *lengths)
{
    static const double ANY_TIME = 0;
    static const struct evoron_velocity SLACK = {0, 0};
    const struct evoron_sea sea = {
        .grid = water_grid_nodes(grid),
        .field = {{0, 0}, 1, 1, 1, 1, &ANY_TIME, &SLACK},
        .metric = EVORON_METRIC_TIME,
        .cruise_speed = 1,
    };
    const struct evoron_position *places = detours->places.items;
    return evoron_march_costs(&sea, places[from], places, count, progress, lengths);
}

/* From one place to the first `count`. */
static enum evoron_status measure(struct detours *detours, size_t from, size_t count,
                                  const struct evoron_progress *progress, double *lengths)
{
    const struct water_grid *grid = detours->rough ? detours->rough : detours->fine;
    enum evoron_status status = march_from(detours, grid, from, count, progress, lengths);
    for (size_t to = 0; status == EVORON_OK && to < count; to++) {
        double line = straight(&detours->places, from, to);
        *cell(detours, from, to) = line > 0 ? (float)fmax(lengths[to] - line, 0) : 0;
    }
    return status;
}

static size_t count_unknown(const struct detours *detours, size_t from, size_t count)
{
    size_t unknown = 0;
    for (size_t to = 0; to < count; to++)
        unknown += isnan(*cell(detours, from, to)) != 0;
    return unknown;
}

bool detours_update(struct detours *detours, const struct scene *scene, const struct places *places,
                    struct error *error)
{
    if (detours->fine != scene->settings.grid)
        detours_free(detours);
    if (!scene->settings.grid)
        return true;
    if (!detours->fine)
        lay_grids(detours, &scene->settings);
    double *lengths = array_resize(NULL, places->count, sizeof *lengths);
    if (!lengths || !carry_over(detours, places)) {
        free(lengths);
        detours_free(detours);
        return error_no_memory(error);
    }
    enum evoron_status status = EVORON_OK;
    /* The emptiest rows go first, since each march also fills a gap in every other row. */
    for (size_t share = 2; share-- > 0;)
        for (size_t from = 0; status == EVORON_OK && from < places->count; from++) {
            size_t count = from < places->job_count ? places->count : places->job_count;
            if (count_unknown(detours, from, count) > share * count / 2)
                status = measure(detours, from, count, scene->progress, lengths);
        }
    free(lengths);
    return scene_succeeded(status, error);
}
