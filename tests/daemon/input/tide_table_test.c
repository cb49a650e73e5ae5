#include <math.h>
#include <stdio.h>

#include "daemon/common/input/tides/tide_table.h"
#include "daemon/common/values/sea.h"
#include "tests/daemon/input/heard.h"
#include "tests/support/allocation.h"
#include "tests/support/scratch.h"
#include "tests/support/suite.h"

#define EARLY "2020-06-30 00:30"
#define LATE "2020-06-30 01:30"
#define HEADER "time,speed (m/s),toward\n"
#define ROWS_AT_PLUS_2 "2020-06-30 02:30,1,90\n2020-06-30 03:30,0.5,180\n"
#define ROWS EARLY ",1,90\n" LATE ",0.5,180\n"

static const double EARLY_TIME = 1593477000, HOUR = 3600;

struct sample {
    const char *text;
    const char *message; /* a part of the warning or the error */
    double unit;
};

static struct currents *read_path(const char *path, double unit, const char *warning)
{
    struct heard heard;
    struct error error;
    struct currents *currents = tide_table_read(path, unit, heard_listen(&heard), &error);
    ck_assert_msg(currents, "%s", error.message);
    heard_assert(&heard, warning);
    return currents;
}

static struct currents *read_text(const char *text)
{
    return read_path(scratch_write("t.csv", text).text, 0, NULL);
}

static void assert_current(const struct currents *currents, double time, double east, double north)
{
    struct evoron_velocity velocity = currents_at(currents, (struct evoron_point){0, 0}, time);
    ck_assert_double_eq_tol(velocity.east, east, 1e-4);
    ck_assert_double_eq_tol(velocity.north, north, 1e-4);
}

