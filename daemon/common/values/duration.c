#include "daemon/common/values/duration.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "daemon/common/values/number.h"
#include "daemon/common/values/words.h"

#define DIGITS "0123456789"

/* The seconds in the unit at `*cursor`, which moves past it; or 0. */
static double scan_unit(const char **cursor)
{
    static const struct {
        const char *names;
        double seconds;
    } units[] = {
        {"d day days", 86400},
        {"h hr hrs hour hours", 3600},
        {"m min mins minute minutes", 60},
        {"s sec secs second seconds", 1},
        {"ms", 0.001},
    };
    const char *start = words_skip_spaces(*cursor), *end = start;
    while (isalpha((unsigned char)*end))
        end++;
    *cursor = words_skip_spaces(end);
    char word[16];
    snprintf(word, sizeof word, "%.*s", (int)(end - start), start);
    for (size_t i = 0; i < sizeof units / sizeof *units; i++)
        if (words_include(units[i].names, word))
            return units[i].seconds;
    return 0;
}

/* A bare number, or numbers with ever smaller units. */
static bool read_units(const char *text, double *seconds)
{
    const char *end = text;
    if (number_scan(&end, seconds) && !*words_skip_spaces(end))
        return true;
    *seconds = 0;
    double last_unit = INFINITY;
    do {
        double number, unit;
        if (!number_scan(&text, &number) || (unit = scan_unit(&text)) == 0 || unit >= last_unit)
            return false;
        *seconds += number * unit;
        last_unit = unit;
    } while (*text);
    return true;
}

/* Hours, minutes and seconds. Only the hours may run past 59, and only the seconds be broken. */
static bool read_clock(const char *text, double *seconds)
{
    *seconds = 0;
    for (int part = 0; part < 3; part++) {
        size_t digits = strspn(text, DIGITS);
        double number;
        if ((part < 2 && text[digits] != ':') || !number_scan(&text, &number) ||
            (part > 0 && (digits != 2 || number >= 60)))
            return false;
        *seconds = *seconds * 60 + number;
        text += part < 2;
    }
    return !*words_skip_spaces(text);
}

bool duration_parse(const char *text, double least, double most, double *seconds,
                    struct error *error)
{
    const char *comma = strchr(text, ','), *colon = strchr(text, ':');
    if (comma && !colon && strspn(comma + 1, DIGITS) == 3)
        return error_set(error, ERROR_BAD_REQUEST,
                         "%s has a comma; write a decimal point, and nothing between thousands",
                         words_quote(text).text);
    if (colon && isdigit((unsigned char)colon[1]) && !strchr(colon + 1, ':'))
        return error_set(error, ERROR_BAD_REQUEST,
                         "%s could start with hours or with minutes; write all three parts, as in "
                         "1:30:00, or a unit, as in 90min",
                         words_quote(text).text);

    const char *rest = words_skip_spaces(text);
    int sign = number_scan_sign(&rest);
    if (!(colon ? read_clock : read_units)(rest, seconds))
        return error_set(error, ERROR_BAD_REQUEST,
                         "%s is not a duration: give a finite number of seconds, or as in 90s, 15 "
                         "min, 2h or 1:30:00",
                         words_quote(text).text);
    if (sign < 0)
        *seconds = 0 - *seconds;
    return (*seconds >= least && *seconds <= most) ||
           error_set(error, ERROR_BAD_REQUEST, "%s is not from %.10g to %.10g seconds",
                     words_quote(text).text, least, most);
}

struct duration_text duration_format(double seconds)
{
    double whole = round(seconds), minutes = round(seconds / 60), hours = round(seconds / 3600);
    struct duration_text out;
    if (seconds < 59.95)
        snprintf(out.text, sizeof out.text, "%.1f s", seconds + 0.0);
    else if (whole < 3600)
        snprintf(out.text, sizeof out.text, "%.0f min %02.0f s", floor(whole / 60),
                 fmod(whole, 60));
    else if (minutes < 48 * 60)
        snprintf(out.text, sizeof out.text, "%.0f h %02.0f min", floor(minutes / 60),
                 fmod(minutes, 60));
    else
        snprintf(out.text, sizeof out.text, "%.6g d %.0f h", floor(hours / 24), fmod(hours, 24));
    return out;
}
