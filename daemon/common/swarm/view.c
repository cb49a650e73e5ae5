#include "daemon/common/swarm/view.h"

#include <math.h>
#include <stdlib.h>

#include "daemon/common/swarm/engine/battery.h"
#include "daemon/common/swarm/engine/exact.h"
#include "daemon/common/swarm/engine/marching.h"
#include "daemon/common/values/date.h"

struct view {
    struct scene scene;
    struct engine *engine;
    uint64_t past_revisions; /* of earlier engines, so that the view's own only grow */
};

static const struct engine_kind *choose_engine(const struct view_settings *settings)
{
    return view_settings_march(settings) ? &MARCHING_ENGINE : &EXACT_ENGINE;
}

bool view_check_settings(const struct view_settings *settings, struct error *error)
{
    return choose_engine(settings)->check(settings, error);
}

bool view_prepare_settings(struct view_settings *settings, struct error *error)
{
    const struct engine_kind *kind = choose_engine(settings);
    return kind->check(settings, error) && (!kind->prepare || kind->prepare(settings, error));
}

bool view_check_date(const struct view_settings *settings, struct error *error)
{
    const struct currents *currents = settings->currents;
    if (!currents || settings->flow.set_by[0] != '\0')
        return true;
    if (!currents_cover(currents, settings->date))
        return error_set(error, ERROR_BAD_REQUEST,
                         "the date, %s, is outside the currents, which run from %s to %s",
                         date_format(settings->date).text,
                         date_format(currents_from(currents)).text,
                         date_format(currents_to(currents)).text);
    struct view_settings minute = *settings;
    minute.flow = view_settings_flow_at(settings, (struct evoron_point){0, 0});
    return view_check_settings(&minute, error) ||
           error_prefix(error, "the tide of %s is too strong for straight routes: ",
                        date_format(settings->date).text);
}

double view_memory_needed(const struct view_settings *settings)
{
    /* docs/marching.md has the bytes that each query takes. */
    enum { IN_A_STEADY_FLOW = 40, IN_CURRENTS = 100 };
    size_t nodes = settings->grid ? evoron_grid_node_count(water_grid_nodes(settings->grid)) : 0;
    return (double)nodes * (settings->currents ? IN_CURRENTS : IN_A_STEADY_FLOW);
}

static void replace_engine(struct view *view, struct engine *engine)
{
    struct engine *old = view->engine;
    if (old) {
        view->past_revisions +=
            old->kind->dependants_revision(old) + old->kind->cell_revision(old) + 1;
        view->scene.counters.past_cell_updates += old->kind->cell_updates(old);
        old->kind->destroy(old);
    }
    view->engine = engine;
}

bool view_configure(struct view *view, const struct view_settings *settings, struct error *error)
{
    const struct engine_kind *kind = choose_engine(settings);
    if (!kind->check(settings, error))
        return false;
    bool needs_engine = !view->engine || view->engine->kind != kind;
    struct engine *engine = needs_engine ? kind->create(&view->scene, error) : view->engine;
    if (!engine)
        return false;
    if (!scene_configure(&view->scene, settings, error)) {
        if (needs_engine)
            kind->destroy(engine);
        return false;
    }
    if (needs_engine)
        replace_engine(view, engine);
    kind->configure(engine);
    return true;
}

static struct view *allocate(struct error *error)
{
    struct view *view = calloc(1, sizeof *view);
    if (!view)
        (void)error_no_memory(error);
    return view;
}

struct view *view_create(const char *own_id, const char *swarm, const struct plane *plane,
                         const struct view_settings *settings, struct error *error)
{
    struct view *view = allocate(error);
    if (!view)
        return NULL;
    struct scene *scene = &view->scene;
    scene_init(scene, swarm, plane);
    if ((!own_id || roster_add(&scene->roster, own_id, &scene->own_key) ||
         error_no_memory(error)) &&
        view_configure(view, settings, error))
        return view;
    view_destroy(view);
    return NULL;
}

struct view *view_snapshot(const struct view *view, struct error *error)
{
    struct view *copy = allocate(error);
    if (copy && scene_copy(&copy->scene, &view->scene, error) &&
        (copy->engine = view->engine->kind->fork(view->engine, &copy->scene, error)))
        return copy;
    view_destroy(copy);
    return NULL;
}

void view_destroy(struct view *view)
{
    if (!view)
        return;
    if (view->engine)
        view->engine->kind->destroy(view->engine);
    scene_free(&view->scene);
    free(view);
}

