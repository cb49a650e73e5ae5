#include "daemon/helpers/forecast/conventions/units.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <udunits2.h>

#include "daemon/common/values/words.h"

enum { UNIT_TEXT_SIZE = 128 };

/* What files write, without its spaces and marks, where UDUNITS knows nothing or something else. */
static const struct {
    const char *spellings, *unit;
} HABITS[] = {
    {"ms-1 ms⁻¹ msec-1 mps", "m/s"},
    {"cms-1 cms⁻¹ cmsec-1", "cm/s"},
    {"mms-1", "mm/s"},
    {"kmh-1 kmhr-1", "km/h"},
    {"kn nmi/h nmi/hr nmih-1 nm/h nm/hr", "knot"},
    {"nmi nm", "nautical_mile"},
    {"mins", "minute"},
    {"hrs", "hour"},
    {"deg degt degtrue degreetrue degreestrue", "degree"},
};

static ut_system *table;

bool units_load(struct error *error)
{
    ut_set_error_message_handler(ut_ignore);
    table = table ? table : ut_read_xml(NULL);
    return table || error_set(error, ERROR_SYSTEM,
                              "UDUNITS-2 cannot read its table of units: install libudunits2-data");
}

/* A ratio is no proof of a kind, since UDUNITS also converts s/m to m/s. */
static double size_in(const char *text, const char *base_text)
{
    ut_unit *unit = ut_parse(table, text, UT_UTF8), *base = ut_parse(table, base_text, UT_UTF8);
    cv_converter *converter = unit ? ut_get_converter(unit, base) : NULL;
    double size = converter ? cv_convert_double(converter, 1) : 0;
    bool is_linear = converter && cv_convert_double(converter, 2) == 2 * size && isfinite(size);
    cv_free(converter);
    ut_free(unit);
    ut_free(base);
    return is_linear ? size : 0;
}

static double measure(const char *text, const char *base)
{
    /* No file means siemens by S, nor megametres by MM. */
    char lower[UNIT_TEXT_SIZE] = "", spaced[UNIT_TEXT_SIZE] = "", bare[UNIT_TEXT_SIZE] = "";
    if (strlen(text) >= UNIT_TEXT_SIZE)
        return 0;
    for (size_t length = 0, bare_length = 0; *text; text++) {
        /* UDUNITS would echo a line's end to the standard output, which is the caller's socket. */
        char letter = (char)(isspace((unsigned char)*text) ? ' ' : tolower((unsigned char)*text));
        if (!strchr("{}", letter)) {
            spaced[length] = (char)(letter == '_' ? ' ' : letter);
            lower[length++] = letter;
        }
        if (!strchr(" .*^_(){}", letter))
            bare[bare_length++] = letter;
    }
    for (size_t i = 0; i < sizeof HABITS / sizeof *HABITS; i++)
        if (words_include(HABITS[i].spellings, bare))
            return size_in(HABITS[i].unit, base);
    double size = size_in(lower, base);
    return size != 0 ? size : size_in(spaced, base);
}

double units_metres(const char *text)
{
    return fmax(0, measure(text, "m"));
}

double units_seconds(const char *text)
{
    return fmax(0, measure(text, "s"));
}

double units_metres_per_second(const char *text)
{
    return fmax(0, measure(text, "m/s"));
}

double units_degrees(const char *text)
{
    /* To UDUNITS any pure number is an angle, even an empty text. */
    bool is_angle = strcasestr(text, "deg") || strcasestr(text, "rad") || strstr(text, "°");
    return is_angle ? measure(text, "degree") : 0;
}

double units_moment(const char *text)
{
    char since[UNIT_TEXT_SIZE];
    bool fits = snprintf(since, sizeof since, "s since %s", text) < UNIT_TEXT_SIZE;
    ut_unit *unit = fits ? ut_parse(table, since, UT_UTF8) : NULL;
    ut_unit *unix_seconds = ut_parse(table, "s since 1970-01-01", UT_UTF8);
    cv_converter *converter = unit ? ut_get_converter(unit, unix_seconds) : NULL;
    double seconds = converter ? cv_convert_double(converter, 0) : NAN;
    cv_free(converter);
    ut_free(unit);
    ut_free(unix_seconds);
    return seconds;
}

bool units_is_date(int year, int month, int day)
{
    int same[3], hour, minute;
    double second, resolution;
    ut_decode_time(ut_encode_date(year, month, day), &same[0], &same[1], &same[2], &hour, &minute,
                   &second, &resolution);
    return same[0] == year && same[1] == month && same[2] == day;
}
