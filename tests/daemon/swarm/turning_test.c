/* What a ring encloses is a property of the file, wherever on the Earth the swarm is. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "tests/daemon/swarm/areas.h"
#include "tests/support/random.h"

#define POLYGON(rings) "{'type': 'Polygon', 'coordinates': [" rings "]}"
#define BOX(west, south, east, north)                                                          \
    "[[" #west "," #south "],[" #east "," #south "],[" #east "," #north "],[" #west "," #north \
    "],[" #west "," #south "]]"
#define OCEAN(end)                                                      \
    "[[-" #end ",-60],[-90,-60],[0,-60],[90,-60],[" #end ",-60],[" #end \
    ",0],[90,0],[0,0],[-90,0],"                                         \
    "[-" #end ",0],[-" #end ",-60]]"
#define ARCTIC "[[10,60],[90,62],[170,60],[-110,61],[-40,60],[10,60]]"

/* The share of the 500 km round an origin that is water. */
static const struct {
    const char *geojson;
    struct evoron_geographic origin;
    double share;
} WATERS[] = {
    {POLYGON(BOX(170, -25, 190, -5)), {-15, 0}, 0},
    {POLYGON(BOX(170, -25, -170, -5)), {-15, 0}, 0},
    {POLYGON(BOX(170, -25, -170, -5)), {-15, 180}, 1},
    {POLYGON(BOX(350, -25, 10, -5)), {-15, 0}, 1},
    {POLYGON(BOX(350, -25, 10, -5)), {-15, 180}, 0},
    {"{'type': 'MultiPolygon', 'coordinates': [[" BOX(
         -5, -40, 15, -20) "], [[[170,-35],[180,-35],"
                           "[195,-35],[195,-25],[180,-25],[170,-25],[170,-35]]]]}",
     {-30, 5},
     1},
    {POLYGON(OCEAN(180.00000000000014)), {-30, 10}, 1},
    {POLYGON(OCEAN(180.00000000000014)), {-30, 180}, 1},
    {POLYGON(OCEAN(179.99999999999994)), {-30, 180}, 1},
    {POLYGON(BOX(-180.00000000000014, -60, 180.00000000000014, 0)), {-30, 10}, 1},
    {POLYGON(BOX(0, -60, 360, 0)), {-30, 0}, 1},
    {POLYGON(BOX(-179.9, -80, 179.9, 80)), {0, 0}, 1},
    {POLYGON(BOX(-180, -20, 20, 20)), {0, -170}, 1},
    {POLYGON(BOX(-180, -20, 20, 20)), {0, 100}, 0},
    {POLYGON(BOX(100, -20, 290, 20)), {0, -170}, 1},
    {POLYGON(BOX(100, -20, 290, 20)), {0, 0}, 0},
    {POLYGON(BOX(-170, -80, 170, 80)), {0, 0}, 1},
    /* Both ways are plausible, and the winding tells. */
    {POLYGON(BOX(-100, -20, 100, 20)), {0, 0}, 1},
    {POLYGON(BOX(-100, -20, 100, 20)), {0, 180}, 0},
    {POLYGON(BOX(120, -20, -70, 20)), {0, 180}, 1},
    {POLYGON(BOX(120, -20, -70, 20)), {0, 0}, 0},
    /* Only as written does it close. */
    {POLYGON("[[-100,-10],[100,-10],[0,40],[-100,-10]]"), {5, 0}, 1},
    {POLYGON("[[-100,-10],[100,-10],[0,40],[-100,-10]]"), {-5, 180}, 0},
    /* It steps from 180 to -180 and back. */
    {POLYGON("[[170,-9],[180,-9],[-180,-9],[-170,-9],[-170,9],[-180,9],[180,9],[170,9],[170,-9]]"),
     {0, 180},
     1},
    /* An island on the seam of an ocean. */
    {POLYGON(OCEAN(180) "," BOX(170, -40, -170, -20)), {-30, 180}, 0},
    {POLYGON(ARCTIC), {90, 0}, 1},
    {POLYGON(ARCTIC), {75, 90}, 1},
    {POLYGON(ARCTIC), {50, 180}, 0},
    {POLYGON(ARCTIC ",[[0,80],[120,80],[-120,80],[0,80]]"), {88, 100}, 0},
    {POLYGON(ARCTIC ",[[0,80],[120,80],[-120,80],[0,80]]"), {70, 90}, 1},
    /* As Antarctica is drawn, and a sector that reaches the pole. */
    {POLYGON("[[-180,-90],[-180,-70],[-60,-65],[60,-70],[180,-70],[180,-90],[-180,-90]]"),
     {-88, 170},
     1},
    {POLYGON("[[-100,60],[0,60],[100,60],[100,90],[-100,90],[-100,60]]"), {75, 0}, 1},
    {POLYGON("[[-100,60],[0,60],[100,60],[100,90],[-100,90],[-100,60]]"), {75, 180}, 0},
};

