/* These follow the paper's text. A graph reaches the same roots by its own route (roots.h). */
#include <evoron/paper.h>

#include <math.h>
#include <stdlib.h>

#include <evoron/cell.h>

#include "lib/base/array.h"
#include "lib/exact/borders/curve.h"
#include "lib/exact/predicates/sort.h"
#include "lib/position.h"

static enum evoron_status locate(const struct frame *frame, struct evoron_position own,
                                 struct evoron_position position, struct site *peer)
{
    if (!position_in_range(own) || !position_in_range(position))
        return EVORON_TOO_FAR;
    *peer = site_from(frame_site(frame, own, 0), frame_site(frame, position, 0));
    return peer->x == 0 && peer->y == 0 ? EVORON_INVALID : EVORON_OK;
}

enum evoron_status evoron_paper_border(const struct evoron_model *model, struct evoron_position a,
                                       struct evoron_position b, struct evoron_border *border)
{
    struct frame frame;
    struct site peer;
    enum evoron_status status = frame_init_papers(&frame, model);
    if (status == EVORON_OK)
        status = locate(&frame, a, b, &peer);
    if (status != EVORON_OK)
        return status;
    struct site own = frame_site(&frame, a, 0);
    double x = peer.x, y = peer.y, square = x * x + y * y, share = curve_apex_share(peer);
    struct vector at_twice_the_bearing = {(x - y) * (x + y) / square, 2 * x * y / square};
    *border = (struct evoron_border){
        .shape = peer.y == 0   ? EVORON_BORDER_HALF_LINE
                 : peer.x == 0 ? EVORON_BORDER_BISECTOR
                               : EVORON_BORDER_HYPERBOLA,
        .centre = frame_point(&frame, own, (struct vector){x / 2, y / 2}),
        .apex = frame_point(&frame, own, (struct vector){x * share, y * share}),
        .asymptotes = {frame_turn_back(&frame, (struct vector){1, 0}),
                       frame_turn_back(&frame, at_twice_the_bearing)},
        .semi_major = fabs(x) / 2 / MILLIMETRES_PER_METRE,
        .semi_minor = fabs(y) / 2 / MILLIMETRES_PER_METRE,
    };
    return EVORON_OK;
}

enum evoron_status evoron_paper_dominates(const struct evoron_model *model,
                                          struct evoron_position own, struct evoron_position peer,
                                          struct evoron_position other, bool *dominates)
{
    struct frame frame;
    struct site first, second;
    enum evoron_status status = frame_init_papers(&frame, model);
    if (status == EVORON_OK)
        status = locate(&frame, own, peer, &first);
    if (status == EVORON_OK)
        status = locate(&frame, own, other, &second);
    if (status == EVORON_OK)
        *dominates = site_dominates(first, second);
    return status;
}

static void algorithm_1(const struct site *peers, size_t count, bool *is_root)
{
    for (size_t i = 0; i < count; i++) {
        is_root[i] = true;
        for (size_t j = 0; j < count && is_root[i]; j++)
            if (site_coincides(peers[j], peers[i]) ? j < i : site_dominates(peers[j], peers[i]))
                is_root[i] = false;
    }
}

static int side_of(struct site peer)
{
    return (peer.y > 0) - (peer.y < 0);
}

static bool precedes_outward(const void *unused, struct site a, struct site b)
{
    (void)unused;
    if (side_of(a) != side_of(b))
        return side_of(a) < side_of(b);
    if (a.y != b.y)
        return abs(a.y) < abs(b.y);
    return a.x != b.x ? a.x < b.x : a.key < b.key;
}

/* No peer dominates one of another group, so the three groups need only follow one another. */
static void algorithm_2(struct site *peers, size_t count, bool *is_root)
{
    sort_sites(peers, count, (struct ordering){precedes_outward, NULL});
    for (size_t i = 0, anchor = 0; i < count; i++) {
        is_root[peers[i].key] = i == 0 || !site_dominates(peers[anchor], peers[i]);
        if (is_root[peers[i].key])
            anchor = i;
    }
}

static enum evoron_status locate_all(const struct frame *frame, struct evoron_position own,
                                     const struct evoron_position *positions, size_t count,
                                     struct site *peers)
{
    for (uint32_t i = 0; i < count; i++) {
        enum evoron_status status = locate(frame, own, positions[i], &peers[i]);
        if (status != EVORON_OK)
            return status;
        if (peers[i].y == 0 && peers[i].x < 0)
            return EVORON_INVALID;
        peers[i].key = i;
    }
    return EVORON_OK;
}

enum evoron_status evoron_paper_roots(const struct evoron_model *model,
                                      enum evoron_algorithm algorithm, struct evoron_position own,
                                      const struct evoron_position *peers, size_t count,
                                      bool *is_root)
{
    struct frame frame;
    enum evoron_status status = frame_init_papers(&frame, model);
    if (status != EVORON_OK)
        return status;
    if (algorithm != EVORON_ALGORITHM_SIMPLE && algorithm != EVORON_ALGORITHM_SORTED)
        return EVORON_INVALID;
    if (count > (size_t)EVORON_KEY_MAX + 1)
        return EVORON_TOO_MANY;
    struct site *sites = array_resize(NULL, count, sizeof *sites);
    status = sites ? locate_all(&frame, own, peers, count, sites) : EVORON_NO_MEMORY;
    if (status == EVORON_OK && algorithm == EVORON_ALGORITHM_SIMPLE)
        algorithm_1(sites, count, is_root);
    else if (status == EVORON_OK)
        algorithm_2(sites, count, is_root);
    free(sites);
    return status;
}
