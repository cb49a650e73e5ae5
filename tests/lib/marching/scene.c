#include "tests/lib/marching/scene.h"

#include <assert.h>
#include <math.h>

#include "daemon/common/input/geojson/geojson.h"
#include "tests/lib/marching/witness.h"
#include "tests/lib/must.h"

static const struct evoron_geographic LAKE_ORIGIN = {45.758, -68.794};

const struct evoron_vehicle SCENE_VEHICLES[SCENE_KINDS] = {
    {1.5, 75, 25, 2, 3}, {0.35, 6, 2.5, 0.35, 3}, {4, 2000, 100, 6, 3}, {1.2, 60, 30, 1.6, 2}};

void scene_describe(struct scene *scene, double spread)
{
    struct random random = {0};
    for (size_t key = 0; key < EVORON_MARCH_DESCRIBED_MAX; key++) {
        struct evoron_vehicle *vehicle = &scene->described[key];
        *vehicle = SCENE_VEHICLES[key % SCENE_KINDS];
        vehicle->power *= 1 + random_between(&random, 0, spread);
        vehicle->top_speed *= 1 + random_between(&random, 0, spread);
    }
    scene->vehicles = scene->described;
}

static void *must_have(void *memory)
{
    must(memory ? EVORON_OK : EVORON_NO_MEMORY);
    return memory;
}

struct scene *scene_create(void)
{
    struct scene *scene = must_have(calloc(1, sizeof *scene));
    scene->box = (struct evoron_box){{INFINITY, INFINITY}, {-INFINITY, -INFINITY}};
    scene->sea.cruise_speed = 1;
    scene_set_flow(scene, 0, 0);
    return scene;
}

void scene_destroy(struct scene *scene)
{
    evoron_grid_destroy(scene->grid);
    free(scene->velocities);
    free(scene);
}

void scene_add_ring(struct scene *scene, const struct evoron_point *points, size_t count,
                    bool is_hole)
{
    assert(scene->ring_count < SCENE_RINGS_MAX && scene->point_count + count <= SCENE_POINTS_MAX);
    scene->rings[scene->ring_count++] =
        (struct evoron_ring){scene->points + scene->point_count, count, is_hole};
    struct evoron_box *box = &scene->box;
    for (size_t i = 0; i < count; i++) {
        struct evoron_point point = scene->points[scene->point_count++] = points[i];
        *box = (struct evoron_box){
            {fmin(box->min.east, point.east), fmin(box->min.north, point.north)},
            {fmax(box->max.east, point.east), fmax(box->max.north, point.north)}};
    }
}

void scene_add_box(struct scene *scene, struct evoron_box box, bool is_hole)
{
    const struct evoron_point corners[] = {
        box.min, {box.max.east, box.min.north}, box.max, {box.min.east, box.max.north}};
    scene_add_ring(scene, corners, 4, is_hole);
}

void scene_add_round_island(struct scene *scene, struct evoron_point centre, double radius)
{
    enum { CORNERS = 96 };
    struct evoron_point points[CORNERS];
    for (int i = 0; i < CORNERS; i++)
        points[i] = (struct evoron_point){centre.east + radius * cos(2 * M_PI * i / CORNERS),
                                          centre.north + radius * sin(2 * M_PI * i / CORNERS)};
    scene_add_ring(scene, points, CORNERS, true);
}

struct scene *scene_of_square(double half_side)
{
    struct scene *scene = scene_create();
    scene_add_box(scene, (struct evoron_box){{-half_side, -half_side}, {half_side, half_side}},
                  false);
    return scene;
}

struct scene *scene_of_lake(const char *path)
{
    struct error error;
    struct chart *chart = geojson_read(path, NULL, &error);
    must(chart ? EVORON_OK : EVORON_INVALID);
    struct scene *scene = scene_create();
    struct evoron_point *points = must_have(calloc(SCENE_POINTS_MAX, sizeof *points));
    for (size_t i = 0; i < chart->polygons[0].ring_count; i++) {
        const struct chart_ring *ring = &chart->polygons[0].rings[i];
        assert(ring->count <= SCENE_POINTS_MAX);
        for (size_t j = 0; j < ring->count; j++) {
            struct evoron_geographic place = {ring->points[j].lat, ring->points[j].lon};
            must(evoron_project(LAKE_ORIGIN, place, &points[j]));
        }
        scene_add_ring(scene, points, ring->count, i > 0);
    }
    free(points);
    chart_destroy(chart);
    return scene;
}

