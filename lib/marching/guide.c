#include "lib/marching/guide.h"

#include <stdlib.h>

#include "lib/marching/front/tracer.h"

/* A coarse cost is seldom out by more than this share, plus this much in its own units. */
static const double DOUBT_SHARE = 0.02;
static const double DOUBT_COST = 0.25;

/* Costs of different vehicles are compared as *prices*: each times its drive's worth. */
struct guide_node {
    float most[2];  /* that the two cheapest may pay; 0 for none, so untouched memory will do */
    bool is_wanted; /* for one cell: it may be in that cell, or next to it */
};

/* What a pass's corridor has of a coarse node. Its *block* is the fine nodes nearest to it. */
enum { IN_CORRIDOR = 1, ON_A_WAY = 2 };

static double worth_of(const struct guide *guide, const struct node_label *label)
{
    return guide->starts->drives[label_key(label)].worth;
}

/* A vehicle that pays more is of no use there. */
static float bound_at(const struct guide *guide, uint32_t node)
{
    float price = guide->nodes[node].most[guide->wants_runners_up];
    return price > 0 ? price : INFINITY;
}

static bool may_win(const struct guide *guide, uint32_t node, const struct node_label *label)
{
    return (label->cost - DOUBT_COST) * worth_of(guide, label) <= bound_at(guide, node);
}

static bool may_own(const struct guide *guide, uint32_t node)
{
    const struct node_label *label = labels_settled(&guide->labels[0], node, guide->key);
    return label && may_win(guide, node, label);
}

static bool is_kept_to_one_cell(const struct guide *guide)
{
    return guide->key != EVORON_NO_KEY && guide->starts->pass_count == 1;
}

/* The price beyond which no front is of use, in the water that has been reached so far. */
static float useful_price(const struct guide *guide)
{
    float most = 0;
    for (uint32_t node = 0; node < grid_node_count(guide->sea->grid->coarse); node++) {
        float bound = bound_at(guide, node);
        most = bound > most && bound < INFINITY ? bound : most;
    }
    return most;
}

static bool has_found_new_water(const struct guide *guide, const struct front *front)
{
    for (uint32_t node = 0; node < grid_node_count(front->medium.grid); node++)
        if (front->labels.firsts[node].tag && bound_at(guide, node) == INFINITY)
            return true;
    return false;
}

static void note_prices(struct guide *guide, const struct labels *labels)
{
    for (uint32_t node = 0; node < grid_node_count(guide->sea->grid->coarse); node++) {
        float *most = guide->nodes[node].most;
        for (const struct node_label *label = &labels->firsts[node]; label;
             label = labels_next(labels, label)) {
            if (!label_is_settled(label))
                continue;
            float price =
                (float)((label->cost * (1 + DOUBT_SHARE) + DOUBT_COST) * worth_of(guide, label));
            if (most[1] > 0 && price >= most[1])
                continue;
            bool is_least = most[0] == 0 || price < most[0];
            most[1] = is_least ? most[0] : price;
            most[0] = is_least ? price : most[0];
        }
    }
}

static enum evoron_status march_pass(struct guide *guide, uint32_t pass,
                                     const struct evoron_progress *progress)
{
    struct evoron_sea sea = *guide->sea;
    sea.grid = sea.grid->coarse;
    struct medium medium = starts_medium(guide->starts, &sea, pass);
    struct front *front = front_create(
        &medium, guide->wants_runners_up ? RUNNERS_UP_EVERYWHERE : RUNNERS_UP_AT_BORDERS, progress);
    if (!front)
        return EVORON_NO_MEMORY;
    starts_launch(guide->starts, pass, front);
    enum evoron_status status =
        front_advance_to(front, useful_price(guide) / medium.drive->worth + DOUBT_COST);
    if (status == EVORON_OK && !front->is_outrun && has_found_new_water(guide, front))
        status = front_advance_to(front, INFINITY);
    /* Where a current outruns a vehicle, its reach may hang on details that this grid lacks. */
    if (status == EVORON_OK && !front->is_outrun) {
        note_prices(guide, &front->labels);
        guide->labels[pass] = front_take_labels(front);
    }
    front_destroy(front);
    return status;
}

