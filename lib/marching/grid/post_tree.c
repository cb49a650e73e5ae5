#include "lib/marching/grid/post_tree.h"

#include "lib/base/array.h"

enum { POSTS_PER_LEAF = 8, DEEPEST_TREE = 32 };

static const struct spot_box NO_BOX = {{INFINITY, INFINITY}, {-INFINITY, -INFINITY}};

static struct spot_box box_union(struct spot_box a, struct spot_box b)
{
    return (struct spot_box){{lesser(a.min.x, b.min.x), lesser(a.min.y, b.min.y)},
                             {greater(a.max.x, b.max.x), greater(a.max.y, b.max.y)}};
}

bool post_tree_build(struct evoron_grid *grid)
{
    size_t leaves = 1;
    while (leaves * POSTS_PER_LEAF < grid->posts.count)
        leaves *= 2;
    struct spot_box *boxes = array_resize(NULL, 2 * leaves, sizeof *boxes);
    if (!boxes)
        return false;
    for (size_t i = 0; i < 2 * leaves; i++)
        boxes[i] = NO_BOX;
    for (size_t i = 0; i < grid->posts.count; i++) {
        const struct post *post = &grid->posts.items[i];
        struct spot next = grid->posts.items[post->next].spot;
        struct spot_box *leaf = &boxes[leaves + i / POSTS_PER_LEAF];
        *leaf = box_union(*leaf, (struct spot_box){post->spot, post->spot});
        *leaf = box_union(*leaf, (struct spot_box){next, next});
    }
    for (size_t i = leaves - 1; i > 0; i--)
        boxes[i] = box_union(boxes[2 * i], boxes[2 * i + 1]);
    grid->post_boxes = boxes;
    grid->first_leaf = leaves;
    return true;
}

static size_t leaf_start(const struct evoron_grid *grid, size_t box)
{
    size_t start = (box - grid->first_leaf) * POSTS_PER_LEAF;
    return start < grid->posts.count ? start : grid->posts.count;
}

static double box_gap_squared(const struct spot_box *box, struct spot spot)
{
    double x = greater(0, greater(box->min.x - spot.x, spot.x - box->max.x));
    double y = greater(0, greater(box->min.y - spot.y, spot.y - box->max.y));
    return x * x + y * y;
}

static void search_leaf(const struct evoron_grid *grid, size_t box, struct spot spot,
                        struct landing *best, double *least)
{
    for (size_t i = leaf_start(grid, box); i < leaf_start(grid, box + 1); i++) {
        const struct post *post = &grid->posts.items[i];
        struct spot next = grid->posts.items[post->next].spot;
        struct spot foot = spot_nearest_on(post->spot, next, spot);
        if (spot_gap_squared(foot, spot) >= *least)
            continue;
        *least = spot_gap_squared(foot, spot);
        bool is_past_half = spot_gap_squared(foot, next) < spot_gap_squared(foot, post->spot);
        *best = (struct landing){foot, is_past_half ? post->next : (uint32_t)i};
    }
}

struct landing post_tree_nearest(const struct evoron_grid *grid, struct spot spot)
{
    const struct spot_box *boxes = grid->post_boxes;
    struct landing best = {0};
    double least = INFINITY;
    size_t stack[DEEPEST_TREE + 1] = {1};
    for (size_t depth = 1; depth > 0;) {
        size_t box = stack[--depth];
        if (box_gap_squared(&boxes[box], spot) >= least)
            continue;
        if (box >= grid->first_leaf) {
            search_leaf(grid, box, spot, &best, &least);
            continue;
        }
        size_t nearer = 2 * box + (box_gap_squared(&boxes[2 * box + 1], spot) <
                                   box_gap_squared(&boxes[2 * box], spot));
        stack[depth++] = nearer ^ 1;
        stack[depth++] = nearer;
    }
    return best;
}

/* A triangle, grown a little: the spots whose product with each normal is at least its floor. */
struct fence {
    struct spot_box box;
    struct spot normals[3];
    double floors[3];
};

static struct fence fence_round(const struct spot triangle[3], double slack)
{
    double turn =
        spot_cross(spot_from(triangle[0], triangle[1]), spot_from(triangle[0], triangle[2]));
    struct fence fence = {.box = NO_BOX};
    for (size_t i = 0; i < 3; i++) {
        struct spot a = triangle[i], b = triangle[(i + 1) % 3];
        fence.normals[i] = spot_left(turn > 0 ? spot_toward(a, b) : spot_toward(b, a));
        fence.floors[i] = spot_dot(fence.normals[i], a) - slack;
        fence.box = box_union(
            fence.box, (struct spot_box){{a.x - slack, a.y - slack}, {a.x + slack, a.y + slack}});
    }
    return fence;
}

static inline bool fence_meets(const struct fence *fence, struct spot_box box)
{
    if (box.min.x > fence->box.max.x || box.max.x < fence->box.min.x ||
        box.min.y > fence->box.max.y || box.max.y < fence->box.min.y)
        return false;
    for (size_t i = 0; i < 3; i++) {
        struct spot normal = fence->normals[i];
        double furthest = greater(normal.x * box.min.x, normal.x * box.max.x) +
                          greater(normal.y * box.min.y, normal.y * box.max.y);
        if (furthest < fence->floors[i])
            return false;
    }
    return true;
}

bool post_tree_headlands(const struct evoron_grid *grid, const struct spot triangle[3],
                         struct headlands *found)
{
    /* A leg may pass between a corner and its post, which stands up to √2 standoffs from it. */
    struct fence fence = fence_round(triangle, grid->standoff);
    size_t stack[DEEPEST_TREE + 1] = {1};
    found->count = 0;
    for (size_t depth = 1; depth > 0;) {
        size_t box = stack[--depth];
        if (!fence_meets(&fence, grid->post_boxes[box]))
            continue;
        if (box < grid->first_leaf) {
            stack[depth++] = 2 * box;
            stack[depth++] = 2 * box + 1;
            continue;
        }
        for (size_t i = leaf_start(grid, box); i < leaf_start(grid, box + 1); i++) {
            const struct post *post = &grid->posts.items[i];
            if (post_is_headland(post) &&
                fence_meets(&fence, (struct spot_box){post->spot, post->spot}) &&
                !ARRAY_PUSH(found, post)) /* NOLINT(bugprone-sizeof-expression): of a pointer */
                return false;
        }
    }
    return true;
}
