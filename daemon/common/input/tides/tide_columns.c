#include "daemon/common/input/tides/tide_columns.h"

#define COMPONENTS (ROLE(TIME) | ROLE(U) | ROLE(V))
#define SPEED_AND_DIRECTION (ROLE(TIME) | ROLE(SPEED) | ROLE(TOWARD))
#define FLOOD_AND_EBB (ROLE(TIME) | ROLE(SIGNED_SPEED) | ROLE(FLOOD_TOWARD) | ROLE(EBB_TOWARD))

static const char *describe_lack(const struct roles *roles)
{
    if (roles->found == 0)
        return "there is no header of a tide table";
    if (!roles_have(roles, COLUMN_TIME))
        return "the header has no time column";
    if (roles_have(roles, COLUMN_SIGNED_SPEED))
        return "the header has Velocity_Major, but not both meanFloodDir and meanEbbDir";
    if (roles_have(roles, COLUMN_SPEED))
        return "the header has a speed but no direction";
    if (roles_have(roles, COLUMN_TOWARD))
        return "the header has a direction but no speed";
    if (roles->found & (ROLE(U) | ROLE(V)))
        return "the header has only one of u and v";
    return "the header has a time but no current, and heights of the tide will not do";
}

static bool check(struct roles *roles, const struct cells *header, struct error *error)
{
    (void)header;
    if (!roles->group)
        return error_set(error, ERROR_BAD_FILE,
                         "%s; a tide table has the columns time,speed,toward or time,u,v",
                         describe_lack(roles));
    /* A meter's file may give the current in both forms, and name the unit of only one. */
    if (roles->group == COMPONENTS && roles_have_all(roles, SPEED_AND_DIRECTION) &&
        roles->columns[COLUMN_U].heading.unit == 0 &&
        roles->columns[COLUMN_SPEED].heading.unit != 0)
        roles->group = SPEED_AND_DIRECTION;
    return true;
}

const struct csv_form tide_columns = {
    .groups = {COMPONENTS, SPEED_AND_DIRECTION, FLOOD_AND_EBB},
    .example = "time,speed,toward",
    .check = check,
};