/* Each is 1 m/s to the east, and an hour later 0.5 m/s to the south. */
static const struct sample spellings[] = {
    {.text = HEADER ROWS},
    {.text =
         "lat,lon,utc_offset_seconds,timezone\n50,-2,7200,Europe/Paris\n\n" HEADER ROWS_AT_PLUS_2},
    {.text = "Station;Time zone\nDover;+02:00\n" HEADER ROWS_AT_PLUS_2},
    {.text = "# Time Zone: CEST\n" HEADER ROWS_AT_PLUS_2},
    {.text = "timezone,GMT+2\nPrinted at 10:15 CET\n" HEADER ROWS_AT_PLUS_2},
    {.text = "Station 5 (all times are UTC +02:00)\n" HEADER ROWS_AT_PLUS_2},
    {.text = "Time zone: CEST\ntime (UTC),speed (m/s),toward\n" ROWS},
    {.text = "Time zone: LST\n" HEADER EARLY "Z,1,90\n" LATE "Z,0.5,180\n"},
    {.text =
         "KEY WEST, in the wet season\nPrinted at 10:15 UTC\n" HEADER ROWS "# Time zone: CEST\n"},
    {.text = "Time zone: Europe/Paris\n" HEADER ROWS, "t.csv:1: this line speaks of a time zone"},
    {.text = "All times Europe/Paris\n" HEADER ROWS, "t.csv:1: this line speaks of a time zone"},
    {.text = "Times in Central European Time\n" HEADER ROWS,
     "t.csv:1: this line speaks of a time zone"},
    {.text = "Times are local\n" HEADER ROWS, "t.csv:1: this line speaks of a time zone"},
    {.text = "Times are GMT + 2\n" HEADER ROWS, "t.csv:1: this line speaks of a time zone"},
    {.text = "Times are 2 hours ahead of UTC\n" HEADER ROWS,
     "t.csv:1: this line speaks of a time zone"},
    {.text = "Time zone: Etc/GMT-2\n" HEADER ROWS, "t.csv:1: this line speaks of a time zone"},
    {.text = "TZ=CET-1CEST\n" HEADER ROWS, "t.csv:1: this line speaks of a time zone"},
    {.text = "time_local,speed (m/s),toward\n" ROWS, "t.csv:1: this line speaks of a time zone"},
    {.text = "time,speed (m/s),toward,tz\n" EARLY ",1,90,CET\n" LATE ",0.5,180,CET\n",
     "t.csv:1: this line speaks of a time zone"},
    {.text = "time,speed (m/s),toward,tz\n" EARLY ",1,90,UTC\n" LATE ",0.5,180,UTC\n"},
    {.text = "Times: UT+2\n" HEADER ROWS_AT_PLUS_2},
    {.text = "Dover\nTimes are in local time\n" HEADER ROWS,
     "t.csv:2: this line speaks of a time zone"},
    {.text = "utc_offset_seconds: 7,200\n" HEADER ROWS, "t.csv:1: this line speaks of a time zone"},
    {.text = "Printed at 10:15 CET\n" HEADER ROWS, "t.csv:1: this line speaks of a time zone"},
    {.text = "Time zone: CET\nTime zone: CEST\n" HEADER ROWS,
     "t.csv:2: this line speaks of a time zone"},
    {.text = "time,speed,toward\n" ROWS, "t.csv:1: no unit is named, so speeds are read as m/s"},
    {.text = "time,speed,set\n" EARLY ",100,90\n" LATE ",50,-180\n", NULL, 0.01},
    {.text = HEADER ROWS, NULL, 0.01},
    {.text = "Date Time,Speed (cm/s),Direction\r\n" EARLY ",100,90\r\n" LATE ",50,180"},
    {.text = "Tidal stream: speed, and direction\nStation 5\n\n" HEADER "# flood\n" ROWS HEADER},
    {.text = "Date;Time (CEST);Current speed [m s-1];Current direction [°T]\n"
             "30.06.2020;02:30;1,000;90,0\n30.06.2020;03:30;0,5;180\n"},
    {.text = "time\tSet\tDrift (kn)\n" EARLY "\t090°\t1.943844\n" LATE "\t180 T\t0.971922\n"},
    {.text = "time,speed_kmh,dir\n" EARLY ",3.6,E\n" LATE ",1.8,south\n"},
    {.text = "time,Speed at 5 m (metres per second),Direction (deg from true north)\n" ROWS},
    {.text = "time,speed_m_s,direction (from)\n" EARLY ",1,270\n" LATE ",0.5,0\n"},
    {.text = "time,speed (mm/s),dir (rad)\n" EARLY ",999.99,1.570796\n" LATE ",500,3.141593\n"},
    {.text = "time,speed (m/s),dir (local)\n" ROWS, "column 3 (dir (local)): no known unit"},
    {.text = "time,Wind speed,Wind direction,Current speed (m/s),Current direction\n" EARLY
             ",9,9,1,90\n" LATE ",9,9,0.5,180\n"},
    {.text = "Obs. time,Measured speed (m/s),Measured direction,Speed error\n" ROWS},
    {.text = "time,sea_water_speed,sea_water_velocity_to_direction\nUTC,m s-1,degree\n" ROWS},
    {.text = "time,speed,toward\n-,m/s,-\n" ROWS},
    {.text = "time,u (m/s),v\n" EARLY ",1,0\n" LATE ",0,-0.5\n"},
    {.text = "Northward (cm/s),Eastward (cm/s),epoch\n0,100,1593477000\n-50,0,1593480600\n"},
    {.text = "time,eastward_sea_water_velocity,northward_sea_water_velocity\n" EARLY ",1,0\n" LATE
             ",0,-0.5\n",
     NULL,
     1},
    {.text = "time,u,v,speed (cm/s),dir\n" EARLY ",100,0,100,90\n" LATE ",0,-50,50,180\n"},
    {.text = "Time, Depth, Velocity_Major, meanFloodDir, meanEbbDir, Bin\n" EARLY
             ", 4, 1.943844, 90, 180, 1\n" LATE ", 4, -0.971922, 90, 180, 1\n",
     NULL,
     SEA_KNOT},
    {.text =
         "Time,Velocity_Major,meanFloodDir,meanEbbDir\n" EARLY ",1,90,180\n" LATE ",-0.5,90,180\n",
     "NOAA gives knots or cm/s"},
    {.text = "TIME,VELOCITY_MAJOR (M/S),MEANFLOODDIR,MEANEBBDIR\n" EARLY ",1,90,180\n" LATE
             ",-0.5,90,180\n"},
    {.text = "time,ocean_current_velocity (m/s),ocean_current_direction (°)\n" ROWS},
    {.text = "time,CSPD (m/s),CDIR\n" ROWS},
    {.text = HEADER ROWS "Total,1.5,270\n", "t.csv:4: skipped 1 row of totals"},
    {.text = HEADER LATE ",0.5,180\n" ROWS ROWS},
    {.text = HEADER EARLY ",2,90\n" ROWS, "t.csv:2: skipped 1 row where a later row"},
    {.text = HEADER "5,1e35,1e35\n" ROWS, "t.csv:2: skipped 1 row without"},
    {.text = HEADER "5,NaN,0\n6,1,\n7,-999,-999\n8,1,999\n,1,0\n9,No data,\n" ROWS,
     "t.csv:2: skipped 6 rows without a time or a current"},
};

