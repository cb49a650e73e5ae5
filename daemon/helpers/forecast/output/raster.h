/* The mesh on the swarm's plane, and the regular grid that it is sampled on. */
#ifndef EVORON_DAEMON_HELPERS_FORECAST_OUTPUT_RASTER_H
#define EVORON_DAEMON_HELPERS_FORECAST_OUTPUT_RASTER_H

#include "daemon/helpers/forecast/model/forecast.h"

struct raster {
    const struct model_mesh *mesh;
    struct evoron_point *nodes, *hubs; /* a hub is the middle of a face */
    const struct evoron_point *sites;  /* one of those two */
    float *cell_sizes;                 /* for each site; 0 for one that is on no face */
    struct forecast_grid grid;
};

/* The raster nodes in a box. It is empty if a first exceeds its last. */
struct raster_range {
    ptrdiff_t first_column, last_column, first_row, last_row;
};

/* Fails if no value is near the window. */
bool raster_lay_out(struct raster *raster, const struct forecast *forecast,
                    const struct forecast_order *order, struct error *error);

/* How far a site's value fills a gap. */
double raster_reach(const struct raster *raster, size_t site);

struct raster_range raster_range_of(const struct raster *raster, struct evoron_box box);

static inline struct evoron_point raster_point(const struct raster *raster, ptrdiff_t column,
                                               ptrdiff_t row)
{
    const struct forecast_grid *grid = &raster->grid;
    return (struct evoron_point){grid->corner.east + (double)column * grid->spacing,
                                 grid->corner.north + (double)row * grid->spacing};
}

#endif
