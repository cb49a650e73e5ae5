#include "daemon/helpers/forecast/formats/grib_fields.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/common/input/text/timestamp.h"
#include "daemon/common/values/date.h"
#include "daemon/common/values/words.h"
#include "daemon/helpers/forecast/run/caller.h"
#include "daemon/helpers/forecast/run/pool.h"
#include "lib/base/array.h"

enum {
    NAME_SIZE = 32,
    OTHERS_SIZE = 200,
    OCEAN_DISCIPLINE = 10,
    COMPONENTS_ALONG_GRID = 0x08, /* of flag table 3.3 */
};

/* Edition 2 is read by its numbers, and edition 1, where each centre has its own, by its names. */
static const struct {
    enum grib_form form;
    bool heeds_flag; /* the grid says which way u and v point */
    long category, numbers[2];
    const char *names[2];
    long usual_numbers[2]; /* in edition 1 */
} PARAMETERS[] = {
    {GRIB_COMPONENTS, true, 1, {2, 3}, {"ucurr uogrd ocu uoe", "vcurr vogrd ocv von"}, {49, 50}},
    {GRIB_SPEED_AND_DIRECTION, false, 1, {1, 0}, {"spc", "dirc"}, {48, 47}},
    {GRIB_COMPONENTS, .category = 1, {5, 6}},
    {GRIB_COMPONENTS, .category = 3, {14, 15}},
    {GRIB_ALONG_GRID, .category = 3, {16, 17}},
    {GRIB_COMPONENTS, .category = 4, {23, 24}},
    {GRIB_ALONG_GRID, .category = 4, {25, 26}},
};

struct grib_scan {
    ARRAY(struct grib_field) fields;
    char others[OTHERS_SIZE]; /* the names of what is no current */
};

long grib_number(const codes_handle *handle, const char *key)
{
    long number;
    return codes_get_long(handle, key, &number) == 0 && number != CODES_MISSING_LONG ? number : -1;
}

bool grib_refuse(int status, struct error *error)
{
    if (status == CODES_PREMATURE_END_OF_FILE)
        return error_set(error, ERROR_BAD_FILE, "the file is cut short, within a GRIB message");
    return error_set(error, ERROR_BAD_FILE,
                     "a GRIB message cannot be read, so the file may be damaged (%s)",
                     codes_get_error_message(status));
}

static bool is_parameter(const codes_handle *handle, const char *name, size_t row, int part)
{
    if (grib_number(handle, "discipline") == OCEAN_DISCIPLINE)
        return grib_number(handle, "parameterCategory") == PARAMETERS[row].category &&
               grib_number(handle, "parameterNumber") == PARAMETERS[row].numbers[part];
    if (!PARAMETERS[row].names[part])
        return false;
    if (strcmp(name, "unknown") != 0 ||
        grib_number(handle, "indicatorOfParameter") != PARAMETERS[row].usual_numbers[part])
        return words_include(PARAMETERS[row].names[part], name);
    caller_warn("its table of parameters is not known, so the WMO's is used");
    return true;
}

static bool identify(struct grib_field *field, const codes_handle *handle, const char *name)
{
    long flags = grib_number(handle, "resolutionAndComponentFlags");
    bool is_flagged = flags >= 0 && flags & COMPONENTS_ALONG_GRID;
    for (size_t i = 0; i < sizeof PARAMETERS / sizeof *PARAMETERS; i++) {
        for (field->part = 0; field->part < 2; field->part++) {
            if (is_parameter(handle, name, i, field->part)) {
                field->form =
                    is_flagged && PARAMETERS[i].heeds_flag ? GRIB_ALONG_GRID : PARAMETERS[i].form;
                return true;
            }
        }
    }
    return false;
}

static double surface_value(const codes_handle *handle, const char *value, const char *factor)
{
    double number = fmax(0, (double)grib_number(handle, value));
    long digits = 0;
    codes_get_long(handle, factor, &digits);
    return digits == CODES_MISSING_LONG ? number : number / pow(10, (double)digits);
}

