#include "daemon/helpers/bay/coast.h"

#include <assert.h>
#include <math.h>

#include "lib/base/ring.h"

#define COUNT(array) (sizeof(array) / sizeof *(array))

/* In the open North Sea, so that nobody takes the bay for a real one. */
static const struct evoron_geographic MIDDLE = {.lat = 56.5, .lon = 3};
static const double METRES_PER_DEGREE = 111300;

enum { STEPS_PER_KNOT = 12 };

/* From the southern end of the mouth round to its northern end. */
static const struct evoron_point SHORE[] = {
    {COAST_WEST, -950}, {-2550, -900}, {-2150, -1250},     {-1500, -1520}, {-800, -1380},
    {-250, -1500},      {350, -1420},  {800, -1200},       {1020, -700},   {1200, -520},
    {1300, -800},       {1450, -1300}, {2000, -1480},      {2550, -1120},  {2720, -500},
    {3020, 50},         {2800, 620},   {2250, 900},        {1900, 1380},   {1200, 1560},
    {500, 1330},        {-200, 1480},  {-950, 1540},       {-1500, 1280},  {-1750, 820},
    {-2050, 800},       {-2500, 1050}, {COAST_WEST, 1000},
};
static const struct evoron_point ISLAND[] = {
    {-650, -620}, {-300, -520}, {-180, -150}, {80, 200},    {60, 620},
    {-250, 740},  {-480, 400},  {-560, 50},   {-800, -300},
};
static const struct evoron_point ISLET[] = {{1480, 330}, {1700, 300}, {1780, 470}, {1560, 540}};

/* A Catmull-Rom spline, at a share of the way from b to c. */
static double spline(double a, double b, double c, double d, double share)
{
    double cubic = 3 * (b - c) + d - a, square = 2 * a - 5 * b + 4 * c - d;
    return b + share * (c - a + share * (square + share * cubic)) / 2;
}

/* Bends the map by some metres, so that a smooth curve gets coves and points. */
static struct evoron_point roughen(struct evoron_point point)
{
    double east = point.east, north = point.north;
    return (struct evoron_point){east + 22 * sin(north / 61 + east / 140) + 7 * sin(north / 19),
                                 north + 22 * sin(east / 73 - north / 170) + 7 * sin(east / 23)};
}

static void draw_ring(struct coast_ring *ring, const struct evoron_point *knots, size_t count)
{
    assert(count * STEPS_PER_KNOT <= COAST_POINTS_MAX);
    ring->count = 0;
    for (size_t i = 0; i < count; i++) {
        struct evoron_point a = knots[(i + count - 1) % count], b = knots[i];
        struct evoron_point c = knots[(i + 1) % count], d = knots[(i + 2) % count];
        bool is_at_mouth = b.east == COAST_WEST;
        ring->points[ring->count++] = is_at_mouth ? b : roughen(b);
        for (int step = 1; step < STEPS_PER_KNOT && !(is_at_mouth && c.east == COAST_WEST);
             step++) {
            double share = (double)step / STEPS_PER_KNOT;
            ring->points[ring->count++] =
                roughen((struct evoron_point){spline(a.east, b.east, c.east, d.east, share),
                                              spline(a.north, b.north, c.north, d.north, share)});
        }
    }
}

void coast_draw(struct coast *coast)
{
    draw_ring(&coast->rings[0], SHORE, COUNT(SHORE));
    draw_ring(&coast->rings[1], ISLAND, COUNT(ISLAND));
    draw_ring(&coast->rings[2], ISLET, COUNT(ISLET));
}

bool coast_is_water(const struct coast *coast, struct evoron_point point)
{
    bool is_water = false;
    for (size_t i = 0; i < COAST_RINGS; i++)
        is_water ^= ring_contains(coast->rings[i].points, coast->rings[i].count, point);
    return is_water;
}

struct evoron_geographic coast_locate(struct evoron_point point)
{
    return (struct evoron_geographic){
        .lat = MIDDLE.lat + point.north / METRES_PER_DEGREE,
        .lon = MIDDLE.lon + point.east / METRES_PER_DEGREE / cos(MIDDLE.lat * M_PI / 180),
    };
}