void scene_lay_grid(struct scene *scene, double resolution)
{
    evoron_grid_destroy(scene->grid);
    must(evoron_grid_create(scene->rings, scene->ring_count, resolution, &scene->grid));
    scene->sea.grid = scene->grid;
}

static void make_field(struct scene *scene, size_t side, size_t time_count, double interval)
{
    assert(time_count <= SCENE_TIMES_MAX);
    free(scene->velocities);
    scene->velocities = must_have(calloc(side * side * time_count, sizeof *scene->velocities));
    for (size_t i = 0; i < time_count; i++)
        scene->times[i] = (double)i * interval;
    scene->sea.field =
        (struct evoron_field){{0, 0}, 1, side, side, time_count, scene->times, scene->velocities};
}

void scene_set_flow(struct scene *scene, double speed, double toward)
{
    make_field(scene, 1, 1, 0);
    scene->velocities[0] = (struct evoron_velocity){(float)(speed * sin(toward * M_PI / 180)),
                                                    (float)(speed * cos(toward * M_PI / 180))};
}

void scene_set_gyres(struct scene *scene, double speed, double period)
{
    enum { SIDE = 61, TIMES = 25, TIMES_PER_PERIOD = 12 };
    struct evoron_field *field = &scene->sea.field;
    struct evoron_box box = scene->box;
    make_field(scene, SIDE, period > 0 ? TIMES : 1, period / TIMES_PER_PERIOD);
    field->corner = box.min;
    field->spacing = fmax(box.max.east - box.min.east, box.max.north - box.min.north) / (SIDE - 1);
    struct evoron_velocity *velocity = scene->velocities;
    for (size_t time = 0; time < field->time_count; time++) {
        double top = speed * cos(2 * M_PI * (double)time / TIMES_PER_PERIOD);
        for (int row = 0; row < SIDE; row++) {
            for (int column = 0; column < SIDE; column++) {
                double x = 3 * M_PI * column / (SIDE - 1), y = 2 * M_PI * row / (SIDE - 1);
                *velocity++ = (struct evoron_velocity){(float)(top * 2 / 3 * sin(x) * cos(y)),
                                                       (float)(-top * cos(x) * sin(y))};
            }
        }
    }
}

void scene_set_tide(struct scene *scene, double speed, double period)
{
    enum { TIMES_PER_PERIOD = 48 };
    make_field(scene, 1, SCENE_TIMES_MAX, period / TIMES_PER_PERIOD);
    for (int i = 0; i < SCENE_TIMES_MAX; i++) {
        double angle = 2 * M_PI * i / TIMES_PER_PERIOD;
        scene->velocities[i] =
            (struct evoron_velocity){(float)(speed * cos(angle)), (float)(speed * sin(angle))};
    }
}

struct evoron_position scene_position(double east, double north)
{
    struct evoron_position position;
    must(evoron_position_from_point((struct evoron_point){east, north}, &position));
    return position;
}

void scene_scatter(const struct scene *scene, struct random *random,
                   struct evoron_position *positions, size_t count)
{
    for (size_t i = 0; i < count;) {
        double east = random_between(random, scene->box.min.east, scene->box.max.east);
        double north = random_between(random, scene->box.min.north, scene->box.max.north);
        positions[i] = scene_position(east, north);
        i += witness_encloses(scene->rings, scene->ring_count,
                              evoron_position_to_point(positions[i]));
    }
}

struct evoron_march *scene_march(const struct scene *scene, const struct evoron_position *positions,
                                 size_t count, enum evoron_march_scope scope, uint32_t key)
{
    struct evoron_march *march;
    struct evoron_march_request request = {positions, count, scope, key};
    must(evoron_march_create_for(&scene->sea, &request, scene->vehicles, NULL, &march));
    return march;
}
