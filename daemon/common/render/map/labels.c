/*
 * A raster of the viewport records what each pixel holds. A label tries the directions around its
 * dot at growing distances, and takes the first spot that is free. The most crowded dots go first,
 * since the others can give way.
 */
#include "daemon/common/render/map/labels.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>

#include "daemon/common/render/map/svg.h"

enum {
    LEADERS_MAX = 100, /* more would hide the map */
    LEADER_EXEMPT = 8, /* pixels */
};

enum ink {
    INK_DOT = 1,
    INK_TEXT = 2,
    INK_LEADER = 4,
    INK_MARK = 8,
    INK_VEHICLES = INK_DOT | INK_TEXT | INK_LEADER,
};

/* From the dot's rim, in pixels. All but the first need a leader. */
static const double DISTANCES[] = {3, 14, 24, 36, 50, 66, 84, 104, 128, 156};
/* Degrees clockwise from the right, as map makers prefer them. */
static const double DIRECTIONS[] = {0,  180, -40,  40,  -140, 140, -90, 90,   20, -20, 160, -160,
                                    65, -65, -115, 115, 10,   -10, 170, -170, 52, -52, 128, -128};
static const double CROWD_RADIUS = 24, MARK_RADIUS = 3;
static const double LEADER_GAP = 1.5;     /* pixels short of the text */
static const double BASELINE_DROP = 0.33; /* ems below the middle of a line of text */
/* A label nearer than these to straight above, or to straight beside, is centred on its dot. */
static const double CENTRED_ACROSS = 0.2, CENTRED_DOWN = 0.5;

/* The inks that a label's text and its leader stay off. */
struct manners {
    unsigned text, leader;
};

static const struct manners POLITE = {INK_VEHICLES | INK_MARK, INK_VEHICLES};
static const struct manners PUSHY = {INK_VEHICLES, INK_TEXT};
static const struct manners RUDE = {INK_VEHICLES, 0};

struct page {
    const struct viewport *viewport;
    uint8_t *inks;
};

struct patch {
    struct pixel from, to;
};

struct label_turn {
    struct map_label *label;
    size_t crowd;
};

static struct patch square(struct pixel middle, double reach)
{
    return (struct patch){{middle.x - reach, middle.y - reach},
                          {middle.x + reach, middle.y + reach}};
}

/* Adds `ink` to the pixels of the patch that are on the page, and counts those that held `seek`. */
static size_t sweep(const struct page *page, struct patch patch, unsigned seek, unsigned ink)
{
    const struct viewport *viewport = page->viewport;
    size_t left = (size_t)fmin(fmax(patch.from.x, 0), viewport->width);
    size_t right = (size_t)fmin(fmax(ceil(patch.to.x), 0), viewport->width);
    size_t top = (size_t)fmin(fmax(patch.from.y, 0), viewport->height);
    size_t bottom = (size_t)fmin(fmax(ceil(patch.to.y), 0), viewport->height);
    size_t found = 0;
    for (size_t y = top; y < bottom; y++) {
        uint8_t *row = &page->inks[y * VIEWPORT_SIDE_MAX];
        for (size_t x = left; x < right; x++) {
            found += (row[x] & seek) != 0;
            row[x] |= (uint8_t)ink;
        }
    }
    return found;
}

static struct pixel step(struct pixel from, struct pixel direction, double distance)
{
    return (struct pixel){from.x + direction.x * distance, from.y + direction.y * distance};
}

/* The same for a leader. Its first pixels are exempt, or none could leave a heap of dots. */
static size_t sweep_leader(const struct page *page, const struct map_label *label,
                           struct pixel direction, double distance, unsigned seek, unsigned ink)
{
    size_t found = 0;
    for (int along = LEADER_EXEMPT; along < distance; along++)
        found += sweep(page, square(step(label->dot, direction, label->dot_radius + along), 0.5),
                       seek, ink);
    return found;
}

