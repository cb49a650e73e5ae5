/* Who gets water and places: descriptions, service and charge, as a daemon's view takes them. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "daemon/common/swarm/engine/battery.h"
#include "tests/daemon/swarm/areas.h"
#include "tests/support/allocation.h"

enum { EXACT, AROUND_LAND, DESCRIBED, SWARM_KINDS };

static struct view *swarm_of(const char *own_id, int kind)
{
    static const struct evoron_point CORNERS[] = {
        {-900, -600}, {900, -600}, {900, 900}, {-900, 900}};
    struct view_settings settings = {
        .flow = {.speed = 0.3, .toward = 20},
        .cruise_speed = kind == DESCRIBED ? 0 : 1,
        .is_described = kind == DESCRIBED,
        .area = kind == EXACT ? NULL : area_with_corners(plane_at(54, 10), CORNERS, 4),
        .routes = kind == AROUND_LAND ? ROUTES_AROUND_LAND : ROUTES_STRAIGHT,
        .resolution = 60,
    };
    struct error error;
    ck_assert_msg(view_prepare_settings(&settings, &error), "%s", error.message);
    struct view *view = view_on(plane_at(54, 10), own_id, settings);
    view_settings_release(&settings);
    return view;
}

/* It has a battery of 100 Wh, and its home is the origin. */
static struct description boat_of(double power)
{
    struct description boat = {.home.kind = PLACE_PLANE};
    struct error error;
    ck_assert(description_set(&boat, DESCRIPTION_SPEED, 1.5, &error) &&
              description_set(&boat, DESCRIPTION_POWER, power, &error) &&
              description_set(&boat, DESCRIPTION_HOTEL_LOAD, 25, &error) &&
              description_set(&boat, DESCRIPTION_BATTERY, 100, &error) &&
              description_settle(&boat, &(enum description_key){0}, &error));
    return boat;
}

static void change(struct view *view, struct view_vehicle vehicle)
{
    struct error error;
    ck_assert_msg(view_put(view, &vehicle, &error), "%s", error.message);
}

static void put_boat(struct view *view, const char *id, double east, double north, double power)
{
    struct description boat = boat_of(power);
    put(view, id, east, north);
    struct view_vehicle vehicle = *view_find(view, id);
    vehicle.description = &boat;
    change(view, vehicle);
}

static void set_service(struct view *view, const char *id, enum service service)
{
    struct view_vehicle vehicle = *view_find(view, id);
    vehicle.service = service;
    change(view, vehicle);
}

static void set_charge(struct view *view, const char *id, double charge)
{
    struct view_vehicle vehicle = *view_find(view, id);
    vehicle.has_charge = true;
    vehicle.charge = charge;
    change(view, vehicle);
}

static struct view *trio(int kind)
{
    struct view *view = swarm_of("own", kind);
    put_boat(view, "own", -300, 100, 75);
    put_boat(view, "far", 700, 500, 90);
    put_boat(view, "mid", 100, -300, 60);
    return view;
}

#define AT_MID params_of("{'east': 100, 'north': -290}")

/* Which is how a daemon of an earlier release sees it, and the two must agree. */
START_TEST(a_vehicle_out_of_service_shapes_no_more_than_one_without_a_position)
{
    struct view *view = trio(_i), *without = trio(_i);
    const struct evoron_value *before = ask(view, "cell", NULL);
    uint64_t revision = view_cell_revision(view);
    set_service(view, "mid", SERVICE_OUT);
    put_unplaced(without, "mid");
    ck_assert_uint_gt(view_cell_revision(view), revision);
    ck_assert(is_same_tree(ask(view, "cell", NULL), ask(without, "cell", NULL)));
    ck_assert(is_same_tree(ask(view, "owner", AT_MID), ask(without, "owner", AT_MID)));
    const struct evoron_value *cells = at(ask(view, "partition", NULL), "cells");
    assert_words(ask(view, "partition", NULL), "cells", "far mid own");
    ck_assert(is_same_tree(at(cells, "0"), at(ask(without, "partition", NULL), "cells.0")));
    ck_assert(number_at(cells, "1.area") == 0 && !is_null_at(cells, "1.position"));
    ck_assert_double_gt(
        number_at(ask(view, "trip", params_of("{'id': 'mid', 'east': 0, 'north': 0}")), "energy"),
        0);

    set_service(view, "mid", SERVICE_IN);
    ck_assert(is_same_tree(ask(view, "cell", NULL), before));
    view_destroy(view);
    view_destroy(without);
}
END_TEST

