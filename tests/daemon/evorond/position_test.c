#include "daemon/evorond/sources/position.h"

#include "tests/support/suite.h"

static void offer(struct position_sources *sources, enum view_source source, int64_t now,
                  double lifetime)
{
    position_offer(sources, fix_make(source, (struct evoron_position){0}, now, lifetime));
}

static enum view_source source_at(const struct position_sources *sources, int64_t now)
{
    const struct fix *fix = position_current(sources, now);
    return fix ? fix->source : VIEW_SOURCE_UNKNOWN;
}

static const enum view_source replacements[] = {VIEW_SOURCE_GPSD, VIEW_SOURCE_SET};

START_TEST(the_configured_position_never_returns)
{
    struct position_sources sources = {0};
    ck_assert_ptr_null(position_current(&sources, 0));
    offer(&sources, VIEW_SOURCE_CONFIG, 0, 0);
    ck_assert_int_eq(source_at(&sources, 1000000), VIEW_SOURCE_CONFIG);
    offer(&sources, replacements[_i], 1000000, 2);
    ck_assert_int_eq(source_at(&sources, 1001999), replacements[_i]);
    ck_assert_ptr_null(position_current(&sources, 1002000));
}
END_TEST

START_TEST(a_set_position_outranks_gpsd_while_it_lasts)
{
    struct position_sources sources = {0};
    offer(&sources, VIEW_SOURCE_SET, 0, 10);
    offer(&sources, VIEW_SOURCE_GPSD, 5000, 60);
    ck_assert_int_eq(source_at(&sources, 9999), VIEW_SOURCE_SET);
    ck_assert_int_eq(source_at(&sources, 10000), VIEW_SOURCE_GPSD);
    ck_assert_int_eq(position_current(&sources, 10000)->taken_at, 5000);
}
END_TEST

START_TEST(clearing_leaves_only_gpsd)
{
    struct position_sources sources = {0};
    offer(&sources, VIEW_SOURCE_CONFIG, 0, 0);
    position_clear(&sources);
    ck_assert_ptr_null(position_current(&sources, 0));

    offer(&sources, VIEW_SOURCE_GPSD, 0, 60);
    offer(&sources, VIEW_SOURCE_SET, 0, 0);
    position_clear(&sources);
    ck_assert_int_eq(source_at(&sources, 0), VIEW_SOURCE_GPSD);
}
END_TEST

START_TEST(extreme_lifetimes_do_not_wrap)
{
    struct position_sources sources = {0};
    offer(&sources, VIEW_SOURCE_SET, 7, 1e300);
    ck_assert_int_eq(source_at(&sources, INT64_C(1) << 48), VIEW_SOURCE_SET);
    offer(&sources, VIEW_SOURCE_SET, 7, 1e-300);
    ck_assert_int_eq(source_at(&sources, 7), VIEW_SOURCE_SET);
    ck_assert_ptr_null(position_current(&sources, 8));
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = SUITE_OF("position sources", a_set_position_outranks_gpsd_while_it_lasts,
                            clearing_leaves_only_gpsd, extreme_lifetimes_do_not_wrap);
    SUITE_ADD_ROWS(suite, the_configured_position_never_returns, replacements);
    return suite;
}
