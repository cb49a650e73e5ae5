/* The small parsers that files and the command line share. */
#include <netinet/in.h>
#include <string.h>
#include <time.h>

#include "daemon/common/input/config/config.h"
#include "daemon/common/input/config/endpoint.h"
#include "daemon/common/input/csv/columns.h"
#include "daemon/common/input/text/timestamp.h"
#include "daemon/common/values/date.h"
#include "daemon/common/values/number.h"
#include "daemon/common/values/place.h"
#include "daemon/common/values/words.h"
#include "tests/support/random.h"
#include "tests/support/suite.h"

#define MIDNIGHT 1593475200.0 /* 2020-06-30T00:00:00Z */
#define HALF_PAST (MIDNIGHT + 1800)

static bool parse_cell(const char *text, double *number, struct error *error)
{
    return number_parse_cell(text, &(enum decimal_mark){DECIMAL_UNKNOWN}, number, error);
}

static const struct {
    bool (*parse)(const char *text, double *value, struct error *error);
    const char *text;
    double value;
    const char *refusal;
} values[] = {
    {number_parse, " -1.5e3 ", -1500, NULL},
    {number_parse, "+.5", 0.5, NULL},
    {number_parse, "010", 10, NULL},
    {number_parse, "−2", -2, NULL},
    {number_parse, "", 0, "not a finite number"},
    {number_parse, "nan", 0, "not a finite number"},
    {number_parse, "-inf", 0, "not a finite number"},
    {number_parse, "1e999", 0, "not a finite number"},
    {number_parse, "0x10", 0, "not a finite number"},
    {number_parse, "1.5 kn", 0, "\"1.5 kn\""},
    {number_parse, "1,5", 0, "decimal point"},

    {parse_cell, "12,5", 12.5, NULL},
    {parse_cell, "0,125", 0.125, NULL},
    {parse_cell, "1.234", 1.234, NULL},
    {parse_cell, "-1,234.5", -1234.5, NULL},
    {parse_cell, "1.234,5", 1234.5, NULL},
    {parse_cell, "1,234,567", 1234567, NULL},
    {parse_cell, "1\u00a0234,5", 1234.5, NULL},
    {parse_cell, "1,234", 0, "could be 1234 or 1.234"},
    {parse_cell, "12 34", 0, "not a finite number"},
    {parse_cell, "1,23.5", 0, "not a finite number"},
    {parse_cell, "(12)", 0, "not a finite number"},

    {place_parse_latitude, "-90", -90, NULL},
    {place_parse_latitude, "54,51", 54.51, NULL},
    {place_parse_latitude, "54.51°", 54.51, NULL},
    {place_parse_latitude, "54 30.6 N", 54.51, NULL},
    {place_parse_latitude, "S 54° 30,6'", -54.51, NULL},
    {place_parse_latitude, "54°30′36″s", -54.51, NULL},
    {place_parse_latitude, "54-30.6N", 54.51, NULL},
    {place_parse_latitude, "5430.6N", 54.51, NULL},
    {place_parse_latitude, "-0 30", -0.5, NULL},
    {place_parse_latitude, "5430.6", 0, "from -90 to 90"},
    {place_parse_latitude, "90.001", 0, "from -90 to 90"},
    {place_parse_latitude, "54 60.0 N", 0, "end at 60"},
    {place_parse_latitude, "54.5 30 N", 0, "not a latitude"},
    {place_parse_latitude, "10.2 E", 0, "not a latitude"},
    {place_parse_latitude, "-54.5 S", 0, "both a sign and S"},
    {place_parse_longitude, "74°03'00\"W", -74.05, NULL},
    {place_parse_longitude, "07403.0W", -74.05, NULL},
    {place_parse_longitude, "10.2E", 10.2, NULL},
    {place_parse_longitude, "1.02E+01", 10.2, NULL},
    {place_parse_longitude, "E010 12.0", 10.2, NULL},
    {place_parse_longitude, "285.95", -74.05, NULL},
    {place_parse_longitude, "180", 180, NULL},
    {place_parse_longitude, "360.5", 0, "from -180 to 360"},

    {timestamp_parse, "2020-06-30T00:30:00Z", HALF_PAST, NULL},
    {timestamp_parse, "2020-06-30 00:30", HALF_PAST, NULL},
    {timestamp_parse, "2020-06-30", MIDNIGHT, NULL},
    {timestamp_parse, "2020-06-29T24:00:00", MIDNIGHT, NULL},
    {timestamp_parse, "2020-06-30T00:30:00,25Z", HALF_PAST + 0.25, NULL},
    {timestamp_parse, "2020-06-30T06:00:00+05:30", HALF_PAST, NULL},
    {timestamp_parse, "2020-06-29 20:30:00 -0400", HALF_PAST, NULL},
    {timestamp_parse, "2020/06/30 02:30:00 UTC+2", HALF_PAST, NULL},
    {timestamp_parse, "2020-06-30 02:30 CEST", HALF_PAST, NULL},
    {timestamp_parse, "2020-06-30T06:00:00+05:60", 0, "+05:60"},
    {timestamp_parse, "20200630T003000Z", HALF_PAST, NULL},
    {timestamp_parse, "20200630003000", HALF_PAST, NULL},
    {timestamp_parse, "1593477000", HALF_PAST, NULL},
    {timestamp_parse, "1593477000.5", HALF_PAST + 0.5, NULL},
    {timestamp_parse, "1593477000000", HALF_PAST, NULL},
    {timestamp_parse, "0", 0, NULL},
    {timestamp_parse, "30 June 2020 00:30", HALF_PAST, NULL},
    {timestamp_parse, "30-Jun-20 00:30:00", HALF_PAST, NULL},
    {timestamp_parse, "30JUN2020 00:30", HALF_PAST, NULL},
    {timestamp_parse, "June 30th, 2020 at 12:30 AM", HALF_PAST, NULL},
    {timestamp_parse, "Jun 30, 2020 12:30:00 pm", HALF_PAST + 43200, NULL},
    {timestamp_parse, "Tue, 30 Jun 2020 00:30:00 GMT", HALF_PAST, NULL},
    {timestamp_parse, "Tue Jun 30 00:30:00 UTC 2020", HALF_PAST, NULL},
    {timestamp_parse, "30.06.2020 00:30", HALF_PAST, NULL},
    {timestamp_parse, "6/30/2020 0:30", HALF_PAST, NULL},
    {timestamp_parse, "01/01/1970", 0, NULL},
    {timestamp_parse, "01/02/2024", 0, "the day or the month"},
    {timestamp_parse, "30/06/20", 0, "not a date and time"},
    {timestamp_parse, "00:30:00", 0, "not a date and time"},
    {timestamp_parse, "2020-06-30 00:30 IST", 0, "not a date and time"},
    {timestamp_parse, "2020-06-30T00:30-25:00", 0, "not a date and time"},
    {timestamp_parse, "2021-02-29", 0, "that exists"},
    {timestamp_parse, "2020-06-30T00:60", 0, "that exists"},
    {timestamp_parse, "1e30", 0, "too large"},

    {settings_parse_speed, "1.5", 1.5, NULL},
    {settings_parse_speed, "-0.1", 0, "from 0 to 1000"},
    {settings_parse_speed, "1e-40", 0, "write 0"},
};

