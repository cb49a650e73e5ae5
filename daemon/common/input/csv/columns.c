#include "daemon/common/input/csv/columns.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "daemon/common/values/words.h"

const char *columns_role_name(enum column_role role)
{
    static const char *const names[COLUMN_ROLES] = {
        "id",
        "time",
        "lat",
        "lon",
        "east",
        "north",
        "place",
        "direction",
        "flood direction",
        "ebb direction",
        "speed",
        "signed speed",
        "u",
        "v",
        "speed",
        "power",
        "hotel_load",
        "top_speed",
        "exponent",
        "battery",
        "reserve",
        "home",
        "abilities",
        "home_lat",
        "home_lon",
        "home_east",
        "home_north",
        "charge",
        "within",
        "duration",
        "needs",
        "only",
        "note",
    };
    return names[role];
}

enum column_role columns_plain_role(enum column_role role)
{
    if (role >= COLUMN_HOME_LAT && role <= COLUMN_HOME_NORTH)
        return COLUMN_LAT + (role - COLUMN_HOME_LAT);
    return role;
}

bool columns_can_name(enum column_role role)
{
    return role <= COLUMN_NORTH;
}

static bool parse_pair(char *pair, struct columns *columns, struct error *error)
{
    char *heading = strchr(pair, '=');
    if (!heading || !*words_skip_spaces(heading + 1))
        return error_set(error, ERROR_BAD_REQUEST,
                         "%s is not ROLE=HEADING, as in id=name,east=x,north=y",
                         words_quote(pair).text);
    *heading++ = '\0';
    pair = words_trim(pair);
    for (enum column_role role = 0; columns_can_name(role); role++) {
        if (strcasecmp(pair, columns_role_name(role)) != 0)
            continue;
        if (columns->names[role][0])
            return error_set(error, ERROR_BAD_REQUEST, "%s is named twice", pair);
        snprintf(columns->names[role], COLUMN_NAME_SIZE, "%s", words_trim(heading));
        return true;
    }
    return error_set(error, ERROR_BAD_REQUEST, "%s is not id, time, lat, lon, east or north",
                     words_quote(pair).text);
}

bool columns_parse(const char *text, struct columns *columns, struct error *error)
{
    *columns = (struct columns){0};
    do {
        char pair[COLUMN_NAME_SIZE];
        size_t length = strcspn(text, ",");
        if (length >= sizeof pair)
            return error_set(error, ERROR_BAD_REQUEST, "%s is too long for a heading",
                             words_quote(text).text);
        snprintf(pair, sizeof pair, "%.*s", (int)length, text);
        if (!parse_pair(pair, columns, error))
            return false;
        text += length;
    } while (*text++ == ',');

    if ((columns->names[COLUMN_LAT][0] || columns->names[COLUMN_LON][0]) &&
        (columns->names[COLUMN_EAST][0] || columns->names[COLUMN_NORTH][0]))
        return error_set(error, ERROR_BAD_REQUEST, "name lat and lon, or east and north, not both");
    return true;
}

bool columns_refuse_absent(const struct columns *columns, enum column_role role,
                           struct error *error)
{
    return error_set(error, ERROR_BAD_FILE, "no column is headed %s, which --columns names",
                     words_quote(columns->names[role]).text);
}
