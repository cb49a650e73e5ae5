#include "daemon/evorond/sources/gpsd/gpsd_stream.h"

#include <stdio.h>
#include <string.h>

#include "tests/support/suite.h"

struct receiver {
    struct gpsd_stream stream;
    int fixes;
    double lat, lon;
};

/* Like the daemon, it has no use for a fix at 0, 0. */
static bool take_fix(void *context, double lat, double lon)
{
    struct receiver *receiver = context;
    if (lat == 0 && lon == 0)
        return false;
    receiver->fixes++;
    receiver->lat = lat;
    receiver->lon = lon;
    return true;
}

static void start(struct receiver *receiver, const char *device)
{
    *receiver = (struct receiver){.stream = {.on_fix = take_fix,
                                             .context = receiver,
                                             .wanted_device = device,
                                             .handover_ms = GPSD_HANDOVER_MS}};
}

static void hear(struct receiver *receiver, const char *text)
{
    gpsd_stream_feed(&receiver->stream, text, strlen(text), 0);
}

static void hear_fix(struct receiver *receiver, const char *device, int degrees, uint64_t now)
{
    char line[128];
    snprintf(line, sizeof line,
             "{\"class\":\"TPV\",\"device\":\"%s\",\"mode\":3,\"lat\":%d,\"lon\":%d}\r\n", device,
             degrees, degrees);
    gpsd_stream_feed(&receiver->stream, line, strlen(line), now);
}

static const char *const fixes[] = {
    "{\"class\":\"TPV\",\"mode\":2,\"lat\":54.5,\"lon\":-10.25}\r\n",
    "{\"lon\":-10.25,\"lat\":54.5,\"mode\":3,\"class\":\"TPV\",\"status\":2}\n",
    "{\"class\":\"TPV\",\"mode\":3,\"time\":\"1999-08-22\",\"lat\":54.5,\"lon\":-10.25}\n",
    "{\"class\":\"TPV\",\"mode\":3,\"lat\":54.5,\"lon\":-10.25,\"new\":99999999999999999999}\n",
};

START_TEST(a_fix_needs_only_a_mode_and_both_coordinates)
{
    struct receiver receiver;
    start(&receiver, NULL);
    hear(&receiver, fixes[_i]);
    ck_assert_int_eq(receiver.fixes, 1);
    ck_assert_double_eq(receiver.lat, 54.5);
    ck_assert_double_eq(receiver.lon, -10.25);
}
END_TEST

static const char *const others[] = {
    "{\"class\":\"TPV\",\"mode\":1,\"lat\":1,\"lon\":2}\n",
    "{\"class\":\"TPV\",\"mode\":0,\"lat\":1,\"lon\":2}\n",
    "{\"class\":\"TPV\",\"mode\":4,\"lat\":1,\"lon\":2}\n",
    "{\"class\":\"TPV\",\"lat\":1,\"lon\":2}\n",
    "{\"class\":\"TPV\",\"mode\":3,\"lon\":2}\n",
    "{\"class\":\"TPV\",\"mode\":3,\"lat\":1}\n",
    "{\"class\":\"TPV\",\"mode\":3,\"lat\":\"1\",\"lon\":2}\n",
    "{\"class\":\"TPV\",\"mode\":3,\"lat\":nan,\"lon\":2}\n",
    "{\"class\":\"TPV\",\"mode\":3,\"lat\":1e999,\"lon\":2}\n",
    "{\"class\":\"TPV\",\"mode\":3,\"lat\":91,\"lon\":2}\n",
    "{\"class\":\"TPV\",\"mode\":3,\"lat\":1,\"lon\":2\n",
    "{\"class\":\"GST\",\"mode\":3,\"lat\":1.6,\"lon\":2.1}\n",
    "{\"class\":\"SKY\",\"satellites\":[]}\n",
    "{\"class\":\"POLL\",\"tpv\":[{\"class\":\"TPV\",\"mode\":3,\"lat\":1,\"lon\":2}]}\n",
    "[1,2]\n",
    "$GPGGA,235946.005,8960.000000,N\r\n",
    "\r\n",
};

START_TEST(nothing_else_is_a_fix_or_spoils_the_next)
{
    struct receiver receiver;
    start(&receiver, NULL);
    hear(&receiver, others[_i]);
    ck_assert_int_eq(receiver.fixes, 0);
    hear(&receiver, fixes[0]);
    ck_assert_int_eq(receiver.fixes, 1);
}
END_TEST

START_TEST(a_long_report_may_come_byte_by_byte)
{
    struct receiver receiver;
    start(&receiver, NULL);
    hear(&receiver, "{\"class\":\"TPV\",\"mode\":2,");
    for (int i = 0; i < 10240; i++)
        hear(&receiver, " ");
    hear(&receiver, "\"lat\":1,\"lon\":2}\r");
    ck_assert_int_eq(receiver.fixes, 0);
    hear(&receiver, "\n");
    ck_assert_int_eq(receiver.fixes, 1);
}
END_TEST

START_TEST(an_endless_line_is_skipped_whole)
{
    struct receiver receiver;
    start(&receiver, NULL);
    for (int i = 0; i < GPSD_LINE_SIZE; i++)
        hear(&receiver, "x");
    hear(&receiver, fixes[0]);
    ck_assert_int_eq(receiver.fixes, 0);
    hear(&receiver, fixes[0]);
    ck_assert_int_eq(receiver.fixes, 1);
}
END_TEST

START_TEST(one_receiver_is_followed_until_it_falls_silent)
{
    struct receiver receiver;
    start(&receiver, NULL);
    hear_fix(&receiver, "cold", 0, 0);
    for (uint64_t now = 0; now <= 20000; now += 1000) {
        hear_fix(&receiver, "bow", 1, now);
        hear_fix(&receiver, "stern", 2, now);
        ck_assert_double_eq(receiver.lat, 1);
    }
    hear_fix(&receiver, "stern", 2, 20000 + GPSD_HANDOVER_MS);
    hear_fix(&receiver, "bow", 1, 20001 + GPSD_HANDOVER_MS);
    ck_assert_double_eq(receiver.lat, 2);
}
END_TEST

START_TEST(a_named_device_is_the_only_one)
{
    struct receiver receiver;
    start(&receiver, "stern");
    hear_fix(&receiver, "bow", 1, 0);
    hear_fix(&receiver, "stern", 2, 1);
    hear_fix(&receiver, "bow", 1, 1000000);
    ck_assert_int_eq(receiver.fixes, 1);
    ck_assert_double_eq(receiver.lat, 2);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = SUITE_OF(
        "gpsd stream", a_long_report_may_come_byte_by_byte, an_endless_line_is_skipped_whole,
        one_receiver_is_followed_until_it_falls_silent, a_named_device_is_the_only_one);
    SUITE_ADD_ROWS(suite, a_fix_needs_only_a_mode_and_both_coordinates, fixes);
    SUITE_ADD_ROWS(suite, nothing_else_is_a_fix_or_spoils_the_next, others);
    return suite;
}
