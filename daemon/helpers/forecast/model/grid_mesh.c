#include "daemon/helpers/forecast/model/grid_mesh.h"

#include <math.h>

#include "daemon/helpers/forecast/conventions/coordinates.h"
#include "daemon/helpers/forecast/run/caller.h"
#include "daemon/helpers/forecast/run/pool.h"

/* A step this many times longer than those beside it is a break between two parts of a grid. */
#define BREAK_RATIO 8

enum { QUAD = 4 };

struct grid_line {
    struct evoron_geographic *places;
    ptrdiff_t length, stride;
};

static struct evoron_geographic place_on(struct grid_line line, ptrdiff_t index)
{
    bool is_on = index >= 0 && index < line.length;
    return is_on ? line.places[index * line.stride] : (struct evoron_geographic){NAN, NAN};
}

/* `share` of the way from one place to another. It is unknown if either is. */
static struct evoron_geographic blend(struct evoron_geographic from, struct evoron_geographic to,
                                      double share)
{
    double lat = from.lat + share * (to.lat - from.lat);
    return (struct evoron_geographic){
        fabs(lat) > 90 ? copysign(90, lat) : lat,
        remainder(from.lon + share * coordinates_wrap(to.lon - from.lon), 360)};
}

static void extend_line(struct grid_line line, struct evoron_geographic *scratch)
{
    struct grid_line known = {scratch, line.length, 1};
    for (ptrdiff_t i = 0; i < line.length; i++)
        scratch[i] = place_on(line, i);
    for (ptrdiff_t i = 0; i < line.length; i++) {
        struct evoron_geographic *place = &line.places[i * line.stride];
        if (isnan(place->lat))
            *place = blend(place_on(known, i - 1), place_on(known, i + 1), 0.5);
        if (isnan(place->lat))
            *place = blend(place_on(known, i - 2), place_on(known, i - 1), 2);
        if (isnan(place->lat))
            *place = blend(place_on(known, i + 2), place_on(known, i + 1), 2);
    }
    caller_pulse();
}

static double step_after(struct grid_line line, ptrdiff_t index)
{
    struct evoron_geographic from = place_on(line, index), to = place_on(line, index + 1);
    return fabs(to.lat - from.lat) + fabs(coordinates_wrap(to.lon - from.lon));
}

static bool is_joined(struct grid_line line, ptrdiff_t index)
{
    double step = step_after(line, index);
    double beside = fmax(step_after(line, index - 1), step_after(line, index + 1));
    return !isnan(step) && !(step > BREAK_RATIO * beside);
}

static struct grid_line row_of(const struct model_mesh *mesh, size_t row, size_t columns)
{
    return (struct grid_line){mesh->places + row * columns, (ptrdiff_t)columns, 1};
}

static struct grid_line column_of(const struct model_mesh *mesh, size_t column, size_t columns)
{
    return (struct grid_line){mesh->places + column, (ptrdiff_t)(mesh->node_count / columns),
                              (ptrdiff_t)columns};
}

struct model_mesh grid_mesh_make(struct evoron_geographic *places, size_t rows, size_t columns)
{
    struct model_mesh mesh = {.node_count = rows * columns, .places = places, .face_width = QUAD};
    struct evoron_geographic *scratch = pool_take(rows + columns, sizeof *scratch);
    for (size_t row = 0; row < rows; row++)
        extend_line(row_of(&mesh, row, columns), scratch);
    for (size_t column = 0; column < columns; column++)
        extend_line(column_of(&mesh, column, columns), scratch);

    mesh.corners = pool_take(mesh.node_count, QUAD * sizeof *mesh.corners);
    for (size_t row = 0; row + 1 < rows; row++) {
        for (size_t column = 0; column + 1 < columns; column++) {
            size_t node = row * columns + column;
            caller_pulse_at(node);
            if (!is_joined(row_of(&mesh, row, columns), (ptrdiff_t)column) ||
                !is_joined(row_of(&mesh, row + 1, columns), (ptrdiff_t)column) ||
                !is_joined(column_of(&mesh, column, columns), (ptrdiff_t)row))
                continue;
            uint32_t *corners = mesh.corners + QUAD * mesh.face_count++;
            corners[0] = (uint32_t)node;
            corners[1] = (uint32_t)(node + 1);
            corners[2] = (uint32_t)(node + columns + 1);
            corners[3] = (uint32_t)(node + columns);
        }
    }
    return mesh;
}