static bool try_spot(const struct page *page, struct map_label *label, double degrees,
                     double distance, struct manners manners)
{
    struct pixel direction = {cos(degrees * M_PI / 180), sin(degrees * M_PI / 180)};
    struct pixel touch = step(label->dot, direction, label->dot_radius + distance);
    double width =
        (svg_text_width(label->text, label->size) + svg_text_width(label->note, label->size)) *
        (label->is_bold ? SVG_BOLD_WIDENING : 1);
    int side = (direction.x > CENTRED_ACROSS) - (direction.x < -CENTRED_ACROSS);
    int rise = (direction.y > CENTRED_DOWN) - (direction.y < -CENTRED_DOWN);
    struct pixel middle = {touch.x + side * width / 2, touch.y + rise * label->size / 2};
    struct patch text = {{middle.x - width / 2 - 1, middle.y - label->size / 2 - 1},
                         {middle.x + width / 2 + 1, middle.y + label->size / 2 + 1}};
    if (!viewport_holds(page->viewport, text.from) || !viewport_holds(page->viewport, text.to) ||
        sweep(page, text, manners.text, 0) > 0 ||
        sweep_leader(page, label, direction, distance, manners.leader, 0) > 0)
        return false;

    sweep(page, text, 0, INK_TEXT);
    sweep_leader(page, label, direction, distance, 0, INK_LEADER);
    label->is_placed = true;
    label->anchor = side > 0 ? "start" : side < 0 ? "end" : "middle";
    label->baseline = (struct pixel){touch.x, middle.y + BASELINE_DROP * label->size};
    label->has_leader = distance > DISTANCES[0];
    label->leader_end = step(touch, direction, -LEADER_GAP);
    return true;
}

static bool place(const struct page *page, struct map_label *label, size_t nearest,
                  struct manners manners)
{
    for (size_t i = nearest; i < sizeof DISTANCES / sizeof *DISTANCES; i++)
        for (size_t j = 0; j < sizeof DIRECTIONS / sizeof *DIRECTIONS; j++)
            if (try_spot(page, label, DIRECTIONS[j], DISTANCES[i], manners))
                return true;
    return false;
}

/*
 * A label that merely stood beside two touching dots could belong to either, so it keeps its
 * distance. Around a larger heap it keeps more, or the first few would wall in the rest.
 */
static size_t nearest_distance(const struct label_turn *turns, size_t count,
                               const struct map_label *label)
{
    size_t touching = 0;
    for (size_t i = 0; i < count; i++) {
        const struct map_label *other = turns[i].label;
        double apart = hypot(other->dot.x - label->dot.x, other->dot.y - label->dot.y);
        touching += other != label && apart < label->dot_radius + other->dot_radius + 2;
    }
    return touching < 4 ? touching : 4;
}

static void place_anywhere(const struct page *page, struct map_label *label, size_t nearest)
{
    if (!place(page, label, nearest, POLITE) && !place(page, label, nearest > 0, PUSHY))
        place(page, label, nearest > 0, RUDE);
}

static void place_if_alone(const struct page *page, const struct label_turn *turn)
{
    struct map_label *label = turn->label;
    if (turn->crowd > sweep(page, square(label->dot, label->dot_radius), INK_DOT, 0))
        return;
    for (size_t j = 0; j < sizeof DIRECTIONS / sizeof *DIRECTIONS && !label->is_placed; j++)
        try_spot(page, label, DIRECTIONS[j], DISTANCES[0], PUSHY);
}

static int compare_turns(const void *a, const void *b)
{
    const struct label_turn *first = a, *second = b;
    if (first->label->urgency != second->label->urgency)
        return first->label->urgency < second->label->urgency ? -1 : 1;
    if (first->crowd != second->crowd)
        return first->crowd > second->crowd ? -1 : 1;
    return (first->label > second->label) - (first->label < second->label);
}

static void place_all(const struct page *page, struct map_label *labels, size_t count,
                      struct label_turn *turns)
{
    size_t wanted = 0;
    for (size_t i = 0; i < count; i++) {
        if (labels[i].urgency != LABEL_UNWANTED) {
            sweep(page, square(labels[i].dot, labels[i].dot_radius), 0, INK_DOT);
            turns[wanted++].label = &labels[i];
        }
    }
    for (size_t i = 0; i < wanted; i++)
        turns[i].crowd = sweep(page, square(turns[i].label->dot, CROWD_RADIUS), INK_DOT, 0);
    qsort(turns, wanted, sizeof *turns, compare_turns);

    for (size_t i = 0; i < wanted; i++) {
        struct map_label *label = turns[i].label;
        if (wanted <= LEADERS_MAX || (i < LEADERS_MAX && label->urgency != LABEL_WANTED))
            place_anywhere(page, label, nearest_distance(turns, wanted, label));
        else
            place_if_alone(page, &turns[i]);
    }
}

bool labels_place(const struct label_set *set, struct error *error)
{
    struct page page = {set->viewport, calloc(VIEWPORT_SIDE_MAX, VIEWPORT_SIDE_MAX)};
    struct label_turn *turns = calloc(set->count, sizeof *turns);
    bool has_memory = page.inks && turns;
    if (has_memory) {
        for (size_t i = 0; i < set->mark_count; i++)
            sweep(&page, square(set->marks[i], MARK_RADIUS), 0, INK_MARK);
        place_all(&page, set->labels, set->count, turns);
    }
    free(turns);
    free(page.inks);
    return has_memory || error_no_memory(error);
}
