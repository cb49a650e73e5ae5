/* What a column's heading says: "Latitude (deg)", "date_UTC", "eastKm". */
#ifndef EVORON_DAEMON_COMMON_INPUT_CSV_HEADING_H
#define EVORON_DAEMON_COMMON_INPUT_CSV_HEADING_H

#include <stdbool.h>

#include "daemon/common/input/csv/columns.h"
#include "daemon/common/input/text/timestamp.h"
#include "daemon/common/values/place.h"

/* How well a heading fits a role. A column yields to one that fits better. */
enum heading_fit {
    HEADING_UNFIT,
    HEADING_FAINT,
    HEADING_HINTED, /* it is no name of the role, but holds a word for it */
    HEADING_POSSIBLE,
    HEADING_USUAL,
    HEADING_CERTAIN,
};

struct heading {
    enum heading_fit fit;
    bool remarked;          /* brackets hold words that mean nothing here */
    bool is_zoned;          /* it names a time zone */
    bool date;              /* the time of day may be in another column */
    char hemisphere;        /* 'S' or 'W' if the numbers count that way, or else 0 */
    bool is_reversed;       /* a direction tells where the water comes from */
    enum place_order order; /* of a place in one cell */
    double unit;            /* in metres, seconds, degrees, m/s, W or Wh; 0 if none is named */
    struct timestamp_style times; /* its zone and the order of its dates */
};

/* Reads `text` as the heading of `role`. If the user named that heading, no other name fits. */
struct heading heading_read(const char *text, enum column_role role, const char *named);

/* The same without a name from the user, but a hint fits too. */
struct heading heading_guess(const char *text, enum column_role role);

/* Reads a cell from a row of units under the header. False if it holds anything else. */
bool heading_read_unit(const char *text, enum column_role role, struct heading *heading);

/* Whether this heads the letters N and S, or E and W, for the column before it. */
bool heading_is_hemisphere(const char *text);

#endif
