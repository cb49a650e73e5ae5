#include "daemon/common/swarm/area/shore_bands.h"

#include <math.h>

enum {
    WIDENING = 4,
    STEPS_MIN = 4,
};

void shore_bands_free(struct shore_bands *bands, struct geos *geos)
{
    for (size_t i = 0; i < sizeof bands->cut / sizeof(void *); i++)
        geos_destroy(geos, bands->cut[i]);
}

/* Goes through a shape, which drops any lines and points where the box only touches the water. */
static GEOSGeometry *cut_out(struct geos *geos, const GEOSGeometry *whole, struct evoron_box box)
{
    struct multipolygon shape = {0};
    multipolygon_begin_ring(&shape, false);
    multipolygon_add(&shape, box.min);
    multipolygon_add(&shape, (struct evoron_point){box.max.east, box.min.north});
    multipolygon_add(&shape, box.max);
    multipolygon_add(&shape, (struct evoron_point){box.min.east, box.max.north});
    multipolygon_end_ring(&shape);
    struct error error;
    GEOSGeometry *inside = geos_intersect(geos, geos_from_shape(geos, &shape), whole);
    GEOSGeometry *band = geos_to_shape(geos, inside, &shape, &error)
                             ? geos_mend(geos, geos_from_shape(geos, &shape))
                             : NULL;
    multipolygon_free(&shape);
    return band;
}

/* Where most points are on small islands, it is enough to leave out the far ones. */
static GEOSGeometry *make_band(struct geos *geos, const GEOSGeometry *whole, struct evoron_box box,
                               size_t steps)
{
    double fair_share = GEOSGetNumCoordinates_r(geos->handle, whole) * 2.0 / (double)steps;
    GEOSGeometry *near = geos_near(geos, whole, box);
    if (!near || GEOSGetNumCoordinates_r(geos->handle, near) <= 1.5 * fair_share)
        return near;
    GEOSGeometry *band = cut_out(geos, near, box);
    geos_destroy(geos, near);
    return band;
}

const GEOSGeometry *shore_bands_around(struct shore_bands *bands, struct geos *geos,
                                       const GEOSGeometry *geometry)
{
    /* The margin keeps the sides of a band off both the geometry and the outermost shore. */
    const double margin = 1;
    struct evoron_box all = geos_envelope(geos, bands->whole);
    struct evoron_box wanted = geos_envelope(geos, geometry);
    double from = fmax(wanted.min.east, all.min.east) - all.min.east;
    double to = fmin(wanted.max.east, all.max.east) - all.min.east;

    for (size_t steps = SHORE_BANDS_STEPS; steps >= STEPS_MIN; steps /= WIDENING) {
        double step = (all.max.east - all.min.east) / (double)steps;
        double index = fmin(floor(from / step), (double)steps - 2);
        if (to > (index + 2) * step)
            continue;
        GEOSGeometry **band = &bands->cut[steps + (size_t)index];
        double start = all.min.east + index * step;
        struct evoron_box box = {{start - margin, all.min.north - margin},
                                 {start + 2 * step + margin, all.max.north + margin}};
        if (!*band)
            *band = make_band(geos, bands->whole, box, steps);
        return *band;
    }
    return bands->whole;
}
