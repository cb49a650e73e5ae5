/* Reading a field many times over, at times that change little from one reading to the next. */
#ifndef EVORON_LIB_MARCHING_SEA_FIELD_H
#define EVORON_LIB_MARCHING_SEA_FIELD_H

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#include <evoron/field.h>

#include "lib/marching/tools/lanes.h"

/* A field, and the span between two of its times in which the last reading fell. */
struct field_reader {
    const struct evoron_field *field;
    double last_column, last_row;
    double from, to;         /* of the span; infinite before the first time and after the last */
    double base, per_second; /* the later time's weight is (time - base) * per_second */
    const struct evoron_velocity *earlier, *later;
};

/* Checks all but the velocities. */
bool field_is_well_formed(const struct evoron_field *field);

struct field_reader field_reader_of(const struct evoron_field *field);
void field_reader_seek(struct field_reader *reader, double time);

/* Two velocities side by side, each loaded whole. */
static inline float_lanes field_pair(const struct evoron_velocity *west, size_t step)
{
    uint64_t first, second;
    memcpy(&first, west, sizeof first);
    memcpy(&second, west + step, sizeof second);
    return (float_lanes)(wide_lanes){first, second};
}

static inline float_lanes field_blend(float_lanes a, float_lanes b, float share)
{
    return a + share * (b - a);
}

/* Takes NaN for 0. */
static inline double field_clamp(double index, double last)
{
    index = index > 0 ? index : 0;
    return index < last ? index : last;
}

/* At a column and a row, which need not be whole. */
ALWAYS_INLINE struct evoron_velocity field_read(struct field_reader *reader, double x, double y,
                                                double time)
{
    if (time < reader->from || time >= reader->to)
        field_reader_seek(reader, time);
    const struct evoron_field *field = reader->field;
    x = field_clamp(x, reader->last_column);
    y = field_clamp(y, reader->last_row);
    int column = (int)x, row = (int)y;
    float across = (float)(x - column), up = (float)(y - row);
    size_t at = (size_t)row * field->columns + (size_t)column;
    size_t east = x < reader->last_column, north = y < reader->last_row ? field->columns : 0;

    const struct evoron_velocity *a = reader->earlier + at, *b = reader->later + at;
    float_lanes pair = field_blend(field_pair(a, east), field_pair(a + north, east), up);
    if (a != b)
        pair = field_blend(pair, field_blend(field_pair(b, east), field_pair(b + north, east), up),
                           (float)((time - reader->base) * reader->per_second));
    pair = field_blend(pair, (float_lanes){pair[2], pair[3], pair[2], pair[3]}, across);
    return (struct evoron_velocity){pair[0], pair[1]};
}

#endif
