/* Sets the posts along the shore, and links them to each other and to the lattice. */
#include <string.h>

#include "lib/base/array.h"
#include "lib/marching/grid/access.h"
#include "lib/marching/grid/post_tree.h"
#include "lib/marching/grid/shore.h"

/* On a finely drawn shore, only posts this many nodes apart are linked to the lattice. */
static const double LINK_SPACING = 0.25;

/* A post in a nook stands at most this many standoffs from its end. */
static const double DEEPEST_NOOK = 8;

static bool set_post(struct evoron_grid *grid, struct spot spot, struct spot seaward)
{
    if (!grid_covers(grid, spot) || !grid_clears(grid, spot, spot))
        return true;
    struct post post = {spot, (float)seaward.x, (float)seaward.y, (uint32_t)grid->posts.count};
    return ARRAY_PUSH(&grid->posts, post);
}

/* Where the shore comes in along the unit step `in`, and goes on along `out`. */
static bool post_bend(struct evoron_grid *grid, struct spot bend, struct spot in, struct spot out)
{
    bool is_headland = spot_cross(in, out) <= 0;
    double standoff = grid->standoff, straightness = spot_dot(in, out);
    if (is_headland && straightness < 0) {
        /* One post off a sharp point would let its links graze the flanks. */
        struct spot before = spot_along(spot_left(in), in, 1);
        struct spot after = spot_along(spot_left(out), out, -1);
        return set_post(grid, spot_along(bend, before, standoff), spot_from(out, in)) &&
               set_post(grid, spot_along(bend, after, standoff), spot_from(out, in));
    }
    if (DEEPEST_NOOK * DEEPEST_NOOK * (1 + straightness) < 2)
        return true;
    struct spot seaward = spot_left(spot_along(in, out, 1));
    return set_post(grid, spot_along(bend, seaward, standoff / (1 + straightness)),
                    is_headland ? seaward : (struct spot){0});
}

static bool post_side(struct evoron_grid *grid, const struct shore_side *before,
                      const struct shore_side *side)
{
    struct spot out = spot_toward(side->from, side->to);
    if (!post_bend(grid, side->from, spot_toward(before->from, before->to), out))
        return false;
    size_t pieces = (size_t)spot_gap(side->from, side->to) + 1;
    for (size_t i = 1; i < pieces; i++) {
        struct spot foot = spot_between(side->from, side->to, (double)i / (double)pieces);
        if (!set_post(grid, spot_along(foot, spot_left(out), grid->standoff), (struct spot){0}))
            return false;
    }
    return true;
}

/* A coarse copy gives only estimates, so it needs only the posts that keep its channels open. */
static void thin_posts(struct evoron_grid *grid, size_t first)
{
    struct post *posts = grid->posts.items;
    size_t kept = first;
    for (size_t i = first; i < grid->posts.count; i++) {
        if (kept > first && i + 1 < grid->posts.count &&
            spot_gap(posts[kept - 1].spot, posts[i + 1].spot) <= 1 &&
            grid_clears(grid, posts[kept - 1].spot, posts[i + 1].spot))
            continue;
        posts[kept] = posts[i];
        posts[kept].next = (uint32_t)kept;
        kept++;
    }
    grid->posts.count = kept;
}

bool grid_post_ring(struct evoron_grid *grid, size_t first, size_t count)
{
    const struct shore_side *sides = grid->sides.items + first;
    size_t first_post = grid->posts.count;
    for (size_t i = 0; i < count; i++)
        if (!post_side(grid, &sides[i > 0 ? i - 1 : count - 1], &sides[i]))
            return false;
    if (grid->is_coarse_copy)
        thin_posts(grid, first_post);
    struct post *posts = grid->posts.items;
    for (size_t i = first_post; i < grid->posts.count; i++) {
        size_t next = i + 1 < grid->posts.count ? i + 1 : first_post;
        if (grid_clears(grid, posts[i].spot, posts[next].spot))
            posts[i].next = (uint32_t)next;
    }
    return true;
}

