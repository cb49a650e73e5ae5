#include "daemon/evorond/sources/autopilot.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "tests/support/scratch.h"
#include "tests/support/suite.h"

enum { ARDUPILOT = 3, PX4 = 12, NO_AUTOPILOT = 8, BOAT = 11, LAT = 545000000 };

static const struct mavlink_sender OURS = {1, 1};

struct bench {
    struct autopilot autopilot;
    int64_t now, booted_at;
    int fixes, heartbeats, request_count;
    struct source_fix fix;
    double date;
    struct mavlink_frame sent; /* the last */
    struct {
        int64_t at;
        int id;
        float interval;
    } requests[200];
};

static bool take_fix(void *context, const struct source_fix *fix)
{
    struct bench *bench = context;
    bench->fixes++;
    bench->fix = *fix;
    return true;
}

static void take_date(void *context, double date, int64_t at)
{
    (void)at;
    ((struct bench *)context)->date = date;
}

static void on_sent(void *context, const struct mavlink_frame *frame)
{
    struct bench *bench = context;
    bench->sent = *frame;
    if (frame->id == MAVLINK_HEARTBEAT) {
        ck_assert(frame->payload[4] == 18 && frame->payload[5] == NO_AUTOPILOT);
        bench->heartbeats++;
        return;
    }
    float id;
    memcpy(&id, frame->payload, sizeof id);
    ck_assert(frame->id == MAVLINK_COMMAND_LONG);
    ck_assert_uint_eq(mavlink_frame_number(frame->payload + 28, 2), 511);
    memcpy(&bench->requests[bench->request_count].interval, frame->payload + 4, sizeof(float));
    bench->requests[bench->request_count].at = bench->now;
    bench->requests[bench->request_count++].id = (int)id;
}

static void start(struct bench *bench, uint8_t system)
{
    *bench =
        (struct bench){.autopilot = {.sink = {take_fix, take_date, bench}, .wanted_system = system},
                       .now = 100000};
}

static void hear(struct bench *bench, struct mavlink_sender sender, struct mavlink_frame frame)
{
    frame.sender = sender;
    autopilot_hear(&bench->autopilot, &frame, (struct arrival){bench->now, bench->now});
}

static struct mavlink_frame with(struct mavlink_frame frame, size_t offset, size_t size,
                                 uint64_t number)
{
    for (size_t i = 0; i < size; i++)
        frame.payload[offset + i] = (uint8_t)(number >> 8 * i);
    return frame;
}

static struct mavlink_frame message(enum mavlink_id id, size_t offset, size_t size, uint64_t number)
{
    return with((struct mavlink_frame){.id = id}, offset, size, number);
}

static struct mavlink_frame heartbeat(uint8_t type, uint8_t make)
{
    return with(message(MAVLINK_HEARTBEAT, 4, 1, type), 5, 1, make);
}

static struct mavlink_frame gps(uint8_t fix_type)
{
    return message(MAVLINK_GPS_RAW_INT, 28, 1, fix_type);
}

static bool counts(struct bench *bench, struct mavlink_sender sender, int32_t lat, int32_t lon)
{
    int before = bench->fixes;
    struct mavlink_frame frame =
        message(MAVLINK_GLOBAL_POSITION_INT, 0, 4, (uint64_t)(bench->now - bench->booted_at));
    hear(bench, sender, with(with(frame, 4, 4, (uint32_t)lat), 8, 4, (uint32_t)lon));
    return bench->fixes > before;
}

static bool is_followed(struct bench *bench, struct mavlink_sender sender, uint8_t type,
                        uint8_t make)
{
    hear(bench, sender, heartbeat(type, make));
    hear(bench, sender, gps(3));
    return counts(bench, sender, LAT, 0);
}

static void pass_a_second(struct bench *bench)
{
    bench->now += 1000;
    autopilot_speak(&bench->autopilot, bench->now, on_sent, bench);
}