static uint32_t block_at(const struct evoron_grid *grid, struct spot fine)
{
    return grid_nearest_node(grid->coarse, grid_spot(grid->coarse, grid_point(grid, fine)));
}

static void want_round(struct guide *guide, uint32_t node)
{
    const struct evoron_grid *coarse = guide->sea->grid->coarse;
    guide->nodes[node].is_wanted = true;
    for (unsigned direction = 0; direction < DIRECTIONS; direction++)
        if (grid_is_open(coarse, node, direction))
            guide->nodes[grid_step(coarse, node, direction)].is_wanted = true;
    struct lists_range links = lists_at(&coarse->links, node);
    for (size_t i = 0; i < links.count; i++)
        guide->nodes[links.values[i]].is_wanted = true;
}

/* A cell may be too small to hold a coarse node, so the water round its vehicle is wanted too. */
static void want_own_cell(struct guide *guide)
{
    const struct evoron_grid *coarse = guide->sea->grid->coarse;
    struct access access = access_at(coarse, guide->starts->items[guide->key].position);
    struct access_nodes near;
    access_find_nodes(coarse, &access, 1, &near);
    for (size_t i = 0; i < near.count; i++)
        want_round(guide, near.nodes[i]);
    for (uint32_t node = 0; node < grid_node_count(coarse); node++)
        if (may_own(guide, node))
            want_round(guide, node);
}

static void mark_block(const struct evoron_grid *coarse, uint8_t *marks, struct spot spot)
{
    uint8_t *middle = &marks[grid_nearest_node(coarse, spot)];
    if (*middle & ON_A_WAY)
        return;
    *middle |= ON_A_WAY;
    for (ptrdiff_t y = -1; y <= 1; y++)
        for (ptrdiff_t x = -1; x <= 1; x++)
            middle[y * coarse->strides[NORTH] + x] |= IN_CORRIDOR;
}

static bool is_of_use(const struct guide *guide, uint32_t node, const struct node_label *label)
{
    return (!is_kept_to_one_cell(guide) || guide->nodes[node].is_wanted) &&
           label_is_settled(label) && may_win(guide, node, label);
}

/* Back to the vehicle, unless the first step leads to a label whose own way is marked too. */
static void mark_way(const struct guide *guide, uint8_t *marks, struct tracer tracer)
{
    const struct evoron_grid *grid = guide->sea->grid, *coarse = grid->coarse;
    struct spot spot = grid_node_spot(coarse, tracer.node);
    mark_block(coarse, marks, spot);
    for (bool is_first = true; tracer_back(&tracer); is_first = false) {
        if (is_first && is_of_use(guide, tracer.node, tracer.label))
            return;
        spot = grid_node_spot(coarse, tracer.node);
        mark_block(coarse, marks, spot);
    }
    struct spot water = guide->starts->items[label_key(tracer.label)].access.water;
    struct spot start = grid_spot(coarse, grid_point(grid, water));
    int steps = (int)spot_gap(spot, start) + 1;
    for (int i = 1; i <= steps; i++)
        mark_block(coarse, marks, spot_between(spot, start, (double)i / steps));
}

/* By block, from malloc; or NULL. */
static uint8_t *mark_pass(const struct guide *guide, uint32_t pass)
{
    const struct evoron_grid *grid = guide->sea->grid, *coarse = grid->coarse;
    const struct labels *labels = &guide->labels[pass];
    uint8_t *marks = calloc(coarse->lattice_count, sizeof *marks);
    if (!marks)
        return NULL;
    struct lists_range keys = lists_at(&guide->starts->passes, pass);
    for (const uint32_t *key = keys.values; key < keys.values + keys.count; key++) {
        uint32_t block = block_at(grid, guide->starts->items[*key].access.water);
        if (!is_kept_to_one_cell(guide) || *key == guide->key || guide->nodes[block].is_wanted)
            mark_block(coarse, marks, grid_node_spot(coarse, block));
    }
    for (uint32_t node = 0; node < grid_node_count(coarse); node++) {
        if (guide->nodes[node].is_wanted)
            mark_block(coarse, marks, grid_node_spot(coarse, node));
        for (const struct node_label *label = &labels->firsts[node]; label;
             label = labels_next(labels, label))
            if (is_of_use(guide, node, label))
                mark_way(guide, marks, tracer_at(coarse, labels, node, label_key(label)));
    }
    return marks;
}

