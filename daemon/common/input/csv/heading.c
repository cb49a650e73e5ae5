/*
 * A heading is split into words. Those that qualify the role, such as its units and zones, are
 * taken out, and the rest run together must be one of the role's names. So "GPS lat [deg N]" is a
 * latitude, and "lat_error" is not. A heading that is no name may still hint at its role, as
 * "Loc. date" does.
 */
#include "daemon/common/input/csv/heading.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "daemon/common/input/csv/vocabulary.h"
#include "daemon/common/values/words.h"

struct scanner {
    const char *at;
    bool bracketed;
    char word[COLUMN_NAME_SIZE];
};

/* Words end at punctuation, and where a capital follows a small letter, but for the k of kW. */
static bool next_word(struct scanner *scanner)
{
    for (; *scanner->at && !isalnum((unsigned char)*scanner->at); scanner->at++)
        if (strchr("([{)]}", *scanner->at))
            scanner->bracketed = strchr("([{", *scanner->at) != NULL;
    size_t length = 0;
    while (isalnum((unsigned char)*scanner->at) && length + 1 < sizeof scanner->word) {
        char letter = scanner->word[length++] = *scanner->at++;
        if (islower((unsigned char)letter) && isupper((unsigned char)*scanner->at) &&
            !(length == 1 && letter == 'k'))
            break;
    }
    scanner->word[length] = '\0';
    return length > 0;
}

/* A length counts only before its period, so that "speed (cm/s) at 5 m" is in cm/s. */
static bool take_speed_unit(struct scanner *scanner, double *unit)
{
    struct scanner ahead = *scanner;
    double length, period;
    if (!vocabulary_find_unit(QUANTITY_LENGTH, scanner->word, &length))
        return vocabulary_find_unit(QUANTITY_SPEED, scanner->word, unit);
    if (next_word(&ahead) && words_include("per", ahead.word))
        next_word(&ahead);
    if (!vocabulary_find_unit(QUANTITY_PERIOD, ahead.word, &period))
        return false;
    *unit = length / period;
    *scanner = ahead;
    return true;
}

/* "Direction from" is where the water comes from, but "degrees from north" is not. */
static bool take_from(const struct scanner *scanner, struct heading *heading)
{
    if (!words_include("from", scanner->word))
        return false;
    struct scanner ahead = *scanner;
    next_word(&ahead);
    heading->is_reversed |= !words_include("n north true", ahead.word);
    return true;
}

