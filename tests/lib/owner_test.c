#include <math.h>

#include "lib/exact/predicates/cost.h"
#include "tests/lib/checks.h"

/* Tries every vehicle but one. */
static uint32_t cheapest_except(const struct trial *trial, struct evoron_position target,
                                uint32_t except)
{
    struct frame frame;
    require_ok(frame_init(&frame, &trial->model));
    struct site best = {.key = EVORON_NO_KEY}, origin = frame_site(&frame, target, 0);
    for (uint32_t key = 0; key < trial->count; key++) {
        struct site site = site_from(origin, frame_site(&frame, trial->fleet[key], key));
        int order = best.key == EVORON_NO_KEY ? -1 : cost_compare(&frame, site, best);
        if (key != except && (order < 0 || (order == 0 && frame.has_flow && site.x < best.x)))
            best = site;
    }
    return best.key;
}

/* Anywhere, or midway between two vehicles, where ties are. */
static struct evoron_position random_target(struct trial *trial)
{
    struct evoron_position a = trial->fleet[random_below(&trial->random, trial->count)];
    struct evoron_position b = trial->fleet[random_below(&trial->random, trial->count)];
    if (random_chance(&trial->random, 0.5))
        return (struct evoron_position){(a.east + b.east) / 2, (a.north + b.north) / 2};
    return random_position(&trial->random, 5 << random_below(&trial->random, 27));
}

START_TEST(the_search_finds_what_trying_every_vehicle_finds)
{
    for (uint32_t seed = 0; seed < 1800; seed++) {
        struct trial trial = trial_from_seed(seed);
        struct evoron_partition *partition = partition_of(&trial.model, trial.fleet, trial.count);
        for (int i = 0; i < 60; i++) {
            struct evoron_position target = random_target(&trial);
            struct evoron_claim owner, runner_up;
            require_ok(evoron_partition_owner(partition, target, &owner, &runner_up));
            require(owner.key == cheapest_except(&trial, target, EVORON_NO_KEY), "seed %u", seed);
            require(runner_up.key == cheapest_except(&trial, target, owner.key), "seed %u", seed);
        }
        evoron_partition_destroy(partition);
    }
}
END_TEST

START_TEST(no_vehicles_trip_is_cheaper_than_the_owners)
{
    for (uint32_t seed = 0; seed < 1800; seed++) {
        struct trial trial = trial_from_seed(seed);
        struct evoron_partition *partition = partition_of(&trial.model, trial.fleet, trial.count);
        struct evoron_position target = random_target(&trial);
        struct evoron_claim owner;
        require_ok(evoron_partition_owner(partition, target, &owner, NULL));
        for (uint32_t key = 0; key < trial.count; key++) {
            struct evoron_trip trip;
            require_ok(evoron_trip_plan(&trial.model, trial.fleet[key], target, &trip));
            require(key == owner.key ? trip.energy == owner.trip.energy
                                     : trip.energy >= owner.trip.energy * (1 - 1e-11),
                    "seed %u", seed);
        }
        evoron_partition_destroy(partition);
    }
}
END_TEST

static const struct {
    struct evoron_model model;
    struct evoron_position fleet[2];
    uint32_t owner;
} close_calls[] = {
    /* Both cost 90 km: upstream wins. */
    {{0, 1, 90, 0}, {{40000000, -30000000}, {0, 90000000}}, 1},
    /* Mirror images: the lower key wins. */
    {{0, 1, 90, 3}, {{-7, 24}, {-7, -24}}, 0},
    /* Slack water has no upstream. */
    {{0, 0, 90, 0}, {{5, 0}, {-3, 4}}, 0},
    /* Both take 6 s. */
    {{EVORON_METRIC_TIME, 1, 90, 2}, {{6000, 0}, {-18000, 0}}, 1},
    /* The second is cheaper by 10^-17 mm, which no double near 10^8 can show. */
    {{0, 1, 90, 0}, {{-100000000, 2}, {-400000001, 4}}, 1},
    {{0, 1, 90, 0}, {{-399999999, 4}, {-100000000, 2}}, 1},
};

START_TEST(a_close_call_is_decided_exactly)
{
    struct evoron_partition *partition =
        partition_of(&close_calls[_i].model, close_calls[_i].fleet, 2);
    struct evoron_claim owner, runner_up;
    require_ok(evoron_partition_owner(partition, METRES(0, 0), &owner, &runner_up));
    ck_assert_uint_eq(owner.key, close_calls[_i].owner);
    ck_assert_uint_eq(runner_up.key, 1 - owner.key);
    evoron_partition_destroy(partition);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = SUITE_OF("owner", the_search_finds_what_trying_every_vehicle_finds,
                            no_vehicles_trip_is_cheaper_than_the_owners);
    SUITE_ADD_ROWS(suite, a_close_call_is_decided_exactly, close_calls);
    return suite;
}
