/* Reading a field many times over, at times that change little from one reading to the next. */
#ifndef EVORON_LIB_MARCHING_SEA_FIELD_H
#define EVORON_LIB_MARCHING_SEA_FIELD_H

#include <stdbool.h>

#include <evoron/field.h>

/* A field, and the span between two of its times in which the last reading fell. */
struct field_reader {
    const struct evoron_field *field;
    double per_metre, last_column, last_row;
    double from, to;         /* of the span; infinite before the first time and after the last */
    double base, per_second; /* the later time's weight is (time - base) * per_second */
    const struct evoron_velocity *earlier, *later;
};

/* Checks all but the velocities. */
bool field_is_well_formed(const struct evoron_field *field);

struct field_reader field_reader_of(const struct evoron_field *field);
void field_reader_seek(struct field_reader *reader, double time);

static inline struct evoron_velocity velocity_blend(struct evoron_velocity a,
                                                    struct evoron_velocity b, float share)
{
    return (struct evoron_velocity){a.east + share * (b.east - a.east),
                                    a.north + share * (b.north - a.north)};
}

/* Takes NaN for 0. */
static inline double field_clamp(double index, double last)
{
    index = index > 0 ? index : 0;
    return index < last ? index : last;
}

static inline struct evoron_velocity field_read(struct field_reader *reader,
                                                struct evoron_point point, double time)
{
    if (time < reader->from || time >= reader->to)
        field_reader_seek(reader, time);
    const struct evoron_field *field = reader->field;
    double x =
        field_clamp((point.east - field->corner.east) * reader->per_metre, reader->last_column);
    double y =
        field_clamp((point.north - field->corner.north) * reader->per_metre, reader->last_row);
    int column = (int)x, row = (int)y;
    float across = (float)(x - column), up = (float)(y - row);
    size_t at = (size_t)row * field->columns + (size_t)column;
    size_t east = x < reader->last_column, north = y < reader->last_row ? field->columns : 0;

    const struct evoron_velocity *a = reader->earlier + at, *b = reader->later + at;
    struct evoron_velocity earlier =
        velocity_blend(velocity_blend(a[0], a[east], across),
                       velocity_blend(a[north], a[north + east], across), up);
    if (a == b)
        return earlier;
    struct evoron_velocity later =
        velocity_blend(velocity_blend(b[0], b[east], across),
                       velocity_blend(b[north], b[north + east], across), up);
    return velocity_blend(earlier, later, (float)((time - reader->base) * reader->per_second));
}

#endif
