#include "daemon/helpers/forecast/conventions/epoch.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/common/input/text/timestamp.h"
#include "daemon/common/values/words.h"
#include "daemon/helpers/forecast/conventions/units.h"
#include "daemon/helpers/forecast/file/dataset.h"

enum {
    FIRST_GREGORIAN_DATE = 15821015,
    UNIX_DAY_NUMBER = 2440588, /* the Julian day number of 1970-01-01 */
};

struct epoch_date {
    long year, month, day;
    double seconds; /* since midnight in UTC */
};

/* Where the date starts, or NULL. */
static const char *find_date(const char *units)
{
    static const char *const JOINS[] = {" since ", " after ", " from ", " ref "};
    for (size_t i = 0; i < sizeof JOINS / sizeof *JOINS; i++) {
        const char *join = strcasestr(units, JOINS[i]);
        if (join)
            return words_skip_spaces(join + strlen(JOINS[i]));
    }
    return NULL;
}

bool epoch_is_named(const char *units)
{
    return find_date(units) != NULL;
}

static bool take_digits(const char **text, int most, long *number)
{
    if (!isdigit((unsigned char)**text))
        return false;
    for (*number = 0; most > 0 && isdigit((unsigned char)**text); most--)
        *number = 10 * *number + (*(*text)++ - '0');
    return true;
}

/* Two digits, which may follow a mark. Packed dates and times have no marks. */
static bool take_field(const char **text, const char *marks, long *number)
{
    if (**text && strchr(marks, **text) && isdigit((unsigned char)(*text)[1]))
        ++*text;
    return take_digits(text, 2, number);
}

static double take_clock(const char **text)
{
    long hours = 0, minutes = 0, seconds = 0;
    double fraction = 0;
    if (take_digits(text, 2, &hours) && take_field(text, ":", &minutes) &&
        take_field(text, ":", &seconds) && **text == '.') {
        fraction = strtod(*text, NULL);
        *text += 1 + strspn(*text + 1, "0123456789");
    }
    bool is_valid = hours <= 24 && minutes < 60 && seconds <= 60 && fraction < 1;
    return is_valid ? (double)(3600 * hours + 60 * minutes + seconds) + fraction : NAN;
}

/* In seconds ahead of UTC. UDUNITS lets an offset go without its plus. */
static double take_zone(const char **text)
{
    *text = words_skip_spaces(*text);
    if (strncasecmp(*text, "UTC", 3) == 0 || strncasecmp(*text, "GMT", 3) == 0)
        *text += 3;
    else if (**text == 'Z' || **text == 'z')
        ++*text;
    *text = words_skip_spaces(*text);
    double sign = **text == '-' ? -1 : 1;
    *text += **text == '-' || **text == '+';
    long hours = 0, minutes = 0;
    if (take_digits(text, strspn(*text, "0123456789") == 3 ? 1 : 2, &hours))
        take_field(text, ":", &minutes);
    return hours <= 14 && minutes < 60 ? sign * (double)(3600 * hours + 60 * minutes) : NAN;
}

static bool parse_date(const char *text, struct epoch_date *date)
{
    *date = (struct epoch_date){.month = 1, .day = 1};
    if (!take_digits(&text, 4, &date->year))
        return false;
    if (take_field(&text, "-/.", &date->month))
        take_field(&text, "-/.", &date->day);
    text += strspn(text, " Tt_");
    date->seconds = take_clock(&text);
    date->seconds -= take_zone(&text);
    text = words_skip_spaces(text);
    /* ADCIRC copies the comment from its input file. */
    bool has_ended = !*text || *text == '!' || words_include("UTC GMT Z (UTC) (GMT)", text);
    return has_ended && isfinite(date->seconds) && date->month >= 1 && date->month <= 12 &&
           date->day >= 1 && date->day <= 31;
}

/* Years are counted from March, so that the leap day comes last. */
static double unix_seconds(struct epoch_date date, bool is_julian)
{
    long year = date.year + 4800 - (date.month <= 2), month = (date.month + 9) % 12;
    long day_number = date.day + (153 * month + 2) / 5 + 365 * year + year / 4 - 32083;
    if (!is_julian)
        day_number += 38 - year / 100 + year / 400;
    return 86400 * (double)(day_number - UNIX_DAY_NUMBER) + date.seconds;
}

bool epoch_parse(struct epoch *epoch, const char *units, const char *calendar, struct error *error)
{
    /* Files that say "julian" mean the dates as they are written. ROMS says "365.25 days". */
    bool is_proleptic = strcasestr(calendar, "proleptic") || strstr(calendar, "365.25");
    if (*calendar && !is_proleptic && !words_include("standard gregorian julian utc", calendar))
        return error_set(error, ERROR_BAD_FILE,
                         "its calendar is %s, whose dates are not those of the real world",
                         words_quote(calendar).text);

    char step[DATASET_TEXT_SIZE];
    snprintf(step, sizeof step, "%.*s", (int)strcspn(units, " "), units);
    epoch->step = units_seconds(step);
    const char *text = find_date(units);
    struct epoch_date date;
    if (epoch->step > 0 && text && parse_date(text, &date)) {
        bool is_old = 10000 * date.year + 100 * date.month + date.day < FIRST_GREGORIAN_DATE;
        epoch->start = unix_seconds(date, is_old && !is_proleptic);
        return true;
    }
    bool has_words = text && strpbrk(text, "ABCDEFGHIJKLMNOPQRSUVWXYabcdefghijklmnopqrsuvwxy");
    return (epoch->step > 0 && has_words && timestamp_parse(text, &epoch->start, error)) ||
           error_set(error, ERROR_BAD_FILE,
                     "its units are %s; expected such as \"hours since 2024-05-23 00:00:00\"",
                     words_quote(units).text);
}
