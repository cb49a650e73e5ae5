/*
 * A comma may be a decimal mark, and a space may part degrees from minutes. So the text is cut at
 * each separator in turn, from the plainest kind to the most doubtful, and a kind settles it when
 * exactly one of its cuts gives two angles.
 */
#include "daemon/common/input/positions/place_text.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "daemon/common/values/words.h"

enum { PLACE_TEXT_SIZE = 128 };

static char *skip_prefix(char *text, const char *prefix)
{
    size_t length = strlen(prefix);
    return strncasecmp(text, prefix, length) == 0 ? words_trim(text + length) : text;
}

static char *strip_brackets(char *text)
{
    size_t length = strlen(text);
    if (length < 2 || !strchr("([", text[0]) || !strchr(")]", text[length - 1]))
        return text;
    text[length - 1] = '\0';
    return words_trim(text + 1);
}

/* Gives the first two numbers of a point in well-known text, or NULL if it is none. */
static char *open_point(char *text)
{
    text = skip_prefix(text, "SRID=4326;");
    char *rest = skip_prefix(text, "POINT");
    if (rest == text)
        return NULL;
    char *numbers = strip_brackets(rest + strspn(rest, "ZMzm "));
    char *second = numbers + strcspn(numbers, " ");
    second += strspn(second, " ");
    second[strcspn(second, " ")] = '\0';
    return numbers;
}

static bool parse_halves(const char *text, const char *cut, enum place_order order,
                         struct place *place, struct error *error)
{
    char first[PLACE_TEXT_SIZE];
    snprintf(first, sizeof first, "%.*s", (int)(cut - text), text);
    const char *second = cut + 1;
    if (strpbrk(first, "NS") || strchr(second, 'W'))
        order = PLACE_ORDER_LAT_FIRST;
    else if (strpbrk(second, "NS") || strchr(first, 'W'))
        order = PLACE_ORDER_LON_FIRST;
    bool is_lon_first = order == PLACE_ORDER_LON_FIRST;
    *place = (struct place){.kind = PLACE_GEOGRAPHIC};
    return place_parse_latitude(is_lon_first ? second : first, &place->lat, error) &&
           place_parse_longitude(is_lon_first ? first : second, &place->lon, error);
}

static bool parse_pair(const char *text, enum place_order order, struct place *place,
                       struct error *error)
{
    static const char *const separators[] = {";", "/", "|", ", ", ",", " "};
    error_format(error, ERROR_BAD_REQUEST,
                 "%s is not a latitude and a longitude, such as 43.1,5.9 or POINT (5.9 43.1)",
                 words_quote(text).text);
    for (size_t i = 0; i < sizeof separators / sizeof *separators; i++) {
        const char *separator = separators[i], *cut = strstr(text, separator);
        if (cut && !strstr(cut + 1, separator))
            return parse_halves(text, cut, order, place, error);
        size_t readings = 0;
        for (; cut && *separator == ' '; cut = strchr(cut + strspn(cut, " "), ' ')) {
            struct place reading;
            if (parse_halves(text, cut, order, &reading, &(struct error){0}) && readings++ == 0)
                *place = reading;
        }
        if (readings > 0)
            return readings == 1;
    }
    return false;
}

bool place_text_parse(const char *text, enum place_order order, struct place *place,
                      struct error *error)
{
    char copy[PLACE_TEXT_SIZE];
    if (snprintf(copy, sizeof copy, "%s", text) >= PLACE_TEXT_SIZE)
        return error_set(error, ERROR_BAD_REQUEST, "%s is too long for one place",
                         words_quote(text).text);
    const char *point = open_point(copy);
    if (point)
        return parse_pair(point, PLACE_ORDER_LON_FIRST, place, error);
    char *labelled = skip_prefix(copy, "LatLng");
    if (labelled != copy)
        return parse_pair(strip_brackets(labelled), PLACE_ORDER_LAT_FIRST, place, error);
    if (order == PLACE_ORDER_UNKNOWN && !strpbrk(text, "NSW") && strpbrk(text, "0123456789"))
        return error_set(error, ERROR_BAD_REQUEST,
                         "%s could have its latitude or its longitude first; head the column "
                         "lat/lon or lon/lat",
                         words_quote(text).text);
    return parse_pair(strip_brackets(copy), order, place, error);
}