static const struct {
    enum mavlink_id id;
    size_t offset;
    uint8_t sure, unsure;
} reports[] = {
    {MAVLINK_GPS_RAW_INT, 28, 3, 2},
    {MAVLINK_GPS_RAW_INT, 28, 6, 0},
    {MAVLINK_EKF_STATUS_REPORT, 20, 16, 0xef},
    /* By a Doppler log the position is relative. Without one, the filter holds it constant. */
    {MAVLINK_EKF_STATUS_REPORT, 20, 0x2f, 0xaf},
    {MAVLINK_EKF_STATUS_REPORT, 20, 8, 0x67},
    {MAVLINK_ESTIMATOR_STATUS, 40, 16, 0xef},
    {MAVLINK_ESTIMATOR_STATUS, 40, 16, 0x2f},
};

START_TEST(a_position_counts_only_while_a_report_has_a_fix)
{
    struct bench bench;
    struct mavlink_frame sure = message(reports[_i].id, reports[_i].offset, 1, reports[_i].sure);
    start(&bench, 0);
    hear(&bench, OURS, heartbeat(BOAT, ARDUPILOT));
    ck_assert(!counts(&bench, OURS, LAT, 1));
    hear(&bench, OURS, sure);
    ck_assert(counts(&bench, OURS, -LAT, -1246305720));
    ck_assert(bench.fix.lat == -54.5 && bench.fix.lon == -124.630572 && bench.fix.stamp == 100);
    hear(&bench, OURS, with(sure, reports[_i].offset, 1, reports[_i].unsure));
    ck_assert(!counts(&bench, OURS, LAT, 1));

    hear(&bench, OURS, sure);
    for (int second = 1; second < 10; second++) {
        pass_a_second(&bench);
        ck_assert(counts(&bench, OURS, LAT, 1) == (second < 5));
    }
}
END_TEST

START_TEST(a_diving_vehicle_needs_only_its_filter)
{
    struct bench bench;
    start(&bench, 0);
    hear(&bench, OURS, heartbeat(BOAT, ARDUPILOT));
    hear(&bench, OURS, message(MAVLINK_EKF_STATUS_REPORT, 20, 2, 831));
    hear(&bench, OURS, gps(0));
    ck_assert(counts(&bench, OURS, LAT, 1));
}
END_TEST

START_TEST(no_report_makes_a_place_of_what_is_none)
{
    struct bench bench;
    start(&bench, 0);
    ck_assert(is_followed(&bench, OURS, BOAT, ARDUPILOT));
    ck_assert(!counts(&bench, OURS, 0, 0) && !counts(&bench, OURS, INT32_MAX, 1));
    ck_assert(!counts(&bench, OURS, LAT, INT32_MAX) && counts(&bench, OURS, 0, 1));
}
END_TEST

START_TEST(a_report_from_before_a_reboot_is_void)
{
    struct bench bench;
    start(&bench, 0);
    ck_assert(is_followed(&bench, OURS, BOAT, ARDUPILOT));
    bench.booted_at = bench.now;
    bench.now += 2000;
    ck_assert(!counts(&bench, OURS, LAT, 1));
    ck_assert(is_followed(&bench, OURS, BOAT, ARDUPILOT));
}
END_TEST

START_TEST(a_position_that_was_overtaken_is_dropped)
{
    struct bench bench;
    start(&bench, 0);
    ck_assert(is_followed(&bench, OURS, BOAT, ARDUPILOT));
    bench.booted_at = 300;
    ck_assert(!counts(&bench, OURS, LAT, 1));
    bench.now += 400;
    ck_assert(counts(&bench, OURS, LAT, 1));
}
END_TEST

