/*
 * A heading is split into words. Those that qualify the role, such as its units and zones, are
 * taken out, and the rest run together must be one of the role's names. So "GPS lat [deg N]" is a
 * latitude, and "lat_error" is not.
 */
#include "daemon/input/csv/heading.h"

#include <ctype.h>
#include <math.h>
#include <string.h>
#include <strings.h>

#include "daemon/input/text/zone.h"
#include "daemon/values/words.h"

#define ANGLE_WORDS "deg degs degree degrees decimal dec dd dm ddm dms min wgs wgs84 84 gps gnss in"
#define LENGTH_WORDS "local in"

static const struct vocabulary {
    const char *usual, *possible; /* its names */
    const char *idle;             /* words that may come with a name and change nothing */
} vocabularies[COLUMN_ROLES] = {
    [COLUMN_ID] = {"id name vehicle mmsi",
                   "vehicleid vehiclename vessel vesselid vesselname shipname platform platformid "
                   "drifter drifterid buoy buoyid glider target targetid targetname",
                   ""},
    [COLUMN_TIME] =
        {"time timestamp date datetime basedatetime dateandtime", "utc epoch",
         "gps gnss unix posix epoch iso iso8601 8601 since 1970 in yyyy yy dd mm hh ss"},
    [COLUMN_LAT] = {"lat latitude", "", "n north " ANGLE_WORDS},
    [COLUMN_LON] = {"lon longitude lng long", "", "e east 0 180 360 " ANGLE_WORDS},
    [COLUMN_EAST] = {"east easting", "", LENGTH_WORDS},
    [COLUMN_NORTH] = {"north northing", "", LENGTH_WORDS},
};

struct unit {
    const char *names;
    double size;
};

static const struct unit lengths[] = {
    {"m metre metres meter meters", 1},
    {"km kilometre kilometres kilometer kilometers", 1000},
    {"cm", 0.01},
    {"mm", 0.001},
    {"ft feet", 0.3048},
    {"yd yards", 0.9144},
    {"nm nmi", 1852},
    {NULL, 0},
};

static const struct unit angles[] = {{"rad radians", 180 / M_PI}, {NULL, 0}};

static const struct unit durations[] = {
    {"s sec secs seconds", 1}, {"ms millis milliseconds", 1e-3},
    {"us microseconds", 1e-6}, {"ns nanoseconds", 1e-9},
    {"min minutes", 60},       {"h hours", 3600},
    {"days", 86400},           {NULL, 0},
};

struct scanner {
    const char *at;
    bool bracketed;
    char word[COLUMN_NAME_SIZE];
};

/* Words end at punctuation, and where a capital follows a small letter. */
static bool next_word(struct scanner *scanner)
{
    for (; *scanner->at && !isalnum((unsigned char)*scanner->at); scanner->at++)
        if (strchr("([{)]}", *scanner->at))
            scanner->bracketed = strchr("([{", *scanner->at) != NULL;
    size_t length = 0;
    while (isalnum((unsigned char)*scanner->at) && length + 1 < sizeof scanner->word) {
        char letter = scanner->word[length++] = *scanner->at++;
        if (islower((unsigned char)letter) && isupper((unsigned char)*scanner->at))
            break;
    }
    scanner->word[length] = '\0';
    return length > 0;
}

static bool find_unit(const struct unit *units, const char *word, double *size)
{
    while (units->names && !words_include(units->names, word))
        units++;
    if (units->names)
        *size = units->size;
    return units->names != NULL;
}

static bool take_qualifier(struct scanner *scanner, enum column_role role, struct heading *heading)
{
    const char *word = scanner->word;
    if (role == COLUMN_TIME && zone_find(word, &heading->times.zone)) {
        zone_scan_offset(&scanner->at, &heading->times.zone);
        return true;
    }
    if ((role == COLUMN_LAT && words_include("s south", word)) ||
        (role == COLUMN_LON && words_include("w west", word))) {
        heading->hemisphere = (char)toupper((unsigned char)*word);
        return true;
    }
    const struct unit *units = role == COLUMN_TIME  ? durations
                               : role < COLUMN_EAST ? angles
                                                    : lengths;
    if (role != COLUMN_ID && find_unit(units, word, &heading->unit))
        return true;
    return words_include(vocabularies[role].idle, word);
}

/* Leaves in `name` the words that are neither qualifiers nor in brackets, run together. */
static void take_apart(const char *text, enum column_role role, struct heading *heading,
                       char name[COLUMN_NAME_SIZE])
{
    struct scanner scanner = {.at = text};
    size_t used = 0;
    while (next_word(&scanner)) {
        size_t length = strlen(scanner.word);
        if (take_qualifier(&scanner, role, heading))
            continue;
        if (scanner.bracketed) {
            heading->remarked = true;
        } else if (used + length < COLUMN_NAME_SIZE) {
            memcpy(name + used, scanner.word, length);
            used += length;
        }
    }
    name[used] = '\0';
    if (strcasestr(text, "dd/mm") || strcasestr(text, "dd.mm") || strcasestr(text, "dd-mm"))
        heading->times.order = DATE_DAY_FIRST;
    if ((strcasestr(text, "mm/dd") && !strcasestr(text, "y/mm")) || strcasestr(text, "mm-dd-y"))
        heading->times.order = DATE_MONTH_FIRST;
}

struct heading heading_read(const char *text, enum column_role role, const char *named)
{
    struct heading heading = {0};
    char name[COLUMN_NAME_SIZE];
    if (!*text || strnlen(text, sizeof name) == sizeof name)
        return heading;
    take_apart(text, role, &heading, name);
    heading.date = strcasecmp(name, "date") == 0;

    const struct vocabulary *vocabulary = &vocabularies[role];
    bool length = role == COLUMN_EAST || role == COLUMN_NORTH;
    if (*named)
        heading.fit = strcasecmp(text, named) == 0   ? HEADING_CERTAIN
                      : strcasecmp(name, named) == 0 ? HEADING_USUAL
                                                     : HEADING_UNFIT;
    else if (length && heading.remarked) /* perhaps a velocity, or an unknown unit */
        heading.fit = HEADING_UNFIT;
    else if (role == COLUMN_ID && strcasecmp(name, "id") == 0)
        heading.fit = HEADING_CERTAIN;
    else if (words_include(vocabulary->usual, name))
        heading.fit = heading.remarked ? HEADING_POSSIBLE : HEADING_USUAL;
    else if (words_include(vocabulary->possible, *name ? name : text))
        heading.fit = HEADING_POSSIBLE;
    return heading;
}

bool heading_read_unit(const char *text, enum column_role role, struct heading *heading)
{
    struct heading with_unit = *heading;
    char name[COLUMN_NAME_SIZE];
    with_unit.remarked = false;
    take_apart(text, role, &with_unit, name);
    if (!*text || *name || with_unit.remarked || strchr("0123456789-+?", *text))
        return false;
    *heading = with_unit;
    return true;
}

bool heading_is_hemisphere(const char *text)
{
    char name[COLUMN_NAME_SIZE];
    take_apart(text, COLUMN_ID, &(struct heading){0}, name);
    return !*name || words_include("ns ew hem hemisphere dir lathem lonhem latdir londir latref "
                                   "lonref lathemisphere lonhemisphere latns lonew",
                                   name);
}
