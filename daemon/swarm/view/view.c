#include "daemon/swarm/view/view.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/swarm/scene/scene.h"

static const struct view_extent NO_EXTENT = {{{INT32_MAX, INT32_MAX}, {INT32_MIN, INT32_MIN}},
                                             false};

bool view_succeeded(enum evoron_status status, struct error *error)
{
    if (status == EVORON_OK)
        return true;
    if (status == EVORON_TOO_FAR)
        return error_set(error, ERROR_TOO_LARGE,
                         "the position is beyond the limit of 500 km from the origin");
    return error_set(error, status == EVORON_NO_MEMORY ? ERROR_NO_MEMORY : ERROR_SYSTEM, "%s",
                     evoron_status_text(status));
}

static struct evoron_model model_of(const struct view_settings *settings)
{
    return (struct evoron_model){
        .metric =
            settings->metric == CONFIG_METRIC_TIME ? EVORON_METRIC_TIME : EVORON_METRIC_ENERGY,
        .flow_speed = settings->flow.speed,
        .flow_toward = settings->flow.toward,
        .cruise_speed = settings->cruise_speed,
    };
}

bool view_check_settings(const struct view_settings *settings, struct error *error)
{
    struct evoron_model model = model_of(settings);
    enum evoron_status status = evoron_model_check(&model);
    if (status == EVORON_TOO_SLOW)
        return error_set(error, ERROR_BAD_REQUEST,
                         "under the time metric, cruise_speed (%g m/s) must be above the flow's "
                         "speed (%g m/s)",
                         model.cruise_speed, model.flow_speed);
    if (status != EVORON_OK)
        return error_set(
            error, ERROR_BAD_REQUEST,
            "the flow's speed (%g) and cruise_speed (%g) must each be 0, or from %g to "
            "%g m/s, and toward (%g) must be finite",
            model.flow_speed, model.cruise_speed, EVORON_SPEED_MIN, EVORON_SPEED_MAX,
            model.flow_toward);
    return true;
}

static bool is_same_model(const struct evoron_model *a, const struct evoron_model *b)
{
    return a->metric == b->metric && a->flow_speed == b->flow_speed &&
           a->flow_toward == b->flow_toward && a->cruise_speed == b->cruise_speed;
}

bool view_configure(struct view *view, const struct view_settings *settings, struct error *error)
{
    if (!view_check_settings(settings, error))
        return false;
    bool has_new_area = settings->area != view->settings.area;
    if (!view->derived.store || has_new_area || settings->flow.toward != view->model.flow_toward) {
        struct water_store *store = water_store_create(settings->area, settings->flow.toward);
        if (!store)
            return error_no_memory(error);
        derived_use_store(&view->derived, store);
    }
    if (has_new_area)
        view->revisions.outline++;

    struct evoron_model model = model_of(settings);
    if (!is_same_model(&model, &view->model)) {
        if (view->graph)
            evoron_graph_set_model(view->graph, &model); /* fails only what was checked above */
        view->model = model;
        view->revisions.fleet++;
    }
    view->settings = *settings;
    return true;
}

static int compare_ids(void *roster, uint32_t a, uint32_t b)
{
    return roster_compare(roster, a, b);
}

enum evoron_status view_create_graph(struct view *view, uint32_t key, struct evoron_graph **graph)
{
    struct evoron_order order = {compare_ids, &view->roster};
    return evoron_graph_create(&view->model, key, &order, graph);
}

static bool add_own(struct view *view, const char *id, struct error *error)
{
    if (!roster_add(&view->roster, id, &view->own_key))
        return error_no_memory(error);
    return view_succeeded(view_create_graph(view, view->own_key, &view->graph), error);
}

struct view *view_create(const char *own_id, const char *swarm, const struct plane *plane,
                         const struct view_settings *settings, struct error *error)
{
    struct view *view = calloc(1, sizeof *view);
    if (!view) {
        (void)error_no_memory(error);
        return NULL;
    }
    snprintf(view->swarm, sizeof view->swarm, "%s", swarm);
    view->plane = *plane;
    view->own_key = EVORON_NO_KEY;
    view->extent = NO_EXTENT;
    if (view_configure(view, settings, error) && (!own_id || add_own(view, own_id, error)))
        return view;
    view_destroy(view);
    return NULL;
}

struct view *view_snapshot(const struct view *view, struct error *error)
{
    struct view *copy = view_create(NULL, view->swarm, &view->plane, &view->settings, error);
    if (!copy)
        return NULL;
    if (!roster_copy(&copy->roster, &view->roster)) {
        view_destroy(copy);
        (void)error_no_memory(error);
        return NULL;
    }
    derived_use_store(&copy->derived, water_store_retain(view->derived.store));
    copy->held_count = view->held_count;
    copy->own_key = view->own_key;
    copy->extent = view->extent;
    copy->counters = view->counters;
    return copy;
}

void view_destroy(struct view *view)
{
    if (!view)
        return;
    derived_free(&view->derived);
    evoron_graph_destroy(view->graph);
    roster_free(&view->roster);
    free(view);
}

const struct plane *view_plane(const struct view *view)
{
    return &view->plane;
}

const struct view_settings *view_settings(const struct view *view)
{
    return &view->settings;
}

