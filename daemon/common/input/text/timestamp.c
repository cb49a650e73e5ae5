/*
 * People order the parts of a date in too many ways for a list of formats. So the text is first
 * sorted into what can be told on sight (a clock, a month's name, a zone, plain numbers), and the
 * plain numbers get their meaning afterwards, from where the year stands among them.
 */
#include "daemon/common/input/text/timestamp.h"

#include <ctype.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <time.h>

#include "daemon/common/values/date.h"
#include "daemon/common/values/number.h"
#include "daemon/common/values/words.h"

#define DIGITS "0123456789"

static const double DAY = 86400;

struct parts {
    int numbers[3];
    size_t digits[3], number_count;
    int named_month; /* from 1 */
    bool has_clock, has_zone, has_offset;
    int hour, minute, zone;
    double second;
};

struct date {
    int year, month, day;
};

bool timestamp_find_zone(const char *name, int *offset)
{
    static const struct {
        const char *names;
        int hours;
    } zones[] = {
        {"z utc gmt ut zulu wet", 0},
        {"cet mez", 1},
        {"cest mesz eet", 2},
        {"eest", 3},
        {"awst hkt sgt", 8},
        {"jst kst", 9},
        {"aest", 10},
        {"aedt", 11},
        {"nzst", 12},
        {"nzdt", 13},
        {"edt", -4},
        {"est", -5},
        {"mdt", -6},
        {"mst pdt", -7},
        {"pst akdt", -8},
        {"akst", -9},
        {"hst", -10},
    };
    for (size_t i = 0; i < sizeof zones / sizeof *zones; i++) {
        if (words_include(zones[i].names, name)) {
            *offset = zones[i].hours * 3600;
            return true;
        }
    }
    return false;
}

bool timestamp_scan_offset(const char **cursor, int *offset)
{
    const char *text = *cursor;
    int sign = number_scan_sign(&text);
    size_t digits = strspn(text, "0123456789");
    if (sign == 0 || digits == 0 || digits > 4)
        return false;
    long hours = strtol(text, NULL, 10), minutes = 0;
    text += digits;
    if (digits > 2) {
        minutes = hours % 100;
        hours /= 100;
    } else if (*text == ':' && strspn(text + 1, "0123456789") == 2) {
        minutes = strtol(text + 1, NULL, 10);
        text += 3;
    }
    if (hours > 14 || minutes > 59)
        return false;
    *offset = sign * (int)(hours * 3600 + minutes * 60);
    *cursor = text;
    return true;
}

static int take_digits(const char **cursor, size_t count)
{
    int value = 0;
    while (count-- > 0)
        value = value * 10 + (*(*cursor)++ - '0');
    return value;
}

static bool add_number(const char **cursor, size_t digits, struct parts *parts)
{
    if (parts->number_count == 3 || digits > 4)
        return false;
    parts->digits[parts->number_count] = digits;
    parts->numbers[parts->number_count++] = take_digits(cursor, digits);
    return true;
}

/* Reads 8:30, 08:30:15.5, or the same without colons. */
static bool scan_clock(const char **cursor, struct parts *parts)
{
    size_t digits = strspn(*cursor, DIGITS);
    bool colons = (*cursor)[digits] == ':';
    if (parts->has_clock || (colons ? digits > 2 : digits != 4 && digits != 6))
        return false;
    parts->has_clock = true;
    parts->hour = take_digits(cursor, colons ? digits : 2);
    if (colons && strspn(++*cursor, DIGITS) != 2)
        return false;
    parts->minute = take_digits(cursor, 2);
    if (colons ? **cursor != ':' : digits == 4)
        return true;
    *cursor += colons;
    return strspn(*cursor, DIGITS) == 2 && number_scan(cursor, &parts->second);
}

static bool scan_digits(const char **cursor, struct parts *parts)
{
    size_t digits = strspn(*cursor, DIGITS);
    if ((*cursor)[digits] == ':' || parts->number_count == 3)
        return scan_clock(cursor, parts);
    if (digits >= 8 && parts->number_count == 0)
        return add_number(cursor, 4, parts) && add_number(cursor, 2, parts) &&
               add_number(cursor, 2, parts);
    return add_number(cursor, digits, parts);
}

