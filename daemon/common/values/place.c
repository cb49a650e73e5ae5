#include "daemon/common/values/place.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "daemon/common/values/number.h"
#include "daemon/common/values/words.h"

struct axis {
    const char *name, *example;
    char positive, negative; /* its hemispheres */
    double least, most;
};

static const struct axis latitude = {"latitude", "54.51 or 54 30.6 N", 'N', 'S', -90, 90};
static const struct axis longitude = {"longitude", "-74.05 or 74 03.0 W", 'E', 'W', -180, 360};

/* An angle as written. Signs are -1, 1, or 0 where there is none. */
struct written_angle {
    int sign, hemisphere;
    double parts[3]; /* degrees, minutes, seconds */
    size_t part_count;
    size_t leading_digits;
};

static int scan_hemisphere(const char **cursor, const struct axis *axis)
{
    int letter = toupper((unsigned char)**cursor);
    if (letter != axis->positive && letter != axis->negative)
        return 0;
    *cursor = words_skip_spaces(*cursor + 1);
    return letter == axis->positive ? 1 : -1;
}

/* Skips what may follow the degrees, the minutes or the seconds. */
static const char *skip_unit(const char *text, size_t part)
{
    static const char *const units[3][7] = {
        {"°", "º", "˚", "deg", "d"},
        {"'", "′", "’", "´", "min"},
        {"\"", "″", "”", "''", "′′", "’’"},
    };
    if ((*text == ':' || *text == '-') && isdigit((unsigned char)text[1]))
        return text + 1;
    text = words_skip_spaces(text);
    for (const char *const *unit = units[part]; *text && *unit; unit++)
        if (strncmp(text, *unit, strlen(*unit)) == 0)
            return words_skip_spaces(text + strlen(*unit));
    return text;
}

static bool scan_angle(const char *text, const struct axis *axis, struct written_angle *angle)
{
    text = words_skip_spaces(text);
    angle->hemisphere = scan_hemisphere(&text, axis);
    angle->sign = number_scan_sign(&text);
    angle->leading_digits = strspn(text, "0123456789");
    for (bool whole = true; whole && angle->part_count < 3;) {
        const char *start = text;
        if (!number_scan(&text, &angle->parts[angle->part_count]))
            break;
        whole = start + strspn(start, "0123456789") == text;
        text = skip_unit(text, angle->part_count++);
    }
    if (angle->hemisphere == 0)
        angle->hemisphere = scan_hemisphere(&text, axis);
    return angle->part_count > 0 && *text == '\0';
}

static bool parse_angle(const char *text, const struct axis *axis, double *degrees,
                        struct error *error)
{
    struct written_angle angle = {0};
    if (!scan_angle(text, axis, &angle))
        return error_set(error, ERROR_BAD_REQUEST, "%s is not a %s, such as %s",
                         words_quote(text).text, axis->name, axis->example);
    if (angle.hemisphere < 0 && angle.sign != 0)
        return error_set(error, ERROR_BAD_REQUEST, "%s has both a sign and %c; keep one of them",
                         words_quote(text).text, axis->negative);
    /* NMEA runs degrees and minutes together: 5430.575N. */
    if (angle.hemisphere != 0 && angle.part_count == 1 && angle.leading_digits >= 4) {
        angle.parts[1] = fmod(angle.parts[0], 100);
        angle.parts[0] = floor(angle.parts[0] / 100);
    }
    if (angle.parts[1] >= 60 || angle.parts[2] > 60)
        return error_set(error, ERROR_BAD_REQUEST, "%s is not a %s: minutes and seconds end at 60",
                         words_quote(text).text, axis->name);

    *degrees = angle.parts[0] + angle.parts[1] / 60 + angle.parts[2] / 3600;
    if (angle.sign < 0 || angle.hemisphere < 0)
        *degrees = 0 - *degrees;
    if (*degrees < axis->least || *degrees > axis->most)
        return error_set(error, ERROR_BAD_REQUEST, "%s is not a %s, which is from %g to %g degrees",
                         words_quote(text).text, axis->name, axis->least, axis->most);
    return true;
}

bool place_parse_latitude(const char *text, double *degrees, struct error *error)
{
    return parse_angle(text, &latitude, degrees, error);
}

bool place_parse_longitude(const char *text, double *degrees, struct error *error)
{
    if (!parse_angle(text, &longitude, degrees, error))
        return false;
    if (*degrees > 180)
        *degrees -= 360;
    return true;
}

bool place_parse(const char *text, struct place *place, struct error *error)
{
    char first[128];
    size_t length = strcspn(text, ",");
    if (text[length] != ',' || strchr(text + length + 1, ',') || length >= sizeof first)
        return error_set(error, ERROR_BAD_REQUEST, "%s is not LAT,LON, such as 40.64,-74.05",
                         words_quote(text).text);
    snprintf(first, sizeof first, "%.*s", (int)length, text);
    *place = (struct place){.kind = PLACE_GEOGRAPHIC};
    return place_parse_latitude(first, &place->lat, error) &&
           place_parse_longitude(text + length + 1, &place->lon, error);
}

bool place_equal(const struct place *a, const struct place *b)
{
    if (a->kind == PLACE_GEOGRAPHIC)
        return b->kind == a->kind && a->lat == b->lat && a->lon == b->lon;
    if (a->kind == PLACE_PLANE)
        return b->kind == a->kind && a->east == b->east && a->north == b->north;
    return b->kind == a->kind;
}