START_TEST(only_the_first_autopilot_is_followed)
{
    struct bench bench;
    start(&bench, 0);
    ck_assert(!is_followed(&bench, (struct mavlink_sender){255, 190}, 6, 0));
    const uint8_t equipment[] = {5, 6, 18, 26, 27, 30};
    for (size_t i = 0; i < sizeof equipment; i++)
        ck_assert(!is_followed(&bench, (struct mavlink_sender){2, 1}, equipment[i], ARDUPILOT));
    ck_assert(!is_followed(&bench, (struct mavlink_sender){1, 100}, BOAT, NO_AUTOPILOT));
    ck_assert(is_followed(&bench, OURS, BOAT, PX4));
    ck_assert(!is_followed(&bench, (struct mavlink_sender){1, 191}, 18, NO_AUTOPILOT));
    ck_assert_int_eq(bench.autopilot.other_until, 0);

    bench.now += 3600000;
    ck_assert(!is_followed(&bench, (struct mavlink_sender){2, 1}, BOAT, PX4));
    /* The warning keeps to one of them, or each heartbeat would be news for the log. */
    ck_assert(!is_followed(&bench, (struct mavlink_sender){3, 1}, BOAT, PX4));
    ck_assert(bench.autopilot.other.system == 2 && bench.autopilot.other_until > bench.now);
    ck_assert(autopilot_state(&bench.autopilot, bench.now) == AUTOPILOT_SILENT);
    ck_assert(is_followed(&bench, OURS, BOAT, PX4));
}
END_TEST

START_TEST(a_named_system_is_the_only_one)
{
    struct bench bench;
    start(&bench, 9);
    ck_assert(!is_followed(&bench, OURS, BOAT, PX4));
    ck_assert(is_followed(&bench, (struct mavlink_sender){9, 1}, BOAT, PX4));
}
END_TEST

START_TEST(the_date_is_the_autopilots_if_it_has_one)
{
    struct bench bench;
    start(&bench, 0);
    hear(&bench, OURS, heartbeat(BOAT, ARDUPILOT));
    hear(&bench, OURS, message(MAVLINK_SYSTEM_TIME, 0, 8, 1683220541500000));
    hear(&bench, OURS, message(MAVLINK_SYSTEM_TIME, 0, 8, 0));
    hear(&bench, OURS, message(MAVLINK_SYSTEM_TIME, 0, 8, 60000000));
    hear(&bench, (struct mavlink_sender){255, 190},
         message(MAVLINK_SYSTEM_TIME, 0, 8, 1700000000000000));
    ck_assert_double_eq(bench.date, 1683220541.5);
}
END_TEST

START_TEST(a_quiet_autopilot_is_asked_ever_more_rarely)
{
    struct bench bench;
    start(&bench, 0);
    for (int second = 0; second < 600; second++) {
        hear(&bench, OURS, heartbeat(BOAT, _i == 0 ? ARDUPILOT : PX4));
        pass_a_second(&bench);
    }
    const int first[] = {33, 24, _i == 0 ? 193 : 230, 2, 33};
    for (int i = 0; i < 5; i++) {
        ck_assert_int_eq(bench.requests[i].id, first[i]);
        /* MAV_CMD_SET_MESSAGE_INTERVAL takes microseconds. */
        ck_assert_float_eq(bench.requests[i].interval, first[i] == 33 ? 250000 : 1000000);
    }
    ck_assert_int_le(bench.requests[3].at, 105000);
    ck_assert_int_le(bench.request_count, 88);
    ck_assert_int_ge(bench.requests[bench.request_count - 1].at, bench.now - 30000);
    ck_assert_int_eq(bench.heartbeats, 600);
}
END_TEST

START_TEST(it_asks_only_for_what_stops_coming_and_only_one_who_is_there)
{
    struct bench bench;
    start(&bench, 0);
    for (int second = 0; second < 64; second++) {
        hear(&bench, OURS, heartbeat(BOAT, ARDUPILOT));
        hear(&bench, OURS, gps(0));
        hear(&bench, OURS, message(MAVLINK_EKF_STATUS_REPORT, 20, 2, 0));
        hear(&bench, OURS, message(MAVLINK_SYSTEM_TIME, 0, 8, 0));
        if (second < 60)
            counts(&bench, OURS, 0, 0);
        pass_a_second(&bench);
    }
    ck_assert(bench.request_count == 1 && bench.requests[0].id == 33);

    bench.now += 5000;
    for (int second = 0; second < 60; second++)
        pass_a_second(&bench);
    ck_assert_int_eq(bench.request_count, 1);
    hear(&bench, OURS, heartbeat(BOAT, ARDUPILOT));
    pass_a_second(&bench);
    pass_a_second(&bench);
    ck_assert_int_eq(bench.request_count, 2);
}
END_TEST