START_TEST(reads_or_refuses_a_value)
{
    double value = 0;
    struct error error = {0};
    bool read = values[_i].parse(values[_i].text, &value, &error);
    ck_assert_msg(read == !values[_i].refusal, "%s: %g %s", values[_i].text, value, error.message);
    if (read)
        ck_assert_double_eq_tol(value, values[_i].value, 1e-9);
    else
        assert_contains(error.message, values[_i].refusal);
}
END_TEST

START_TEST(times_agree_with_the_c_library)
{
    struct random random = {1};
    for (int i = 0; i < 5000; i++) {
        double written = (double)random_below(&random, UINT32_MAX) - INT32_MAX, read = 0;
        ck_assert(timestamp_parse(date_format(written).text, &read, &(struct error){0}));
        ck_assert_double_eq(read, written);
    }
}
END_TEST

START_TEST(reads_pairs)
{
    struct error error;
    struct steady_flow flow;
    ck_assert(settings_parse_flow("0.5@-90", &flow, &error));
    ck_assert(flow.speed == 0.5 && flow.toward == 270);
    ck_assert(settings_parse_flow("0@360", &flow, &error) && flow.toward == 0);
    ck_assert(!settings_parse_flow("0.5", &flow, &error));
    assert_contains(error.message, "SPEED@TOWARD");
    ck_assert(!settings_parse_flow("0.5@east", &flow, &error));
    assert_contains(error.message, "the direction \"east\"");

    struct place place;
    ck_assert(place_parse("40.64, -74.05", &place, &error));
    ck_assert(place_equal(&place, &(struct place){PLACE_GEOGRAPHIC, .lat = 40.64, .lon = -74.05}));
    ck_assert(!place_parse("40,64,-74,05", &place, &error));
    assert_contains(error.message, "LAT,LON");
}
END_TEST

START_TEST(reads_column_names)
{
    struct error error;
    struct columns columns;
    ck_assert(columns_parse("id=Call sign, EAST = x,north=y", &columns, &error));
    ck_assert_str_eq(columns.names[COLUMN_ID], "Call sign");
    ck_assert_str_eq(columns.names[COLUMN_EAST], "x");
    ck_assert_str_eq(columns.names[COLUMN_TIME], "");
    const char *const refused[] = {"", "id", "id=", "depth=z", "id=a,id=b", "lat=a,east=b"};
    for (size_t i = 0; i < sizeof refused / sizeof *refused; i++)
        ck_assert_msg(!columns_parse(refused[i], &columns, &error), "%s", refused[i]);
}
END_TEST