/* By code table 3 of edition 1, and 4.5 of edition 2. A layer lies at its middle. */
static void find_depth(struct grib_field *field, const codes_handle *handle)
{
    enum { SURFACE = 1, MEAN_SEA_LEVEL = 101, ABOVE_GROUND = 105, BELOW_SEA = 160, BELOW_WATER };
    bool is_first = grib_number(handle, "edition") == 1;
    long type =
        grib_number(handle, is_first ? "indicatorOfTypeOfLevel" : "typeOfFirstFixedSurface");
    field->level_type = type;
    field->level = grib_number(handle, "level");
    field->depth = NAN;
    if (type == SURFACE || (type >= MEAN_SEA_LEVEL && type <= ABOVE_GROUND && field->level <= 0)) {
        field->depth = 0;
    } else if (is_first && type == BELOW_SEA) {
        field->depth = (double)field->level;
    } else if (type == BELOW_SEA || type == BELOW_WATER) {
        field->depth = surface_value(handle, "scaledValueOfFirstFixedSurface",
                                     "scaleFactorOfFirstFixedSurface");
        if (grib_number(handle, "typeOfSecondFixedSurface") == type)
            field->depth = (field->depth + surface_value(handle, "scaledValueOfSecondFixedSurface",
                                                         "scaleFactorOfSecondFixedSurface")) /
                           2;
    }
}

/* A mean is dated at the end of its period, and belongs in the middle. */
static bool find_time(struct grib_field *field, codes_handle *handle, struct error *error)
{
    long day = grib_number(handle, "validityDate"), clock = grib_number(handle, "validityTime");
    char text[4 * NAME_SIZE];
    snprintf(text, sizeof text, "%04ld-%02ld-%02ldT%02ld:%02ldZ", day / 10000, day / 100 % 100,
             day % 100, clock / 100, clock % 100);
    if (!timestamp_parse(text, &field->time, error))
        return error_prefix(error, "the time of a GRIB message: ");
    codes_set_string(handle, "stepUnits", "s", &(size_t){1});
    long period = grib_number(handle, "endStep") - grib_number(handle, "startStep");
    field->is_mean = period > 0;
    field->time -= field->is_mean ? (double)period / 2 : 0;
    return true;
}

static bool describe(struct grib_field *field, codes_handle *handle, struct error *error)
{
    find_depth(field, handle);
    field->member = grib_number(handle, "perturbationNumber");
    field->run =
        1e4 * (double)grib_number(handle, "dataDate") + (double)grib_number(handle, "dataTime");
    int status =
        codes_get_string(handle, "md5GridSection", field->grid, &(size_t){sizeof field->grid});
    return status == 0 ? find_time(field, handle, error) : grib_refuse(status, error);
}

static bool take_field(struct grib_scan *scan, struct grib_field field, codes_handle *handle,
                       struct error *error)
{
    char name[NAME_SIZE] = "";
    codes_get_string(handle, "shortName", name, &(size_t){sizeof name});
    /* Of the statistics over a period, such as the greatest, only the mean is a current. */
    if (grib_number(handle, "typeOfStatisticalProcessing") <= 0 && identify(&field, handle, name))
        return describe(&field, handle, error) &&
               (ARRAY_PUSH(&scan->fields, field) || error_no_memory(error));
    size_t used = strlen(scan->others);
    if (!words_include(scan->others, name) && used + sizeof name < sizeof scan->others)
        snprintf(scan->others + used, sizeof scan->others - used, " %s", name);
    return true;
}

/* A message of edition 2 may hold several fields. The file moves on only at the first of them. */
static bool scan_file(struct grib_scan *scan, FILE *file, struct error *error)
{
    struct grib_field field = {0};
    for (;;) {
        off_t before = ftello(file);
        int status = 0;
        codes_handle *handle = codes_handle_new_from_file(NULL, file, PRODUCT_GRIB, &status);
        if (!handle)
            return status == 0 || grib_refuse(status, error);
        bool is_new = ftello(file) != before;
        field.offset = is_new ? before : field.offset;
        field.index = is_new ? 0 : field.index + 1;
        bool is_taken = take_field(scan, field, handle, error);
        codes_handle_delete(handle);
        caller_pulse();
        if (!is_taken)
            return false;
    }
}

codes_handle *grib_field_open(const struct grib_field *field, FILE *file, struct error *error)
{
    codes_grib_multi_support_reset_file(NULL, file);
    fseeko(file, field->offset, SEEK_SET);
    codes_handle *handle = NULL;
    int status = 0;
    for (int i = 0; i <= field->index; i++) {
        codes_handle_delete(handle);
        handle = codes_handle_new_from_file(NULL, file, PRODUCT_GRIB, &status);
    }
    if (!handle)
        grib_refuse(status ? status : CODES_PREMATURE_END_OF_FILE, error);
    return handle;
}