static int find_month(const char *word)
{
    static const char *const months[] = {"january",   "february", "march",    "april",
                                         "may",       "june",     "july",     "august",
                                         "september", "october",  "november", "december"};
    size_t length = strlen(word);
    for (int i = 0; i < 12 && length >= 3; i++)
        if (strncasecmp(word, months[i], length) == 0)
            return i + 1;
    return 0;
}

static bool scan_word(const char **cursor, struct parts *parts)
{
    char word[12] = "";
    for (size_t length = 0; isalpha((unsigned char)**cursor); length++) {
        if (length + 1 == sizeof word)
            return false;
        word[length] = *(*cursor)++;
    }
    if (words_include("t at of st nd rd th mon tue tues wed thu thur thurs fri sat sun monday "
                      "tuesday wednesday thursday friday saturday sunday",
                      word))
        return true;
    if (!parts->has_zone && timestamp_find_zone(word, &parts->zone)) {
        parts->has_zone = true;
        return true;
    }
    if (words_include("am pm", word) && parts->has_clock && parts->hour <= 12) {
        parts->hour = parts->hour % 12 + (words_include("pm", word) ? 12 : 0);
        return true;
    }
    return parts->named_month == 0 && (parts->named_month = find_month(word)) != 0;
}

static size_t date_part_count(const struct parts *parts)
{
    return parts->number_count + (parts->named_month != 0);
}

/* After a clock a dash starts a zone, unless the date is still to come: 14:05 03-Mar-2021. */
static bool scan_parts(const char *text, struct parts *parts)
{
    bool follows_date_part = false;
    while (*(text = words_skip_spaces(text))) {
        size_t before = date_part_count(parts);
        bool understood = true, is_within_date = follows_date_part && before < 3;
        if (isdigit((unsigned char)*text))
            understood = scan_digits(&text, parts);
        else if (isalpha((unsigned char)*text))
            understood = scan_word(&text, parts);
        else if (parts->has_clock && !parts->has_offset && !is_within_date &&
                 timestamp_scan_offset(&text, &parts->zone))
            parts->has_offset = parts->has_zone = true;
        else if (strchr(parts->has_clock && before >= 3 ? "/.,_()" : "-/.,_()", *text))
            text++;
        else
            understood = false;
        if (!understood)
            return false;
        follows_date_part = date_part_count(parts) > before;
    }
    return date_part_count(parts) == 3;
}

static int with_century(int year)
{
    return year + (year < 69 ? 2000 : 1900);
}

/* Gives the numbers their meaning, but for the order of day and month before a year. */
static bool arrange_date(const struct parts *parts, enum date_order order, struct date *date)
{
    const int *numbers = parts->numbers;
    if (parts->named_month && parts->digits[0] == 4)
        *date = (struct date){numbers[0], parts->named_month, numbers[1]};
    else if (parts->named_month && parts->digits[1] == 4)
        *date = (struct date){numbers[1], parts->named_month, numbers[0]};
    else if (parts->named_month && parts->digits[1] == 2) /* a spreadsheet's 30-Jun-20 */
        *date = (struct date){with_century(numbers[1]), parts->named_month, numbers[0]};
    else if (parts->digits[0] == 4)
        *date = (struct date){numbers[0], numbers[1], numbers[2]};
    else if (parts->digits[2] == 4)
        *date = (struct date){numbers[2], numbers[1], numbers[0]};
    else if (parts->digits[2] == 2 && order != DATE_ORDER_UNKNOWN)
        *date = (struct date){with_century(numbers[2]), numbers[1], numbers[0]};
    else
        return false;
    return true;
}