/* Returns whether the extent grew. */
static bool extend(struct view_extent *extent, struct evoron_position position)
{
    struct evoron_position *min = &extent->corners[0];
    struct evoron_position *max = &extent->corners[1];
    if (position.east >= min->east && position.east <= max->east && position.north >= min->north &&
        position.north <= max->north)
        return false;
    min->east = position.east < min->east ? position.east : min->east;
    min->north = position.north < min->north ? position.north : min->north;
    max->east = position.east > max->east ? position.east : max->east;
    max->north = position.north > max->north ? position.north : max->north;
    return true;
}

static bool is_on_edge(const struct view_extent *extent, struct evoron_position position)
{
    return position.east == extent->corners[0].east || position.east == extent->corners[1].east ||
           position.north == extent->corners[0].north || position.north == extent->corners[1].north;
}

static void note_new_box(struct view *view)
{
    if (!view->settings.area)
        view->revisions.outline++;
}

static void refresh_extent(struct view *view)
{
    if (!view->extent.is_stale)
        return;
    struct view_extent extent = NO_EXTENT;
    for (size_t i = 0; i < view->roster.count; i++)
        if (roster_at(&view->roster, i)->has_position)
            extend(&extent, roster_at(&view->roster, i)->position);
    if (memcmp(extent.corners, view->extent.corners, sizeof extent.corners) != 0)
        note_new_box(view);
    view->extent = extent;
}

struct evoron_box view_box(struct view *view)
{
    refresh_extent(view);
    const struct evoron_position *corners = view->extent.corners;
    return evoron_box_around(corners, corners[0].east <= corners[1].east ? 2 : 0);
}

static bool is_same_position(const struct view_vehicle *a, const struct view_vehicle *b)
{
    if (!a->has_position || !b->has_position)
        return a->has_position == b->has_position;
    return a->position.east == b->position.east && a->position.north == b->position.north;
}

/* Fails only where a vehicle gains a position. A peer's move is a deletion and an insertion. */
static bool move(struct view *view, uint32_t key, const struct view_vehicle *to,
                 struct error *error)
{
    const struct view_vehicle *from = &view->roster.vehicles[key];
    if (is_same_position(from, to))
        return true;
    if (view->graph && !to->has_position)
        evoron_graph_remove(view->graph, key);
    else if (view->graph &&
             !view_succeeded(evoron_graph_put(view->graph, key, to->position), error))
        return false;

    if (key == view->own_key) {
        view->revisions.outline++;
    } else if (view->graph) {
        view->counters.graph_deletions += from->has_position;
        view->counters.graph_insertions += to->has_position;
    }
    if (from->has_position && is_on_edge(&view->extent, from->position))
        view->extent.is_stale = true;
    if (to->has_position && extend(&view->extent, to->position))
        note_new_box(view);
    view->revisions.fleet++;
    return true;
}

static bool admit(struct view *view, const char *id, uint32_t *key, struct error *error)
{
    if (view->roster.count == VIEW_VEHICLES_MAX)
        return error_set(error, ERROR_TOO_LARGE, "the swarm is at its limit of 10,000 vehicles");
    return roster_add(&view->roster, id, key) || error_no_memory(error);
}

bool view_put(struct view *view, const struct view_vehicle *vehicle, struct error *error)
{
    if (vehicle->has_position && !view_succeeded(evoron_position_check(vehicle->position), error))
        return false;
    uint32_t key = roster_find(&view->roster, vehicle->id);
    bool is_new = key == EVORON_NO_KEY;
    if (is_new && !admit(view, vehicle->id, &key, error))
        return false;
    if (!move(view, key, vehicle, error)) {
        if (is_new)
            roster_remove(&view->roster, key);
        return false;
    }
    struct view_vehicle *known = &view->roster.vehicles[key];
    if (is_new || known->held != vehicle->held)
        view->revisions.members++;
    view->held_count = view->held_count - known->held + vehicle->held;
    *known = *vehicle;
    return true;
}

void view_remove(struct view *view, const char *id)
{
    uint32_t key = roster_find(&view->roster, id);
    if (key == EVORON_NO_KEY || key == view->own_key)
        return;
    move(view, key, &(struct view_vehicle){.has_position = false}, NULL);
    view->held_count -= view->roster.vehicles[key].held;
    view->revisions.members++;
    roster_remove(&view->roster, key);
}

const struct view_vehicle *view_find(const struct view *view, const char *id)
{
    uint32_t key = roster_find(&view->roster, id);
    return key == EVORON_NO_KEY ? NULL : &view->roster.vehicles[key];
}

void view_visit_dependants(struct view *view, void (*visit)(void *context, const char *id),
                           void *context)
{
    for (size_t i = 0; view->graph && i < evoron_graph_root_count(view->graph); i++)
        visit(context, view->roster.vehicles[evoron_graph_root(view->graph, i)].id);
}

uint64_t view_dependants_revision(const struct view *view)
{
    return view->graph ? evoron_graph_revision(view->graph) : 0;
}

uint64_t view_outline_revision(struct view *view)
{
    if (!view->settings.area)
        refresh_extent(view);
    return view_dependants_revision(view) + view->revisions.outline;
}

uint64_t view_cell_revision(struct view *view)
{
    return view_outline_revision(view) + view->revisions.members;
}
