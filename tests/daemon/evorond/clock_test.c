#include "daemon/evorond/service/clock.h"

#include "tests/support/suite.h"

enum { HOUR = 3600 };

static struct timespec date_in(time_t seconds)
{
    struct timespec date;
    clock_gettime(CLOCK_REALTIME, &date);
    date.tv_sec += seconds;
    return date;
}

START_TEST(a_stamp_tells_how_long_something_has_waited)
{
    int64_t before = clock_now();
    int64_t arrived = clock_of_stamp(date_in(-HOUR), INT64_MIN) + INT64_C(1000) * HOUR;
    ck_assert_int_ge(arrived, before - 1);
    ck_assert_int_le(arrived, clock_now() + 1);
}
END_TEST

START_TEST(setting_the_date_makes_nothing_fresh_or_ancient)
{
    int64_t earliest = clock_now() - 700;
    ck_assert_int_eq(clock_of_stamp(date_in(HOUR), earliest), earliest);
    ck_assert_int_eq(clock_of_stamp((struct timespec){.tv_sec = 1}, earliest), earliest);
}
END_TEST

Suite *test_suite(void)
{
    return SUITE_OF("clock", a_stamp_tells_how_long_something_has_waited,
                    setting_the_date_makes_nothing_fresh_or_ancient);
}