static void refuse_dependant(void *context, const char *id)
{
    (void)context;
    ck_abort_msg("%s is a dependant", id);
}

START_TEST(the_own_vehicle_may_be_out_of_service_and_so_may_all)
{
    struct view *view = trio(_i);
    const struct evoron_value *before = ask(view, "cell", NULL);
    uint64_t revision = view_cell_revision(view);
    set_service(view, "own", SERVICE_LOW);
    ck_assert_uint_gt(view_cell_revision(view), revision);
    ck_assert_str_eq(text_at(ask(view, "cell", NULL), "service"), "low");
    ck_assert_uint_eq(count_at(ask(view, "neighbours", NULL), "neighbours"), 0);
    ck_assert(is_null_at(ask(view, "station", NULL), "station"));
    view_visit_dependants(view, refuse_dependant, NULL);
    set_service(view, "own", SERVICE_IN);
    ck_assert(is_same_tree(ask(view, "cell", NULL), before));

    set_service(view, "own", SERVICE_OUT);
    set_service(view, "mid", SERVICE_OUT);
    set_service(view, "far", SERVICE_OUT);
    assert_words(ask(view, "partition", NULL), "cells", "far mid own");
    ck_assert_int_eq(refusal(view, "owner", AT_MID)->code, ERROR_NO_POSITION);
    view_destroy(view);
}
END_TEST

START_TEST(a_new_description_moves_the_borders_and_a_new_charge_does_not)
{
    struct view *view = trio(DESCRIBED);
    struct view *snapshot = view_snapshot(view, &(struct error){0});
    const struct evoron_value *before = ask(view, "cell", NULL);
    const char *digest = text_at(ask(view, "status", NULL), "digest");
    uint64_t revision = view_cell_revision(view);
    set_charge(view, "mid", 50);
    ck_assert_uint_eq(view_cell_revision(view), revision);
    ck_assert_str_eq(text_at(ask(view, "status", NULL), "digest"), digest);

    struct description thirsty = boat_of(300);
    struct view_vehicle mid = *view_find(view, "mid");
    mid.description = &thirsty;
    change(view, mid);
    ck_assert_double_gt(number_at(ask(view, "cell", NULL), "area"), number_at(before, "area"));
    ck_assert_str_ne(text_at(ask(view, "status", NULL), "digest"), digest);
    view_destroy(view);
    ck_assert(is_same_tree(ask(snapshot, "cell", NULL), before));
    set_service(snapshot, "mid", SERVICE_OUT);
    ck_assert_str_ne(text_at(ask(snapshot, "status", NULL), "digest"), digest);
    view_destroy(snapshot);
}
END_TEST

START_TEST(only_vehicles_that_are_alike_queue_on_one_spot)
{
    struct view *view = swarm_of("own", DESCRIBED);
    put_boat(view, "own", 0, 0, 75);
    put_boat(view, "first", 0, 0, 90);
    ck_assert_uint_eq(count_at(ask(view, "status", NULL), "warnings"), 1); /* of the charge */
    put_boat(view, "first", 0, 0, 75);
    assert_contains(text_at(ask(view, "status", NULL), "warnings.0"), "shadowed by first");
    view_destroy(view);
}
END_TEST

