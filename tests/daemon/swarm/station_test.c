/* Stations against a brute force that prices a raster of the cell with the library's trips. */
#include <math.h>

#include <evoron/evoron.h>

#include "daemon/common/swarm/station/search.h"
#include "daemon/common/swarm/station/station.h"
#include "tests/support/random.h"
#include "tests/support/suite.h"

enum { SIDE = 12, TILE = 100, PARTS = 3, PLACES_MAX = SIDE * SIDE * PARTS * PARTS };

/* A cell made of square tiles, each of which is a piece of its own. */
struct mosaic {
    struct multipolygon shape;
    struct evoron_point places[PLACES_MAX];
    size_t count;
};

static void add_box(struct multipolygon *shape, bool is_hole, struct evoron_box box)
{
    multipolygon_begin_ring(shape, is_hole);
    multipolygon_add(shape, box.min);
    multipolygon_add(shape, (struct evoron_point){box.max.east, box.min.north});
    multipolygon_add(shape, box.max);
    multipolygon_add(shape, (struct evoron_point){box.min.east, box.max.north});
    multipolygon_end_ring(shape);
}

static void add_tile(struct mosaic *mosaic, int column, int row)
{
    struct evoron_point corner = {column * TILE, row * TILE};
    add_box(&mosaic->shape, false,
            (struct evoron_box){corner, {corner.east + TILE, corner.north + TILE}});
    for (int x = 0; x < PARTS; x++)
        for (int y = 0; y < PARTS; y++)
            mosaic->places[mosaic->count++] = (struct evoron_point){
                corner.east + (x + 0.5) * TILE / PARTS, corner.north + (y + 0.5) * TILE / PARTS};
}

/* A scatter of pieces, a ring round an island, a horseshoe, or two shores. */
static void lay_tiles(struct mosaic *mosaic, uint32_t seed, struct random *random)
{
    for (int column = 0; column < SIDE; column++)
        for (int row = 0; row < SIDE; row++) {
            bool is_shore = column == 0 || column == SIDE - 1;
            bool kinds[] = {random_chance(random, 0.15), is_shore || row == 0 || row == SIDE - 1,
                            is_shore || row < 2, is_shore && row < 8 + column};
            if (kinds[seed % 4])
                add_tile(mosaic, column, row);
        }
}

static struct evoron_position rounded(struct evoron_point point)
{
    return (struct evoron_position){(int32_t)lround(point.east * 1000),
                                    (int32_t)lround(point.north * 1000)};
}

static double brute_mean(const struct evoron_model *model, const struct mosaic *mosaic,
                         struct evoron_point from)
{
    double sum = 0;
    for (size_t i = 0; i < mosaic->count; i++) {
        struct evoron_trip trip;
        evoron_trip_plan(model, rounded(from), rounded(mosaic->places[i]), &trip);
        sum += model->metric == EVORON_METRIC_TIME ? trip.time : trip.energy;
    }
    return sum / (double)mosaic->count;
}

START_TEST(no_place_in_the_cell_is_cheaper_than_the_station)
{
    for (uint32_t seed = 0; seed < 24; seed++) {
        struct random random = {seed};
        struct mosaic mosaic = {0};
        lay_tiles(&mosaic, seed, &random);
        const struct evoron_model models[] = {
            {EVORON_METRIC_ENERGY, 0.5, random_between(&random, 0, 360), 0},
            {EVORON_METRIC_ENERGY, 0.5, random_between(&random, 0, 360), 1},
            {EVORON_METRIC_TIME, 0.9, random_between(&random, 0, 360), 1},
        };
        const struct evoron_model *model = &models[seed % 3];
        struct evoron_point vehicle = mosaic.places[0];
        struct station station = station_for_straight_trips(model, &mosaic.shape, vehicle);

        ck_assert_msg(multipolygon_contains(&mosaic.shape, station.point), "seed %u", seed);
        double there = brute_mean(model, &mosaic, station.point);
        ck_assert_double_eq_tol(station.cost_there / there, 1, 0.005);
        ck_assert_double_eq_tol(station.cost / brute_mean(model, &mosaic, vehicle), 1, 0.005);
        for (size_t i = 0; i < mosaic.count; i += 2)
            ck_assert_msg(there < 1.002 * brute_mean(model, &mosaic, mosaic.places[i]), "seed %u",
                          seed);
        multipolygon_free(&mosaic.shape);
    }
}
END_TEST

START_TEST(the_station_of_a_long_strip_is_near_its_upstream_end)
{
    struct multipolygon strip = {0};
    add_box(&strip, false, (struct evoron_box){{0, -5}, {10000, 5}});
    struct evoron_model model = {.flow_speed = 1, .flow_toward = 90};
    struct station station =
        station_for_straight_trips(&model, &strip, (struct evoron_point){0.001, 0});
    ck_assert_double_lt(station.point.east, 5);
    ck_assert_double_eq_tol(station.point.north, 0, 0.1);
    ck_assert_double_le(station.cost_there, station.cost);
    multipolygon_free(&strip);
}
END_TEST

START_TEST(where_trips_are_free_the_station_is_in_the_middle)
{
    struct multipolygon square = {0};
    add_box(&square, false, (struct evoron_box){{0, 0}, {100, 100}});
    struct station station =
        station_for_straight_trips(&(struct evoron_model){0}, &square, (struct evoron_point){0});
    ck_assert_double_eq_tol(hypot(station.point.east - 50, station.point.north - 50), 0, 0.1);
    ck_assert_double_eq(station.cost, 0);
    multipolygon_free(&square);
}
END_TEST

START_TEST(places_are_spread_by_area_and_none_is_on_land)
{
    struct multipolygon shape = {0};
    add_box(&shape, false, (struct evoron_box){{0, 0}, {100, 100}});
    add_box(&shape, true, (struct evoron_box){{10, 10}, {60, 90}});
    add_box(&shape, false, (struct evoron_box){{5000, 9000}, {7000, 9001}});
    struct evoron_point places[400], sum = {0};
    ck_assert(spread_places(&shape, places, 400));
    int far = 0;
    for (size_t i = 0; i < 400; i++) {
        ck_assert(multipolygon_contains(&shape, places[i]));
        far += places[i].east > 1000;
        sum.east += places[i].east > 1000 ? 0 : places[i].east;
    }
    ck_assert_double_eq_tol(far, 100, 1.5);
    ck_assert_double_eq_tol(sum.east / (400 - far), 60, 1);
    multipolygon_free(&shape);
}
END_TEST

Suite *test_suite(void)
{
    return SUITE_OF("station", no_place_in_the_cell_is_cheaper_than_the_station,
                    the_station_of_a_long_strip_is_near_its_upstream_end,
                    where_trips_are_free_the_station_is_in_the_middle,
                    places_are_spread_by_area_and_none_is_on_land);
}