/* Takes a date that was arranged with its day first, and turns it round if that is wrong. */
static bool settle_order(struct date *date, enum date_order *order)
{
    if (*order == DATE_ORDER_UNKNOWN && date->day != date->month) {
        if (date->day <= 12 && date->month <= 12)
            return false;
        *order = date->day > 12 ? DATE_DAY_FIRST : DATE_MONTH_FIRST;
    }
    if (*order == DATE_MONTH_FIRST)
        *date = (struct date){date->year, date->day, date->month};
    return true;
}

static bool exists(struct date date, const struct parts *clock)
{
    static const int lengths[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    bool leap = date.year % 4 == 0 && (date.year % 100 != 0 || date.year % 400 == 0);
    bool end_of_day = clock->hour == 24 && clock->minute == 0 && clock->second == 0;
    return date.year >= 1 && date.month >= 1 && date.month <= 12 && date.day >= 1 &&
           date.day <= lengths[date.month - 1] + (leap && date.month == 2) &&
           (clock->hour < 24 || end_of_day) && clock->minute < 60 && clock->second < 61;
}

/* Not timegm, whose time_t ends in 2038 on some of the computers that vehicles carry. */
static int days_since_1970(struct date date)
{
    /* Years that start in March keep the leap day last. */
    int year = date.year - (date.month <= 2);
    int month = (date.month + 9) % 12;
    int leap_days = year / 4 - year / 100 + year / 400;
    return year * 365 + leap_days + (153 * month + 2) / 5 + date.day - 719469;
}

static bool parse_calendar(const char *text, struct timestamp_style *style, double *seconds,
                           struct error *error)
{
    struct parts parts = {.zone = style->zone};
    struct date date;
    if (!scan_parts(text, &parts) || !arrange_date(&parts, style->order, &date))
        return error_set(error, ERROR_BAD_REQUEST,
                         "%s is not a date and time; write 2020-06-30T00:30:00Z or Unix seconds",
                         words_quote(text).text);
    bool year_last = !parts.named_month && parts.digits[0] != 4;
    if (year_last && !settle_order(&date, &style->order))
        return error_set(error, ERROR_BAD_REQUEST,
                         "%s is ambiguous: the day or the month could be first; write the year "
                         "first, as in 2020-06-30T00:30:00Z",
                         words_quote(text).text);
    if (!exists(date, &parts))
        return error_set(error, ERROR_BAD_REQUEST, "%s is not a date and time that exists%s",
                         words_quote(text).text,
                         !year_last                         ? ""
                         : style->order == DATE_MONTH_FIRST ? ", with the month first"
                                                            : ", with the day first");
    *seconds = days_since_1970(date) * DAY + (parts.hour * 3600 + parts.minute * 60 - parts.zone) +
               parts.second;
    return true;
}

/* 20200630, 202006300030 and 20200630003000 would be Unix times long ago or far ahead. */
static bool is_packed_date(const char *text)
{
    size_t digits = strspn(text, DIGITS);
    return (digits == 8 || digits == 12 || digits == 14) &&
           (strncmp(text, "19", 2) == 0 || strncmp(text, "20", 2) == 0);
}

bool timestamp_parse_styled(const char *text, struct timestamp_style *style, double *seconds,
                            struct error *error)
{
    const char *end = text = words_skip_spaces(text);
    int sign = number_scan_sign(&end);
    if (!number_scan(&end, seconds) || *words_skip_spaces(end) ||
        (style->unit == 0 && is_packed_date(text)))
        return parse_calendar(text, style, seconds, error);

    if (style->unit != 0)
        *seconds *= style->unit;
    /* Milliseconds, microseconds or nanoseconds: as seconds they would be after the year 5000. */
    for (int step = 0; step < 3 && style->unit == 0 && *seconds >= 1e11; step++)
        *seconds /= 1000;
    if (*seconds >= DATE_END)
        return error_set(error, ERROR_BAD_REQUEST, "%s is too large for Unix seconds",
                         words_quote(text).text);
    if (sign < 0)
        *seconds = 0 - *seconds;
    return true;
}

bool timestamp_parse(const char *text, double *seconds, struct error *error)
{
    return timestamp_parse_styled(text, &(struct timestamp_style){0}, seconds, error);
}
