#include "daemon/common/render/formats/tsv.h"

#include "daemon/common/render/tree.h"

void tsv_print_neighbours(FILE *out, const struct evoron_value *vehicle)
{
    const struct evoron_value *neighbours = tree_get(vehicle, "neighbours");
    fputs(tree_id(vehicle), out);
    TREE_EACH (neighbour, neighbours)
        fprintf(out, "\t%s", tree_id(neighbour.value));
    putc('\n', out);
}

void tsv_print_partition(FILE *out, const struct evoron_value *reply)
{
    const struct evoron_value *cells = tree_get(reply, "cells");
    TREE_EACH (cell, cells)
        tsv_print_neighbours(out, cell.value);
}

void tsv_print_positions(FILE *out, const struct evoron_value *reply)
{
    const struct evoron_value *origin = tree_get(reply, "origin");
    const struct evoron_value *vehicles = tree_get(reply, "vehicles");
    if (origin)
        fprintf(out, "origin\t%.15g\t%.15g\n", tree_number(origin, "lat"),
                tree_number(origin, "lon"));
    else
        fputs("origin\n", out);
    TREE_EACH (vehicle, vehicles) {
        struct evoron_point at = tree_point(tree_get(vehicle.value, "position"));
        fprintf(out, "%s\t%.3f\t%.3f\n", tree_id(vehicle.value), at.east, at.north);
    }
}
