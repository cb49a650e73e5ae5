#include "lib/marching/march.h"
#include "tests/lib/checks.h"
#include "tests/lib/marching/reference.h"
#include "tests/lib/marching/scene.h"

/* At the four corners, and then at the same an hour later. */
static const struct evoron_velocity CURRENTS[] = {{0.6F, 0.2F}, {0, 0.7F},  {0.3F, -0.5F},
                                                  {0.7F, 0.1F}, {-0.5F, 0}, {0.2F, -0.4F},
                                                  {0, 0.6F},    {0, 0}};

/* The second is just off the island, and the last so far inland that the tide turns on its way. */
static const struct evoron_position VEHICLES[] = {
    {-700000, -113000}, {131000, 0}, {520000, 815000}, {-3000000, 200000}};

/* They cost about the same. The last is often held to its top speed. */
static const struct evoron_vehicle RIVALS[] = {
    {1.5, 75, 25, 2, 3}, {1.2, 55, 25, 1.6, 2}, {1, 45, 30, 1.05, 3}};

static const struct {
    enum evoron_metric metric;
    double cruise_speed;
    size_t time_count, first, vehicles;
    const struct evoron_vehicle *described;
} SEAS[] = {
    {EVORON_METRIC_ENERGY, 100, 1, 0, 1, NULL}, {EVORON_METRIC_ENERGY, 1, 2, 0, 1, NULL},
    {EVORON_METRIC_ENERGY, 0.4, 1, 0, 3, NULL}, {EVORON_METRIC_TIME, 1, 1, 0, 3, NULL},
    {EVORON_METRIC_TIME, 1, 2, 0, 1, NULL},     {EVORON_METRIC_ENERGY, 1, 2, 3, 1, NULL},
    {EVORON_METRIC_TIME, 1, 2, 3, 1, NULL},     {EVORON_METRIC_ENERGY, 0, 1, 0, 3, RIVALS},
    {EVORON_METRIC_ENERGY, 0, 2, 0, 1, RIVALS}, {EVORON_METRIC_TIME, 0, 1, 0, 3, RIVALS},
};

/* They read the current at slightly different places, so costs differ by a share, and a little. */
static const double SHARE = 0.006, LITTLE = 0.02;

START_TEST(the_tuned_loop_matches_the_plain_one_at_every_node)
{
    struct scene *scene = scene_of_square(1000);
    scene_add_box(scene, (struct evoron_box){{-210, -330}, {130, 90}}, true);
    scene->times[1] = 3600;
    scene->sea.field = (struct evoron_field){{-1000, -1000},      2000,         2,       2,
                                             SEAS[_i].time_count, scene->times, CURRENTS};
    scene->sea.cruise_speed = SEAS[_i].cruise_speed;
    scene->vehicles = SEAS[_i].described;
    scene_lay_grid(scene, 40);
    scene->sea.metric = SEAS[_i].metric;
    const struct evoron_position *fleet = VEHICLES + SEAS[_i].first;
    size_t count = SEAS[_i].vehicles;
    struct evoron_march *march = scene_march(scene, fleet, count, EVORON_MARCH_CELLS, 0);
    const struct drive *drives = march->starts.drives;
    struct effort *plain[COUNT_OF(VEHICLES)];
    for (size_t key = 0; key < count; key++)
        plain[key] = reference_march(&scene->sea, &drives[key], fleet[key]);

    double worst = 0;
    for (uint32_t node = 0; node < grid_node_count(scene->grid); node++) {
        double least = INFINITY;
        for (size_t key = 0; key < count; key++)
            least = lesser(least, plain[key][node].cost * drives[key].worth / drives[0].worth);
        const struct node_label *label = ownership_label(&march->ownership, node);
        require(label_is_settled(label) == (least < INFINITY), "node %u", node);
        if (label_is_settled(label))
            worst = greater(
                worst, fabs(ownership_price(&march->ownership, label) / drives[0].worth - least) /
                           (SHARE * least + LITTLE));
    }
    ck_assert_double_le(worst, 1);
    for (size_t key = 0; key < count; key++)
        free(plain[key]);
    evoron_march_destroy(march);
    scene_destroy(scene);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("march reference");
    SUITE_ADD_ROWS(suite, the_tuned_loop_matches_the_plain_one_at_every_node, SEAS);
    return suite;
}