START_TEST(past_the_limit_the_last_ids_are_out_whoever_came_first)
{
    struct view *view = swarm_of(NULL, DESCRIBED);
    for (unsigned left = SCENE_DESCRIBED_MAX + 2; left > 0; left--) {
        char id[16];
        snprintf(id, sizeof id, "v%03u", left);
        put_boat(view, id, 3.0 * left, 0, 75);
    }
    ck_assert(view_service(view, "v256") == SERVICE_IN &&
              view_service(view, "v257") == SERVICE_OUT);
    assert_contains(text_at(ask(view, "status", NULL), "warnings.0"), "limit of 256, so v257");
    const struct evoron_value *place = params_of("{'east': 800, 'north': 0}");
    ck_assert_str_eq(text_at(ask(view, "owner", place), "owner"), "v256");
    view_remove(view, "v001");
    ck_assert_str_eq(text_at(ask(view, "owner", place), "owner"), "v257");
    put(view, "v002", 0, 0);
    ck_assert(view_service(view, "v002") == SERVICE_UNDESCRIBED &&
              view_service(view, "v258") == SERVICE_IN);
    view_destroy(view);
}
END_TEST

START_TEST(the_owner_is_the_cheapest_trip_that_keeps_its_reserve)
{
    enum { COUNT = 9 };
    struct random random = {7};
    struct view *view = swarm_of(NULL, DESCRIBED);
    const char *const ids[COUNT] = {"a", "b", "c", "d", "e", "f", "g", "h", "i"};
    for (size_t i = 0; i < COUNT; i++) {
        put_boat(view, ids[i], random_between(&random, -800, 800),
                 random_between(&random, -500, 800), random_between(&random, 40, 200));
        set_charge(view, ids[i], i == 0 ? 100 : random_between(&random, 22, 40));
    }
    size_t passed_over = 0;
    for (int round = 0; round < 60; round++) {
        double east = random_between(&random, -800, 800),
               north = random_between(&random, -500, 800);
        const struct evoron_value *owner =
            ask(view, "owner", params_of("{'east': %f, 'north': %f}", east, north));
        for (size_t i = 0; i < COUNT; i++) {
            const struct evoron_value *trip =
                ask(view, "trip",
                    params_of("{'id': '%s', 'east': %f, 'north': %f}", ids[i], east, north));
            bool is_cheaper = number_at(trip, "energy") < number_at(owner, "energy") * (1 - 1e-9);
            ck_assert(is_cheaper == (find_id(at(owner, "passed_over"), ids[i]) != NULL));
            ck_assert(!is_cheaper || number_at(trip, "charge_left") < 20);
            if (number_at(trip, "charge_left") >= 20 &&
                strcmp(ids[i], text_at(owner, "owner")) != 0)
                ck_assert_double_ge(number_at(trip, "energy"),
                                    number_at(owner, "runner_up.energy") * (1 - 1e-9));
        }
        ck_assert_double_ge(number_at(owner, "charge_left"), 20);
        passed_over += count_at(owner, "passed_over");
    }
    ck_assert_uint_gt(passed_over, 5);
    view_destroy(view);
}
END_TEST

static const struct engine_kind *true_kind;

/* As if the tide made the trip quick, but only after a wait that drains the battery. */
static bool trip_after_a_wait(struct engine *engine, uint32_t key, struct evoron_position target,
                              double within, struct engine_trip *trip, struct error *error)
{
    (void)within;
    bool is_done = true_kind->trip(engine, key, target, INFINITY, trip, error);
    trip->departure = 4 * SECONDS_IN_HOUR;
    return is_done;
}

/* Against the flow, the boat needs nearly 420 s. */
START_TEST(a_vehicle_that_cannot_afford_the_wait_leaves_at_once_only_if_that_is_in_time)
{
    struct view *view = swarm_of(NULL, DESCRIBED);
    put_boat(view, "boat", 0, 0, 75);
    set_charge(view, "boat", 100);
    true_kind = view_engine(view)->kind;
    struct engine_kind waiting = *true_kind;
    waiting.trip = trip_after_a_wait;
    view_engine(view)->kind = &waiting;
    const struct evoron_value *owner =
        ask(view, "owner", params_of("{'east': 0, 'north': -500, 'within': 450}"));
    ck_assert(number_at(owner, "departure") == 0 && number_at(owner, "time") <= 450);
    ck_assert_int_eq(
        refusal(view, "owner", params_of("{'east': 0, 'north': -500, 'within': 350}"))->code,
        ERROR_UNREACHABLE);
    view_destroy(view);
}
END_TEST