static void add_link(struct lists_draft *links, uint32_t a, uint32_t b)
{
    lists_add(links, a, b);
    lists_add(links, b, a);
}

/*
 * Routes bend at headlands, so a post there is linked in more directions than its square offers.
 * Returns whether any of those nodes leads on over the lattice.
 */
static bool link_to_lattice(const struct evoron_grid *grid, uint32_t index,
                            struct lists_draft *links)
{
    const struct post *post = &grid->posts.items[index];
    int reach = post_is_headland(post) && !grid->is_coarse_copy ? 1 : 0;
    uint32_t square = grid_square(grid, post->spot);
    bool leads_on = false;
    for (int y = -reach; y <= 1 + reach; y++) {
        for (int x = -reach; x <= 1 + reach; x++) {
            uint32_t node = square + (uint32_t)(y * grid->strides[NORTH] + x);
            if (grid->is_wet[node] && grid_clears(grid, post->spot, grid_node_spot(grid, node))) {
                add_link(links, node, grid->lattice_count + index);
                leads_on |= grid->ways[node] != 0;
            }
        }
    }
    return leads_on;
}

/* In a canal without a lattice, a front could not otherwise turn off on the far side. */
static void link_across(const struct evoron_grid *grid, uint32_t index, struct lists_draft *links)
{
    const struct post *post = &grid->posts.items[index];
    struct access_nodes near;
    access_find_nodes(grid, &(struct access){.water = post->spot}, 2, &near);
    for (const uint32_t *node = near.nodes; node < near.nodes + near.count; node++)
        if (*node >= grid->lattice_count && *node != grid->lattice_count + index)
            add_link(links, *node, grid->lattice_count + index);
}

static bool extend_ways(struct evoron_grid *grid)
{
    uint16_t *ways = array_resize(grid->ways, grid_node_count(grid), sizeof *ways);
    if (!ways)
        return false;
    memset(ways + grid->lattice_count, 0, grid->posts.count * sizeof *ways);
    grid->ways = ways;
    return true;
}

static bool build_links(struct evoron_grid *grid)
{
    struct lists_draft links = {0};
    const struct post *linked = NULL;
    for (uint32_t i = 0; i < grid->posts.count; i++) {
        const struct post *post = &grid->posts.items[i];
        if (post->next != i)
            add_link(&links, grid->lattice_count + i, grid->lattice_count + post->next);
        if (!linked || post[-1].next != i || post_is_headland(post) > post_is_headland(linked) ||
            spot_gap(linked->spot, post->spot) >= LINK_SPACING) {
            if (!link_to_lattice(grid, i, &links) && post_is_headland(post))
                link_across(grid, i, &links);
            linked = post;
        }
    }
    for (size_t i = 0; i < links.count; i++)
        grid->ways[links.items[i].index] |= WAYS_LINKED;
    return lists_build(&grid->links, &links, grid_node_count(grid));
}

static bool list_posts(struct evoron_grid *grid)
{
    struct lists_draft draft = {0};
    for (uint32_t i = 0; i < grid->posts.count; i++)
        lists_add(&draft, grid_square(grid, grid->posts.items[i].spot), i);
    return lists_build(&grid->posts_by_square, &draft, grid->lattice_count);
}

static bool choose_proxies(struct evoron_grid *grid)
{
    struct lists_draft draft = {0};
    const uint8_t *room = grid->room;
    for (uint32_t node = grid->columns + 1; node < grid->lattice_count; node++) {
        uint32_t below = node - grid->columns;
        if (room[node] > 1 || grid->ways[node] & WAYS_EDGES ||
            (room[node] && room[node - 1] && room[below] && room[below - 1]))
            continue;
        uint32_t post = post_tree_nearest(grid, grid_node_spot(grid, node)).post;
        lists_add(&draft, node, grid->lattice_count + post);
    }
    return lists_build(&grid->proxies, &draft, grid->lattice_count);
}

bool grid_link_posts(struct evoron_grid *grid)
{
    return extend_ways(grid) && list_posts(grid) && post_tree_build(grid) && build_links(grid) &&
           choose_proxies(grid);
}