START_TEST(reads_a_table_however_it_was_saved)
{
    const struct sample *sample = &spellings[_i];
    struct currents *currents =
        read_path(scratch_write("t.csv", sample->text).text, sample->unit, sample->message);
    ck_assert_int_eq(currents_kind(currents), CURRENTS_TIDE_TABLE);
    ck_assert_uint_eq(currents_field(currents)->time_count, 2);
    ck_assert(currents_from(currents) == EARLY_TIME && currents_to(currents) == EARLY_TIME + HOUR);
    assert_current(currents, EARLY_TIME, 1, 0);
    assert_current(currents, EARLY_TIME + HOUR, 0, -0.5);
    currents_release(currents);
}
END_TEST

START_TEST(a_tide_turns_through_north_by_its_components)
{
    struct currents *currents = read_text(HEADER EARLY ",1,350\n" LATE ",1,10\n");
    assert_current(currents, EARLY_TIME + HOUR / 2, 0, cos(10 * M_PI / 180));
    currents_release(currents);
}
END_TEST

START_TEST(slack_water_needs_no_direction)
{
    struct currents *currents = read_text(HEADER "1,0,\n2,slack,-\n3,1,0\n");
    ck_assert_uint_eq(currents_field(currents)->time_count, 3);
    assert_current(currents, 2, 0, 0);
    currents_release(currents);
}
END_TEST

START_TEST(one_tide_has_one_fingerprint_in_any_form)
{
    struct currents *by_speed = read_text(HEADER ROWS);
    struct currents *by_parts = read_text("time,u_cm_s,v_cm_s\n" LATE ",0,-50\n" EARLY ",100,0\n");
    ck_assert_uint_eq(currents_fingerprint(by_speed), currents_fingerprint(by_parts));
    currents_release(by_speed);
    currents_release(by_parts);
}
END_TEST

static const struct sample refusals[] = {
    {.text = "", "t.csv: the file is empty; it needs a header such as time,speed,toward"},
    {.text = HEADER, "t.csv: no row holds a time and a current"},
    {.text = ROWS, "t.csv:1: there is no header of a tide table"},
    {.text = "speed,toward\n1,90\n", "the header has no time column"},
    {.text = "Date_Time (LST/LDT), Event, Speed (knots)\n", "a speed but no direction"},
    {.text = "time,u_mm_s,v\n1,\"1,234\",0\n", "could be 1234 or 1.234"},
    {.text = "time,u\n", "only one of u and v"},
    {.text = "time,wind speed,wind direction\n" ROWS, "a time but no current"},
    {.text = "Date Time, Prediction, Type\n", "heights of the tide will not do"},
    {.text = "time,Velocity_Major,meanFloodDir\n", "not both meanFloodDir and meanEbbDir"},
    {.text = "time,speed (kn),speed (m/s),set\n", "could both be the speed; remove or rename"},
    {.text = HEADER EARLY ",15.1,0\n", "t.csv:2: column 2 (speed (m/s)): a current of 15.1 m/s"},
    {.text = "time,u,v\n1,11,-11\n", "beyond the limit of 15 m/s"},
    {.text = HEADER EARLY ",-1,0\n", "\"-1\" is negative"},
    {.text = HEADER EARLY ",fast,0\n", "t.csv:2: column 2"},
    {.text = HEADER EARLY ",1,361\n",
     "t.csv:2: column 3 (toward): \"361\" is not from -360 to 360"},
    {.text = HEADER EARLY ",1,90M\n", "not a direction from true north"},
    {.text = HEADER "01/02/2020,1,90\n", "is ambiguous"},
};

START_TEST(says_where_and_why_it_refuses)
{
    struct error error;
    struct path path = scratch_write("t.csv", refusals[_i].text);
    ck_assert_ptr_null(tide_table_read(path.text, 0, NULL, &error));
    assert_contains(error.message, refusals[_i].message);
}
END_TEST

START_TEST(the_limit_itself_is_a_current)
{
    currents_release(read_text(HEADER "1,15,37\n2,15,0\n3,15,211\n"));
}
END_TEST

START_TEST(too_many_rows_are_refused_before_any_is_read)
{
    struct path path = scratch_path("t.csv");
    FILE *file = fopen(path.text, "w");
    fputs(HEADER "1,not a speed,0\n", file);
    for (int i = 0; i < TIDE_TABLE_ROWS_MAX; i++)
        fputs_unlocked("1\n", file);
    fclose(file);
    struct error error;
    ck_assert_ptr_null(tide_table_read(path.text, 0, NULL, &error));
    assert_contains(error.message, "more rows than the limit of 10,000,000");
}
END_TEST

