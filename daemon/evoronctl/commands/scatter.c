/*
 * Places follow the R2 low-discrepancy sequence, which covers a box evenly at any length, so those
 * that fall on land can simply be passed over. A little jitter hides its lattice.
 */
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "daemon/common/input/geojson/geojson.h"
#include "daemon/common/input/positions/fleet_file.h"
#include "daemon/common/input/positions/vehicles_file.h"
#include "daemon/common/invocation/mean_place.h"
#include "daemon/common/render/extent.h"
#include "daemon/common/render/formats/rows.h"
#include "daemon/common/swarm/area/clipper.h"
#include "daemon/evoronctl/commands/commands.h"

static const double PLASTIC_NUMBER = 1.324717957244746;
static const double OPEN_WATER_SPACING = 350; /* metres */
static const double JITTER = 1.0 / 3; /* of the spacing: hides the lattice, and leaves no clumps */
static const double FIRST_ROOM = 0.8; /* of the spacing, which random places seldom reach in full */
static const double MISSES_TO_HALVE_ROOM = 250;
static const double SHORE_CLEARANCE = 1.0 / 8; /* of the room: off the beach, yet inside a cove */

enum {
    MISSES_MAX = 1000000,
    REMEMBERED = 64, /* places to keep away from: it matters most in a small fleet */
};

struct scatter {
    struct plane plane;
    struct area *area;
    struct clipper *clipper; /* NULL without an area */
    struct evoron_box box;
    double spacing;
    struct evoron_point phase; /* of the sequence, from 0 up to 1 */
    unsigned short random[3];
    struct evoron_point recent[REMEMBERED];
    size_t placed;
    struct vehicles_file named; /* or none */
};

static bool find_middle(const char *path, struct place *place, struct error *error)
{
    struct mean_place middle = {0};
    struct chart *chart = geojson_read(path, NULL, error);
    if (!chart)
        return false;
    for (size_t i = 0; i < chart->polygon_count; i++) {
        const struct chart_ring *shore = &chart->polygons[i].rings[0];
        for (size_t j = 0; j < shore->count; j++)
            mean_place_add(&middle, shore->points[j].lat, shore->points[j].lon);
    }
    chart_destroy(chart);
    *place = mean_place_get(&middle);
    return true;
}

static bool load_water(struct scatter *scatter, struct invocation *invocation, uint32_t count)
{
    const char *path = invocation->options.area;
    struct error *error = &invocation->error;
    if (scatter->plane.origin.kind == PLACE_NONE &&
        !find_middle(path, &scatter->plane.origin, error))
        return false;
    scatter->area = area_create(geojson_read(path, &invocation->reporter, error), &scatter->plane,
                                &invocation->reporter, error);
    scatter->clipper = scatter->area ? clipper_create(scatter->area, 0, error) : NULL;
    if (!scatter->clipper)
        return false;

    const struct multipolygon *shape = area_shape(scatter->area);
    scatter->spacing = sqrt(multipolygon_measure(shape, &(struct evoron_point){0}) / count);
    scatter->box = extent_empty();
    for (size_t i = 0; i < shape->point_count; i++)
        extent_add(&scatter->box, shape->points[i]);
    return true;
}

static double next_along(struct scatter *scatter, double *phase, double step, double low,
                         double high)
{
    *phase = fmod(*phase + step, 1);
    return low + *phase * (high - low) +
           (erand48(scatter->random) - 0.5) * scatter->spacing * JITTER;
}

static struct evoron_point next_candidate(struct scatter *scatter)
{
    const struct evoron_box *box = &scatter->box;
    double step = 1 / PLASTIC_NUMBER;
    double east = next_along(scatter, &scatter->phase.east, step, box->min.east, box->max.east);
    double north =
        next_along(scatter, &scatter->phase.north, step * step, box->min.north, box->max.north);
    return (struct evoron_point){east, north};
}

