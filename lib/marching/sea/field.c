#include "lib/marching/sea/field.h"

#include <limits.h>
#include <math.h>
#include <stdint.h>

static bool has_size(const struct evoron_field *field)
{
    if (field->columns == 0 || field->rows == 0 || field->time_count == 0)
        return false;
    size_t most = SIZE_MAX / sizeof *field->velocities;
    return field->columns <= INT_MAX && field->rows <= INT_MAX &&
           field->time_count <= most / field->columns / field->rows;
}

bool field_is_well_formed(const struct evoron_field *field)
{
    return has_size(field) && field->times && field->velocities && isfinite(field->corner.east) &&
           isfinite(field->corner.north) && isfinite(field->spacing) && field->spacing > 0;
}

enum evoron_status evoron_field_check(const struct evoron_field *field)
{
    if (!field_is_well_formed(field))
        return EVORON_INVALID;
    for (size_t i = 0; i < field->time_count; i++)
        if (!isfinite(field->times[i]) || (i > 0 && field->times[i] <= field->times[i - 1]))
            return EVORON_INVALID;
    for (size_t i = 0; i < field->time_count * field->rows * field->columns; i++)
        if (!isfinite(field->velocities[i].east) || !isfinite(field->velocities[i].north))
            return EVORON_INVALID;
    return EVORON_OK;
}

struct field_reader field_reader_of(const struct evoron_field *field)
{
    struct field_reader reader = {
        .field = field,
        .last_column = (double)(field->columns - 1),
        .last_row = (double)(field->rows - 1),
    };
    field_reader_seek(&reader, -INFINITY);
    return reader;
}

static size_t times_up_to(const struct evoron_field *field, double time)
{
    size_t low = 0, high = field->time_count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (field->times[middle] <= time)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

void field_reader_seek(struct field_reader *reader, double time)
{
    const struct evoron_field *field = reader->field;
    size_t past = times_up_to(field, time), frame = field->columns * field->rows;
    size_t earlier = past > 0 ? past - 1 : 0, later = past < field->time_count ? past : past - 1;
    reader->from = past > 0 ? field->times[earlier] : -INFINITY;
    reader->to = past < field->time_count ? field->times[later] : INFINITY;
    reader->base = field->times[earlier];
    reader->per_second = earlier < later ? 1 / (reader->to - reader->from) : 0;
    reader->earlier = field->velocities + earlier * frame;
    reader->later = field->velocities + later * frame;
}

struct evoron_velocity evoron_field_at(const struct evoron_field *field, struct evoron_point point,
                                       double time)
{
    struct field_reader reader = field_reader_of(field);
    return field_read(&reader, (point.east - field->corner.east) / field->spacing,
                      (point.north - field->corner.north) / field->spacing, time);
}