START_TEST(a_stream_that_came_back_is_soon_asked_for_again)
{
    struct bench bench;
    start(&bench, 0);
    for (int second = 0; second < 110; second++) {
        hear(&bench, OURS, heartbeat(BOAT, ARDUPILOT));
        hear(&bench, OURS, gps(0));
        hear(&bench, OURS, message(MAVLINK_EKF_STATUS_REPORT, 20, 2, 0));
        hear(&bench, OURS, message(MAVLINK_SYSTEM_TIME, 0, 8, 0));
        if (second == 100) {
            counts(&bench, OURS, 0, 0);
            bench.request_count = 0;
        }
        pass_a_second(&bench);
    }
    ck_assert_int_eq(bench.request_count, 2);
}
END_TEST

START_TEST(it_speaks_as_part_of_the_vehicle_and_in_its_version)
{
    struct bench bench;
    start(&bench, 0);
    pass_a_second(&bench);
    ck_assert(bench.sent.sender.system == 1 && !bench.sent.is_version_1);

    struct mavlink_frame old = heartbeat(BOAT, ARDUPILOT);
    old.is_version_1 = true;
    hear(&bench, (struct mavlink_sender){7, 1}, old);
    pass_a_second(&bench);
    ck_assert(bench.sent.sender.system == 7 && bench.sent.is_version_1);
    ck_assert_uint_eq(bench.sent.sequence, 1);
}
END_TEST

/* With a stamp of 0, a moored vehicle's positions would pass for repeats. */
START_TEST(a_position_without_an_uptime_has_no_stamp)
{
    struct bench bench;
    start(&bench, 0);
    bench.booted_at = bench.now;
    ck_assert(is_followed(&bench, OURS, BOAT, ARDUPILOT));
    ck_assert_double_nan(bench.fix.stamp);
}
END_TEST

static struct mavlink_frame summary(uint16_t millivolts, int8_t percent)
{
    return with(message(MAVLINK_SYS_STATUS, 14, 2, millivolts), 30, 1, (uint8_t)percent);
}

static struct mavlink_frame battery(uint8_t id, uint16_t millivolts, int8_t percent)
{
    return with(with(message(MAVLINK_BATTERY_STATUS, 10, 2, millivolts), 32, 1, id), 35, 1,
                (uint8_t)percent);
}

static double charge_after(struct bench *bench, struct mavlink_frame frame)
{
    hear(bench, OURS, frame);
    return autopilot_charge(&bench->autopilot).percent;
}

static const struct {
    uint16_t millivolts;
    int8_t percent;
    bool counts;
} charges[] = {
    {16000, 55, true},  {16000, 0, true},    {1000, 100, true}, {UINT16_MAX, 55, true},
    {16000, -1, false}, {16000, 101, false}, {430, 99, false},  {0, 0, false},
};

START_TEST(an_unknown_or_absurd_charge_is_none)
{
    const struct mavlink_frame frames[][2] = {
        {summary(16000, 70), summary(charges[_i].millivolts, charges[_i].percent)},
        {battery(0, 16000, 70), battery(0, charges[_i].millivolts, charges[_i].percent)},
    };
    for (size_t i = 0; i < 2; i++) {
        struct bench bench;
        start(&bench, 0);
        ck_assert_double_nan(charge_after(&bench, heartbeat(BOAT, ARDUPILOT)));
        ck_assert_double_eq(charge_after(&bench, frames[i][0]), 70);
        double percent = charge_after(&bench, frames[i][1]);
        ck_assert(charges[_i].counts ? percent == charges[_i].percent : isnan(percent));
    }
}
END_TEST

