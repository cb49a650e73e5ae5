#include "daemon/render/formats/tsv.h"

#include <stdio.h>

#include "daemon/render/reply/tree.h"

void tsv_print_neighbours(const struct evoron_value *vehicle)
{
    const struct evoron_value *neighbours = tree_get(vehicle, "neighbours");
    fputs(tree_id(vehicle), stdout);
    TREE_EACH (neighbour, neighbours)
        printf("\t%s", tree_id(neighbour.value));
    putchar('\n');
}

void tsv_print_positions(const struct evoron_value *reply)
{
    const struct evoron_value *origin = tree_get(reply, "origin");
    const struct evoron_value *vehicles = tree_get(reply, "vehicles");
    if (origin)
        printf("origin\t%.15g\t%.15g\n", tree_number(origin, "lat"), tree_number(origin, "lon"));
    else
        puts("origin");
    TREE_EACH (vehicle, vehicles) {
        struct evoron_point at = tree_point(tree_get(vehicle.value, "position"));
        printf("%s\t%.3f\t%.3f\n", tree_id(vehicle.value), at.east, at.north);
    }
}
