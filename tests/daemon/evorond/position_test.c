#include "daemon/evorond/sources/position.h"

#include <string.h>

#include "tests/support/suite.h"

static const struct evoron_position HERE = {0, 0};

static void offer(struct position_fixes *fixes, const char *source, int64_t now, double lifetime)
{
    if (strcmp(source, "config") == 0)
        position_offer(fixes, position_from_config(HERE, now));
    else if (strcmp(source, "set") == 0)
        position_offer(fixes, position_from_client(HERE, now, lifetime));
    else
        position_offer(
            fixes, position_from_driver(source, strcmp(source, "gpsd") == 0, HERE, now, lifetime));
}

static const char *source_at(const struct position_fixes *fixes, int64_t now)
{
    const struct position_fix *fix = position_current(fixes, now);
    return fix ? fix->source : "none";
}

static const char *const replacements[] = {"gpsd", "mavlink", "set"};

START_TEST(the_configured_position_never_returns)
{
    struct position_fixes fixes = {0};
    ck_assert_ptr_null(position_current(&fixes, 0));
    offer(&fixes, "config", 0, 0);
    ck_assert_str_eq(source_at(&fixes, 1000000), "config");
    offer(&fixes, replacements[_i], 1000000, 2);
    ck_assert_str_eq(source_at(&fixes, 1001999), replacements[_i]);
    ck_assert_ptr_null(position_current(&fixes, 1002000));
}
END_TEST

START_TEST(a_set_position_outranks_gpsd_while_it_lasts)
{
    struct position_fixes fixes = {0};
    offer(&fixes, "set", 0, 10);
    offer(&fixes, "gpsd", 5000, 60);
    ck_assert_str_eq(source_at(&fixes, 9999), "set");
    ck_assert_str_eq(source_at(&fixes, 10000), "gpsd");
    ck_assert_int_eq(position_current(&fixes, 10000)->taken_at, 5000);
}
END_TEST

START_TEST(a_driver_outranks_those_after_it_while_its_fix_lasts)
{
    struct position_fixes fixes = {0};
    offer(&fixes, "mavlink", 0, 10);
    offer(&fixes, "gpsd", 5000, 60);
    ck_assert_str_eq(source_at(&fixes, 9999), "mavlink");
    ck_assert_str_eq(source_at(&fixes, 10000), "gpsd");
}
END_TEST

START_TEST(clearing_leaves_only_gpsd)
{
    struct position_fixes fixes = {0};
    offer(&fixes, "config", 0, 0);
    position_clear(&fixes);
    ck_assert_ptr_null(position_current(&fixes, 0));

    offer(&fixes, "gpsd", 0, 60);
    offer(&fixes, "set", 0, 0);
    position_clear(&fixes);
    ck_assert_str_eq(source_at(&fixes, 0), "gpsd");
}
END_TEST

START_TEST(extreme_lifetimes_do_not_wrap)
{
    struct position_fixes fixes = {0};
    offer(&fixes, "set", 7, 1e300);
    ck_assert_str_eq(source_at(&fixes, INT64_C(1) << 48), "set");
    offer(&fixes, "set", 7, 1e-300);
    ck_assert_str_eq(source_at(&fixes, 7), "set");
    ck_assert_ptr_null(position_current(&fixes, 8));
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = SUITE_OF("position fixes", a_set_position_outranks_gpsd_while_it_lasts,
                            a_driver_outranks_those_after_it_while_its_fix_lasts,
                            clearing_leaves_only_gpsd, extreme_lifetimes_do_not_wrap);
    SUITE_ADD_ROWS(suite, the_configured_position_never_returns, replacements);
    return suite;
}
