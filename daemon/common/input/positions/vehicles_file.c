#include "daemon/common/input/positions/vehicles_file.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/common/input/positions/place_rows.h"
#include "daemon/common/input/positions/place_text.h"
#include "daemon/common/values/fleet.h"

#define THREE_NUMBERS (ROLE(VEHICLE_SPEED) | ROLE(POWER) | ROLE(HOTEL_LOAD))
#define HOME_DEGREES (ROLE(HOME_LAT) | ROLE(HOME_LON))
#define HOME_METRES (ROLE(HOME_EAST) | ROLE(HOME_NORTH))
#define VEHICLE_ROLES ((ROLE(CHARGE) << 1) - ROLE(VEHICLE_SPEED))
#define EXAMPLE "id,speed,power,hotel_load"

static enum column_role role_of(enum description_key key)
{
    return COLUMN_VEHICLE_SPEED + (enum column_role)key;
}

static bool refuse_lack(const struct roles *roles, role_set wanted, struct error *error)
{
    enum column_role lacking = (enum column_role)__builtin_ctzll(wanted & ~roles->found);
    return error_set(error, ERROR_BAD_FILE, "the header has no %s column; it needs %s",
                     columns_role_name(lacking),
                     wanted & THREE_NUMBERS ? EXAMPLE : "both parts of the home");
}

static bool check_header(struct roles *roles, const struct cells *header, struct error *error)
{
    if (!roles->group)
        return refuse_lack(roles, ROLE(ID) | THREE_NUMBERS, error);
    const role_set together[] = {THREE_NUMBERS, HOME_DEGREES, HOME_METRES};
    for (size_t i = 0; i < sizeof together / sizeof *together; i++)
        if (roles->found & together[i] && !roles_have_all(roles, together[i]))
            return refuse_lack(roles, together[i], error);
    /* Such as "battery (mAh)". */
    for (enum description_key key = 0; key <= DESCRIPTION_HOME; key++) {
        const struct role_column *column = &roles->columns[role_of(key)];
        if (column->heading.remarked)
            return error_set(error, ERROR_BAD_FILE,
                             "column %zu (%s): no known unit is in the brackets; give speeds in "
                             "m/s, powers in W, the battery in Wh and a home as LAT,LON",
                             column->index + 1, cells_at(header, column->index));
    }
    return true;
}

static const struct csv_form VEHICLES_FORM = {
    .groups = {ROLE(ID) | THREE_NUMBERS, ROLE(ID) | ROLE(ABILITIES), ROLE(ID) | ROLE(CHARGE)},
    .extras = VEHICLE_ROLES,
    .example = EXAMPLE,
    .check = check_header,
};

static bool is_given(const struct csv_file *file, enum column_role role)
{
    return !cells_is_missing(csv_file_cell(file, role));
}

/* A spreadsheet saves a percentage with its sign. */
static bool read_number(struct csv_file *file, enum column_role role, double *number,
                        struct error *error)
{
    const char *cell = csv_file_cell(file, role);
    size_t length = strlen(cell);
    char bare[32];
    if ((role == COLUMN_RESERVE || role == COLUMN_CHARGE) && length > 1 && length < sizeof bare &&
        cell[length - 1] == '%') {
        snprintf(bare, sizeof bare, "%.*s", (int)length - 1, cell);
        cell = bare;
    }
    if (!number_parse_cell(cell, &file->mark, number, error))
        return false;
    double unit = csv_file_heading(file, role)->unit;
    *number *= unit != 0 ? unit : 1;
    return true;
}

static bool read_numbers(struct csv_file *file, struct vehicle_row *row, struct error *error)
{
    for (enum description_key key = 0; key < DESCRIPTION_NUMBERS; key++) {
        double number;
        if (is_given(file, role_of(key)) &&
            !(read_number(file, role_of(key), &number, error) &&
              description_set(&row->description, key, number, error)))
            return csv_file_blame(file, role_of(key), error);
    }
    return !is_given(file, COLUMN_CHARGE) ||
           (read_number(file, COLUMN_CHARGE, &row->charge, error) &&
            charge_check(row->charge, error)) ||
           csv_file_blame(file, COLUMN_CHARGE, error);
}

/* `*source` becomes the first column that the home stands in. */
static bool read_home(struct csv_file *file, struct place *home, enum column_role *source,
                      struct error *error)
{
    *source = COLUMN_HOME;
    if (is_given(file, COLUMN_HOME) &&
        !place_text_parse(csv_file_cell(file, COLUMN_HOME), PLACE_ORDER_LAT_FIRST, home, error))
        return csv_file_blame(file, COLUMN_HOME, error);
    for (enum column_role first = COLUMN_HOME_LAT; first <= COLUMN_HOME_EAST; first += 2) {
        if (!is_given(file, first) && !is_given(file, first + 1))
            continue;
        if (home->kind != PLACE_NONE) {
            error_format(error, ERROR_BAD_FILE, "the row has two homes; keep one");
            return csv_file_blame(file, first, error);
        }
        for (enum column_role role = first; role <= first + 1; role++)
            if (!place_rows_read_cell(file, role, home, error))
                return csv_file_blame(file, role, error);
        home->kind = first == COLUMN_HOME_LAT ? PLACE_GEOGRAPHIC : PLACE_PLANE;
        *source = first;
    }
    return true;
}

