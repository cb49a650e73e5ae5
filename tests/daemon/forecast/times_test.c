#include <math.h>

#include "daemon/helpers/forecast/conventions/epoch.h"
#include "daemon/helpers/forecast/conventions/times.h"
#include "tests/daemon/forecast/made_up.h"

#define START 1716422400.0 /* 2024-05-23T00:00Z */
#define DAY 86400.0
#define HOURS ";units=hours since 2024-05-23"

static const struct dimension AXES[] = {{0, "time", 2}, {1, "run", 3}};

static const struct {
    const char *units, *calendar;
    double start, step; /* a step of 0 for one that is refused */
} epochs[] = {
    {"hours since 2024-05-23", "", START, 3600},
    {"Days Since 2024/5/23 0:0", "Gregorian", START, DAY},
    {"mins after 2024.05.23_06:30:15.5 UTC", "standard", START + 23415.5, 60},
    {"s since 20240523T020000+0200", "", START, 1},
    {"s since 2024052306", "", START + 6 * 3600, 1},
    {"s since 2024-05-22 18:30 -5:30", "", START, 1},
    {"s since 2024-05-23 02:00:00 2:00", "", START, 1},
    {"s since 2024-05-23 +02:00", "", START - 7200, 1},
    {"s since 2024-05-23 00:00:00 +00:00 (UTC)", "", START, 1},
    {"s since 2024-05-23 00:00:00 EST", "", START + 5 * 3600, 1},
    {"s since 2024-05-22 24:00:00", "", START, 1},
    {"s since 2024-05-23 00:00:00  ! NCDATE", "", START, 1},
    {"ms since 23-May-2024 00:00", "", START, 1e-3},
    {"days since 2024-05", "", START - 22 * DAY, DAY},
    {"days since 1970", "", 0, DAY},
    {"days since 1858-11-17", "julian", -40587 * DAY, DAY},
    {"days since 1-1-1", "", START - 739030 * DAY, DAY},
    {"days since 1-1-1", "proleptic_gregorian", START - 739028 * DAY, DAY},
    {"days since 1900-03-01", "proleptic_gregorian", -25508 * DAY, DAY},
    {.units = "days since 0000-01-01", ""},
    {.units = "months since 2024-05-01", ""},
    {.units = "metres since 2024-05-01", ""},
    {.units = "hours since 2024-02-31", ""},
    {.units = "hours since 2024-05-23 00:61:00", ""},
    {.units = "hours since 03-05-2024", ""},
    {.units = "hours since 2024-05-23 00:00 IST", ""},
    {.units = "hours since the start", ""},
    {.units = "hours since 2024-05-23", "noleap"},
};

START_TEST(reads_an_epoch_or_refuses_it)
{
    made_up_dataset();
    struct epoch epoch;
    bool is_read = epoch_parse(&epoch, epochs[_i].units, epochs[_i].calendar, &(struct error){0});
    ck_assert_msg(is_read == (epochs[_i].step > 0), "%s", epochs[_i].units);
    ck_assert_msg(!is_read || (epoch.start == epochs[_i].start && epoch.step == epochs[_i].step),
                  "%s: %.1f", epochs[_i].units, epoch.start);
    made_up_assert_warning(NULL);
}
END_TEST

START_TEST(atomic_time_is_ahead_of_utc)
{
    struct dataset dataset = made_up_dataset();
    struct variable *time =
        made_up_variable(&dataset, "time;Unit=hours since 2024-05-23;calendar=TAI", AXES, 1);
    variable_hold(time)[1] = 1;
    struct time_axis axis = times_find(&dataset, time);
    struct forecast_times times;
    ck_assert(times_read(&times, &dataset, &axis, &(struct error){0}));
    ck_assert(times.count == 2 && times.seconds[0] == START - 37 &&
              times.seconds[1] == START + 3563);
    made_up_assert_warning(NULL);
}
END_TEST

/* Two variables along the dimension "t". The first holds the times. */
static const char *const rivals[][2] = {
    {"t" HOURS, "other" HOURS},
    {"a;standard_name=time" HOURS, "t" HOURS},
    {"ocean_time" HOURS, "t" HOURS},
    {"a" HOURS, "t;standard_name=forecast_reference_time" HOURS},
};

START_TEST(finds_the_times_among_other_dates)
{
    const struct dimension along = {0, "t", 2};
    struct dataset dataset = made_up_dataset();
    made_up_variable(&dataset, "time" HOURS, AXES + 1,
                     1); /* which the current does not run along */
    made_up_variable(&dataset, rivals[_i][1], &along, 1);
    const struct variable *time = made_up_variable(&dataset, rivals[_i][0], &along, 1);
    struct time_axis axis = times_find(&dataset, made_up_variable(&dataset, "u", &along, 1));
    ck_assert(axis.variable == time && axis.length == 2);
    made_up_assert_warning(NULL);
}
END_TEST

static const struct {
    const char *variable;
    size_t length;
    double counts[3], last;
    const char *refusal;
} series[] = {
    {"time" HOURS, 3, {2, 1, 0}, .last = START + 7200},
    {"time" HOURS, 1, {0}, .last = START},
    {"time;units=hours", 1, {5}, .last = 0},
    {"time;units=hours", 2, {5, 6}, .refusal = "expected such as"},
    {"time" HOURS, 3, {1, 2, 0}, .refusal = "its times end in 0"},
    {"time" HOURS, 3, {-2, -1, 0}, .last = START},
    {"time" HOURS, 3, {1, NAN, 3}, .refusal = "time 2 of 3 is missing"},
    {"time" HOURS, 2, {1, 1e9}, .refusal = "time 2 of 2 is not within"},
};

START_TEST(reads_the_times_or_says_which_is_wrong)
{
    struct dataset dataset = made_up_dataset();
    struct variable *time = made_up_variable(&dataset, series[_i].variable,
                                             &(struct dimension){0, "time", series[_i].length}, 1);
    memcpy(variable_hold(time), series[_i].counts, series[_i].length * sizeof(double));
    struct time_axis axis = times_find(&dataset, time);
    struct forecast_times times;
    struct error error;
    ck_assert(times_read(&times, &dataset, &axis, &error) == !series[_i].refusal);
    if (series[_i].refusal)
        assert_contains(error.message, series[_i].refusal);
    else
        ck_assert(times.seconds[series[_i].length - 1] == series[_i].last);
    made_up_assert_warning(NULL);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = SUITE_OF("times", atomic_time_is_ahead_of_utc);
    SUITE_ADD_ROWS(suite, reads_an_epoch_or_refuses_it, epochs);
    SUITE_ADD_ROWS(suite, finds_the_times_among_other_dates, rivals);
    SUITE_ADD_ROWS(suite, reads_the_times_or_says_which_is_wrong, series);
    return suite;
}
