#include "daemon/common/input/tides/tide_rows.h"

#include <inttypes.h>
#include <math.h>
#include <strings.h>

#include "daemon/common/input/csv/time_cells.h"
#include "daemon/common/values/currents.h"
#include "daemon/common/values/settings.h"
#include "daemon/common/values/words.h"

/* In m/s. Below it, a number such as 999 is taken for a speed, as it may be in mm/s. */
static const double FILL_SPEED_LEAST = 5;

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

static bool check_header(struct roles *roles, const struct cells *header, struct error *error)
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

/* A time, with u and v, a speed and a direction, or NOAA's signed speed and two directions. */
static const struct csv_form TIDE_FORM = {
    .groups = {COMPONENTS, SPEED_AND_DIRECTION, FLOOD_AND_EBB},
    .example = "time,speed,toward",
    .check = check_header,
};

bool tide_rows_open(struct tide_rows *rows, const char *path, double unit,
                    const struct reporter *reporter, struct error *error)
{
    *rows = (struct tide_rows){.unit = unit};
    if (!csv_file_open(&rows->file, path, &TIDE_FORM, NULL, reporter, error))
        return false;
    csv_file_warn_of_remarks(&rows->file);
    rows->is_tidal = csv_file_has(&rows->file, COLUMN_SIGNED_SPEED);
    return true;
}

void tide_rows_close(struct tide_rows *rows)
{
    csv_file_close(&rows->file);
}

static enum column_role first_speed(const struct csv_file *file)
{
    return csv_file_has(file, COLUMN_U)       ? COLUMN_U
           : csv_file_has(file, COLUMN_SPEED) ? COLUMN_SPEED
                                              : COLUMN_SIGNED_SPEED;
}

/* 0 if nothing names it. One of u and v may name it for both. */
static double named_unit(const struct tide_rows *rows, enum column_role role)
{
    double own = csv_file_heading(&rows->file, role)->unit;
    double other = csv_file_heading(&rows->file, role == COLUMN_U ? COLUMN_V : COLUMN_U)->unit;
    return own != 0 ? own : other != 0 ? other : rows->unit;
}

static bool speaks_of_slack(const struct csv_file *file)
{
    for (size_t i = 0; i < cells_count(&file->row); i++)
        if (strncasecmp(cells_at(&file->row, i), "slack", sizeof "slack" - 1) == 0)
            return true;
    return false;
}

/* In m/s, or NAN for a cell without a value. NOAA leaves it out at slack water. */
static bool read_speed(struct tide_rows *rows, enum column_role role, double *speed,
                       struct error *error)
{
    struct csv_file *file = &rows->file;
    const char *cell = csv_file_cell(file, role);
    double unit = named_unit(rows, role);
    if (words_include("slack", cell) || cells_is_missing(cell)) {
        *speed = speaks_of_slack(file) ? 0 : NAN;
        return true;
    }
    /* Only in a small unit can a speed run to thousands, so otherwise 1,234 has a decimal comma. */
    bool may_be_thousands = unit != 0 && 1000 * unit <= CURRENTS_SPEED_MAX;
    if (!number_parse_cell(
            cell, may_be_thousands ? &file->mark : &(enum decimal_mark){DECIMAL_LIKELY_COMMA},
            speed, error))
        return csv_file_blame(file, role, error);
    *speed *= unit != 0 ? unit : 1;
    if (fabs(*speed) >= FILL_SPEED_LEAST && cells_is_fill_value(cell))
        *speed = NAN;
    if (role != COLUMN_SPEED || !(*speed < 0))
        return true;
    error_format(error, ERROR_BAD_FILE,
                 "%s is negative; if that marks the ebb, head the column Velocity_Major, and add "
                 "the columns meanFloodDir and meanEbbDir",
                 words_quote(cell).text);
    return csv_file_blame(file, role, error);
}

static bool find_compass_point(const char *word, double *degrees)
{
    static const char *const points[] = {
        "n north", "nne", "ne northeast", "ene", "e east", "ese", "se southeast", "sse",
        "s south", "ssw", "sw southwest", "wsw", "w west", "wnw", "nw northwest", "nnw",
    };
    const size_t count = sizeof points / sizeof *points;
    for (size_t i = 0; i < count; i++) {
        if (words_include(points[i], word)) {
            *degrees = 360.0 * (double)i / (double)count;
            return true;
        }
    }
    return false;
}

