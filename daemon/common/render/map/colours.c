/*
 * A planar graph always has a vertex with five neighbours or fewer. So cells with fewer neighbours
 * than there are colours can be peeled off until none is left, and then, coloured in the reverse
 * order, each finds a colour free. It takes the least used, which spreads the palette.
 */
#include "daemon/common/render/map/colours.h"

#include <stdlib.h>
#include <string.h>

#include "daemon/common/render/tree.h"

const struct colour colours_palette[] = {
    {"#a9cfee", "#6fabdd", "#1b62a5"}, /* blue */
    {"#fbcb9b", "#f5a85c", "#b85a00"}, /* orange */
    {"#b9dfa6", "#8bc672", "#38791f"}, /* green */
    {"#cbbcea", "#a991dc", "#6442ae"}, /* violet */
    {"#f7e794", "#ebd04d", "#8c7400"}, /* yellow */
    {"#f4aba7", "#eb7f79", "#b52f28"}, /* red */
    {"#9adfd8", "#5cc5bb", "#0a776d"}, /* teal */
    {"#f5c6e4", "#ea99cd", "#ab3381"}, /* pink */
    {"#dfe7ee", "#bcc8d3", "#76838f"}, /* grey */
};

static const struct evoron_value *neighbours_of(const struct evoron_value *cells, size_t index)
{
    return tree_get(evoron_value_at(cells, index), "neighbours");
}

/* Returns how many cells it put in `order`. */
static size_t peel(const struct evoron_value *cells, size_t *degrees, size_t *order)
{
    size_t peeled = 0;
    for (size_t i = 0; i < evoron_value_count(cells); i++) {
        degrees[i] = evoron_value_count(neighbours_of(cells, i));
        if (degrees[i] < COLOURS_COUNT)
            order[peeled++] = i;
    }
    for (size_t next = 0; next < peeled; next++) {
        const struct evoron_value *neighbours = neighbours_of(cells, order[next]);
        TREE_EACH (neighbour, neighbours) {
            size_t index;
            if (tree_find(cells, tree_id(neighbour.value), &index) &&
                degrees[index] >= COLOURS_COUNT && --degrees[index] < COLOURS_COUNT)
                order[peeled++] = index;
        }
    }
    return peeled;
}

static uint8_t choose_one(const struct evoron_value *cells, size_t cell, const uint8_t *colours,
                          const size_t *uses)
{
    const struct evoron_value *neighbours = neighbours_of(cells, cell);
    bool is_taken[COLOURS_COUNT + 1] = {false};
    TREE_EACH (neighbour, neighbours) {
        size_t index;
        if (tree_find(cells, tree_id(neighbour.value), &index))
            is_taken[colours[index]] = true;
    }
    uint8_t best = COLOURS_NEUTRAL;
    for (uint8_t colour = 0; colour < (uint8_t)COLOURS_COUNT; colour++)
        if (!is_taken[colour] && (best == COLOURS_NEUTRAL || uses[colour] < uses[best]))
            best = colour;
    return best;
}

bool colours_choose(const struct evoron_value *cells, uint8_t *colours, struct error *error)
{
    size_t count = evoron_value_count(cells);
    size_t *order = calloc(count, 2 * sizeof *order);
    if (!order)
        return error_no_memory(error);
    size_t uses[COLOURS_COUNT + 1] = {0};
    memset(colours, COLOURS_NEUTRAL, count);
    for (size_t left = peel(cells, order + count, order); left > 0; left--) {
        size_t cell = order[left - 1];
        colours[cell] = choose_one(cells, cell, colours, uses);
        uses[colours[cell]]++;
    }
    free(order);
    return true;
}