START_TEST(a_ring_encloses_what_the_file_means)
{
    struct loaded loaded =
        load_area(plane_at(WATERS[_i].origin.lat, WATERS[_i].origin.lon), WATERS[_i].geojson);
    if (WATERS[_i].share == 0) {
        ck_assert_ptr_null(loaded.area);
        assert_contains(loaded.error.message, "no water lies within 500 km");
        return;
    }
    ck_assert_msg(loaded.area, "%s", loaded.error.message);
    ck_assert_double_eq_tol(size_of(loaded.area) / (M_PI * 499490 * 499490), 1, 1e-4);
    ck_assert_uint_eq(area_shape(loaded.area)->ring_count, 1);
    area_release(loaded.area);
}
END_TEST

START_TEST(a_doubtful_side_draws_a_warning)
{
    struct loaded loaded = load_area(plane_at(0, 0), POLYGON(BOX(100, -1, -100, 1)));
    ck_assert_ptr_null(loaded.area);
    assert_contains(loaded.warning, "water.geojson:1: outer ring: a side spans over 180°");
}
END_TEST

enum { CORNERS = 9, SEAS = 2, TURNS = 6 };

/* Star-shaped, so never crossing itself. Its island is the same star, smaller. */
struct sea {
    struct evoron_geographic middle, corners[CORNERS];
};

static struct sea make_sea(struct random *random, double lat, double lon, double radius)
{
    struct sea sea = {.middle = {lat, lon}};
    for (int i = 0; i < CORNERS; i++) {
        double angle = 2 * M_PI * (i + random_between(random, 0, 0.8)) / CORNERS;
        double reach = radius * random_between(random, 0.5, 1);
        sea.corners[i] = (struct evoron_geographic){reach * sin(angle) / 2, reach * cos(angle)};
    }
    return sea;
}

/* Longitudes are brought to the turn that starts at `first_lon`. */
static void print_ring(FILE *file, const struct sea *sea, double scale, double turn,
                       double first_lon)
{
    for (int i = 0; i <= CORNERS; i++) {
        struct evoron_geographic corner = sea->corners[i % CORNERS];
        double lon = sea->middle.lon + scale * corner.lon + turn;
        fprintf(file, "%s[%.17g, %.17g]", i ? "," : "[", lon - 360 * floor((lon - first_lon) / 360),
                sea->middle.lat + scale * corner.lat);
    }
    fputs("]", file);
}

struct answer {
    double size, cell_size;
    struct evoron_point centroid;
};

static struct answer answer_turned(const struct sea seas[SEAS], struct evoron_geographic origin,
                                   double turn, double first_lon)
{
    char text[4096];
    FILE *file = fmemopen(text, sizeof text, "w");
    fputs("{'type': 'MultiPolygon', 'coordinates': [", file);
    for (int i = 0; i < SEAS; i++) {
        fputs(i ? ",[" : "[", file);
        print_ring(file, &seas[i], 1, turn, first_lon);
        fputs(",", file);
        print_ring(file, &seas[i], 0.02, turn, first_lon);
        fputs("]", file);
    }
    fputs("]}", file);
    fclose(file);

    struct plane plane = plane_at(origin.lat, remainder(origin.lon + turn, 360));
    struct loaded loaded = load_area(plane, text);
    ck_assert_msg(loaded.area, "%s", loaded.error.message);
    struct answer answer = {0};
    answer.size = multipolygon_measure(area_shape(loaded.area), &answer.centroid);
    struct view *view = view_in(plane, loaded.area, PAPER);
    put(view, "a", 0, 0);
    put(view, "b", 3000, 2000);
    answer.cell_size = evoron_value_number(at(ask(view, "cell", params_of("{'id': 'b'}")), "area"));
    view_destroy(view);
    area_release(loaded.area);
    return answer;
}

START_TEST(turning_the_area_and_the_origin_together_changes_no_answer)
{
    struct random random = {(uint64_t)_i + 1};
    double radius = pow(10, random_between(&random, -0.5, 1.7));
    struct evoron_geographic origin = {random_between(&random, -55, 55), 0};
    struct sea seas[SEAS] = {make_sea(&random, origin.lat, 0.1 * radius, radius),
                             make_sea(&random, origin.lat, random_between(&random, 150, 210), 30)};
    struct answer first = answer_turned(seas, origin, 0, -180);
    for (int i = 1; i < TURNS; i++) {
        double turn = i == 1 ? 180 : random_between(&random, 0, 360);
        struct answer turned = answer_turned(seas, origin, turn, i % 2 ? -180 : 0);
        ck_assert_double_eq_tol(turned.size, first.size, 1e-6 * first.size);
        ck_assert_double_eq_tol(turned.cell_size, first.cell_size, 1e-6 * first.size);
        ck_assert_double_eq_tol(turned.centroid.east, first.centroid.east, 0.1);
        ck_assert_double_eq_tol(turned.centroid.north, first.centroid.north, 0.1);
    }
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = SUITE_OF("turning", a_doubtful_side_draws_a_warning);
    SUITE_ADD_ROWS(suite, a_ring_encloses_what_the_file_means, WATERS);
    suite_add_loop(suite, turning_the_area_and_the_origin_together_changes_no_answer, 20);
    return suite;
}