static bool is_afloat(struct clipper *clipper, struct evoron_point point, double clearance,
                      bool *afloat, struct error *error)
{
    static const struct evoron_point AROUND[] = {{0, 0}, {1, 0}, {0, 1}, {-1, 0}, {0, -1}};
    *afloat = true;
    for (size_t i = 0; clipper && *afloat && i < sizeof AROUND / sizeof *AROUND; i++) {
        struct evoron_point probe = {point.east + clearance * AROUND[i].east,
                                     point.north + clearance * AROUND[i].north};
        if (!clipper_holds(clipper, probe, afloat, error))
            return false;
    }
    return true;
}

static bool is_apart(const struct scatter *scatter, struct evoron_point point, double distance)
{
    for (size_t i = 0; i < scatter->placed && i < REMEMBERED; i++)
        if (plane_distance(point, scatter->recent[i]) < distance)
            return false;
    return true;
}

/* The room that a vehicle asks for shrinks with each miss, so that a narrow river will do too. */
static bool next_place(struct scatter *scatter, struct evoron_point *point, struct error *error)
{
    for (int misses = 0; misses < MISSES_MAX; misses++) {
        double room = scatter->spacing * FIRST_ROOM / (1 + misses / MISSES_TO_HALVE_ROOM);
        bool afloat = false;
        *point = next_candidate(scatter);
        if (is_apart(scatter, *point, room) &&
            !is_afloat(scatter->clipper, *point, room * SHORE_CLEARANCE, &afloat, error))
            return false;
        if (afloat) {
            scatter->recent[scatter->placed++ % REMEMBERED] = *point;
            return true;
        }
    }
    return error_set(error, ERROR_BAD_FILE, "the area has too little water for its extent");
}

static bool print_fleet(struct scatter *scatter, uint32_t count, struct error *error)
{
    bool has_origin = scatter->plane.origin.kind != PLACE_NONE;
    int digits = snprintf(NULL, 0, "%" PRIu32, count);
    puts(has_origin ? "id,lat,lon" : "id,east,north");
    for (uint32_t number = 1; number <= count; number++) {
        struct evoron_point point;
        if (!next_place(scatter, &point, error))
            return false;
        if (scatter->named.rows.count > 0)
            rows_csv_text(stdout, scatter->named.rows.items[number - 1].id, false);
        else
            printf("auv%0*" PRIu32 ",", digits, number);
        if (has_origin) {
            struct place place = plane_unproject(&scatter->plane, point);
            printf("%.7f,%.7f\n", place.lat, place.lon);
        } else {
            printf("%.2f,%.2f\n", point.east, point.north);
        }
    }
    return true;
}

static bool count_vehicles(struct invocation *invocation, struct vehicles_file *named,
                           uint32_t *count)
{
    const char *number = invocation->operands[0], *path = invocation->options.vehicles;
    struct error *error = &invocation->error;
    if (!number == !path)
        return error_set(error, ERROR_BAD_REQUEST,
                         "scatter needs N or --vehicles FILE, as in: evoronctl scatter 8");
    if (number)
        return options_parse_whole(number, 1, FLEET_VEHICLES_MAX, count, error) ||
               error_prefix(error, "the number of vehicles: ");
    if (!vehicles_file_read(named, path, &invocation->reporter, error))
        return false;
    *count = (uint32_t)named->rows.count;
    return true;
}

bool scatter_run(struct invocation *invocation)
{
    const struct options *options = &invocation->options;
    struct vehicles_file named = {0};
    uint32_t count;
    if (!count_vehicles(invocation, &named, &count))
        return false;

    double half = OPEN_WATER_SPACING * sqrt(count) / 2;
    struct scatter scatter = {
        .plane = {options->origin},
        .box = {{-half, -half}, {half, half}},
        .spacing = OPEN_WATER_SPACING,
        .named = named,
        /* POSIX fixes erand48's algorithm, so a seed gives the same fleet everywhere. */
        .random = {0x330e, (unsigned short)options->seed, (unsigned short)(options->seed >> 16)},
    };
    scatter.phase.east = erand48(scatter.random);
    scatter.phase.north = erand48(scatter.random);
    bool printed = (!options->area || load_water(&scatter, invocation, count)) &&
                   print_fleet(&scatter, count, &invocation->error);
    clipper_destroy(scatter.clipper);
    area_release(scatter.area);
    vehicles_file_free(&named);
    return printed;
}
