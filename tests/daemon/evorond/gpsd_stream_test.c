#include "daemon/evorond/sources/gpsd_stream.h"

#include <stdio.h>
#include <string.h>

#include "tests/support/suite.h"

struct receiver {
    struct gpsd_stream stream;
    int fixes;
    double lat, lon, date;
};

/* Like the daemon, it has no use for a fix at 0, 0. */
static bool take_fix(void *context, const struct source_fix *fix)
{
    struct receiver *receiver = context;
    if (fix->lat == 0 && fix->lon == 0)
        return false;
    receiver->fixes++;
    receiver->lat = fix->lat;
    receiver->lon = fix->lon;
    return true;
}

static void take_date(void *context, double date, int64_t at)
{
    (void)at;
    ((struct receiver *)context)->date = date;
}

static void start(struct receiver *receiver, const char *device)
{
    *receiver = (struct receiver){.stream = {.sink = {take_fix, take_date, receiver},
                                             .wanted_device = device,
                                             .handover_ms = GPSD_HANDOVER_MS}};
}

static void hear_at(struct receiver *receiver, const char *text, int64_t now)
{
    gpsd_stream_feed(&receiver->stream, text, strlen(text), (struct arrival){now, now});
}

static void hear(struct receiver *receiver, const char *text)
{
    hear_at(receiver, text, 0);
}

static void hear_fix(struct receiver *receiver, const char *device, int degrees, int64_t now)
{
    char line[128];
    snprintf(line, sizeof line,
             "{\"class\":\"TPV\",\"device\":\"%s\",\"mode\":3,\"lat\":%d,\"lon\":%d}\r\n", device,
             degrees, degrees);
    hear_at(receiver, line, now);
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
    "{\"class\":\"TPV\",\"mode\":3,\"lat\":1,\"lon\":361}\n",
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
    for (int64_t now = 0; now <= 20000; now += 1000) {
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

START_TEST(only_a_usable_fix_gives_the_date)
{
    struct receiver receiver;
    start(&receiver, NULL);
    hear(&receiver, "{\"class\":\"TPV\",\"mode\":3,\"lat\":1,\"lon\":2,"
                    "\"time\":\"2023-04-24T12:00:08.250Z\"}\n");
    hear(&receiver, "{\"class\":\"TPV\",\"mode\":1,\"time\":\"1980-01-06T00:00:00Z\"}\n");
    hear(&receiver, "{\"class\":\"TPV\",\"mode\":3,\"lat\":0,\"lon\":0,\"time\":\"1980-01-06\"}\n");
    hear(&receiver, fixes[0]);
    ck_assert_double_eq(receiver.date, 1682337608.25);
}
END_TEST

static const struct {
    const char *said, *kept;
} datums[] = {
    {"ED50", "ED50"}, {"WGS72", "WGS72"}, {"999", "999"},         {"a\\u001bb", "a?b"},
    {"WGS84", ""},    {"WGS 84", ""},     {"wgs-84 (G1150)", ""}, {"W84", ""},
};

START_TEST(another_datum_is_noted_while_it_is_named)
{
    struct receiver receiver;
    char line[128];
    start(&receiver, NULL);
    snprintf(line, sizeof line,
             "{\"class\":\"TPV\",\"mode\":3,\"lat\":1,\"lon\":2,\"datum\":\"%s\"}\n",
             datums[_i].said);
    hear(&receiver, line);
    hear_at(&receiver, fixes[0], 5000);
    ck_assert_int_eq(receiver.fixes, 2);
    ck_assert_str_eq(receiver.stream.datum, datums[_i].kept);
    hear_at(&receiver, fixes[0], 60000);
    ck_assert_str_eq(receiver.stream.datum, "");
}
END_TEST

START_TEST(only_the_wanted_device_counts_as_a_receiver)
{
    struct receiver receiver;
    const struct gpsd_stream *stream = &receiver.stream;
    start(&receiver, "stern");
    hear(&receiver, "{\"class\":\"DEVICES\",\"devices\":[{\"path\":\"bow\"}]}\n");
    hear(&receiver, "{\"class\":\"DEVICE\",\"path\":\"mast\",\"activated\":\"2023-04-24\"}\n");
    ck_assert(stream->lacks_receiver && !stream->device_added);
    hear(&receiver, "{\"class\":\"DEVICE\",\"path\":\"stern\",\"activated\":\"2023-04-24\"}\n");
    ck_assert(!stream->lacks_receiver && stream->device_added && !stream->device_removed);
    hear(&receiver, "{\"class\":\"DEVICE\",\"path\":\"stern\",\"activated\":0}\n");
    ck_assert(stream->device_removed);

    /* An old gpsd gives the date as a number. */
    receiver.stream.device_added = false;
    hear(&receiver, "{\"class\":\"DEVICE\",\"path\":\"stern\",\"activated\":1269959537.2}\n");
    ck_assert(stream->device_added);

    hear(&receiver, "{\"class\":\"DEVICES\",\"devices\":[]}\n");
    hear_fix(&receiver, "stern", 1, 0);
    ck_assert(!stream->lacks_receiver);
}
END_TEST

START_TEST(only_a_report_shows_that_it_is_gpsd)
{
    struct receiver receiver;
    start(&receiver, NULL);
    hear(&receiver, "HTTP/1.1 400 Bad Request\r\n{\"error\":1}\n");
    ck_assert(!receiver.stream.is_gpsd);
    hear(&receiver, "{\"class\":\"VERSION\"}\n");
    ck_assert(receiver.stream.is_gpsd);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite =
        SUITE_OF("gpsd stream", only_a_report_shows_that_it_is_gpsd,
                 a_long_report_may_come_byte_by_byte, an_endless_line_is_skipped_whole,
                 one_receiver_is_followed_until_it_falls_silent, a_named_device_is_the_only_one,
                 only_a_usable_fix_gives_the_date, only_the_wanted_device_counts_as_a_receiver);
    SUITE_ADD_ROWS(suite, a_fix_needs_only_a_mode_and_both_coordinates, fixes);
    SUITE_ADD_ROWS(suite, nothing_else_is_a_fix_or_spoils_the_next, others);
    SUITE_ADD_ROWS(suite, another_datum_is_noted_while_it_is_named, datums);
    return suite;
}
