#include "daemon/helpers/forecast/file/selection.h"

#include <assert.h>
#include <math.h>

#include "daemon/helpers/forecast/file/packing.h"
#include "daemon/helpers/forecast/run/caller.h"
#include "daemon/helpers/forecast/run/pool.h"

/* The most numbers in one call of a library, so that no call is long. */
enum { BLOCK_SIZE = 1 << 18 };

/* A stretch of a span that lies in one piece in the file, or wholly outside it. */
struct stretch {
    size_t done; /* how much of the span comes before it */
    size_t start, count;
    bool is_outside;
};

struct block_reader {
    const struct selection *selection;
    const struct variable *variable;
    struct packing packing;
    int row_axis, column_axis; /* among the variable's dimensions, or -1 */
    struct slab slab;
    double *block;
};

struct selection selection_along(int dimension, size_t start, size_t count)
{
    return (struct selection){.rows = {NO_DIMENSION, .count = 1},
                              .columns = {dimension, (int64_t)start, .count = count}};
}

size_t selection_size(const struct selection *selection)
{
    return selection->rows.count * selection->columns.count;
}

void pins_add(struct pins *pins, int dimension, size_t index)
{
    assert(pins->count < PINS_MAX);
    pins->at[pins->count].dimension = dimension;
    pins->at[pins->count++].index = index;
}

static const size_t *pinned_index(const struct pins *pins, int dimension)
{
    for (int i = 0; pins && i < pins->count; i++)
        if (pins->at[i].dimension == dimension)
            return &pins->at[i].index;
    return NULL;
}

bool selection_suits(const struct selection *selection, const struct variable *variable,
                     const struct pins *pins)
{
    for (int i = 0; i < variable->rank; i++) {
        int dimension = variable->dimensions[i];
        if (variable->lengths[i] != 1 && dimension != selection->rows.dimension &&
            dimension != selection->columns.dimension && !pinned_index(pins, dimension))
            return false;
    }
    return variable_is_numeric(variable);
}

bool selection_is_spanned(const struct selection *selection, const struct variable *variable,
                          const struct pins *pins)
{
    int rows = selection->rows.dimension;
    return selection_suits(selection, variable, pins) &&
           variable_length(variable, selection->columns.dimension) &&
           (rows == NO_DIMENSION || variable_length(variable, rows));
}

static size_t least(size_t a, size_t b)
{
    return a < b ? a : b;
}

static struct stretch next_stretch(const struct block_reader *reader, const struct span *span,
                                   int axis, size_t done, size_t most)
{
    struct stretch stretch = {.done = done, .count = least(span->count - done, most)};
    if (axis < 0)
        return stretch;
    int64_t index = span->start + (int64_t)done, period = (int64_t)span->period;
    if (period > 0) {
        index = (index % period + period) % period;
        stretch.count = least(stretch.count, (size_t)(period - index));
    }
    size_t length = reader->variable->lengths[axis];
    stretch.is_outside = index < 0 || (uint64_t)index >= length;
    stretch.start = stretch.is_outside ? 0 : (size_t)index;
    stretch.count = stretch.is_outside ? 1 : least(stretch.count, length - stretch.start);
    return stretch;
}

/* The stretch covers the next picks that fit in a block, and the indices between them. */
static struct stretch next_picks(const struct block_reader *reader, size_t done, size_t *taken)
{
    const uint32_t *picks = reader->selection->picks + done;
    size_t left = reader->selection->columns.count - done;
    *taken = 1;
    while (*taken < left && picks[*taken] - picks[0] < BLOCK_SIZE)
        ++*taken;
    return (struct stretch){.done = done, .start = picks[0], picks[*taken - 1] - picks[0] + 1};
}

static bool read_block(struct block_reader *reader, struct stretch rows, struct stretch columns,
                       struct error *error)
{
    const struct variable *variable = reader->variable;
    size_t size = 1;
    if (reader->row_axis >= 0) {
        reader->slab.start[reader->row_axis] = rows.start;
        size *= reader->slab.count[reader->row_axis] = rows.count;
    }
    if (reader->column_axis >= 0) {
        reader->slab.start[reader->column_axis] = columns.start;
        size *= reader->slab.count[reader->column_axis] = columns.count;
    }
    pool_give_back(reader->block);
    reader->block = pool_take(size, sizeof *reader->block);
    if (!variable->read(variable, &reader->slab, reader->block, error))
        return false;
    caller_pulse();
    packing_undo(&reader->packing, reader->block, size);
    return true;
}

static void spread_block(const struct block_reader *reader, struct stretch rows,
                         struct stretch columns, size_t taken, double *values)
{
    size_t row_step = reader->row_axis >= 0, column_step = reader->column_axis >= 0;
    if (row_step && reader->column_axis > reader->row_axis)
        row_step = columns.count;
    else if (row_step && column_step)
        column_step = rows.count;

    const uint32_t *picks = reader->selection->picks;
    for (size_t row = 0; row < rows.count; row++) {
        double *to = values + (rows.done + row) * reader->selection->columns.count + columns.done;
        for (size_t i = 0; i < taken; i++) {
            size_t column = picks ? picks[columns.done + i] - columns.start : i;
            to[i] = rows.is_outside || columns.is_outside
                        ? NAN
                        : reader->block[row * row_step + column * column_step];
        }
    }
}

static bool read_columns(struct block_reader *reader, struct stretch columns, size_t taken,
                         double *values, struct error *error)
{
    const struct span *span = &reader->selection->rows;
    for (size_t done = 0; done < span->count;) {
        struct stretch rows =
            next_stretch(reader, span, reader->row_axis, done, BLOCK_SIZE / columns.count);
        if (!rows.is_outside && !columns.is_outside && !read_block(reader, rows, columns, error))
            return false;
        spread_block(reader, rows, columns, taken, values);
        done += rows.count;
    }
    return true;
}

bool selection_read(const struct selection *selection, const struct variable *variable,
                    const struct pins *pins, double *values, struct error *error)
{
    struct block_reader reader = {.selection = selection, .variable = variable};
    if (!packing_read(&reader.packing, variable, pins && pins->heeds_range, error))
        return false;
    reader.row_axis = reader.column_axis = -1;
    for (int i = 0; i < variable->rank; i++) {
        const size_t *pinned = pinned_index(pins, variable->dimensions[i]);
        reader.slab.start[i] = pinned ? *pinned : 0;
        reader.slab.count[i] = 1;
        if (variable->dimensions[i] == selection->columns.dimension)
            reader.column_axis = i;
        else if (variable->dimensions[i] == selection->rows.dimension)
            reader.row_axis = i;
    }
    bool is_read = true;
    for (size_t done = 0, taken = 0; is_read && done < selection->columns.count; done += taken) {
        struct stretch columns =
            selection->picks
                ? next_picks(&reader, done, &taken)
                : next_stretch(&reader, &selection->columns, reader.column_axis, done, BLOCK_SIZE);
        taken = selection->picks ? taken : columns.count;
        is_read = read_columns(&reader, columns, taken, values, error);
    }
    pool_give_back(reader.block);
    return is_read;
}