static const struct {
    const char *text;
    enum endpoint_kind kind;
    const char *refusal;
} endpoints[] = {
    {"127.9.9.9:1", ENDPOINT_LOOPBACK, NULL},
    {"[::1]:65535", ENDPOINT_LOOPBACK, NULL},
    {"[::ffff:127.0.0.1]:7766", ENDPOINT_LOOPBACK, NULL},
    {"0.0.0.0:7766", ENDPOINT_OTHER, NULL},
    {"[::]:7766", ENDPOINT_OTHER, NULL},
    {"[fe80::1%radio0]:7766", ENDPOINT_OTHER, NULL},
    {"239.1.2.3:7766", ENDPOINT_MULTICAST, NULL},
    {"[ff02::77]:7766", ENDPOINT_MULTICAST, NULL},
    {"glider-7.invalid:7766", ENDPOINT_NAME, NULL},
    {"glider-7", 0, "no port"},
    {"[::1]", 0, "no port"},
    {"::1:7766", 0, "brackets"},
    {":7766", 0, "name or address"},
    {"127.0.0.256:7766", 0, "name or address"},
    {"127.1:7766", 0, "name or address"},
    {"a b:7766", 0, "name or address"},
    {"a:0", 0, "1 to 65535"},
    {"a:65536", 0, "1 to 65535"},
    {"a:77x", 0, "1 to 65535"},
};

START_TEST(reads_or_refuses_an_endpoint)
{
    struct endpoint endpoint;
    struct error error;
    char text[ENDPOINT_TEXT_SIZE];
    ck_assert(endpoint_parse(endpoints[_i].text, &endpoint, &error) == !endpoints[_i].refusal);
    if (endpoints[_i].refusal) {
        assert_contains(error.message, endpoints[_i].refusal);
        return;
    }
    ck_assert_int_eq(endpoint_classify(&endpoint), endpoints[_i].kind);
    ck_assert_str_eq(endpoint_format(&endpoint, text), endpoints[_i].text);
}
END_TEST

START_TEST(only_an_address_becomes_a_sockaddr)
{
    struct sockaddr_storage storage;
    struct sockaddr_in6 address;
    ck_assert(!endpoint_to_sockaddr(&(struct endpoint){"localhost", 7766}, &storage));
    ck_assert(endpoint_to_sockaddr(&(struct endpoint){"::1", 7766}, &storage));
    memcpy(&address, &storage, sizeof address);
    ck_assert(address.sin6_family == AF_INET6 && IN6_IS_ADDR_LOOPBACK(&address.sin6_addr));
    ck_assert_int_eq(ntohs(address.sin6_port), 7766);
}
END_TEST

START_TEST(checks_ids)
{
    struct error error;
    char longest[WORDS_ID_MAX + 1];
    memset(longest, 'x', sizeof longest);
    ck_assert(words_check_id(longest, WORDS_ID_MAX, &error));
    ck_assert(!words_check_id(longest, WORDS_ID_MAX + 1, &error));
    ck_assert(words_check_id("Skål <&>", strlen("Skål <&>"), &error));
    ck_assert(!words_check_id("", 0, &error));
    ck_assert(!words_check_id("a\0b", 3, &error));
    ck_assert(!words_check_id("a\xc2\x9b", 3, &error));
    ck_assert(!words_check_id("a\xe5", 2, &error));
}
END_TEST

static const char *suggest(const char *typed)
{
    struct suggestion suggestion = {.typed = typed};
    const char *const commands[] = {"status", "peers", "partition", "cell", "scatter"};
    for (size_t i = 0; i < sizeof commands / sizeof *commands; i++)
        words_suggest(&suggestion, commands[i]);
    return words_suggested(&suggestion);
}

START_TEST(suggests_only_near_words)
{
    ck_assert_pstr_eq(suggest("stauts"), "status");
    ck_assert_pstr_eq(suggest("PEER"), "peers");
    ck_assert_pstr_eq(suggest("part"), "partition");
    ck_assert_pstr_eq(suggest("launch"), NULL);
    ck_assert_pstr_eq(suggest("battery"), NULL);
}
END_TEST

START_TEST(quotes_any_bytes_on_one_line)
{
    ck_assert_str_eq(words_quote("å\n\x1b\xff").text, "\"å\\x0a\\x1b\\xff\"");
    char endless[500] = "";
    memset(endless, '\t', sizeof endless - 1);
    assert_contains(words_quote(endless).text, "\\x09...\"");
}
END_TEST

START_TEST(trims_spaces_of_every_width)
{
    char text[] = "\ufeff\u200b\u00a0\t å\u00a0b\u2003\u3000\u200b";
    ck_assert_str_eq(words_trim(text), "å\u00a0b");
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = SUITE_OF("parsers", trims_spaces_of_every_width, times_agree_with_the_c_library,
                            reads_pairs, reads_column_names, only_an_address_becomes_a_sockaddr,
                            checks_ids, suggests_only_near_words, quotes_any_bytes_on_one_line);
    SUITE_ADD_ROWS(suite, reads_or_refuses_a_value, values);
    SUITE_ADD_ROWS(suite, reads_or_refuses_an_endpoint, endpoints);
    return suite;
}