static bool parse_bearing(const char *cell, double unit, double *degrees, struct error *error)
{
    const char *rest = cell;
    int sign = number_scan_sign(&rest);
    if (!number_scan(&rest, degrees) ||
        (*rest && !words_include("° º °T ºT T deg", words_skip_spaces(rest))))
        return find_compass_point(cell, degrees) ||
               error_set(error, ERROR_BAD_FILE,
                         "%s is not a direction from true north, such as 45 or NE",
                         words_quote(cell).text);
    *degrees *= (sign < 0 ? -1 : 1) * (unit != 0 ? unit : 1);
    return settings_take_direction(*degrees, degrees, error);
}

/* Where the water goes, or NAN for a cell without a value. */
static bool read_direction(const struct csv_file *file, enum column_role role, double *degrees,
                           struct error *error)
{
    const char *cell = csv_file_cell(file, role);
    const struct heading *heading = csv_file_heading(file, role);
    if (parse_bearing(cell, heading->unit, degrees, error)) {
        *degrees += heading->is_reversed ? 180 : 0;
        return true;
    }
    *degrees = NAN;
    return cells_is_missing(cell) || cells_is_fill_value(cell) || words_include("slack", cell) ||
           csv_file_blame(file, role, error);
}

static bool read_velocity(struct tide_rows *rows, double *east, double *north, struct error *error)
{
    enum column_role role = first_speed(&rows->file);
    if (role == COLUMN_U)
        return read_speed(rows, COLUMN_U, east, error) && read_speed(rows, COLUMN_V, north, error);

    double speed, toward = 0;
    if (!read_speed(rows, role, &speed, error))
        return false;
    enum column_role direction = role == COLUMN_SPEED ? COLUMN_TOWARD
                                 : speed > 0          ? COLUMN_FLOOD_TOWARD
                                                      : COLUMN_EBB_TOWARD;
    /* Slack water needs no direction. */
    if (fabs(speed) > 0 && !read_direction(&rows->file, direction, &toward, error))
        return false;
    *east = fabs(speed) * sin(toward * M_PI / 180);
    *north = fabs(speed) * cos(toward * M_PI / 180);
    return true;
}

static bool check_speed(const struct tide_rows *rows, double speed, struct error *error)
{
    const struct csv_file *file = &rows->file;
    if ((float)speed <= CURRENTS_SPEED_MAX)
        return true;
    error_format(error, ERROR_TOO_LARGE,
                 "a current of %.6g m/s is beyond the limit of %g m/s, and likely an error of "
                 "units; name the unit in the heading, as in speed (cm/s), or with currents.unit",
                 speed, CURRENTS_SPEED_MAX);
    return csv_file_blame(file, first_speed(file), error);
}

static void warn_of_no_unit(const struct tide_rows *rows)
{
    const struct csv_file *file = &rows->file;
    enum column_role role = first_speed(file);
    if (named_unit(rows, role) == 0)
        reporter_warn(file->reporter,
                      "%s:%" PRIu64 ": no unit is named, so speeds are read as m/s; %sadd one such "
                      "as (knots) to the heading, or set currents.unit",
                      file->path, file->header.line,
                      role == COLUMN_SIGNED_SPEED ? "NOAA gives knots or cm/s, so " : "");
}

enum read_status tide_rows_next(struct tide_rows *rows, struct tide_row *row, struct error *error)
{
    struct csv_file *file = &rows->file;
    enum read_status status;
    while ((status = csv_file_next(file, error)) == READ_ITEM) {
        if (words_include("total totals sum mean average", csv_file_cell(file, COLUMN_TIME))) {
            csv_file_warn_skipped(file, &(struct skipped_rows){1, file->line}, "of totals");
            continue;
        }
        double east, north;
        if (!read_velocity(rows, &east, &north, error))
            return READ_FAILED;
        if (isnan(east) || isnan(north) || time_cells_are_missing(file)) {
            skipped_rows_add(&rows->gaps, file->line);
            continue;
        }
        if (!check_speed(rows, hypot(east, north), error))
            return READ_FAILED;
        *row = (struct tide_row){.velocity = {(float)east, (float)north},
                                 .line = (uint32_t)file->line,
                                 .says_slack = speaks_of_slack(file)};
        rows->is_tidal |= row->says_slack;
        return time_cells_read(file, &row->time, error) ? READ_ITEM : READ_FAILED;
    }
    if (status == READ_END) {
        csv_file_warn_skipped(file, &rows->gaps, "without a time or a current");
        warn_of_no_unit(rows);
    }
    return status;
}