START_TEST(the_emptiest_battery_that_drives_the_vehicle_counts)
{
    struct bench bench;
    start(&bench, 0);
    hear(&bench, OURS, heartbeat(BOAT, ARDUPILOT));
    hear(&bench, (struct mavlink_sender){2, 1}, battery(0, 16000, 1));
    ck_assert_double_eq(charge_after(&bench, summary(16000, 10)), 10);
    ck_assert_double_eq(charge_after(&bench, battery(0, 16000, 80)), 80);
    ck_assert_double_eq(charge_after(&bench, battery(255, 16000, 60)), 60);
    ck_assert_double_eq(charge_after(&bench, battery(2, 16000, -1)), 60);
    ck_assert_double_eq(charge_after(&bench, with(battery(3, 16000, 5), 33, 1, 3)), 60);
    ck_assert_double_eq(charge_after(&bench, with(battery(4, 16000, 5), 33, 1, 4)), 60);
    /* Nine batteries, heard in turn, are each silent for this long. */
    bench.now += 9000;
    ck_assert_double_eq(charge_after(&bench, battery(0, 16000, 79)), 60);
    ck_assert_int_eq(autopilot_charge(&bench.autopilot).taken_at, 100000);
    bench.now += 60000;
    ck_assert_double_eq(charge_after(&bench, heartbeat(BOAT, ARDUPILOT)), 60);
    ck_assert_double_eq(charge_after(&bench, battery(0, 16000, 78)), 78);
}
END_TEST

START_TEST(it_asks_for_the_charge_if_that_is_wanted)
{
    struct bench bench;
    start(&bench, 0);
    bench.autopilot.wants_charge = true;
    for (int second = 0; second < 60; second++) {
        ck_assert(is_followed(&bench, OURS, BOAT, ARDUPILOT));
        hear(&bench, OURS, message(MAVLINK_EKF_STATUS_REPORT, 20, 2, 0));
        hear(&bench, OURS, message(MAVLINK_SYSTEM_TIME, 0, 8, 0));
        if (second > 4)
            hear(&bench, OURS, battery(0, 16000, -1));
        pass_a_second(&bench);
    }
    ck_assert(bench.request_count == 2 && bench.requests[0].id == 147 && bench.requests[1].id == 1);
}
END_TEST

static void hear_from_bench(void *context, const struct mavlink_frame *frame)
{
    struct bench *bench = context;
    hear(bench, frame->sender, *frame);
    ck_assert_double_nan(autopilot_charge(&bench->autopilot).percent);
}

START_TEST(a_real_vehicle_on_the_bench_has_no_charge)
{
    FILE *log = fopen(real_data_or_skip("mavlink/ardusub_bench_battery.tlog").text, "rb");
    struct bench bench;
    struct mavlink_reader reader = {0};
    uint8_t bytes[4096];
    start(&bench, 0);
    for (size_t size; (size = fread(bytes, 1, sizeof bytes, log)) > 0;)
        mavlink_frame_read(&reader, bytes, size, hear_from_bench, &bench);
    fclose(log);
    ck_assert(bench.autopilot.summary.heard_at > 0 && bench.autopilot.batteries[0].heard_at > 0);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = SUITE_OF(
        "autopilot", the_emptiest_battery_that_drives_the_vehicle_counts,
        it_asks_for_the_charge_if_that_is_wanted, a_real_vehicle_on_the_bench_has_no_charge,
        a_stream_that_came_back_is_soon_asked_for_again,
        it_speaks_as_part_of_the_vehicle_and_in_its_version,
        a_position_without_an_uptime_has_no_stamp, a_diving_vehicle_needs_only_its_filter,
        no_report_makes_a_place_of_what_is_none, a_report_from_before_a_reboot_is_void,
        a_position_that_was_overtaken_is_dropped, only_the_first_autopilot_is_followed,
        a_named_system_is_the_only_one, the_date_is_the_autopilots_if_it_has_one,
        it_asks_only_for_what_stops_coming_and_only_one_who_is_there);
    SUITE_ADD_ROWS(suite, a_position_counts_only_while_a_report_has_a_fix, reports);
    SUITE_ADD_ROWS(suite, an_unknown_or_absurd_charge_is_none, charges);
    suite_add_loop(suite, a_quiet_autopilot_is_asked_ever_more_rarely, 2);
    return suite;
}
