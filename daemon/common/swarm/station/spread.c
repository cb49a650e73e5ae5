/*
 * Each piece of the shape is cut into rows. The places are dealt to the rows by their share of the
 * area, and each lies a golden ratio further along its row than the last. That is a Fibonacci
 * lattice bent to the shape, so it has no clumps and no columns, and no try falls on land.
 */
#include "daemon/common/swarm/station/search.h"

#include <math.h>
#include <stdlib.h>

static const double GOLDEN_RATIO = 1.618033988749895;

enum { ROWS = 256 };

/* An outer ring and its holes. */
struct spread_piece {
    const struct multipolygon *shape;
    size_t first_ring, end_ring;
    double south, row_height;
};

struct spread_row {
    double north, length;
    double *crossings; /* from west to east; the water lies between each pair */
    size_t count;
};

struct dealing {
    struct spread_row row;
    struct evoron_point *places; /* NULL while the area is only being added up */
    size_t count, dealt;
    double area, share;
};

static struct spread_piece piece_at(const struct multipolygon *shape, size_t ring)
{
    struct spread_piece piece = {shape, ring, ring + 1, INFINITY, 0};
    while (piece.end_ring < shape->ring_count && shape->rings[piece.end_ring].is_hole)
        piece.end_ring++;
    double north = -INFINITY;
    const struct evoron_point *points = &shape->points[shape->rings[ring].first];
    for (size_t i = 0; i < shape->rings[ring].count; i++) {
        piece.south = fmin(piece.south, points[i].north);
        north = fmax(north, points[i].north);
    }
    piece.row_height = (north - piece.south) / ROWS;
    return piece;
}

static void cut_row(const struct spread_piece *piece, double north, struct spread_row *row)
{
    *row = (struct spread_row){.north = north, .crossings = row->crossings};
    row->count = multipolygon_crossings(piece->shape, piece->first_ring, piece->end_ring, north,
                                        row->crossings);
    for (size_t i = 1; i < row->count; i += 2)
        row->length += row->crossings[i] - row->crossings[i - 1];
}

static struct evoron_point place_along(const struct spread_row *row, double share)
{
    double left = share * row->length;
    size_t i = 1;
    for (; i + 2 < row->count && left > row->crossings[i] - row->crossings[i - 1]; i += 2)
        left -= row->crossings[i] - row->crossings[i - 1];
    return (struct evoron_point){row->crossings[i - 1] + left, row->north};
}

static void deal_to_row(struct dealing *dealing)
{
    for (; dealing->dealt < dealing->count; dealing->dealt++) {
        double turn = (double)dealing->dealt + 0.5;
        if (turn * dealing->share >= dealing->area)
            return;
        dealing->places[dealing->dealt] = place_along(&dealing->row, fmod(turn * GOLDEN_RATIO, 1));
    }
}

static void sweep(const struct multipolygon *shape, struct dealing *dealing)
{
    dealing->area = 0;
    for (size_t ring = 0; ring < shape->ring_count;) {
        struct spread_piece piece = piece_at(shape, ring);
        for (int i = 0; i < ROWS; i++) {
            cut_row(&piece, piece.south + (i + 0.5) * piece.row_height, &dealing->row);
            dealing->area += dealing->row.length * piece.row_height;
            if (dealing->places)
                deal_to_row(dealing);
        }
        ring = piece.end_ring;
    }
}

bool spread_places(const struct multipolygon *shape, struct evoron_point *places, size_t count)
{
    struct dealing dealing = {.count = count};
    dealing.row.crossings = malloc(shape->point_count * sizeof(double));
    if (!dealing.row.crossings)
        return false;
    sweep(shape, &dealing);
    dealing.share = dealing.area / (double)count;
    dealing.places = places;
    sweep(shape, &dealing);
    /* A shape that is thinner than rounding has no water in any row. */
    while (dealing.dealt < count)
        places[dealing.dealt++] = shape->points[0];
    free(dealing.row.crossings);
    return true;
}