static bool take_qualifier(struct scanner *scanner, enum column_role role, struct heading *heading)
{
    const struct vocabulary *vocabulary = vocabulary_of(role);
    const char *word = scanner->word;
    if (role == COLUMN_TIME && timestamp_find_zone(word, &heading->times.zone)) {
        timestamp_scan_offset(&scanner->at, &heading->times.zone);
        heading->is_zoned = true;
        return true;
    }
    if ((columns_plain_role(role) == COLUMN_LAT && words_include("s south", word)) ||
        (columns_plain_role(role) == COLUMN_LON && words_include("w west", word))) {
        heading->hemisphere = (char)toupper((unsigned char)*word);
        return true;
    }
    if (vocabulary->quantity == QUANTITY_BEARING && take_from(scanner, heading))
        return true;
    if (vocabulary->quantity == QUANTITY_SPEED
            ? take_speed_unit(scanner, &heading->unit)
            : vocabulary_find_unit(vocabulary->quantity, word, &heading->unit))
        return true;
    return words_include(vocabulary->idle, word);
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

struct hints {
    enum heading_fit own; /* by the words for the role in question */
    size_t lat, lon;      /* which of the two comes first, or 0 for one that is absent */
    bool has_date, has_time;
    bool is_diverted;
};

static struct hints find_hints(const char *text, enum column_role role)
{
    const struct vocabulary *vocabulary = vocabulary_of(role);
    struct hints hints = {0};
    struct scanner scanner = {.at = text};
    bool follows_name = false;
    for (size_t at = 1; next_word(&scanner); at += 2) {
        const char *word = scanner.word;
        /* "Long" is a longitude only beside a latitude or at the end: "long name" is none. */
        bool is_long = words_include("long", word) &&
                       (strcasestr(text, "lat") ||
                        !isalnum((unsigned char)scanner.at[strspn(scanner.at, " ._-")]));
        if (words_include("latlon latlong latlng", word))
            hints.lon = (hints.lat = at) + 1;
        else if (words_include("lonlat longlat lnglat", word))
            hints.lat = (hints.lon = at) + 1;
        else if (words_include(vocabulary_of(COLUMN_LAT)->hints, word))
            hints.lat = at;
        else if (is_long || words_include(vocabulary_of(COLUMN_LON)->hints, word))
            hints.lon = at;
        if (!scanner.bracketed && words_include(vocabulary->hints, word))
            hints.own = HEADING_HINTED;
        else if (!scanner.bracketed && !hints.own && vocabulary->faint_hints &&
                 words_include(vocabulary->faint_hints, word))
            hints.own = HEADING_FAINT;
        /* "Buoy No." is an id, and "Message No." is none. */
        if (role == COLUMN_ID && follows_name && words_include("no nr num number", word))
            hints.own = HEADING_HINTED;
        follows_name =
            words_include(vocabulary->usual, word) || words_include(vocabulary->possible, word);
        hints.has_date |= words_include("date", word);
        hints.has_time |= words_include("time", word);
        hints.is_diverted |= vocabulary_is_diverting(word);
    }
    return hints;
}

static void take_hints(const char *text, enum column_role role, struct heading *heading)
{
    struct hints hints = find_hints(text, role);
    bool is_hinted = role == COLUMN_PLACE ? hints.lat && hints.lon
                     : role == COLUMN_LAT ? hints.lat && !hints.lon
                     : role == COLUMN_LON ? hints.lon && !hints.lat
                                          : hints.own && !hints.lat && !hints.lon;
    if (!is_hinted || hints.is_diverted)
        return;
    heading->fit = hints.own ? hints.own : HEADING_HINTED;
    heading->date = hints.has_date && !hints.has_time;
    if (role == COLUMN_PLACE) {
        heading->order = hints.lat < hints.lon ? PLACE_ORDER_LAT_FIRST : PLACE_ORDER_LON_FIRST;
        heading->remarked = false;
    }
}

struct heading heading_read(const char *text, enum column_role role, const char *named)
{
    struct heading heading = {0};
    char name[COLUMN_NAME_SIZE];
    if (!*text || strnlen(text, sizeof name) == sizeof name)
        return heading;
    take_apart(text, role, &heading, name);
    heading.date = strcasecmp(name, "date") == 0;

    const struct vocabulary *vocabulary = vocabulary_of(role);
    if (*named)
        heading.fit = strcasecmp(text, named) == 0   ? HEADING_CERTAIN
                      : strcasecmp(name, named) == 0 ? HEADING_USUAL
                                                     : HEADING_UNFIT;
    else if (vocabulary->quantity == QUANTITY_LENGTH && heading.remarked)
        heading.fit = HEADING_UNFIT; /* perhaps a velocity, or an unknown unit */
    else if (role == COLUMN_ID && strcasecmp(name, "id") == 0)
        heading.fit = HEADING_CERTAIN;
    else if (words_include(vocabulary->usual, name))
        heading.fit = heading.remarked ? HEADING_POSSIBLE : HEADING_USUAL;
    else if (words_include(vocabulary->possible, *name ? name : text))
        heading.fit = HEADING_POSSIBLE;
    return heading;
}

struct heading heading_guess(const char *text, enum column_role role)
{
    struct heading heading = heading_read(text, role, "");
    bool may_be_velocity = vocabulary_of(role)->quantity == QUANTITY_LENGTH &&
                           (heading.remarked || strchr(text, '/') || strcasestr(text, "vel"));
    bool is_one_heading =
        !strpbrk(text, ";\t|") && strnlen(text, COLUMN_NAME_SIZE) < COLUMN_NAME_SIZE;
    if ((heading.fit == HEADING_UNFIT || role == COLUMN_PLACE) && is_one_heading &&
        !may_be_velocity)
        take_hints(text, role, &heading);
    return heading;
}

bool heading_read_unit(const char *text, enum column_role role, struct heading *heading)
{
    /* In another alphabet, free words would pass for a sign such as %. */
    if (role == COLUMN_ABILITIES || role >= COLUMN_NEEDS)
        return false;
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