START_TEST(survives_failed_allocations)
{
    struct path path = scratch_write("t.csv", HEADER ROWS ROWS);
    bool failed = true;
    for (unsigned passing = 0; failed; passing++) {
        struct error error;
        allocation_fail_after(passing);
        struct currents *currents = tide_table_read(path.text, 0, NULL, &error);
        failed = allocation_restore();
        ck_assert(failed ? !currents && error.code == ERROR_NO_MEMORY : currents != NULL);
        currents_release(currents);
    }
}
END_TEST

#define NOAA "Time,Type,Velocity_Major (m/s),meanFloodDir,meanEbbDir\n"
#define AT(clock) "2020-06-30 " clock ","

/* Each has its eastward current at so many hours after 00:30. */
static const struct {
    const char *text;
    double hours, east;
    const char *warning;
} tides[] = {
    {NOAA AT("00:30") "slack,0,90,270\n" AT("03:30") "flood,2,90,270\n", 1.5, .east = M_SQRT2},
    {NOAA AT("00:30") "ebb,-2,90,270\n" AT("03:30") "slack,0.02,90,270\n", 1.5, .east = -1.4084},
    {NOAA AT("00:30") "flood,2,90,270\n" AT("06:30") "ebb,-2,90,270\n", 1.5, .east = M_SQRT2},
    {HEADER AT("00:30") "slack,\n" AT("03:30") "2,90\n", 1.5, .east = M_SQRT2},
    {HEADER AT("00:30") "0,\n" AT("03:30") "2,90\n" AT("06:40") "0,\n" AT("09:45") "2,270\n", 1.5,
     .east = M_SQRT2},
    {HEADER AT("00:30") "0,\n" AT("03:30") "2,90\n" AT("06:30") "0,\n" AT("09:30") "2,270\n", 1.5,
     1, "joined by straight lines"},
    {NOAA AT("00:30") "slack,-,90,270\n" AT("03:30") "flood,2,90,270\n", 1.5, .east = M_SQRT2},
    {NOAA AT("00:30") "slack,0.2,90,270\n" AT("03:30") "flood,2,90,270\n", 1.5, .east = 1.4728},
    /* These may be samples. */
    {HEADER AT("00:30") "0,\n" AT("03:30") "2,90\n" AT("06:40") "0,\n", 1.5, 1,
     "joined by straight lines"},
    {HEADER AT("00:30") "1,90\n" AT("03:30") "2,90\n" AT("06:40") "1,90\n" AT("09:45") "2,90\n",
     0.75, 1.25, "joined by straight lines"},
    /* These are samples. */
    {HEADER AT("00:30") "0,\n" AT("03:30") "2,90\n" AT("06:30") "0,\n", 1.5, .east = 1},
    {NOAA AT("00:30") ",0,90,270\n" AT("01:30") ",1,90,270\n", 0.5, .east = 0.5},
    {NOAA AT("00:30") ",0,90,270\n" AT("02:30") ",1,90,270\n" AT("04:30") ",2,90,270\n", 1,
     .east = 0.5},
    /* No sine spans the rows that are missing here. */
    {NOAA "2020-06-29 21:30,,2,90,270\n" AT("00:30") ",0,90,270\n" AT("20:30") ",2,90,270\n", 10,
     .east = 1},
};

START_TEST(slacks_and_maxima_are_joined_by_a_sine)
{
    struct currents *currents =
        read_path(scratch_write("t.csv", tides[_i].text).text, 0, tides[_i].warning);
    assert_current(currents, EARLY_TIME + tides[_i].hours * HOUR, tides[_i].east, 0);
    currents_release(currents);
}
END_TEST

START_TEST(reads_a_real_current_meter)
{
    const double first = 1491613440; /* 2017-04-08 01:04, when it ran at 13.7 cm/s toward 72° */
    struct currents *currents =
        read_path(real_data_or_skip("currents/tide_southampton_shoal.csv").text, 0, NULL);
    ck_assert(currents_from(currents) == first && currents_to(currents) > first + 70 * HOUR);
    assert_current(currents, first, 0.130295, 0.042335);
    currents_release(currents);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite =
        SUITE_OF("tide_table", a_tide_turns_through_north_by_its_components,
                 slack_water_needs_no_direction, one_tide_has_one_fingerprint_in_any_form,
                 the_limit_itself_is_a_current, too_many_rows_are_refused_before_any_is_read,
                 survives_failed_allocations, reads_a_real_current_meter);
    SUITE_ADD_ROWS(suite, reads_a_table_however_it_was_saved, spellings);
    SUITE_ADD_ROWS(suite, slacks_and_maxima_are_joined_by_a_sine, tides);
    SUITE_ADD_ROWS(suite, says_where_and_why_it_refuses, refusals);
    return suite;
}
