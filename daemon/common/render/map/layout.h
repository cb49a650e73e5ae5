/* The inside of a map: what is decided before anything is drawn. */
#ifndef EVORON_DAEMON_COMMON_RENDER_MAP_LAYOUT_H
#define EVORON_DAEMON_COMMON_RENDER_MAP_LAYOUT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "daemon/common/render/map/labels.h"
#include "daemon/common/render/map/map.h"
#include "daemon/common/render/map/viewport.h"

enum {
    LAYOUT_FEW_TARGETS = 500, /* so few are drawn large, and labels keep clear of them */
    LAYOUT_TARGET_PITCH = 3,  /* pixels */
    LAYOUT_TARGET_COLUMNS = VIEWPORT_SIDE_MAX / LAYOUT_TARGET_PITCH + 1,
    LAYOUT_UNREACHED = UINT8_MAX,
    LAYOUT_TARGET_SLOTS = LAYOUT_TARGET_COLUMNS * LAYOUT_TARGET_COLUMNS,
};

enum map_role {
    ROLE_ORDINARY,
    ROLE_FOCUS,
    ROLE_NEIGHBOUR,
    ROLE_BYSTANDER,
};

struct target_mark {
    bool is_used;
    uint8_t colour; /* or LAYOUT_UNREACHED */
    struct pixel at;
};

struct route_line {
    const struct evoron_value *points;
    uint8_t colour;
};

struct map {
    struct map_subject subject;
    struct viewport viewport;

    /* These run parallel to the subject's cells. */
    size_t count;
    enum map_role *roles;
    uint8_t *colours;
    struct map_label *labels;

    bool has_focus, has_bystanders, has_unreached_water;
    size_t focus;
    size_t in_view, labelled, shadowed, idle;

    struct target_mark *targets; /* a grid of slots over the viewport, or NULL */
    uint64_t target_count, targets_off_map, targets_unreached;
    size_t target_marks;

    struct route_line routes[MAP_ROUTES_MAX];
    size_t route_count;
};

/* An index into the palette. */
uint8_t layout_colour_of(const struct map *map, const char *owner);

#endif
