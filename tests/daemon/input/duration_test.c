#include "daemon/common/values/duration.h"

#include "tests/support/suite.h"

static const struct {
    const char *text;
    double seconds;
} durations[] = {
    {"90", 90},        {" 90s ", 90},
    {"15 min", 900},   {"15m", 900},
    {"2H", 7200},      {"1.5h", 5400},
    {"1,5 h", 5400},   {"1 h 38 min", 5880},
    {"1h30m5s", 5405}, {"2\u00a0days", 172800},
    {"1e3", 1000},     {"250 ms", 0.25},
    {"1:30:00", 5400}, {"48:00:00.5", 172800.5},
    {"-0:01:05", -65}, {"-1h 30min", -5400},
};

START_TEST(reads_every_form)
{
    double seconds;
    struct error error;
    ck_assert_msg(duration_parse(durations[_i].text, -1e6, 1e6, &seconds, &error), "%s",
                  error.message);
    ck_assert_double_eq(seconds, durations[_i].seconds);
}
END_TEST

static const struct {
    const char *text, *message;
} refusals[] = {
    {"", "is not a duration"},           {"min", "is not a duration"},
    {"nan", "is not a duration"},        {"5 miles", "is not a duration"},
    {"1h30", "is not a duration"},       {"5s 1h", "is not a duration"},
    {"1:60:00", "is not a duration"},    {"1:5:00", "is not a duration"},
    {"1.5:00:00", "is not a duration"},  {"1:00:00:00", "is not a duration"},
    {"1:30:00 PM", "is not a duration"}, {"1:30", "could start with hours or with minutes"},
    {"1,200 s", "has a comma"},          {"-1", "is not from 0 to 172800 seconds"},
    {"49h", "is not from 0 to 172800"},  {"1e308 d", "is not from"},
};

START_TEST(says_why_it_refuses)
{
    struct error error;
    ck_assert(!duration_parse(refusals[_i].text, 0, 172800, &(double){0}, &error));
    assert_contains(error.message, refusals[_i].message);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("duration");
    SUITE_ADD_ROWS(suite, reads_every_form, durations);
    SUITE_ADD_ROWS(suite, says_why_it_refuses, refusals);
    return suite;
}
