#include "daemon/helpers/forecast/conventions/epoch.h"

#include <math.h>
#include <regex.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/common/input/text/timestamp.h"
#include "daemon/common/values/words.h"
#include "daemon/helpers/forecast/conventions/units.h"
#include "daemon/helpers/forecast/run/pool.h"

/* Months and years have no fixed length. */
#define STEP_SECONDS_MAX (7 * 86400.0)
/* The Gregorian calendar repeats itself after these. */
#define CYCLES_YEARS 2000
#define CYCLES_SECONDS (730485 * 86400.0)
/* Since 2017. */
#define TAI_AHEAD_SECONDS 37

enum { YEAR = 1, MONTH = 3, DAY = 5, CLOCK = 6, ZONE = 12, GROUPS };

/* UDUNITS reads other dates too, but takes 23-05-2024 for the year 23, and 00:61 for 00:06. */
static const char MOMENT[] =
    "^([0-9]{1,4})([-/.]?([0-9]{1,2}))?([-/.]?([0-9]{1,2}))?[ T_]*"
    "(([01]?[0-9]|2[0-4])((:[0-5]?[0-9]){1,2}|([0-5][0-9]){1,2})?(\\.[0-9]+)?)?"
    " *([-+ ][0-9:]+)? *(Z|\\(?UTC\\)?|\\(?GMT\\)?)?$";

/* Where the word stands that parts the step from the date, or NULL. */
static const char *find_join(const char *units)
{
    static const char *const JOINS[] = {" since ", " after ", " from ", " ref "};
    const char *join = NULL;
    for (size_t i = 0; !join && i < sizeof JOINS / sizeof *JOINS; i++)
        join = strcasestr(units, JOINS[i]);
    return join;
}

bool epoch_is_named(const char *units)
{
    return find_join(units) != NULL;
}

static const char *part_of(const char *text, regmatch_t match, const char *otherwise)
{
    return match.rm_so < 0
               ? otherwise
               : pool_print("%.*s", (int)(match.rm_eo - match.rm_so), text + match.rm_so);
}

static int number_of(const char *text, regmatch_t match)
{
    return (int)strtol(part_of(text, match, "1"), NULL, 10);
}

static double parse_moment(const char *text, bool is_proleptic)
{
    regex_t pattern;
    regmatch_t parts[GROUPS];
    if (regcomp(&pattern, MOMENT, REG_EXTENDED | REG_ICASE) != 0)
        pool_give_up();
    bool is_usual = regexec(&pattern, text, GROUPS, parts, 0) == 0;
    regfree(&pattern);
    /* Only a date without marks runs on into its time. */
    if (is_usual && parts[CLOCK].rm_so == parts[DAY].rm_eo)
        is_usual = parts[DAY].rm_eo < 0 || strspn(text, "0123456789") > (size_t)parts[DAY].rm_eo;
    if (!is_usual) {
        double seconds;
        bool is_date = strpbrk(text, "-/: ") && timestamp_parse(text, &seconds, &(struct error){0});
        return is_date ? seconds : NAN;
    }
    int year = number_of(text, parts[YEAR]), month = number_of(text, parts[MONTH]);
    int day = number_of(text, parts[DAY]);
    bool is_moved = is_proleptic && year < CYCLES_YEARS;
    year += is_moved ? CYCLES_YEARS : 0;
    if (!units_is_date(year, month, day))
        return NAN;
    const char *clock = part_of(text, parts[CLOCK], "0:0");
    bool is_next_day = strncmp(clock, "24", 2) == 0;
    const char *plain = pool_print("%d-%d-%d %s%s %s", year, month, day, is_next_day ? "00" : "",
                                   clock + (is_next_day ? 2 : 0),
                                   words_skip_spaces(part_of(text, parts[ZONE], "UTC")));
    return units_moment(plain) + 86400 * is_next_day - (is_moved ? CYCLES_SECONDS : 0);
}

bool epoch_parse(struct epoch *epoch, const char *units, const char *calendar, struct error *error)
{
    /* ROMS says "365.25 days". */
    bool is_atomic = words_include("tai", calendar);
    bool is_proleptic = strcasestr(calendar, "proleptic") || strstr(calendar, "365.25");
    if (*calendar && !is_proleptic && !words_include("standard gregorian julian utc tai", calendar))
        return error_set(error, ERROR_BAD_FILE,
                         "its calendar is %s, and only those of the real world can be read: "
                         "standard, proleptic_gregorian, utc and tai",
                         words_quote(calendar).text);

    *epoch = (struct epoch){.start = NAN, .ahead = is_atomic ? TAI_AHEAD_SECONDS : 0};
    const char *join = find_join(units);
    if (join) {
        const char *date = strchr(join + 1, ' ');
        epoch->step = units_seconds(words_trim(pool_print("%.*s", (int)(join - units), units)));
        /* ADCIRC copies the comment from its input file. */
        epoch->start = parse_moment(words_trim(pool_print("%.*s", (int)strcspn(date, "!"), date)),
                                    is_proleptic);
    }
    return (epoch->step > 0 && epoch->step <= STEP_SECONDS_MAX && isfinite(epoch->start)) ||
           error_set(error, ERROR_BAD_FILE,
                     "its units are %s; expected such as \"hours since 2024-05-23 00:00:00\"",
                     words_quote(units).text);
}
