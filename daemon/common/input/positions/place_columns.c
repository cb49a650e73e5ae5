#include "daemon/common/input/positions/place_columns.h"

#define DEGREES (ROLE(LAT) | ROLE(LON))

static bool refuse_missing(const struct roles *roles, const struct cells *header,
                           struct error *error)
{
    for (size_t i = 0; i < cells_count(header) && i < ROLES_WIDTH_MAX; i++)
        if (heading_read(cells_at(header, i), COLUMN_EAST, "x").fit != HEADING_UNFIT)
            return error_set(error, ERROR_BAD_FILE,
                             "trades disagree on what x and y mean; say which with --columns "
                             "east=x,north=y (metres) or --columns lon=x,lat=y (degrees)");
    for (enum column_role role = COLUMN_LAT; role <= COLUMN_NORTH; role++) {
        enum column_role partner = (role - COLUMN_LAT) % 2 == 0 ? role + 1 : role - 1;
        if (roles_have(roles, role))
            return error_set(error, ERROR_BAD_FILE,
                             "the header has %s but no %s column; name it with --columns "
                             "%s=HEADING",
                             columns_role_name(role), columns_role_name(partner),
                             columns_role_name(partner));
    }
    return error_set(error, ERROR_BAD_FILE,
                     "no header with lat and lon, or east and north; add one such as id,lat,lon, "
                     "or name the columns with --columns id=A,lat=B,lon=C");
}

static bool check(struct roles *roles, const struct cells *header, struct error *error)
{
    role_set both = DEGREES | PLACE_COLUMNS_PLANE;
    if (!roles->group)
        return refuse_missing(roles, header, error);
    bool is_one_named = !(roles->hinted & roles->group) && (roles->hinted & both);
    return !roles_have_all(roles, both) || is_one_named ||
           error_set(error, ERROR_BAD_FILE,
                     "there are columns for both lat and lon, and east and north; choose with "
                     "--columns lat=HEADING or --columns east=HEADING");
}

#define PLACE_FORM                                                                      \
    .groups = {DEGREES, PLACE_COLUMNS_PLANE, ROLE(PLACE)}, .by_hint_only = ROLE(PLACE), \
    .can_be_named = true, .example = "id,lat,lon", .check = check

const struct csv_form place_columns_untimed = {PLACE_FORM, .extras = ROLE(ID)};
const struct csv_form place_columns_timed = {PLACE_FORM, .extras = ROLE(ID) | ROLE(TIME)};
