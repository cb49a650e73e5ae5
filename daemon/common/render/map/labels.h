/* Finds each vehicle's label a spot where it covers no dot and no other label. */
#ifndef EVORON_DAEMON_COMMON_RENDER_MAP_LABELS_H
#define EVORON_DAEMON_COMMON_RENDER_MAP_LABELS_H

#include <stdbool.h>
#include <stddef.h>

#include "daemon/common/render/map/viewport.h"
#include "lib/base/error.h"

/* In the order in which labels get their pick. */
enum label_urgency {
    LABEL_FIRST,
    LABEL_EARLY,
    LABEL_WANTED,
    LABEL_UNWANTED, /* as outside the viewport */
};

struct map_label {
    const char *text;
    char note[24]; /* follows the text, and is often empty */
    double size;   /* of the font */
    bool is_bold;
    enum label_urgency urgency;
    struct pixel dot;
    double dot_radius;

    /* The outcome. */
    bool is_placed;
    const char *anchor;    /* SVG's text-anchor */
    struct pixel baseline; /* at that anchor */
    bool has_leader;       /* a line from the dot, since the label stands apart from it */
    struct pixel leader_end;
};

struct label_set {
    const struct viewport *viewport;
    struct map_label *labels;
    size_t count;
    const struct pixel *marks; /* other things that labels should not cover */
    size_t mark_count;
};

/* A label for which there is no room stays unplaced. In a large fleet that is any in a crowd. */
bool labels_place(const struct label_set *set, struct error *error);

#endif
