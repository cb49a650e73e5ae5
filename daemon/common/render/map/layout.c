#include "daemon/common/render/map/layout.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/common/render/map/colours.h"
#include "daemon/common/render/text/units.h"
#include "daemon/common/render/tree.h"

/* Pixels. Dots and names shrink with the root of the number in view, as their gaps do. */
static const double DOT_LEAST = 1, DOT_OF_INTEREST = 3, DOT_MOST = 6, DOT_UNCROWDED = 30;
static const double FONT_LEAST = 11, FONT_OF_NEIGHBOUR = 12, FONT_MOST = 14, FONT_OF_FOCUS = 15,
                    FONT_UNCROWDED = 18;

static const double NOTABLE_GAP = 0.01; /* of the water; a march may lose less between its cells */

static void cast_roles(struct map *map)
{
    const struct evoron_value *cells = map->subject.cells;
    map->has_focus = map->subject.focus && tree_find(cells, map->subject.focus, &map->focus);
    if (!map->has_focus)
        return;
    for (size_t i = 0; i < map->count; i++)
        map->roles[i] = i == map->focus ? ROLE_FOCUS : ROLE_BYSTANDER;

    const struct evoron_value *neighbours =
        tree_get(evoron_value_at(cells, map->focus), "neighbours");
    TREE_EACH (neighbour, neighbours) {
        size_t index;
        if (tree_find(cells, tree_id(neighbour.value), &index))
            map->roles[index] = ROLE_NEIGHBOUR;
    }
}

static struct pixel locate_vehicle(const struct map *map, const struct evoron_value *cell)
{
    return viewport_locate(&map->viewport, tree_point(tree_get(cell, "position")));
}

/* What tells of the vehicle's charge and service. A cell itself has only the service. */
static const struct evoron_value *find_condition(const struct map_subject *subject,
                                                 const struct evoron_value *cell)
{
    size_t index;
    if (tree_find(subject->peers, tree_id(cell), &index))
        return evoron_value_at(subject->peers, index);
    return strcmp(tree_id(subject->own), tree_id(cell)) == 0 ? subject->own : cell;
}

static struct map_label describe_label(const struct map *map, const struct evoron_value *cell,
                                       enum map_role role)
{
    double crowding = sqrt(fmax((double)map->in_view, 1));
    struct map_label label = {
        .text = tree_id(cell),
        .dot = locate_vehicle(map, cell),
        .dot_radius = fmax(DOT_LEAST, fmin(DOT_MOST, DOT_UNCROWDED / crowding)),
        .size = fmax(FONT_LEAST, fmin(FONT_MOST, round(FONT_UNCROWDED - crowding))),
        .urgency = LABEL_WANTED,
    };
    struct phrase condition = units_condition(find_condition(&map->subject, cell));
    if (condition.text[0])
        snprintf(label.note, sizeof label.note, " (%.20s)", condition.text);
    if (!viewport_holds(&map->viewport, label.dot)) {
        label.urgency = LABEL_UNWANTED;
    } else if (role == ROLE_FOCUS || role == ROLE_NEIGHBOUR) {
        label.dot_radius = fmax(label.dot_radius, DOT_OF_INTEREST);
        label.urgency = role == ROLE_FOCUS ? LABEL_FIRST : LABEL_EARLY;
        label.size = role == ROLE_FOCUS ? FONT_OF_FOCUS : fmax(label.size, FONT_OF_NEIGHBOUR);
        label.is_bold = role == ROLE_FOCUS;
    }
    return label;
}

static bool has_unreached_water(const struct map_subject *subject)
{
    double owned = 0;
    TREE_EACH (cell, subject->cells)
        owned += tree_number(cell.value, "area");
    return owned < (1 - NOTABLE_GAP) * tree_polygon_area(subject->water);
}

