#include "daemon/evorond/sources/freshness.h"

#include <math.h>
#include <stdlib.h>

#include "tests/support/suite.h"

enum { REPEAT = -1 };

static const int64_t SECOND = 1000;

/* Seconds on the receiver's clock when ours shows 0. Its date is years off. */
static const double EPOCH = 1136073600;

/* Returns the age in milliseconds, or REPEAT. */
static int64_t age_of(struct freshness *freshness, struct source_fix fix)
{
    int64_t taken_at;
    return freshness_judge(freshness, &fix, &taken_at) ? fix.arrival.read_at - taken_at : REPEAT;
}

static struct source_fix moored(double stamp, int64_t now)
{
    return (struct source_fix){54, 10, {now, now}, EPOCH + stamp, 0};
}

/* One fix a second, without delay, up to but not at `until`. */
static struct freshness paced(int until)
{
    struct freshness freshness = {0};
    for (int second = 0; second < until; second++)
        ck_assert_int_eq(age_of(&freshness, moored(second, second * SECOND)), 0);
    return freshness;
}

START_TEST(a_dead_receivers_fix_is_never_new_again)
{
    struct freshness freshness = paced(10);
    struct source_fix rounded = moored(9, 9100);
    rounded.lat += 1e-7;
    ck_assert_int_eq(age_of(&freshness, rounded), 0);
    for (int64_t now = 10000; now < 100000; now += 1000) {
        rounded.arrival = (struct arrival){now, now};
        ck_assert_int_eq(age_of(&freshness, moored(9, now)), REPEAT);
        ck_assert_int_eq(age_of(&freshness, rounded), REPEAT);
    }
    ck_assert_int_eq(age_of(&freshness, moored(10, 100000)), 0);
}
END_TEST

START_TEST(two_dead_receivers_do_not_revive_each_other)
{
    struct freshness freshness = {0};
    for (int i = 0; i < 20; i++) {
        struct source_fix fix = moored(i % 2, 6 * SECOND * i);
        fix.receiver = (uint32_t)i % 2;
        ck_assert_int_eq(age_of(&freshness, fix), i < 2 ? 0 : REPEAT);
    }
}
END_TEST

START_TEST(receivers_that_come_and_go_do_not_revive_a_dead_one)
{
    struct freshness freshness = paced(10);
    for (uint32_t i = 1; i <= 3 * FRESHNESS_RECEIVERS; i++) {
        int64_t now = (10 + i) * SECOND;
        struct source_fix passing = moored(i, now);
        passing.receiver = i;
        ck_assert_int_eq(age_of(&freshness, passing), 0);
        ck_assert_int_eq(age_of(&freshness, moored(9, now + 1)), REPEAT);
    }
}
END_TEST

START_TEST(a_fix_without_a_stamp_is_fresh)
{
    struct freshness freshness = paced(10);
    for (int i = 10; i < 20; i++)
        ck_assert_int_eq(age_of(&freshness, moored(NAN, i * SECOND)), 0);
    ck_assert_int_eq(age_of(&freshness, moored(9, 20000)), REPEAT);
}
END_TEST

START_TEST(a_vehicle_that_moves_under_a_stuck_clock_is_fresh)
{
    struct freshness freshness = paced(10);
    for (int i = 10; i < 30; i++) {
        struct source_fix fix = moored(9, i * SECOND);
        fix.lat += i * 1e-6;
        ck_assert_int_eq(age_of(&freshness, fix), 0);
    }
}
END_TEST

static const double steps[] = {-2, -18, -619315200, 18, 619315200};

START_TEST(a_clock_that_steps_stays_fresh)
{
    struct freshness freshness = paced(20);
    for (int second = 20; second < 40; second++)
        ck_assert_int_eq(age_of(&freshness, moored(second + steps[_i], second * SECOND)), 0);
}
END_TEST

static const double rates[] = {0.2, 0.9, 0.9999, 1.0001, 1.1, 50};

START_TEST(a_clock_of_another_pace_stays_fresh)
{
    struct freshness freshness = {0};
    for (int64_t second = 100; second < 20000; second++)
        if (age_of(&freshness, moored((double)second * rates[_i], second * SECOND)) > 1)
            ck_abort_msg("old after %d s", (int)second);
}
END_TEST

START_TEST(a_slow_clock_on_a_line_that_is_never_steady_stays_fresh)
{
    struct freshness freshness = paced(10);
    for (int64_t second = 10; second < 20000; second++) {
        int64_t wait = second % 2 * 400;
        struct source_fix fix = moored((double)second * 0.9999, second * SECOND + wait);
        if (age_of(&freshness, fix) > wait + 1)
            ck_abort_msg("old after %d s", (int)second);
    }
}
END_TEST

START_TEST(a_backlog_upstream_keeps_its_age)
{
    struct freshness freshness = paced(10);
    for (int second = 10; second <= 40; second++)
        ck_assert_int_le(llabs(age_of(&freshness, moored(second, 40000)) - (40 - second) * SECOND),
                         50);
}
END_TEST

START_TEST(a_queue_that_grows_shows_in_the_age)
{
    struct freshness freshness = paced(10);
    for (int i = 0; i < 100; i++)
        ck_assert_int_le(
            llabs(age_of(&freshness, moored(10 + i, 10000 + SECOND * 3 / 2 * i)) - SECOND / 2 * i),
            200);
}
END_TEST

START_TEST(a_step_back_during_a_gap_is_soon_forgiven)
{
    struct freshness freshness = paced(10);
    for (int second = 100; second < 110; second++) {
        int64_t age = age_of(&freshness, moored(second - 18, second * SECOND));
        ck_assert(second < 105 ? age > 17000 : age == 0);
    }
}
END_TEST

START_TEST(a_fix_that_waited_to_be_read_is_as_old_as_it_may_be)
{
    struct freshness freshness = {0};
    struct source_fix fix = moored(_i == 0 ? (double)NAN : 5, 30000);
    fix.arrival.earliest = 2000;
    ck_assert_int_eq(age_of(&freshness, fix), 28000);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = SUITE_OF(
        "freshness", a_dead_receivers_fix_is_never_new_again,
        two_dead_receivers_do_not_revive_each_other,
        receivers_that_come_and_go_do_not_revive_a_dead_one, a_fix_without_a_stamp_is_fresh,
        a_vehicle_that_moves_under_a_stuck_clock_is_fresh, a_backlog_upstream_keeps_its_age,
        a_queue_that_grows_shows_in_the_age, a_step_back_during_a_gap_is_soon_forgiven,
        a_slow_clock_on_a_line_that_is_never_steady_stays_fresh);
    SUITE_ADD_ROWS(suite, a_clock_that_steps_stays_fresh, steps);
    SUITE_ADD_ROWS(suite, a_clock_of_another_pace_stays_fresh, rates);
    suite_add_loop(suite, a_fix_that_waited_to_be_read_is_as_old_as_it_may_be, 2);
    return suite;
}