static bool read_row(struct csv_file *file, struct vehicle_row *row, struct error *error)
{
    *row = (struct vehicle_row){.charge = NAN, .line = file->line};
    const char *id = csv_file_cell(file, COLUMN_ID);
    if (!words_check_id(id, strlen(id), error))
        return csv_file_blame(file, COLUMN_ID, error);
    snprintf(row->id, sizeof row->id, "%s", id);

    struct description *description = &row->description;
    enum column_role home;
    if (!read_numbers(file, row, error) || !read_home(file, &description->home, &home, error))
        return false;
    const char *abilities = csv_file_cell(file, COLUMN_ABILITIES);
    if (cells_has_words(abilities) && !abilities_parse(&description->abilities, abilities, error))
        return csv_file_blame(file, COLUMN_ABILITIES, error);
    enum description_key fault;
    return description_settle(description, &fault, error) ||
           csv_file_blame(file, fault == DESCRIPTION_HOME ? home : role_of(fault), error);
}

static bool read_rows(struct csv_file *file, struct vehicles_file *vehicles, struct error *error)
{
    csv_file_warn_of_remarks(file);
    csv_file_warn_of_slips(file, COLUMN_VEHICLE_SPEED, COLUMN_CHARGE, NULL);
    enum read_status status;
    while ((status = csv_file_next(file, error)) == READ_ITEM) {
        if (vehicles->rows.count == FLEET_VEHICLES_MAX) {
            error_format(error, ERROR_TOO_LARGE, "there are more rows than the limit of 10,000");
            return csv_file_blame_line(file, file->line, error);
        }
        struct vehicle_row row;
        if (!read_row(file, &row, error))
            return false;
        if (!ARRAY_PUSH(&vehicles->rows, row))
            return error_no_memory(error);
    }
    return status == READ_END &&
           (vehicles->rows.count > 0 ||
            error_set(error, ERROR_BAD_FILE, "%s: no vehicle is below the header", file->path));
}

static int compare_with_id(const void *id, const void *row)
{
    return strcmp(id, ((const struct vehicle_row *)row)->id);
}

static int compare_rows(const void *left, const void *right)
{
    const struct vehicle_row *a = left, *b = right;
    int order = strcmp(a->id, b->id);
    return order != 0 ? order : (a->line > b->line) - (a->line < b->line);
}

static bool say_the_same(const struct vehicle_row *a, const struct vehicle_row *b)
{
    return description_equal(&a->description, &b->description) &&
           (a->charge == b->charge || (isnan(a->charge) && isnan(b->charge)));
}

static bool drop_repeats(const struct csv_file *file, struct vehicles_file *vehicles,
                         struct error *error)
{
    struct vehicle_row *rows = vehicles->rows.items, *kept = rows;
    qsort(rows, vehicles->rows.count, sizeof *rows, compare_rows);
    for (const struct vehicle_row *row = rows + 1; row < rows + vehicles->rows.count; row++) {
        if (strcmp(row->id, kept->id) != 0) {
            *++kept = *row;
        } else if (!say_the_same(row, kept)) {
            error_format(error, ERROR_BAD_FILE,
                         "%s is described otherwise on line %" PRIu64 "; keep one of the rows",
                         words_quote(row->id).text, kept->line);
            return csv_file_blame_line(file, row->line, error);
        }
    }
    vehicles->rows.count = (size_t)(kept - rows) + 1;
    return true;
}

bool vehicles_file_read(struct vehicles_file *vehicles, const char *path,
                        const struct reporter *reporter, struct error *error)
{
    *vehicles = (struct vehicles_file){0};
    struct csv_file file;
    bool done = csv_file_open(&file, path, &VEHICLES_FORM, NULL, reporter, error) &&
                read_rows(&file, vehicles, error) && drop_repeats(&file, vehicles, error);
    csv_file_close(&file);
    if (!done)
        vehicles_file_free(vehicles);
    return done;
}

const struct vehicle_row *vehicles_file_find(const struct vehicles_file *vehicles, const char *id)
{
    if (vehicles->rows.count == 0)
        return NULL;
    return bsearch(id, vehicles->rows.items, vehicles->rows.count, sizeof *vehicles->rows.items,
                   compare_with_id);
}

void vehicles_file_free(struct vehicles_file *vehicles)
{
    free(vehicles->rows.items);
    *vehicles = (struct vehicles_file){0};
}