static bool lay_out(struct map *map, struct error *error)
{
    const struct evoron_value *cells = map->subject.cells;
    map->roles = calloc(map->count, sizeof *map->roles);
    map->colours = calloc(map->count, sizeof *map->colours);
    map->labels = calloc(map->count, sizeof *map->labels);
    if (map->subject.has_targets)
        map->targets = calloc(LAYOUT_TARGET_SLOTS, sizeof *map->targets);
    if (!map->roles || !map->colours || !map->labels || (map->subject.has_targets && !map->targets))
        return error_no_memory(error);

    map->viewport = viewport_choose(&map->subject);
    map->has_unreached_water = has_unreached_water(&map->subject);
    cast_roles(map);
    TREE_EACH (cell, cells)
        map->in_view += viewport_holds(&map->viewport, locate_vehicle(map, cell.value));
    TREE_EACH (cell, cells) {
        map->labels[cell.index] = describe_label(map, cell.value, map->roles[cell.index]);
        map->shadowed += tree_get(cell.value, "shadowed_by") != NULL;
        map->idle += tree_is_idle(cell.value);
    }
    if (!colours_choose(cells, map->colours, error))
        return false;
    for (size_t i = 0; i < map->count; i++) {
        if (map->roles[i] == ROLE_BYSTANDER) {
            map->colours[i] = COLOURS_NEUTRAL;
            map->has_bystanders = true;
        }
    }
    return true;
}

struct map *map_create(const struct map_subject *subject, struct error *error)
{
    if (evoron_value_count(subject->cells) == 0) {
        error_set(error, ERROR_UNSUPPORTED,
                  "no vehicle has a position, so there is nothing to draw");
        return NULL;
    }
    struct map *map = malloc(sizeof *map);
    if (!map) {
        error_no_memory(error);
        return NULL;
    }
    *map = (struct map){.subject = *subject, .count = evoron_value_count(subject->cells)};
    if (lay_out(map, error))
        return map;
    map_destroy(map);
    return NULL;
}

void map_destroy(struct map *map)
{
    if (!map)
        return;
    free(map->roles);
    free(map->colours);
    free(map->labels);
    free(map->targets);
    free(map);
}

/* In a live swarm, the owner may have joined since the partition was taken. */
uint8_t layout_colour_of(const struct map *map, const char *owner)
{
    size_t index;
    return tree_find(map->subject.cells, owner, &index) ? map->colours[index] : COLOURS_NEUTRAL;
}

void map_add_target(struct map *map, struct evoron_point point, const char *owner)
{
    struct pixel at = viewport_locate(&map->viewport, point);
    map->target_count++;
    map->targets_unreached += !owner;
    if (!viewport_holds(&map->viewport, at)) {
        map->targets_off_map++;
        return;
    }
    size_t row = (size_t)at.y / LAYOUT_TARGET_PITCH, column = (size_t)at.x / LAYOUT_TARGET_PITCH;
    struct target_mark *mark = &map->targets[row * LAYOUT_TARGET_COLUMNS + column];
    map->target_marks += !mark->is_used;
    *mark = (struct target_mark){true, owner ? layout_colour_of(map, owner) : LAYOUT_UNREACHED, at};
}

void map_add_route(struct map *map, const struct evoron_value *reply)
{
    assert(map->route_count < MAP_ROUTES_MAX);
    map->routes[map->route_count++] = (struct route_line){
        tree_get(reply, "route"), layout_colour_of(map, tree_text(reply, "owner"))};
}

bool map_place_labels(struct map *map, struct error *error)
{
    struct pixel marks[LAYOUT_FEW_TARGETS];
    struct label_set set = {&map->viewport, map->labels, map->count, marks, 0};
    if (map->targets && map->target_marks <= LAYOUT_FEW_TARGETS)
        for (size_t i = 0; i < LAYOUT_TARGET_SLOTS; i++)
            if (map->targets[i].is_used)
                marks[set.mark_count++] = map->targets[i].at;
    if (!labels_place(&set, error))
        return false;
    for (size_t i = 0; i < map->count; i++)
        map->labelled += map->labels[i].is_placed;
    return true;
}
