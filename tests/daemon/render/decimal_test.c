#include "daemon/common/render/formats/decimal.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "tests/support/random.h"
#include "tests/support/suite.h"

/* The C library is the judge: the fewest digits that it reads back as the number. */
static void check_against_printf(double number)
{
    char expected[40];
    int digits = DBL_DIG, length;
    do
        length = snprintf(expected, sizeof expected, "%.*g", digits++, number);
    while (strtod(expected, NULL) != number);
    if (!strpbrk(expected, ".e"))
        memcpy(expected + length, ".0", sizeof ".0");
    struct decimal decimal = decimal_of(number);
    if (strcmp(decimal.text, expected) != 0)
        ck_abort_msg("%a is written %s, not %s", number, decimal.text, expected);
}

static void check_round_about(double number)
{
    double below = number, above = number;
    for (int i = 0; i < 20; i++) {
        check_against_printf(below);
        check_against_printf(above);
        below = nextafter(below, 0);
        above = nextafter(above, INFINITY);
    }
}

START_TEST(a_number_is_written_as_people_write_it)
{
    static const struct {
        double number;
        const char *text;
    } cases[] = {
        {0.8, "0.8"},     {-68.794, "-68.794"}, {0.1 + 0.2, "0.30000000000000004"},
        {1500, "1500.0"}, {0.00025, "0.00025"}, {0, "0.0"},
        {-0.0, "-0.0"},   {1e-7, "1e-07"},      {-DBL_MAX, "-1.7976931348623157e+308"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        struct decimal decimal = decimal_of(cases[i].number);
        ck_assert_str_eq(decimal.text, cases[i].text);
    }
}
END_TEST

START_TEST(any_number_has_the_fewest_digits_that_read_back)
{
    struct random random = {1};
    for (int i = 0; i < 50000; i++) {
        double number = ldexp(random_between(&random, -1, 1), (int)random_below(&random, 80) - 20);
        check_against_printf(number);
        check_against_printf(round(number * 1000) / 1000);
        /* One with few bits often lies just between two roundings. */
        check_against_printf((float)number);
    }
}
END_TEST

START_TEST(so_do_those_where_the_digits_or_the_bits_change_their_step)
{
    for (int power = -6; power <= 17; power++)
        check_round_about(pow(10, power));
    for (int power = -20; power <= 56; power++)
        check_round_about(ldexp(1, power));
}
END_TEST

Suite *test_suite(void)
{
    return SUITE_OF("decimal", a_number_is_written_as_people_write_it,
                    any_number_has_the_fewest_digits_that_read_back,
                    so_do_those_where_the_digits_or_the_bits_change_their_step);
}
