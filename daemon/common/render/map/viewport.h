/* The part of the plane that a map shows, and where its points fall on the page. */
#ifndef EVORON_DAEMON_COMMON_RENDER_MAP_VIEWPORT_H
#define EVORON_DAEMON_COMMON_RENDER_MAP_VIEWPORT_H

#include <stdbool.h>

#include <evoron/evoron.h>

#include "daemon/common/render/map/map.h"

enum {
    VIEWPORT_SIDE_MAX = 860, /* pixels */
};

/* From the viewport's top left corner, rightward and downward. */
struct pixel {
    double x, y;
};

struct viewport {
    struct evoron_point middle;
    double scale; /* pixels to the metre */
    double width, height;
    bool is_detail; /* cells go on beyond it */
};

struct viewport viewport_choose(const struct map_subject *subject);

struct pixel viewport_locate(const struct viewport *viewport, struct evoron_point point);

bool viewport_holds(const struct viewport *viewport, struct pixel pixel);

#endif