/* A field with a depth is better than one without, and then the better form wins. */
static double demerits_of(const struct grib_field *field)
{
    return field->form + (isnan(field->depth) ? GRIB_SPEED_AND_DIRECTION + 1 : 0);
}

static double depth_of(const struct grib_field *field)
{
    return isnan(field->depth) ? 0 : field->depth;
}

static size_t keep_least(struct grib_field *fields, size_t count,
                         double (*measure)(const struct grib_field *))
{
    double least = INFINITY;
    for (size_t i = 0; i < count; i++)
        least = fmin(least, measure(&fields[i]));
    size_t kept = 0;
    for (size_t i = 0; i < count; i++)
        if (measure(&fields[i]) == least)
            fields[kept++] = fields[i];
    return kept;
}

static bool check_alike(const struct grib_field *a, const struct grib_field *b, struct error *error)
{
    const char *several = NULL;
    if (strcmp(a->grid, b->grid) != 0)
        several = "grids";
    else if (a->member != b->member)
        several = "members of an ensemble";
    else if (a->is_mean != b->is_mean)
        several = "kinds of step, both moments and means";
    else if (isnan(a->depth) && (a->level_type != b->level_type || a->level != b->level))
        several = "levels whose depths it does not give";
    return !several ||
           error_set(error, ERROR_BAD_FILE,
                     "it holds currents for several %s; grib_copy -w picks one", several);
}

static int compare_fields(const void *left, const void *right)
{
    const struct grib_field *a = left, *b = right;
    double differences[] = {a->time - b->time,
                            a->depth - b->depth,
                            a->part - b->part,
                            a->run - b->run,
                            (double)(a->offset - b->offset),
                            a->index - b->index};
    for (size_t i = 0; i < sizeof differences / sizeof *differences; i++)
        if (differences[i] != 0)
            return differences[i] < 0 ? -1 : 1;
    return 0;
}

/* Where runs of a model were joined, the later run counts. */
static size_t put_in_order(struct grib_field *fields, size_t count)
{
    for (size_t i = 0; i < count; i++)
        fields[i].depth = depth_of(&fields[i]);
    qsort(fields, count, sizeof *fields, compare_fields);
    size_t kept = 0;
    for (const struct grib_field *field = fields; field < fields + count; field++)
        if (field + 1 == fields + count || field[1].time != field->time ||
            field[1].depth != field->depth || field[1].part != field->part)
            fields[kept++] = *field;
        else if (field[1].run == field->run)
            caller_warn("it holds two currents of one run for the same time and depth, and the "
                        "later one in the file is read; grib_copy -w picks one");
    return kept;
}

static bool count_times(struct grib_fields *fields, size_t count, struct error *error)
{
    const struct grib_field *items = fields->items;
    size_t each = 1;
    while (each < count && items[each].time == items->time)
        each++;
    fields->depth_count = (each + 1) / 2;
    each = 2 * fields->depth_count;
    fields->time_count = (count + each - 1) / each;
    for (size_t i = 0; i < fields->time_count * each; i++) {
        double time = items[i - i % each].time;
        if (i >= count || items[i].time != time || items[i].part != (int)(i % 2) ||
            items[i].depth != items[i % each - i % 2].depth)
            return error_set(error, ERROR_BAD_FILE,
                             "at %s it lacks one of the two parts of the current, or a depth that "
                             "other times have, so the file may be cut short",
                             date_format(time).text);
    }
    return true;
}

bool grib_fields_find(struct grib_fields *fields, FILE *file, bool is_for_surface,
                      struct error *error)
{
    struct grib_scan scan = {0};
    bool is_scanned = scan_file(&scan, file, error);
    size_t count = scan.fields.count;
    struct grib_field *items = fields->items = pool_adopt(scan.fields.items, count, sizeof *items);
    if (!is_scanned)
        return false;
    if (count == 0 && !*scan.others)
        return error_set(error, ERROR_BAD_FILE,
                         "no GRIB message in it can be read, so the file may be damaged");
    if (count == 0)
        return error_set(
            error, ERROR_BAD_FILE,
            "this GRIB file holds no current, only:%s; ask for currents when you download it",
            scan.others);
    count = keep_least(items, count, demerits_of);
    if (is_for_surface)
        count = keep_least(items, count, depth_of);
    for (size_t i = 1; i < count; i++)
        if (!check_alike(items, &items[i], error))
            return false;
    if (isnan(items->depth))
        caller_warn("it does not give the depth of its current, whose level is of type %ld",
                    items->level_type);
    return count_times(fields, put_in_order(items, count), error);
}
