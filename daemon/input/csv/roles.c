#include "daemon/input/csv/roles.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "daemon/values/words.h"

bool roles_have(const struct roles *roles, enum column_role role)
{
    return roles->columns[role].heading.fit != HEADING_UNFIT;
}

static bool has_pair(const struct roles *roles, enum place_kind kind)
{
    return kind == PLACE_GEOGRAPHIC
               ? roles_have(roles, COLUMN_LAT) && roles_have(roles, COLUMN_LON)
               : roles_have(roles, COLUMN_EAST) && roles_have(roles, COLUMN_NORTH);
}

/* Naming one of a pair of coordinates rules the other pair out. */
static bool is_wanted(enum column_role role, const struct columns *named, bool wants_time)
{
    if (role == COLUMN_LAT || role == COLUMN_LON)
        return !named->names[COLUMN_EAST][0] && !named->names[COLUMN_NORTH][0];
    if (role == COLUMN_EAST || role == COLUMN_NORTH)
        return !named->names[COLUMN_LAT][0] && !named->names[COLUMN_LON][0];
    return role == COLUMN_ID || wants_time;
}

static bool is_named(const char *text, const struct columns *named)
{
    for (enum column_role role = 0; role < COLUMN_ROLES; role++)
        if (strcasecmp(text, named->names[role]) == 0)
            return true;
    return false;
}

static struct role_column find_column(const struct cells *cells, enum column_role role,
                                      const struct columns *named)
{
    struct role_column best = {0};
    for (size_t i = 0; i < cells_count(cells) && i < ROLES_WIDTH_MAX; i++) {
        const char *text = cells_at(cells, i);
        if (!named->names[role][0] && is_named(text, named))
            continue;
        struct heading heading = heading_read(text, role, named->names[role]);
        if (heading.fit > best.heading.fit) {
            best = (struct role_column){.heading = heading, .index = i};
        } else if (heading.fit == best.heading.fit && heading.fit != HEADING_UNFIT) {
            /* A third candidate spoils the pairing of a date with a time. */
            heading.date = best.has_rival ? best.heading.date : heading.date;
            best.has_rival = true;
            best.rival_index = i;
            best.rival = heading;
        }
    }
    return best;
}

struct roles roles_guess(const struct cells *cells, const struct columns *named, bool wants_time)
{
    struct columns present = *named;
    for (enum column_role role = 0; role < COLUMN_ROLES && named->found; role++)
        if (find_column(cells, role, named).heading.fit == HEADING_UNFIT)
            present.names[role][0] = '\0';

    struct roles roles = {0};
    for (enum column_role role = 0; role < COLUMN_ROLES; role++) {
        if (is_wanted(role, &present, wants_time))
            roles.columns[role] = find_column(cells, role, &present);
        roles.roles_found += roles_have(&roles, role);
    }
    roles.kind = has_pair(&roles, PLACE_GEOGRAPHIC) ? PLACE_GEOGRAPHIC
                 : has_pair(&roles, PLACE_PLANE)    ? PLACE_PLANE
                                                    : PLACE_NONE;
    return roles;
}

bool roles_refuse_rival(const struct roles *roles, const struct cells *header,
                        enum column_role role, struct error *error)
{
    const struct role_column *column = &roles->columns[role];
    return error_set(error, ERROR_BAD_FILE,
                     "column %zu (%s) and column %zu (%s) could both be the %s; choose with "
                     "--columns %s=HEADING",
                     column->index + 1, cells_at(header, column->index), column->rival_index + 1,
                     cells_at(header, column->rival_index), columns_role_name(role),
                     columns_role_name(role));
}

static bool refuse_missing(const struct roles *roles, const struct cells *header,
                           struct error *error)
{
    for (size_t i = 0; i < cells_count(header) && i < ROLES_WIDTH_MAX; i++)
        if (heading_read(cells_at(header, i), COLUMN_EAST, "x").fit != HEADING_UNFIT)
            return error_set(error, ERROR_BAD_FILE,
                             "trades disagree on what x and y mean; say which with --columns "
                             "east=x,north=y (metres) or --columns lon=x,lat=y (degrees)");
    for (enum column_role role = COLUMN_LAT; role < COLUMN_ROLES; role++) {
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

static bool settle_rival(struct roles *roles, const struct cells *header, enum column_role role,
                         struct error *error)
{
    struct role_column *column = &roles->columns[role];
    if (role != COLUMN_TIME || column->heading.date == column->rival.date)
        return roles_refuse_rival(roles, header, role, error);
    if (column->rival.date)
        *column = (struct role_column){column->rival, column->rival_index, true, column->index,
                                       column->heading};
    if (column->rival.times.zone != 0)
        column->heading.times.zone = column->rival.times.zone;
    column->heading.remarked |= column->rival.remarked;
    return true;
}

bool roles_settle(struct roles *roles, const struct cells *header, const struct columns *named,
                  bool wants_time, struct error *error)
{
    for (enum column_role role = 0; role < COLUMN_ROLES; role++) {
        if (!named->names[role][0])
            continue;
        if (named->found)
            named->found[role] |= find_column(header, role, named).heading.fit != HEADING_UNFIT;
        else if (!roles_have(roles, role) && is_wanted(role, named, wants_time))
            return columns_refuse_absent(named, role, error);
    }
    if (roles->kind == PLACE_NONE)
        return refuse_missing(roles, header, error);
    if (roles->kind == PLACE_GEOGRAPHIC && has_pair(roles, PLACE_PLANE))
        return error_set(error, ERROR_BAD_FILE,
                         "there are columns for both lat and lon, and east and north; choose with "
                         "--columns lat=HEADING or --columns east=HEADING");

    enum column_role unused = roles->kind == PLACE_GEOGRAPHIC ? COLUMN_EAST : COLUMN_LAT;
    roles->columns[unused] = roles->columns[unused + 1] = (struct role_column){0};
    for (enum column_role role = 0; role < COLUMN_ROLES; role++)
        if (roles->columns[role].has_rival && !settle_rival(roles, header, role, error))
            return false;
    return true;
}