enum evoron_status guide_march(struct guide *guide, const struct evoron_progress *progress)
{
    guide->labels = calloc(guide->starts->pass_count, sizeof *guide->labels);
    guide->nodes = calloc(grid_node_count(guide->sea->grid->coarse), sizeof *guide->nodes);
    enum evoron_status status = guide->labels && guide->nodes ? EVORON_OK : EVORON_NO_MEMORY;
    for (uint32_t pass = 0; status == EVORON_OK && pass < guide->starts->pass_count; pass++)
        status = march_pass(guide, pass, progress);
    if (status != EVORON_OK || guide->key == EVORON_NO_KEY)
        return status;
    uint32_t own_pass = guide->starts->items[guide->key].pass;
    if (!guide->labels[own_pass].firsts)
        return EVORON_OK;
    if (is_kept_to_one_cell(guide)) {
        want_own_cell(guide);
        return EVORON_OK;
    }
    guide->own_marks = mark_pass(guide, own_pass);
    return guide->own_marks ? EVORON_OK : EVORON_NO_MEMORY;
}

void guide_free(struct guide *guide)
{
    for (uint32_t pass = 0; guide->labels && pass < guide->starts->pass_count; pass++)
        labels_free(&guide->labels[pass]);
    free(guide->labels);
    free(guide->nodes);
    free(guide->own_marks);
}

static uint32_t clamped(double index, uint32_t count)
{
    return (uint32_t)greater(0, lesser(round(index), count));
}

static struct node_span block_span(const struct evoron_grid *grid, struct spot middle, double reach)
{
    return (struct node_span){
        clamped(middle.x - reach, grid->columns), clamped(middle.x + reach, grid->columns),
        clamped(middle.y - reach, grid->rows), clamped(middle.y + reach, grid->rows)};
}

static void open_block(struct corridor *corridor, const struct evoron_grid *grid, uint32_t block)
{
    struct spot middle =
        grid_spot(grid, grid_point(grid->coarse, grid_node_spot(grid->coarse, block)));
    struct node_span span = block_span(grid, middle, GRID_COARSENING / 2.0);
    for (uint32_t row = span.south; row < span.north; row++) {
        uint32_t first = row * grid->columns;
        for (uint32_t node = first + span.west; node < first + span.east; node++) {
            corridor->ways[node] = grid->ways[node];
            corridor->size += grid->ways[node] != 0;
        }
    }
    /* A dry node just outside may go with a post inside. */
    corridor->span = node_span_union(corridor->span, block_span(grid, middle, GRID_COARSENING));
}

static void open_corridor(struct corridor *corridor, const struct evoron_grid *grid,
                          const uint8_t *marks)
{
    for (uint32_t block = 0; block < grid->coarse->lattice_count; block++)
        if (marks[block] & IN_CORRIDOR)
            open_block(corridor, grid, block);
    for (uint32_t node = grid->lattice_count; node < grid_node_count(grid); node++) {
        uint32_t block = block_at(grid, grid_node_spot(grid, node));
        if (marks[block] & IN_CORRIDOR) {
            corridor->ways[node] = grid->ways[node];
            corridor->size++;
        }
    }
}

static bool meets_own(const struct guide *guide, const uint8_t *marks)
{
    for (uint32_t block = 0; block < guide->sea->grid->coarse->lattice_count; block++)
        if (marks[block] & guide->own_marks[block])
            return true;
    return false;
}

bool guide_corridor(const struct guide *guide, uint32_t pass, struct corridor *corridor)
{
    if (!guide->labels[pass].firsts)
        return true;
    const struct evoron_grid *grid = guide->sea->grid;
    uint8_t *marks = mark_pass(guide, pass);
    *corridor = (struct corridor){calloc(grid_node_count(grid), sizeof *corridor->ways),
                                  {grid->columns, 0, grid->rows, 0},
                                  0};
    bool has_memory = marks && corridor->ways;
    if (has_memory && (!guide->own_marks || meets_own(guide, marks)))
        open_corridor(corridor, grid, marks);
    free(marks);
    return has_memory;
}
