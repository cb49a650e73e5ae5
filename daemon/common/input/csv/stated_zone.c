#include "daemon/common/input/csv/stated_zone.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/common/input/text/timestamp.h"

#define SEPARATORS ",;\t|"

enum { TITLE_SIZE = 256, QUARTER_HOUR = 900, OFFSET_SECONDS_MAX = 14 * 3600 };

/* What follows the first of these words that the text has, or NULL. */
static const char *after_any(const char *text, const char *const *words)
{
    for (; *words; words++)
        for (const char *at = text; (at = strcasestr(at, *words)); at++)
            if ((at == text || !isalpha((unsigned char)at[-1])) &&
                !isalpha((unsigned char)at[strlen(*words)]))
                return at + strlen(*words);
    return NULL;
}

/*
 * The first name of a zone, with any offset from it. "Key West" and "wet" are no zones. Gives what
 * follows, or NULL.
 */
static const char *find_named(const char *text, int *offset)
{
    while (*text) {
        char word[8] = "";
        size_t length = 0, capitals = 0;
        for (; isalpha((unsigned char)text[length]); length++)
            capitals += isupper((unsigned char)text[length]) != 0;
        snprintf(word, sizeof word, "%.*s", (int)length, text);
        text += length ? length : 1;
        bool is_name = length > 2 ? capitals == length || strcasestr("utc gmt", word)
                                  : capitals == 2 && (*text == '+' || *text == '-');
        if (is_name && timestamp_find_zone(word, offset)) {
            text += strspn(text, " ");
            timestamp_scan_offset(&text, offset);
            return text;
        }
    }
    return NULL;
}

/* As "GMT + 1" and "an hour ahead of UTC" do. "Etc/GMT-1" and "CET-1CEST" turn the sign round. */
static bool gives_offset_oddly(const char *text)
{
    static const char *const SUMS[] = {"plus", "minus", "ahead", "behind", "subtract", NULL};
    int offset = 0;
    const char *rest = find_named(text, &offset);
    bool is_unread =
        rest && strspn(rest, "+-") && isdigit((unsigned char)rest[strspn(rest, "+- ")]);
    bool is_turned = rest && offset != 0 &&
                     (strcasestr(text, "etc/") ||
                      (isdigit((unsigned char)rest[-1]) && isupper((unsigned char)*rest)));
    return is_unread || is_turned || after_any(text, SUMS);
}

bool stated_zone_is_local(const char *text)
{
    static const char *const NAMES[] = {"lst",           "ldt",          "bst",
                                        "cst",           "cdt",          "ist",
                                        "ast",           "adt",          "local standard",
                                        "daylight time", "summer time",  "standard time",
                                        "european time", "eastern time", "central time",
                                        "mountain time", "pacific time", "heure locale",
                                        "hora local",    "ortszeit",     NULL};
    static const char *const REGIONS[] = {"Africa", "America", "Asia", "Atlantic", "Australia",
                                          "Europe", "Pacific", "US",   NULL};
    static const char *const LOCAL[] = {"local", NULL};
    const char *city = after_any(text, REGIONS);
    return after_any(text, NAMES) || (city && *city == '/') ||
           (after_any(text, LOCAL) && strcasestr(text, "time"));
}

static bool read_value(const char *text, bool is_in_seconds, int *offset)
{
    text += strspn(text, " :=\"'" SEPARATORS);
    char *end;
    long seconds = strtol(text, &end, 10);
    if (!is_in_seconds)
        return find_named(text, offset) || timestamp_scan_offset(&text, offset);
    *offset = labs(seconds) <= OFFSET_SECONDS_MAX ? (int)seconds : 0;
    return end != text && *offset == seconds && seconds % QUARTER_HOUR == 0;
}

static bool holds_clock(const char *text)
{
    for (const char *at = text; (at = strchr(at, ':')); at++) {
        const char *start = at;
        while (start > text && isdigit((unsigned char)start[-1]))
            start--;
        if (start < at && isdigit((unsigned char)at[1]) &&
            (start == text || !strchr("+-", start[-1])))
            return true;
    }
    return false;
}

static void note(struct stated_zone *zone, uint64_t line, bool is_clear, int offset)
{
    uint64_t *first = !is_clear                ? &zone->unclear_line
                      : zone->line == 0        ? &zone->line
                      : offset != zone->offset ? &zone->rival_line
                                               : NULL;
    if (first == &zone->line)
        zone->offset = offset;
    if (first && *first == 0)
        *first = line;
}

static void take_from_column(struct stated_zone *zone, char *title, uint64_t line)
{
    const char *cell = "";
    for (; zone->column > 0; zone->column--)
        cell = title ? strsep(&title, SEPARATORS) : "";
    int offset = 0;
    if (read_value(cell, zone->is_in_seconds, &offset))
        note(zone, line, true, offset);
}

void stated_zone_offer(struct stated_zone *zone, const struct text_line *line)
{
    static const char *const SECONDS[] = {"utc_offset_seconds", NULL};
    static const char *const ZONES[] = {"timezone_abbreviation",
                                        "time zone",
                                        "timezone",
                                        "time_zone",
                                        "time-zone",
                                        "zeitzone",
                                        "utc offset",
                                        "utc_offset",
                                        "tz",
                                        NULL};
    char title[TITLE_SIZE];
    snprintf(title, sizeof title, "%s", line->text);
    if (zone->column > 0) {
        take_from_column(zone, title, line->number);
        snprintf(title, sizeof title, "%s", line->text);
    }
    int offset = 0;
    const char *seconds = after_any(title, SECONDS),
               *value = seconds ? seconds : after_any(title, ZONES);
    if (value) {
        bool is_clear = read_value(value, seconds != NULL, &offset) && !gives_offset_oddly(value);
        note(zone, line->number, is_clear, offset);
        zone->is_in_seconds = seconds != NULL;
        zone->column = !is_clear;
        for (const char *at = title; !is_clear && at < value; at++)
            zone->column += strchr(SEPARATORS, *at) != NULL;
    } else if (find_named(title, &offset)) {
        bool is_odd = gives_offset_oddly(title);
        /* "Printed at 10:15 CET" says nothing sure about the rows. */
        bool is_clear =
            !holds_clock(title) && !is_odd &&
            (strcasestr(title, "time") || strcasestr(title, "utc") || strcasestr(title, "gmt"));
        if (is_clear || is_odd || offset != 0)
            note(zone, line->number, is_clear, offset);
    } else if (stated_zone_is_local(title)) {
        note(zone, line->number, false, 0);
    }
}