START_TEST(a_vehicle_is_low_until_it_has_clearly_more_than_it_needs)
{
    struct view *view = trio(DESCRIBED);
    double needed, way_home = number_at(ask(view, "trip", params_of("{'home': true}")), "energy");
    ck_assert(view_charge_needed(view, &needed, &(struct error){0}));
    ck_assert_double_eq_tol(needed, 20 + way_home, 1e-9);
    const struct view_vehicle *own = view_find(view, "own");
    ck_assert(!battery_is_low(own, needed, true));
    set_charge(view, "own", needed + 0.5);
    ck_assert(battery_is_low(own, needed, false) && !battery_is_low(own, INFINITY, false));
    set_charge(view, "own", needed + 3);
    ck_assert(!battery_is_low(own, needed, false) && battery_is_low(own, needed, true));
    set_charge(view, "own", needed + 6);
    ck_assert(!battery_is_low(own, needed, true));
    view_destroy(view);
}
END_TEST

START_TEST(an_observer_needs_a_cruise_speed_only_to_price_a_plain_swarm)
{
    struct view *view = swarm_of("shore", _i);
    struct view_settings settings = *view_settings(view);
    settings.is_observer = true;
    settings.metric = EVORON_METRIC_TIME;
    settings.cruise_speed = 0;
    ck_assert(view_configure(view, &settings, &(struct error){0}));
    change(view, (struct view_vehicle){.id = "shore", .is_observer = true, .has_position = true});
    put_boat(view, "boat", 0, 0, 75);
    ck_assert(is_null_at(ask(view, "status", NULL), "position"));
    ck_assert(is_null_at(ask(view, "vehicle", NULL), "service"));
    if (_i == DESCRIBED)
        assert_words(ask(view, "partition", NULL), "cells", "boat");
    else
        assert_contains(refusal(view, "partition", NULL)->message, "cruise_speed");
    view_destroy(view);
}
END_TEST

START_TEST(descriptions_survive_a_lack_of_memory)
{
    struct error error;
    struct view *view = trio(DESCRIBED);
    set_charge(view, "mid", 21);
    const struct evoron_value *place = AT_MID;
    struct description boat = boat_of(99);
    const struct view_vehicle added = {.id = "new", .description = &boat};
    for (unsigned passing = 0;; passing++) {
        struct writer writer = {0};
        allocation_fail_after(passing);
        struct view *snapshot = view_put(view, &added, &error) ? view_snapshot(view, &error) : NULL;
        bool is_answered =
            snapshot && query_answer(snapshot, &(struct query){.method = "owner", .params = place},
                                     &writer, &error);
        bool has_failed = allocation_restore();
        ck_assert(is_answered ? strcmp(text_at(decoded(&writer), "passed_over.0"), "mid") == 0
                              : has_failed && error.code == ERROR_NO_MEMORY);
        writer_free(&writer);
        view_destroy(snapshot);
        view_remove(view, "new");
        if (!has_failed)
            break;
    }
    view_destroy(view);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite =
        SUITE_OF("service", a_new_description_moves_the_borders_and_a_new_charge_does_not,
                 only_vehicles_that_are_alike_queue_on_one_spot,
                 past_the_limit_the_last_ids_are_out_whoever_came_first,
                 the_owner_is_the_cheapest_trip_that_keeps_its_reserve,
                 a_vehicle_that_cannot_afford_the_wait_leaves_at_once_only_if_that_is_in_time,
                 a_vehicle_is_low_until_it_has_clearly_more_than_it_needs,
                 descriptions_survive_a_lack_of_memory);
    suite_add_loop(suite, a_vehicle_out_of_service_shapes_no_more_than_one_without_a_position,
                   SWARM_KINDS);
    suite_add_loop(suite, the_own_vehicle_may_be_out_of_service_and_so_may_all, SWARM_KINDS);
    suite_add_loop(suite, an_observer_needs_a_cruise_speed_only_to_price_a_plain_swarm,
                   SWARM_KINDS);
    return suite;
}
