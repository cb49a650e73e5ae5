/* The roles that columns can have, and the headings that the user names for them. */
#ifndef EVORON_DAEMON_COMMON_INPUT_CSV_COLUMNS_H
#define EVORON_DAEMON_COMMON_INPUT_CSV_COLUMNS_H

#include <stdbool.h>
#include <stdint.h>

#include "lib/base/error.h"

enum column_role {
    COLUMN_ID,
    COLUMN_TIME,
    COLUMN_LAT,
    COLUMN_LON,
    COLUMN_EAST,
    COLUMN_NORTH,
    COLUMN_PLACE, /* latitude and longitude in one cell */
    COLUMN_TOWARD,
    COLUMN_FLOOD_TOWARD,
    COLUMN_EBB_TOWARD,
    COLUMN_SPEED,
    COLUMN_SIGNED_SPEED, /* above 0 on the flood, and below 0 on the ebb */
    COLUMN_U,
    COLUMN_V,
    COLUMN_VEHICLE_SPEED, /* this and the next eight are in the order of enum description_key */
    COLUMN_POWER,
    COLUMN_HOTEL_LOAD,
    COLUMN_TOP_SPEED,
    COLUMN_EXPONENT,
    COLUMN_BATTERY,
    COLUMN_RESERVE,
    COLUMN_HOME,
    COLUMN_ABILITIES,
    COLUMN_HOME_LAT,
    COLUMN_HOME_LON,
    COLUMN_HOME_EAST,
    COLUMN_HOME_NORTH,
    COLUMN_CHARGE,
    COLUMN_WITHIN,
    COLUMN_DURATION,
    COLUMN_NEEDS,
    COLUMN_ONLY,
    COLUMN_NOTE,
    COLUMN_ROLES,
};

typedef uint64_t role_set;
#define ROLE_BIT(role) ((role_set)1 << (role))
#define ROLE(name) ROLE_BIT(COLUMN_##name)
_Static_assert(COLUMN_ROLES <= 64, "a bit for each role");

enum { COLUMN_NAME_SIZE = 128 };

/*
 * The headings that the user named. A role left empty is told from the header, so a zeroed struct
 * names nothing, as does NULL wherever one is taken.
 */
struct columns {
    char names[COLUMN_ROLES][COLUMN_NAME_SIZE];
    /*
     * NULL, unless the names serve several files. Then a header may lack some, and sets the flag
     * here for each role whose name it has.
     */
    bool *found;
};

/* Reads the argument of --columns, such as "id=A,east=B,north=C". */
bool columns_parse(const char *text, struct columns *columns, struct error *error);

/* Refuses the name of a role for want of such a column. Returns false. */
bool columns_refuse_absent(const struct columns *columns, enum column_role role,
                           struct error *error);

/* The role as messages spell it, and --columns too if it can name the role. */
const char *columns_role_name(enum column_role role);
bool columns_can_name(enum column_role role);

/* The role whose cells are written like these: COLUMN_LAT for COLUMN_HOME_LAT. Mostly the same. */
enum column_role columns_plain_role(enum column_role role);

#endif