const struct plane *view_plane(const struct view *view)
{
    return &view->scene.plane;
}

const struct view_settings *view_settings(const struct view *view)
{
    return &view->scene.settings;
}

struct engine *view_engine(const struct view *view)
{
    return view->engine;
}

struct view_flow view_flow(const struct view *view)
{
    const struct scene *scene = &view->scene;
    return view_settings_flow_at(&scene->settings, scene_point_or_origin(scene, scene->own_key));
}

void view_report_progress(struct view *view, const struct evoron_progress *progress)
{
    view->scene.progress = progress;
}

/* Fails only where a vehicle becomes ready. */
static bool replace(struct view *view, uint32_t key, const struct view_vehicle *vehicle,
                    struct error *error)
{
    if (scene_is_move(scene_vehicle(&view->scene, key), vehicle) &&
        !view->engine->kind->move(view->engine, key, vehicle, error))
        return false;
    scene_replace(&view->scene, key, vehicle);
    return true;
}

/* The caller's description is copied only if it is new. */
static bool replace_with_copy(struct view *view, uint32_t key, struct view_vehicle vehicle,
                              struct error *error)
{
    const struct view_vehicle *known = scene_vehicle(&view->scene, key);
    struct description *copy = NULL;
    if (roster_is_same_description(known, &vehicle))
        vehicle.description = known->description;
    else if (vehicle.description &&
             !(vehicle.description = copy = roster_copy_description(vehicle.description)))
        return error_no_memory(error);
    vehicle.has_position &= !vehicle.is_observer;
    if (replace(view, key, &vehicle, error))
        return true;
    free(copy);
    return false;
}

static bool admit(struct roster *roster, const char *id, uint32_t *key, struct error *error)
{
    if (roster->count == VIEW_VEHICLES_MAX)
        return error_set(error, ERROR_TOO_LARGE, "the swarm is at its limit of 10,000 vehicles");
    return roster_add(roster, id, key) || error_no_memory(error);
}

bool view_put(struct view *view, const struct view_vehicle *vehicle, struct error *error)
{
    struct roster *roster = &view->scene.roster;
    if (vehicle->has_position && !scene_succeeded(evoron_position_check(vehicle->position), error))
        return false;
    uint32_t key = roster_find(roster, vehicle->id);
    bool is_new = key == EVORON_NO_KEY;
    if (is_new && !admit(roster, vehicle->id, &key, error))
        return false;
    if (!replace_with_copy(view, key, *vehicle, error)) {
        if (is_new)
            roster_remove(roster, key);
        return false;
    }
    view->scene.revisions.members += is_new;
    return true;
}

void view_remove(struct view *view, const char *id)
{
    struct scene *scene = &view->scene;
    uint32_t key = roster_find(&scene->roster, id);
    if (key == EVORON_NO_KEY || key == scene->own_key)
        return;
    struct view_vehicle absent = *scene_vehicle(scene, key);
    absent.has_position = absent.held = false;
    absent.description = NULL;
    replace(view, key, &absent, NULL);
    roster_remove(&scene->roster, key);
    scene->revisions.members++;
}

const struct view_vehicle *view_find(const struct view *view, const char *id)
{
    uint32_t key = roster_find(&view->scene.roster, id);
    return key == EVORON_NO_KEY ? NULL : scene_vehicle(&view->scene, key);
}

void view_list_warnings(const struct view *view, const struct reporter *reporter)
{
    scene_list_warnings(&view->scene, reporter);
}

enum service view_service(const struct view *view, const char *id)
{
    return scene_service(&view->scene, roster_find(&view->scene.roster, id));
}

bool view_charge_needed(struct view *view, double *percent, struct error *error)
{
    return battery_charge_needed(view->engine, view->scene.own_key, percent, error);
}

void view_visit_dependants(struct view *view, void (*visit)(void *context, const char *id),
                           void *context)
{
    view->engine->kind->visit_dependants(view->engine, visit, context);
}

uint64_t view_dependants_revision(const struct view *view)
{
    return view->past_revisions + view->engine->kind->dependants_revision(view->engine);
}

double view_dependants_patience(const struct view *view)
{
    const struct engine_kind *kind = view->engine->kind;
    return kind->dependants_patience ? kind->dependants_patience(view->engine) : INFINITY;
}

double view_cell_spacing(const struct view *view)
{
    return view->engine->kind->cell_spacing;
}

uint64_t view_cell_revision(struct view *view)
{
    return view->past_revisions + view->engine->kind->cell_revision(view->engine) +
           view->scene.revisions.members;
}
